// Reading the neighbour lists.

// An entry has a particle's place in its low bits, and its image in three bits an axis.
const INDEX_BITS = 23u;

struct Neighbour {
    index: u32,
    // The image lies at the particle's own position times the mirror, plus the shift.
    shift: vec3f,
    mirror: vec3f,
}

fn neighbour_count(a: u32) -> u32 {
    return lists[a];
}

// `k` counts from 1.
fn neighbour(a: u32, k: u32) -> Neighbour {
    var place = (k + 1u) * sizes.count + a;
    if k > sizes.capacity {
        place = lists[sizes.count + a] + k - 1u - sizes.capacity;
    }
    let entry = lists[place];
    let code = (vec3u(entry >> INDEX_BITS) >> vec3u(0u, 3u, 6u)) & vec3u(7u);
    let image = vec3i(code) - MAX_IMAGES;
    return Neighbour(entry & ((1u << INDEX_BITS) - 1u), shift_of(image), mirror_of(image));
}

// x_a − x_b, for a neighbour that is stored at `to`.
fn offset_to(x: vec3f, to: vec3f, at: Neighbour) -> vec3f {
    return x - mirrored(to, at.mirror) - at.shift;
}

fn fluid_of(at: Neighbour) -> Fluid {
    return mirrored_fluid(fluids[at.index], at.mirror);
}

// A neighbour's field between steps, or at the half step.
fn field_of(at: Neighbour) -> vec3f {
    return mirrored(particles[at.index].b, at.mirror);
}

// `b` is mirrored already.
fn pair_with(a: Fluid, b: Fluid, at: Neighbour) -> Pair {
    return pair_of(separation_of(a.x - b.x - at.shift, a, b), a, b);
}

// The parts of a fluid that only the density pass sets. Passes that write the other parts read
// their neighbours through this, so that no read meets a write.
fn geometry_of(at: Neighbour) -> Fluid {
    let b = at.index;
    var fluid: Fluid;
    fluid.x = mirrored(fluids[b].x, at.mirror);
    fluid.inverse_h = fluids[b].inverse_h;
    fluid.m = fluids[b].m;
    fluid.rho = fluids[b].rho;
    fluid.inverse_rho = fluids[b].inverse_rho;
    fluid.k = fluids[b].k;
    if HAS_MATRIX {
        fluid.sound_squared = fluids[b].sound_squared;
    }
    return fluid;
}
