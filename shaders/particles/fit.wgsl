// Fits the tree's boxes to the particles: the lowest levels by each workgroup, and then the rest by one.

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

fn fit_leaves(a: u32) {
    if has_work(a) {
        tree[a] = select(vec4f(vec3f(FAR), 0.0), vec4f(particles[a].x, support_radius_of(particles[a].h)), is_alive(a));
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

// Also clears what the search that follows adds to.
fn fit_top(thread: u32) {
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
