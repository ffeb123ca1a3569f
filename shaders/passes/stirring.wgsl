// The stirring's acceleration, and its mean, which `forces` takes away.

@compute @workgroup_size(MODES)
fn choose_pattern(@builtin(local_invocation_index) index: u32) {
    let beat = beat_at(now());
    if is_running() && control.modes[index].made_for != beat + 1u {
        control.modes[index] = mode_at(index, beat);
    }
}

fn stirring_at(x: vec3f) -> vec3f {
    var acceleration: vec3f;
    for (var index = 0u; index < MODES; index++) {
        acceleration += stirring_force(control.modes[index], x);
    }
    return acceleration;
}

@compute @workgroup_size(WORKGROUP)
fn stir(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        let acceleration = stirring_at(particles[a].x);
        if is_awake(a) {
            particles[a].dv = select(vec3f(), particles[a].dv, GRAVITY) + acceleration;
        }
        tally.sum = vec4f(acceleration, 1.0) * particles[a].m;
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn average_stirring(@builtin(local_invocation_index) thread: u32) {
    let total = merge_partials(0u, thread).sum;
    if thread == 0u && is_running() {
        control.mean_stirring = total.xyz / max(total.w, TINY);
    }
}
