// Neighbour lists: filling them from the tree, and reading them.

// An entry has a particle's place in its low bits, and its periodic image in three bits an axis.
const INDEX_BITS = 23u;

struct Neighbour {
    index: u32,
    // Where the image is, relative to the particle itself.
    shift: vec3f,
}

fn neighbour_count(a: u32) -> u32 {
    return lists[a];
}

// `k` counts from 1.
fn neighbour(a: u32, k: u32) -> Neighbour {
    let entry = lists[k * sizes.count + a];
    let code = (vec3u(entry >> INDEX_BITS) >> vec3u(0u, 3u, 6u)) & vec3u(7u);
    return Neighbour(entry & ((1u << INDEX_BITS) - 1u), vec3f(vec3i(code) - MAX_IMAGES) * sizes.period);
}

fn pair_with(a: Fluid, b: Fluid, at: Neighbour) -> Pair {
    return pair_of(a.x - b.x - at.shift, a, b);
}

// The parts of a fluid that only the density pass sets. Passes that write the other parts read
// their neighbours through this, so that no read meets a write.
fn geometry_of(b: u32) -> Fluid {
    var fluid: Fluid;
    fluid.x = fluids[b].x;
    fluid.inverse_h = fluids[b].inverse_h;
    fluid.m = fluids[b].m;
    fluid.rho = fluids[b].rho;
    fluid.inverse_rho = fluids[b].inverse_rho;
    fluid.k = fluids[b].k;
    fluid.slope_scale = fluids[b].slope_scale;
    return fluid;
}

// Appends the particles of one periodic image that reach, or are reached by, the sphere.
fn walk(a: u32, sphere: vec4f, image: vec3i, found_before: u32) -> u32 {
    let x = sphere.xyz - vec3f(image) * sizes.period;
    let code = vec3u(image + MAX_IMAGES);
    let image_bits = (code.x | (code.y << 3u) | (code.z << 6u)) << INDEX_BITS;
    let first_leaf = first_of_level(sizes.depth);
    var found = found_before;
    var node = 0u;
    // Nodes come in a fixed order, each at most once, so this ends whatever the numbers are.
    loop {
        let low = tree[node_at(node)];
        let high = tree[node_at(node) + 1u];
        let gap = max(max(low.xyz - x, x - high.xyz), vec3f());
        if length_squared(gap) < squared(max(sphere.w, high.w)) {
            if node < first_leaf {
                node = 4u * node + 1u;
                continue;
            }
            let first = (node - first_leaf) * LEAF;
            for (var b = first; b < min(first + LEAF, sizes.count); b++) {
                let other = tree[b];
                if length_squared(x - other.xyz) < squared(max(sphere.w, other.w)) {
                    found++;
                    if found <= sizes.capacity {
                        lists[found * sizes.count + a] = b | image_bits;
                    }
                }
            }
        }
        while node != 0u && node % 4u == 0u {
            node = node / 4u - 1u;
        }
        if node == 0u {
            break;
        }
        node++;
    }
    return found;
}

// Fills a's list, or raises a fault: no neighbour is dropped silently.
fn list_neighbours(a: u32, sphere: vec4f) {
    let low = tree[node_at(0u)];
    let high = tree[node_at(0u) + 1u];
    let margin = max(sphere.w, high.w);
    let periodic = sizes.period > vec3f();
    let period = select(vec3f(1.0), sizes.period, periodic);
    let first = vec3i(select(vec3f(), ceil((sphere.xyz - margin - high.xyz) / period), periodic));
    let last = vec3i(select(vec3f(), floor((sphere.xyz + margin - low.xyz) / period), periodic));
    var found = 0u;
    if any(first < vec3i(-MAX_IMAGES)) || any(last > vec3i(MAX_IMAGES)) {
        atomicMax(&control.fault, HALT_KERNEL_TOO_WIDE);
    } else {
        for (var z = first.z; z <= last.z; z++) {
            for (var y = first.y; y <= last.y; y++) {
                for (var x = first.x; x <= last.x; x++) {
                    found = walk(a, sphere, vec3i(x, y, z), found);
                }
            }
        }
    }
    if found > sizes.capacity {
        atomicMax(&control.longest_list, found);
        atomicMax(&control.fault, HALT_LIST_FULL);
    }
    lists[a] = min(found, sizes.capacity);
}

@compute @workgroup_size(WORKGROUP)
fn search(@builtin(global_invocation_id) id: vec3u) {
    if id.x < sizes.count && is_search_wanted() {
        list_neighbours(id.x, tree[id.x]);
    }
}
