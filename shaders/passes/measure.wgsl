// Diagnostics. They change nothing that a step reads.

@compute @workgroup_size(WORKGROUP)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    let particle = particles[a];
    var sums: Scratch;
    var curl_b: vec3f;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = geometry_of(at);
        let pair = corrected_pair(fluid, inverse, other, at);
        let b = field_of(at);
        curl_b += difference_curl(fluid, pair, particle.b - b);
        sums.div_b += difference_divergence(fluid, pair, particle.b - b);
        sums.div_b_symmetric += symmetric_divergence(fluid, pair, particle.b, b);
        sums.div_v += difference_divergence(fluid, pair, particle.v - mirrored(particles[at.index].v, at.mirror));
    }
    if CLEANS_BY_STEP {
        let rate = stable_rate(extra_of(a).rate, 0.0, control.clock.finest_dt);
        scratches[a].ch = step_cleaning_speed(rate, scratches[a].stiffness);
    }
    // Boundary particles lack neighbours on one side, so their derivatives mean nothing.
    scratches[a].current = length(curl_b) * particle.free;
    scratches[a].div_b = sums.div_b * particle.free;
    scratches[a].div_b_symmetric = sums.div_b_symmetric * particle.free;
    scratches[a].div_v = sums.div_v * particle.free;
}

fn sample_of(particle: Particle, extra: Extra, scratch: Scratch) -> array<Tally, SAMPLE_TALLIES> {
    return array(
        energy_tally(particle),
        motion_tally(particle, extra),
        spin_tally(particle),
        census_tally(particle),
        divergence_tally(particle, scratch, control.clock.largest_field),
    );
}

// A sample's tallies are merged in a loop, as each copy of a barrier takes long to compile.
fn leave_sample(a: u32, sample: array<Tally, SAMPLE_TALLIES>) {
    var own = sample;
    for (var slot = 0u; slot < SAMPLE_TALLIES; slot++) {
        leave_partial(slot, a, own[slot]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn tally_sample(@builtin(global_invocation_id) id: vec3u) {
    var own: array<Tally, SAMPLE_TALLIES>;
    if is_active(id.x) {
        own = sample_of(particles[id.x], extra_of(id.x), scratches[id.x]);
    }
    leave_sample(id.x, own);
}

@compute @workgroup_size(WORKGROUP)
fn log_sample(@builtin(local_invocation_index) thread: u32) {
    var all: array<Tally, SAMPLE_TALLIES>;
    for (var slot = 0u; slot < SAMPLE_TALLIES; slot++) {
        all[slot] = merge_partials(slot, thread);
    }
    if thread == 0u && is_running() {
        for (var number = 0u; number < sink_count(); number++) {
            let own = sink_tallies(control.sinks.each[number], number);
            all[0] = merge(all[0], own[0]);
            all[1] = merge(all[1], own[1]);
            all[2] = merge(all[2], own[2]);
        }
        control.samples[control.logged % LOG_CAPACITY] = Sample(control.clock, all[0], all[1], all[2], all[3], all[4]);
        control.logged++;
    }
}
