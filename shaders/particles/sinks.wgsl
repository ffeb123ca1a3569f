// Sinks form, and take in particles.

// The bits of the density of a particle that may become a sink, and zero for any other.
fn candidate_density(a: u32) -> u32 {
    var is_candidate = has_work(a) && is_dense_enough(a);
    for (var number = 0u; is_candidate && number < sink_count(); number++) {
        is_candidate = !is_near_sink(control.sinks.each[number], particles[a].x);
    }
    if is_candidate {
        return bitcast<u32>(particles[a].rho);
    }
    return 0u;
}

fn find_densest(a: u32) {
    let density = candidate_density(a);
    if density != 0u {
        atomicMax(&control.densest, density);
    }
}

fn choose_densest(a: u32) {
    let density = candidate_density(a);
    if density != 0u && density == atomicLoad(&control.densest) {
        atomicMax(&control.chosen, sizes.count - a);
    }
}

// The clump's potential at one of its particles. The walk passes over each box that has none of the clump.
fn clump_potential(centre: u32, a: u32) -> f32 {
    var potential = 0.0;
    var node = 0u;
    loop {
        let high = tree[node_at(node) + 1u];
        let low = tree[node_at(node)].xyz;
        let middle = 0.5 * (low + high.xyz);
        let seen = select(particles[centre].x, middle + nearest(particles[centre].x - middle), PERIODIC_GRAVITY);
        let is_near = high.w > 0.0 && is_in_clump(centre, min(max(seen, low), high.xyz));
        if is_near && node < first_of_level(sizes.depth) {
            node = 4u * node + 1u;
            continue;
        }
        if is_near {
            let members = members_of(node);
            for (var b = members.x; b < members.x + members.y; b++) {
                if is_in_clump(centre, particles[b].x) {
                    potential += potential_from(b, a);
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

fn weigh_clump(a: u32) {
    let chosen = atomicLoad(&control.chosen);
    let centre = sizes.count - chosen;
    var share: Clump;
    if has_work(a) && chosen != 0u && is_in_clump(centre, particles[a].x) {
        share = clump_of(centre, a, clump_potential(centre, a));
    }
    leave_Clump(0u, a, share);
}

fn form_sink(thread: u32) {
    let clump = merged_Clump(0u, thread);
    if thread != 0u {
        return;
    }
    let chosen = atomicExchange(&control.chosen, 0u);
    atomicStore(&control.densest, 0u);
    if is_running() && chosen != 0u && is_collapsing(clump) && control.sinks.count < MAX_SINKS {
        let a = sizes.count - chosen;
        control.sinks.each[control.sinks.count] = sink_of(a, now());
        control.sinks.count++;
        control.clock.sink_energy += inner_energy(a);
        remove(a);
    }
}

fn take_gas(a: u32) {
    let sinks = uniform_sink_count(a % WORKGROUP);
    for (var number = 0u; number < sinks; number++) {
        var share: Gains;
        if is_active(a) && is_taken(control.sinks.each[number], a) {
            share = gains_from(control.sinks.each[number], a);
            remove(a);
        }
        leave_Gains(number, a, share);
    }
}

fn grow_sinks(thread: u32) {
    let sinks = uniform_sink_count(thread);
    for (var number = 0u; number < sinks; number++) {
        let gains = merged_Gains(number, thread);
        if thread == 0u {
            control.clock.sink_energy += accrete(number, gains);
        }
    }
}
