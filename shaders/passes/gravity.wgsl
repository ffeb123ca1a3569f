// The pull of all the mass on each particle and each sink, over the neighbour search's tree.

// No box is so thin that a cloud spans more. This only bounds a loop whose numbers have gone wrong.
const MOST_GRAVITY_IMAGES = 32.0;

fn masses_at(node: u32) -> u32 {
    return node_at(first_of_level(sizes.depth) + sizes.groups * LEAVES_PER_GROUP) + 3u * node;
}

fn masses_of(node: u32) -> Multipole {
    let at = masses_at(node);
    return Multipole(tree[at].xyz, tree[at].w, tree[at + 1u].xyz, tree[at + 2u].xyz);
}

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

@compute @workgroup_size(WORKGROUP)
fn weigh_leaves(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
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

@compute @workgroup_size(WORKGROUP)
fn weigh_top(@builtin(local_invocation_index) thread: u32) {
    let wanted = is_running();
    for (var below = sizes.depth - FITTED_LEVELS; below > 0u; below--) {
        for (var node = first_of_level(below - 1u) + thread; wanted && node < end_of_level(below - 1u); node += WORKGROUP) {
            weigh_node(node);
        }
        storageBarrier();
    }
}

// A workgroup for each wave.
@compute @workgroup_size(WORKGROUP)
fn sum_waves(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let turns = control.waves[group.x].turns;
    var sums: vec2f;
    for (var b = thread; is_active(b); b += WORKGROUP) {
        sums += wave_shares(turns, fluids[b].x + remainder_of(b), fluids[b].m);
    }
    if thread < sink_count() {
        sums += wave_shares(turns, control.sinks.each[thread].x, control.sinks.each[thread].m);
    }
    let total = merge_workgroup(thread, Tally(vec4f(sums, 0.0, 0.0), vec4f())).sum;
    if thread == 0u {
        control.waves[group.x].cosine = total.x;
        control.waves[group.x].sine = total.y;
    }
}

fn add_waves(sum: ptr<function, Pull>, x: vec3f) {
    for (var index = 0u; PERIODIC_GRAVITY && index < WAVES; index++) {
        add_pull(sum, wave_pull(control.waves[index], x));
    }
}

// The pull of each image of the box that is within reach.
fn pull_of_images(x: vec3f, inverse_h: f32) -> Pull {
    if !PERIODIC_GRAVITY {
        return pull_of_gas(x, inverse_h);
    }
    let root = tree[node_at(0u) + 1u];
    let reach = max(max(2.0 / inverse_h, root.w * (2.0 / kernel_radius())), constants.cloud_radius);
    let first = vec3i(max(ceil((x - reach - root.xyz) / sizes.period), vec3f(-MOST_GRAVITY_IMAGES)));
    let last = vec3i(min(floor((x + reach - tree[node_at(0u)].xyz) / sizes.period), vec3f(MOST_GRAVITY_IMAGES)));
    let counts = max(last - first + 1, vec3i());
    var sum: Pull;
    for (var number = 0; number < counts.x * counts.y * counts.z; number++) {
        let image = first + vec3i(number % counts.x, number / counts.x % counts.y, number / (counts.x * counts.y));
        add_pull(&sum, pull_of_gas(x - vec3f(image) * sizes.period, inverse_h));
    }
    return sum;
}

fn pull_of_gas(x: vec3f, inverse_h: f32) -> Pull {
    var sum: Pull;
    let first_leaf = first_of_level(sizes.depth);
    var node = 0u;
    loop {
        let low = tree[node_at(node)].xyz;
        let high = tree[node_at(node) + 1u];
        let centre = tree[masses_at(node)].xyz;
        var next = node_after(node);
        if high.w > 0.0 {
            let gap = max(max(low - x, x - high.xyz), vec3f());
            let is_softened = length_squared(gap) < squared(max(2.0 / inverse_h, high.w * (2.0 / kernel_radius())));
            if PERIODIC_GRAVITY && !is_softened && length_squared(gap) >= squared(constants.cloud_radius) {
                // All their pull is in the waves.
            } else if !is_softened && is_far(length_squared(max(centre - low, high.xyz - centre)), length_squared(x - centre)) {
                add_pull(&sum, multipole_pull(x, masses_of(node)));
                remove_clouds(&sum, x, masses_of(node));
            } else if node < first_leaf {
                next = 4u * node + 1u;
            } else {
                let members = members_of(node);
                for (var b = members.x; b < members.x + members.y; b++) {
                    add_pull(&sum, softened_pull(x - fluids[b].x, fluids[b].m, inverse_h, fluids[b].inverse_h));
                    remove_cloud(&sum, x - fluids[b].x, fluids[b].m);
                }
            }
        }
        node = next;
        if node == 0u {
            break;
        }
    }
    return sum;
}

@compute @workgroup_size(WORKGROUP)
fn gravity(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_awake(a) {
        let fluid = geometry_of(Neighbour(a, vec3f(), vec3f(1.0), vec3f()));
        var pull = pull_of_images(fluid.x, fluid.inverse_h);
        add_waves(&pull, fluid.x);
        extras[a].now.zeta = zeta(fluid, pull.softness);
        fluids[a].zeta = extras[a].now.zeta;
        for (var number = 0u; number < sink_count(); number++) {
            add_pull(&pull, sink_pull_in_box(fluid.x - control.sinks.each[number].x, control.sinks.each[number].m));
        }
        particles[a].dv = pull.acceleration;
        extras[a].now.potential = pull.potential;
    }
    if HAS_SINKS {
        let sinks = uniform_sink_count(a % WORKGROUP);
        for (var number = 0u; number < sinks; number++) {
            var tally: Tally;
            if is_active(a) {
                let pull = sink_pull_in_box(control.sinks.each[number].x - fluids[a].x, fluids[a].m);
                tally.sum = vec4f(pull.acceleration, pull.potential);
            }
            leave_partial(number, a, tally);
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn pull_sinks(@builtin(local_invocation_index) thread: u32) {
    let sinks = uniform_sink_count(thread);
    for (var number = 0u; number < sinks; number++) {
        let of_gas = merge_partials(number, thread).sum;
        if thread == 0u {
            let sink = &control.sinks.each[number];
            var pull = Pull(of_gas.xyz, of_gas.w, 0.0);
            for (var other = 0u; other < sinks; other++) {
                if other != number {
                    add_pull(&pull, sink_pull_in_box((*sink).x - control.sinks.each[other].x, control.sinks.each[other].m));
                }
            }
            remove_cloud(&pull, vec3f(), (*sink).m);
            add_waves(&pull, (*sink).x);
            (*sink).dv = pull.acceleration;
            (*sink).potential = pull.potential;
            (*sink).v += pull.acceleration * (0.5 * control.clock.dt);
        }
    }
}
