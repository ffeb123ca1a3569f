// The problem's own acceleration or flow. `src/gpu/formula.rs` writes `drive_at` from its parsed formulas.

@compute @workgroup_size(WORKGROUP)
fn accelerate_all(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) && is_alive(particles[a]) {
        var particle = particles[a];
        let acceleration = beside_walls(drive_at(wrap(particle.x), now()), particle.x, particle.h, low_walls(), high_walls());
        if is_awake(a) {
            accelerate(&particle, acceleration, own_dt(a));
            particles[a] = particle;
        }
        tally.sum.w = dot(acceleration, fluids[a].v) * particle.m * particle.free;
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn total_work(@builtin(local_invocation_index) thread: u32) {
    var power = merge_partials(0u, thread).sum.w;
    if thread != 0u || !is_running() {
        return;
    }
    for (var number = 0u; number < sink_count(); number++) {
        let sink = &control.sinks.each[number];
        let acceleration = drive_at(wrap((*sink).x), now());
        (*sink).dv += acceleration;
        (*sink).v += acceleration * (0.5 * control.clock.dt);
        power += dot(acceleration, (*sink).v) * (*sink).m;
    }
    add_work(power);
}

@compute @workgroup_size(WORKGROUP)
fn impose_flow(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    var particle = particles[a];
    let dt = max(control.clock.finest_dt, TINY);
    let flow = drive_at(wrap(particle.x), now());
    let moved = in_space(flow) * select(dt, 0.0, FIXED_PARTICLES);
    impose(&particle, flow, drive_at(wrap(particle.x + moved), now() + dt), dt);
    particles[a] = particle;
    scratches[a].signal += length(flow);
}

@compute @workgroup_size(WORKGROUP)
fn advect(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    var rate: vec3f;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        rate += advection(fluid, other, corrected_pair(fluid, inverse, other, at));
    }
    var particle = particles[a];
    induce(&particle, rate, own_dt(a));
    particles[a] = particle;
}
