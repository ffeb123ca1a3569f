// Individual time steps: who takes which step, and when the next ones end.

@compute @workgroup_size(WORKGROUP)
fn choose_steps(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) && control.clock.tick < TICKS {
        let is_new = scratches[a].remaining < 0.5;
        let rate = extras[a].now.rate * tick_length();
        let allowed = ticks_allowed(rate, control.clock.tick, is_new);
        scratches[a].remaining = select(min(scratches[a].remaining, allowed), allowed, is_new);
        scratches[a].elapsed *= f32(!is_new);
        tally.max = vec4f(f32(TICKS) - scratches[a].remaining, rate, 0.0, 0.0);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn leap(@builtin(local_invocation_index) thread: u32) {
    let tally = merge_partials(0u, thread);
    if thread != 0u || !heed_fault() {
        return;
    }
    if control.clock.tick == TICKS {
        control.clock.halt = HALT_MET;
        return;
    }
    let of_sinks = fastest_sink_rate() * tick_length();
    control.clock.leap = min(TICKS - u32(tally.max.x), u32(ticks_allowed(of_sinks, control.clock.tick, false)));
    control.clock.dt = tick_length() * f32(control.clock.leap);
    control.clock.tick += control.clock.leap;
    control.clock.leaps++;
    if max(tally.max.y, of_sinks) > 1.0 {
        control.clock.halt = HALT_STEP_COLLAPSED;
    }
}

// A particle passes on what was last demanded of it as well, so a demand spreads one ring further
// at each step. The bits of a positive number rise with it.
@compute @workgroup_size(WORKGROUP)
fn make_demands(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let particle = particles[a];
    let own = particle_rate(particle, own_speed(particle), scratches[a].signal, control.clock.largest_speed);
    let demand = bitcast<u32>(max(own, extras[a].now.rate) * particle.free / NEIGHBOUR_RATIO);
    extras[a].now.rate = own;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let reach = max(particle.h, particles[at.index].h) * kernel_radius();
        if length_squared(offset_to(particle.x, particles[at.index].x, at)) < squared(reach) {
            atomicMax(&extras[at.index].mark, demand);
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn meet_demands(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) {
        extras[a].now.rate = max(extras[a].now.rate, bitcast<f32>(atomicExchange(&extras[a].mark, 0u)));
    }
}
