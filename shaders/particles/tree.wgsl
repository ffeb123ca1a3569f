// A complete tree of bounding boxes over the stored order: node i has children 4i + 1 to 4i + 4,
// and a leaf holds LEAF particles. Each box knows the longest support radius inside it, so the search
// stays linear however much h varies. A node with no support radius is empty.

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

fn support_radius_of(h: f32) -> f32 {
    return h * (KERNEL_RADIUS * SEARCH_SLACK);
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

// The end of the nodes of an upper level that hold any particle. The rest stay as they were made: zero.
fn end_of_level(level: u32) -> u32 {
    return first_of_level(level) + ((sizes.groups - 1u) >> (2u * (sizes.depth - FITTED_LEVELS - level))) + 1u;
}
