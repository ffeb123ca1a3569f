// Diagnostics. They change nothing that a step reads.

@compute @workgroup_size(WORKGROUP)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let particle = particles[a];
    var sums: Scratch;
    var curl_b: vec3f;
    let count = neighbour_count(a);
    for (var k = 1u; k <= count; k++) {
        let at = neighbour(a, k);
        let other = geometry_of(at.index);
        let pair = pair_with(fluid, other, at);
        let b = particles[at.index].b;
        curl_b += difference_curl(fluid, pair, particle.b - b);
        sums.div_b += difference_divergence(fluid, pair, particle.b - b);
        sums.div_b_symmetric += symmetric_divergence(fluid, other, pair, particle.b, b);
        sums.div_v += difference_divergence(fluid, pair, particle.v - particles[at.index].v);
    }
    // Boundary particles lack neighbours on one side, so their derivatives mean nothing.
    scratches[a].current = length(curl_b) * particle.free;
    scratches[a].div_b = sums.div_b * particle.free;
    scratches[a].div_b_symmetric = sums.div_b_symmetric * particle.free;
    scratches[a].div_v = sums.div_v * particle.free;
}

@compute @workgroup_size(WORKGROUP)
fn tally_sample(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var sample: Sample;
    if is_active(a) {
        sample.energy = energy_tally(particles[a]);
        sample.motion = motion_tally(particles[a], extra_of(a));
        sample.spin = spin_tally(particles[a]);
        sample.census = census_tally(particles[a]);
        sample.divergence = divergence_tally(particles[a], scratches[a], control.clock.largest_field);
    }
    leave_partial(0u, a, sample.energy);
    leave_partial(1u, a, sample.motion);
    leave_partial(2u, a, sample.spin);
    leave_partial(3u, a, sample.census);
    leave_partial(4u, a, sample.divergence);
}

@compute @workgroup_size(WORKGROUP)
fn log_sample(@builtin(local_invocation_index) thread: u32) {
    var energy = merge_partials(0u, thread);
    var motion = merge_partials(1u, thread);
    var spin = merge_partials(2u, thread);
    let census = merge_partials(3u, thread);
    let divergence = merge_partials(4u, thread);
    if thread == 0u && is_running() {
        for (var number = 0u; number < sink_count(); number++) {
            let own = sink_tallies(control.sinks.each[number], number);
            energy = merge(energy, own[0]);
            motion = merge(motion, own[1]);
            spin = merge(spin, own[2]);
        }
        control.samples[control.logged % LOG_CAPACITY] = Sample(control.clock, energy, motion, spin, census, divergence);
        control.logged++;
    }
}
