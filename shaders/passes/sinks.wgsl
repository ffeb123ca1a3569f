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

// The gas within the kernel must be converging and bound.
@compute @workgroup_size(WORKGROUP)
fn judge_densest(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    let density = candidate_density(a);
    if density == 0u || density != atomicLoad(&control.densest) {
        return;
    }
    let centre = particles[a];
    var total: Tally;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = particles[at.index];
        if all(at.shift == vec3f()) && length(other.x - centre.x) < kernel_radius() * centre.h {
            total = merge(total, formation_tally(centre, other, extras[at.index].now));
        }
    }
    if total.sum.x > 0.0 && total.sum.y < 0.0 {
        atomicMax(&control.chosen, sizes.count - a);
    }
}

@compute @workgroup_size(1)
fn form_sink() {
    let chosen = atomicExchange(&control.chosen, 0u);
    atomicStore(&control.densest, 0u);
    if is_running() && chosen != 0u && control.sinks.count < MAX_SINKS {
        let a = sizes.count - chosen;
        control.sinks.each[control.sinks.count] = sink_of(particles[a], extras[a].now, now());
        control.sinks.count++;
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
            accrete(&sink, gains);
            control.sinks.each[number] = sink;
        }
    }
}
