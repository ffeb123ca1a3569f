// A complete tree of bounding boxes over the stored order: node i has children 4i + 1 to 4i + 4,
// and a leaf holds LEAF particles. Each box knows the longest reach inside it, so the search
// stays linear however much h varies. A node with no reach is empty.

// An empty box has its corners this far apart, the wrong way round.
const FAR = 1e18;
// A workgroup's particles make this many leaves, and it fits the two levels above them.
const LEAVES_PER_GROUP = WORKGROUP / LEAF;
const FITTED_LEVELS = 2u;
const_assert LEAVES_PER_GROUP == 1u << (2u * FITTED_LEVELS);

fn node_at(node: u32) -> u32 {
    return sizes.count + 2u * node;
}

fn first_of_level(level: u32) -> u32 {
    return ((1u << (2u * level)) - 1u) / 3u;
}

// The node that a walk comes to when it is done with this one, or the root at the end.
fn node_after(done: u32) -> u32 {
    var node = done;
    while node != 0u && node % 4u == 0u {
        node = node / 4u - 1u;
    }
    return node + u32(node != 0u);
}

fn reach_of(h: f32) -> f32 {
    return h * (kernel_radius() * SEARCH_SLACK);
}

// Fits one box to `count` others, which are `stride` apart. A sphere is both of its own corners.
fn fit_node(node: u32, first: u32, count: u32, stride: u32) {
    var low = vec3f(FAR);
    var high = vec4f(vec3f(-FAR), 0.0);
    for (var at = first; at < first + count * stride; at += stride) {
        let corner = tree[at + stride - 1u];
        if corner.w > 0.0 {
            low = min(low, tree[at].xyz);
            high = max(high, corner);
        }
    }
    tree[node_at(node)] = vec4f(low, 0.0);
    tree[node_at(node) + 1u] = high;
}

// The node that a thread fits `up` levels above its workgroup's leaves, if it is below the count there.
fn own_node(a: u32, up: u32) -> u32 {
    return first_of_level(sizes.depth - up) + a / WORKGROUP * (LEAVES_PER_GROUP >> (2u * up)) + a % WORKGROUP;
}

fn has_node(a: u32, up: u32) -> bool {
    return a % WORKGROUP < (LEAVES_PER_GROUP >> (2u * up)) && is_running();
}

// The first particle of a leaf, and how many it has.
fn members_of(leaf_node: u32) -> vec2u {
    let first = min((leaf_node - first_of_level(sizes.depth)) * LEAF, sizes.count);
    return vec2u(first, min(LEAF, sizes.count - first));
}

fn fit_workgroup(a: u32) {
    if is_active(a) {
        tree[a] = select(vec4f(vec3f(FAR), 0.0), vec4f(particles[a].x, reach_of(particles[a].h)), is_alive(particles[a]));
    }
    storageBarrier();
    if has_node(a, 0u) {
        let members = members_of(own_node(a, 0u));
        fit_node(own_node(a, 0u), members.x, members.y, 1u);
    }
    for (var up = 1u; up <= FITTED_LEVELS; up++) {
        storageBarrier();
        if has_node(a, up) {
            fit_node(own_node(a, up), node_at(4u * own_node(a, up) + 1u), 4u, 2u);
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn fit_leaves(@builtin(global_invocation_id) id: vec3u) {
    fit_workgroup(id.x);
}

// The end of the nodes of an upper level that hold any particle. The rest stay as they were made: zero.
fn end_of_level(level: u32) -> u32 {
    return first_of_level(level) + ((sizes.groups - 1u) >> (2u * (sizes.depth - FITTED_LEVELS - level))) + 1u;
}

// Also clears what the search that follows adds to.
@compute @workgroup_size(WORKGROUP)
fn fit_top(@builtin(local_invocation_index) thread: u32) {
    let wanted = is_running();
    if wanted && thread == 0u {
        atomicStore(&control.spilled, 0u);
        atomicStore(&control.growth, 0u);
    }
    for (var below = sizes.depth - FITTED_LEVELS; below > 0u; below--) {
        for (var node = first_of_level(below - 1u) + thread; wanted && node < end_of_level(below - 1u); node += WORKGROUP) {
            fit_node(node, node_at(4u * node + 1u), 4u, 2u);
        }
        storageBarrier();
    }
}
