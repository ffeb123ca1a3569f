// Sinks form, and take in particles.

var<workgroup> shared_sink_count: u32;

fn sink_count() -> u32 {
    return select(0u, min(control.sinks.count, MAX_SINKS), HAS_SINKS);
}

// The sinks to work on, in a form that may bound a loop with barriers in it.
fn uniform_sink_count(thread: u32) -> u32 {
    if thread == 0u {
        shared_sink_count = select(0u, sink_count(), is_running());
    }
    return workgroupUniformLoad(&shared_sink_count);
}

fn fastest_sink_rate() -> f32 {
    var rate = 0.0;
    for (var number = 0u; number < sink_count(); number++) {
        rate = max(rate, sink_rate(control.sinks.each[number]));
    }
    return rate;
}

// The bits of the density of a particle that may become a sink, and zero for any other.
fn candidate_density(a: u32) -> u32 {
    var is_candidate = is_awake(a) && particles[a].rho * particles[a].free > constants.sink_density;
    for (var number = 0u; is_candidate && number < sink_count(); number++) {
        is_candidate = !is_near_sink(control.sinks.each[number], particles[a].x);
    }
    if is_candidate {
        return bitcast<u32>(particles[a].rho);
    }
    return 0u;
}

fn remove(a: u32) {
    particles[a] = remains_of(particles[a]);
    extras[a].now = Extra();
    scratches[a] = Scratch();
    fluids[a].m = 0.0;
}

@compute @workgroup_size(WORKGROUP)
fn find_densest(@builtin(global_invocation_id) id: vec3u) {
    let density = candidate_density(id.x);
    if density != 0u {
        atomicMax(&control.densest, density);
    }
}

@compute @workgroup_size(WORKGROUP)
fn choose_densest(@builtin(global_invocation_id) id: vec3u) {
    let density = candidate_density(id.x);
    if density != 0u && density == atomicLoad(&control.densest) {
        atomicMax(&control.chosen, sizes.count - id.x);
    }
}

// The clump's potential at one of its particles. The walk passes over each box that has none of the clump.
fn clump_potential(centre: Particle, at: Particle) -> f32 {
    var potential = 0.0;
    var node = 0u;
    loop {
        let high = tree[node_at(node) + 1u];
        let low = tree[node_at(node)].xyz;
        let middle = 0.5 * (low + high.xyz);
        let seen = select(centre.x, middle + nearest(centre.x - middle), PERIODIC_GRAVITY);
        let is_near = high.w > 0.0 && is_in_clump(centre, min(max(seen, low), high.xyz));
        if is_near && node < first_of_level(sizes.depth) {
            node = 4u * node + 1u;
            continue;
        }
        if is_near {
            let members = members_of(node);
            for (var b = members.x; b < members.x + members.y; b++) {
                if is_in_clump(centre, particles[b].x) {
                    potential += potential_from(particles[b], at);
                }
            }
        }
        node = node_after(node);
        if node == 0u {
            break;
        }
    }
    return potential;
}

@compute @workgroup_size(WORKGROUP)
fn tally_clump(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    let chosen = atomicLoad(&control.chosen);
    var tally: Tally;
    if is_active(a) && chosen != 0u {
        let centre = particles[sizes.count - chosen];
        if is_in_clump(centre, particles[a].x) {
            tally = formation_tally(centre, particles[a], clump_potential(centre, particles[a]));
        }
    }
    leave_partial(0u, a, tally);
}

// The clump must be converging and bound.
@compute @workgroup_size(WORKGROUP)
fn form_sink(@builtin(local_invocation_index) thread: u32) {
    let total = merge_partials(0u, thread);
    if thread != 0u {
        return;
    }
    let chosen = atomicExchange(&control.chosen, 0u);
    atomicStore(&control.densest, 0u);
    if is_running() && chosen != 0u && total.sum.x > 0.0 && total.sum.y < 0.0 && control.sinks.count < MAX_SINKS {
        let a = sizes.count - chosen;
        control.sinks.each[control.sinks.count] = sink_of(particles[a], extras[a].now, now());
        control.sinks.count++;
        control.clock.sink_energy += inner_energy(particles[a]);
        remove(a);
    }
}

@compute @workgroup_size(WORKGROUP)
fn tally_accretion(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    let sinks = uniform_sink_count(a % WORKGROUP);
    for (var number = 0u; number < sinks; number++) {
        var gains: array<Tally, 4>;
        if is_awake(a) && is_taken(control.sinks.each[number], particles[a]) {
            gains = accretion_tallies(control.sinks.each[number], particles[a], extras[a].now, particles[a].m);
            remove(a);
        }
        for (var part = 0u; part < 4u; part++) {
            leave_partial(4u * number + part, a, gains[part]);
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn grow_sinks(@builtin(local_invocation_index) thread: u32) {
    let sinks = uniform_sink_count(thread);
    for (var number = 0u; number < sinks; number++) {
        var gains: array<Tally, 4>;
        for (var part = 0u; part < 4u; part++) {
            gains[part] = merge_partials(4u * number + part, thread);
        }
        if thread == 0u {
            var sink = control.sinks.each[number];
            control.clock.sink_energy += accrete(&sink, gains);
            control.sinks.each[number] = sink;
        }
    }
}
