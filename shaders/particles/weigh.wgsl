// Sums the mass in each node of the tree, and in each wave of a periodic box.

fn store_masses(node: u32, masses: Multipole) {
    let at = masses_at(node);
    tree[at] = vec4f(masses.centre, masses.m);
    tree[at + 1u] = vec4f(masses.diagonal, 0.0);
    tree[at + 2u] = vec4f(masses.across, 0.0);
}

fn weigh_node(node: u32) {
    var masses: Multipole;
    for (var child = 4u * node + 1u; child <= 4u * node + 4u; child++) {
        masses = merge_multipoles(masses, masses_of(child));
    }
    store_masses(node, masses);
}

fn weigh_leaves(a: u32) {
    if has_node(a, 0u) {
        let members = members_of(own_node(a, 0u));
        var masses: Multipole;
        for (var b = members.x; b < members.x + members.y; b++) {
            masses = merge_multipoles(masses, Multipole(fluids[b].x, fluids[b].m, vec3f(), vec3f()));
        }
        store_masses(own_node(a, 0u), masses);
    }
    for (var up = 1u; up <= FITTED_LEVELS; up++) {
        storageBarrier();
        if has_node(a, up) {
            weigh_node(own_node(a, up));
        }
    }
}

fn weigh_top(thread: u32) {
    let wanted = is_running();
    for (var below = sizes.depth - FITTED_LEVELS; below > 0u; below--) {
        for (var node = first_of_level(below - 1u) + thread; wanted && node < end_of_level(below - 1u); node += WORKGROUP) {
            weigh_node(node);
        }
        storageBarrier();
    }
}

fn sums_of(turns: vec3f, x: vec3f, m: f32) -> vec4f {
    let sums = wave_sums(turns, x, m);
    return vec4f(sums.cosine, sums.sine, 0.0, 0.0);
}

// A workgroup for each wave.
fn sum_waves(a: u32) {
    let wave = &control.waves[a / WORKGROUP];
    let thread = a % WORKGROUP;
    var share: Partial;
    for (var b = thread; has_work(b); b += WORKGROUP) {
        share.low += sums_of((*wave).turns, fluids[b].x + remainder_of(b), fluids[b].m);
    }
    if thread < sink_count() {
        share.low += sums_of((*wave).turns, control.sinks.each[thread].x, control.sinks.each[thread].m);
    }
    let total = merge_workgroup(thread, share, 2).low;
    if thread == 0u {
        (*wave).cosine = total.x;
        (*wave).sine = total.y;
    }
}
