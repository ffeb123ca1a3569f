// A grid's buffers, which take the bindings of the particles', and its cells' places. The twin of `src/engine/mesh.rs`.

@group(0) @binding(2) var<storage, read_write> cells: array<Cell>;
// The gas half a step on. Between steps, its velocity is the stirring's acceleration.
@group(0) @binding(3) var<storage, read_write> halves: array<Gas>;
@group(0) @binding(4) var<storage, read_write> next_cells: array<Cell>;
// 1 for a cell whose faces must take the safe flux, in two sets that take turns.
@group(0) @binding(8) var<storage, read_write> marks: array<u32>;
@group(0) @binding(9) var<storage, read_write> kept_cells: array<Cell>;

struct Source {
    index: u32,
    mirror: vec3f,
}

fn place_of(a: u32) -> vec3i {
    let count = sizes.cell_count;
    return vec3i(vec3u(a % count.x, a / count.x % count.y, a / (count.x * count.y)));
}

fn centre_of(a: u32) -> vec3f {
    return sizes.origin + (vec3f(place_of(a)) + 0.5) * sizes.cell_width;
}

fn unit_along(axis: u32) -> vec3i {
    return vec3i(vec3u(axis) == vec3u(0u, 1u, 2u));
}

// A place is at most two cells beyond an edge, and an axis may have a single cell.
fn source_of(place: vec3i) -> Source {
    let count = vec3i(sizes.cell_count);
    var source = place;
    var mirror = vec3f(1.0);
    for (var fold = 0; fold < 2; fold++) {
        let side = vec3i(source >= count) - vec3i(source < vec3i());
        let is_reflected = has_walls() & (side != vec3i());
        source = select(source, source - side * count, sizes.period > vec3f());
        source = select(source, (side + 1) * count - 1 - source, is_reflected);
        mirror = select(mirror, -mirror, is_reflected);
    }
    source = clamp(source, vec3i(), count - 1);
    return Source(u32((source.z * count.y + source.y) * count.x + source.x), mirror);
}

fn gas_at(place: vec3i) -> Gas {
    let source = source_of(place);
    return mirrored_gas(gas_of(cells[source.index]), source.mirror);
}

fn half_at(place: vec3i) -> Gas {
    let source = source_of(place);
    return mirrored_gas(halves[source.index], source.mirror);
}

fn particle_of_cell(a: u32) -> Particle {
    return as_particle(gas_of(cells[a]), centre_of(a), sizes.cell_volume, sizes.cell_h);
}

fn scratch_of_cell(a: u32) -> Scratch {
    var slopes: array<Gas, 3>;
    for (var axis = 0u; axis < u32(DIMENSIONS); axis++) {
        let across = shifted(gas_at(place_of(a) + unit_along(axis)), gas_at(place_of(a) - unit_along(axis)), -1.0);
        slopes[axis] = shifted(Gas(), across, 0.5 * sizes.cell_inverse[axis]);
    }
    return measured(slopes);
}

@compute @workgroup_size(WORKGROUP)
fn keep_cells(@builtin(global_invocation_id) id: vec3u) {
    if is_active(id.x) {
        kept_cells[id.x] = cells[id.x];
        if id.x == 0u {
            control.kept = control.clock;
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn restore_cells(@builtin(global_invocation_id) id: vec3u) {
    if id.x < sizes.count {
        cells[id.x] = kept_cells[id.x];
    }
    if id.x == 0u {
        control.clock = control.kept;
    }
}

@compute @workgroup_size(WORKGROUP)
fn tally_cell_step(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        let drive = drive_at(centre_of(a), now() - 0.5 * control.clock.dt);
        tally = cell_tally(cells[a], centre_of(a), drive, sizes.cell_inverse, sizes.cell_volume);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn tally_cell_sample(@builtin(global_invocation_id) id: vec3u) {
    var own: array<Tally, SAMPLE_TALLIES>;
    if is_active(id.x) {
        own = sample_of(particle_of_cell(id.x), Extra(), scratch_of_cell(id.x));
    }
    leave_sample(id.x, own);
}
