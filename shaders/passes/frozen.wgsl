// A step of the cleaning equations alone: all of a `frozen` run, or one sub-cycle.

@compute @workgroup_size(WORKGROUP)
fn take_turn(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_active(a) || !is_iterating() {
        return;
    }
    let is_over = call.words.x == call.words.y;
    let taken = select(turns_taken(extras[a].now.rate * control.clock.dt, call.words.x, call.words.y), 0.0, is_over);
    scratches[a].elapsed = taken * control.clock.dt * f32(is_alive(particles[a]));
    scratches[a].remaining = f32(taken < 0.5 && is_alive(particles[a]) && !is_over);
    if a == 0u && is_over {
        count_iteration();
    }
}

@compute @workgroup_size(WORKGROUP)
fn kick_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_cycling(a) {
        particles[a].b += scratches[a].cleaning * (own_dt(a) * 0.5);
    }
}

@compute @workgroup_size(WORKGROUP)
fn clean_psi(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_cycling(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    let particle = particles[a];
    var divergence = 0.0;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = geometry_of(at);
        divergence += cleaned_divergence(fluid, corrected_pair(fluid, inverse, other, at), particle.b, field_of(at));
    }
    store_chi(a, particle, fastest_speed(fluid.sound_squared, particle.b, fluid.inverse_rho), divergence, 0.0, own_dt(a));
}

@compute @workgroup_size(WORKGROUP)
fn clean_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if a == 0u && is_iterating() && !IS_INDIVIDUAL {
        count_iteration();
    }
    if !is_cycling(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    var cleaning: vec3f;
    var dchi = 0.0;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = fluid_of(at);
        let pair = corrected_pair(fluid, inverse, other, at);
        cleaning -= psi_gradient(fluid, other, pair);
        dchi += psi_diffusion(fluid, other, pair);
    }
    cleaning *= particles[a].free;
    particles[a].db = particles[a].db - scratches[a].cleaning + cleaning;
    particles[a].b += cleaning * (own_dt(a) * 0.5);
    particles[a].dchi = dchi;
    scratches[a].cleaning = cleaning;
}
