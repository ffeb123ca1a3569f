// A complete tree of bounding boxes over the stored order: node i has children 4i + 1 to 4i + 4,
// and a leaf holds LEAF particles. Each box knows the longest reach inside it, so the search
// stays linear however much h varies.

// An empty box has its corners this far apart, the wrong way round.
const FAR = 1e18;
// One workgroup fits three levels above its leaves.
const FITTED_LEVELS = 3u;

fn node_at(node: u32) -> u32 {
    return sizes.count + 2u * node;
}

fn first_of_level(level: u32) -> u32 {
    return ((1u << (2u * level)) - 1u) / 3u;
}

fn reach_of(h: f32) -> f32 {
    return h * (kernel_radius() * SEARCH_SLACK);
}

// The call says whether this search only repairs one that some h outgrew.
fn is_search_wanted() -> bool {
    return is_running() && (call.words.x == 0u || atomicLoad(&control.outgrew) != 0u);
}

fn fit_leaf(leaf: u32) {
    var low = vec3f(FAR);
    var high = vec4f(vec3f(-FAR), 0.0);
    for (var a = leaf * LEAF; a < min(leaf * LEAF + LEAF, sizes.count); a++) {
        let sphere = vec4f(particles[a].x, reach_of(particles[a].h));
        tree[a] = sphere;
        low = min(low, sphere.xyz);
        high = max(high, sphere);
    }
    let at = node_at(first_of_level(sizes.depth) + leaf);
    tree[at] = vec4f(low, 0.0);
    tree[at + 1u] = high;
}

fn fit_node(node: u32) {
    let child = node_at(4u * node + 1u);
    tree[node_at(node)] = min(min(tree[child], tree[child + 2u]), min(tree[child + 4u], tree[child + 6u]));
    tree[node_at(node) + 1u] = max(max(tree[child + 1u], tree[child + 3u]), max(tree[child + 5u], tree[child + 7u]));
}

@compute @workgroup_size(LEAVES_PER_GROUP)
fn fit_leaves(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let wanted = is_search_wanted();
    if wanted {
        fit_leaf(group.x * LEAVES_PER_GROUP + thread);
    }
    for (var up = 1u; up <= FITTED_LEVELS; up++) {
        storageBarrier();
        let nodes = LEAVES_PER_GROUP >> (2u * up);
        if wanted && thread < nodes {
            fit_node(first_of_level(sizes.depth - up) + group.x * nodes + thread);
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn fit_top(@builtin(local_invocation_index) thread: u32) {
    let wanted = is_search_wanted();
    for (var below = sizes.depth - FITTED_LEVELS; below > 0u; below--) {
        if wanted {
            for (var node = first_of_level(below - 1u) + thread; node < first_of_level(below); node += WORKGROUP) {
                fit_node(node);
            }
        }
        storageBarrier();
    }
}
