// Where the tree keeps each node's multipole, and how many sinks there are to work on.

var<workgroup> shared_sink_count: u32;

fn masses_at(node: u32) -> u32 {
    return node_at(first_of_level(sizes.depth) + sizes.groups * LEAVES_PER_GROUP) + 3u * node;
}

fn masses_of(node: u32) -> Multipole {
    let at = masses_at(node);
    return Multipole(tree[at].xyz, tree[at].w, tree[at + 1u].xyz, tree[at + 2u].xyz);
}

// The sinks to work on, in a form that may bound a loop with barriers in it.
fn uniform_sink_count(thread: u32) -> u32 {
    if thread == 0u {
        shared_sink_count = select(0u, sink_count(), is_running());
    }
    return workgroupUniformLoad(&shared_sink_count);
}
