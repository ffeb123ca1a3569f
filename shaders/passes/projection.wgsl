// Conjugate gradients for the projection, and the measurement that ends any iteration.

@compute @workgroup_size(WORKGROUP)
fn tally_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        tally = convergence_tally(particles[a], extra_of(a), scratches[a], 0.0);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn tally_convergence(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_cycling(a) {
        let fluid = fluids[a];
        let inverse = inverse_at(a);
        let particle = particles[a];
        var divergence = 0.0;
        var is_inside = true;
        for (var list = list_of(a); has_more(&list);) {
            let at = next_neighbour(&list);
            let pair = corrected_pair(fluid, inverse, geometry_of(at), at);
            divergence += difference_divergence(fluid, pair, particle.b - field_of(at));
            if IS_INDIVIDUAL && pair.fa < 0.0 && scratches[at.index].remaining > 0.5 {
                is_inside = false;
            }
        }
        scratches[a].div_b = divergence * particle.free * f32(is_inside);
    }
    if is_active(a) {
        tally = convergence_tally(particles[a], extra_of(a), scratches[a], control.clock.largest_field);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn precondition(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_cycling(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    var weights: vec3f;
    var stiffness = 0.0;
    var divergence = 0.0;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = geometry_of(at);
        let pair = corrected_pair(fluid, inverse, other, at);
        weights += difference_weight(fluid, pair);
        stiffness += neighbour_stiffness(fluid, other, pair);
        if WARM_START {
            divergence += difference_divergence(fluid, pair, particles[a].b - field_of(at));
        }
    }
    scratches[a].inverse_diagonal = inverse_diagonal(weights, stiffness);
    if WARM_START {
        scratches[a].div_b = divergence * particles[a].free;
        scratches[a].direction = particles[a].dchi;
        particles[a].dchi = 0.0;
    }
}

@compute @workgroup_size(WORKGROUP)
fn choose_direction(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) && is_iterating() {
        scratches[a].direction = search_direction(scratches[a], control.clock.memory) * f32(is_awake(a));
    }
}

@compute @workgroup_size(WORKGROUP)
fn tally_correction(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_cycling(a) {
        let fluid = fluids[a];
        let inverse = inverse_at(a);
        let direction = scratches[a].direction;
        var gradient: vec3f;
        for (var list = list_of(a); has_more(&list);) {
            let at = next_neighbour(&list);
            let other = geometry_of(at);
            let theirs = scratches[at.index].direction * field_sign(at.mirror);
            gradient += symmetric_gradient(fluid, corrected_pair(fluid, inverse, other, at), direction, theirs);
        }
        scratches[a].lent = gradient * particles[a].free;
        tally = line_search_tally(particles[a], scratches[a]);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn choose_stride(@builtin(local_invocation_index) thread: u32) {
    let tally = merge_partials(0u, thread);
    if thread == 0u && is_iterating() {
        control.stride = 0.0;
        if tally.sum.y > 0.0 {
            control.stride = tally.sum.x / tally.sum.y;
        }
        count_iteration();
    }
}

@compute @workgroup_size(WORKGROUP)
fn correct_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_cycling(a) {
        particles[a].b += scratches[a].lent * control.stride;
        if WARM_START {
            particles[a].dchi += scratches[a].direction * control.stride;
        }
    }
}
