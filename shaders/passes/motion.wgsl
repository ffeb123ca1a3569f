// The ends of a step, which need no neighbours, and the kept copy of the state.

// Moves a particle on, and gives it its first kick if its step ends there.
fn advance(a: u32) {
    let dt = control.clock.dt;
    var particle = particles[a];
    var before = 0.0;
    var is_due = true;
    if IS_INDIVIDUAL {
        before = scratches[a].elapsed;
        let remaining = max(scratches[a].remaining - f32(control.clock.leap), 0.0);
        scratches[a].remaining = remaining;
        is_due = remaining < 0.5;
    }
    var remainder = remainder_of(a);
    drift(&particle, &remainder, before, dt);
    if WALLS {
        remainder *= bounce_mirror(particle.x, low_walls(), high_walls());
        particle = bounced(particle, low_walls(), high_walls());
    }
    if SPLITS_POSITIONS {
        extras[a].now.remainder = array(remainder.x, remainder.y, remainder.z);
    }
    let elapsed = before + dt;
    scratches[a].elapsed = elapsed;
    let kicked = select(0.0, elapsed * 0.5, is_due);
    kick(&particle, kicked);
    particles[a] = particle;
    var fluid = predict(particle, extra_of(a), elapsed - kicked);
    if IS_INDIVIDUAL && CLEANS_BY_STEP {
        fluid.ch = fluids[a].ch;
    } else if IS_INDIVIDUAL {
        fluid.ch = wave_cleaning_speed(fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho), control.clock.largest_speed);
    }
    fluids[a] = fluid;
    // A sort leaves accreted particles with whatever was in their new places.
    if !is_alive(particle) {
        scratches[a] = Scratch();
    }
}

fn advance_all(a: u32) {
    if is_active(a) {
        advance(a);
    }
    if HAS_SINKS && a < control.sinks.count && is_running() {
        let sink = &control.sinks.each[a];
        (*sink).v += (*sink).dv * (0.5 * control.clock.dt);
        (*sink).x += (*sink).v * control.clock.dt;
    }
}

@compute @workgroup_size(WORKGROUP)
fn kick_and_drift(@builtin(global_invocation_id) id: vec3u) {
    advance_all(id.x);
}

@compute @workgroup_size(WORKGROUP)
fn drift_and_fit(@builtin(global_invocation_id) id: vec3u) {
    advance_all(id.x);
    fit_workgroup(id.x);
}

@compute @workgroup_size(WORKGROUP)
fn refresh(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        fluids[a] = predict(particles[a], extra_of(a), 0.0);
        var scratch: Scratch;
        scratch.cleaning = particles[a].db;
        scratches[a] = scratch;
        atomicStore(&extras[a].mark, 0u);
    }
}

fn leave_step_tally(a: u32) {
    var tally: Tally;
    if is_active(a) {
        tally = step_tally(particles[a], extra_of(a), scratches[a]);
        scratches[a].lost = 0.0;
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn tally_step(@builtin(global_invocation_id) id: vec3u) {
    leave_step_tally(id.x);
}

@compute @workgroup_size(WORKGROUP)
fn keep(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        kept[a] = particles[a];
        extras[a].kept = extras[a].now;
        if a == 0u {
            control.kept = control.clock;
            control.kept_sinks.count = control.sinks.count;
        }
    }
    // A sink for each thread: one thread's copy of them all takes seconds to compile.
    if HAS_SINKS && a < MAX_SINKS && is_running() {
        control.kept_sinks.each[a] = control.sinks.each[a];
    }
}

@compute @workgroup_size(WORKGROUP)
fn restore(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if a < sizes.count {
        particles[a] = kept[a];
        extras[a].now = extras[a].kept;
    }
    if a == 0u {
        control.clock = control.kept;
        control.sinks.count = control.kept_sinks.count;
        atomicStore(&control.fault, HALT_RUNNING);
    }
    if HAS_SINKS && a < MAX_SINKS {
        control.sinks.each[a] = control.kept_sinks.each[a];
    }
}
