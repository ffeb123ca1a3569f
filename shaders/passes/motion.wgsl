// The ends of a step, which need no neighbours, and the kept copy of the state.

@compute @workgroup_size(WORKGROUP)
fn kick_and_drift(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        let dt = control.clock.dt;
        var particle = particles[a];
        kick(&particle, dt * 0.5);
        drift(&particle, dt);
        particles[a] = particle;
        fluids[a] = predict(particle, dt * 0.5);
    }
}

@compute @workgroup_size(WORKGROUP)
fn refresh(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        fluids[a] = predict(particles[a], 0.0);
        var scratch: Scratch;
        scratch.cleaning = particles[a].db;
        scratches[a] = scratch;
    }
}

@compute @workgroup_size(WORKGROUP)
fn tally_step(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        tally = step_tally(particles[a], scratches[a]);
        scratches[a].lost = 0.0;
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn keep(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        spare[a] = particles[a];
        if a == 0u {
            control.kept = control.clock;
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn restore(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if a < sizes.count {
        particles[a] = spare[a];
    }
    if a == 0u {
        control.clock = control.kept;
        atomicStore(&control.fault, HALT_RUNNING);
    }
}
