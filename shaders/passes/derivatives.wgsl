// Derivatives, and what follows from them before the forces: switches, pressure and χ.

struct Derivatives {
    expansion: f32,
    curl_v: vec3f,
    laplacian: vec3f,
    cleaned: f32,
    of_half_step: Gradient,
}

fn add_derivatives(sums: ptr<function, Derivatives>, place: u32, a: Fluid, own: Particle, b: Fluid, at: Neighbour, pair: Pair, dt: f32) {
    (*sums).expansion += summed_expansion(a, pair, a.v - b.v);
    if BALSARA && !HAS_MATRIX {
        (*sums).curl_v += difference_curl(a, pair, a.v - b.v);
    }
    if RESISTIVITY == RESISTIVITY_LAPLACIAN {
        (*sums).laplacian += laplacian(a, pair, a.b - b.b);
    }
    if has_waves() && MATTER == MATTER_WATER {
        let v = mirrored(particles[at.index].v, at.mirror);
        let v_b = select(v, at_half_step(b.v, mirrored(particles[at.index].dv, at.mirror), dt), IS_INDIVIDUAL);
        (*sums).cleaned += cleaned_compression(a, pair, own.v, v_b);
    } else if has_waves() {
        let b_b = select(field_of(at), at_half_step(b.b, mirrored_field(particles[at.index].db, at.mirror), dt), IS_INDIVIDUAL);
        if HAS_MATRIX && !SURVEYS_FIRST {
            (*sums).of_half_step = add_gradient((*sums).of_half_step, difference_weight(a, pair), own.b - b_b);
        } else {
            let turned = corrected(pair, inverse_at(place), mirrored_matrix(inverse_at(at.index), at.mirror));
            (*sums).cleaned += cleaned_divergence(a, turned, own.b, b_b);
        }
    }
}

// `gradients` are corrected.
fn apply_derivatives(a: u32, predicted: Fluid, particle: Particle, sums: Derivatives, gradients: Sums) {
    var div_v = sums.expansion;
    var curl_v = sums.curl_v;
    var cleaned = sums.cleaned;
    if HAS_MATRIX {
        div_v = divergence_of(gradients.of_v);
        curl_v = curl_of(gradients.of_v);
        cleaned += divergence_of(times_gradient(gradients.moment, sums.of_half_step));
    }
    // After a survey of its own, other threads are reading what this would store again.
    if IS_SURVEYED && !SURVEYS_FIRST {
        store_survey(a, predicted, gradients);
    }
    var fluid = predicted;
    fluid.sound_squared = sound_squared(fluid.rho, fluid.u);
    if !HAS_MATRIX {
        fluids[a].sound_squared = fluid.sound_squared;
    }
    particles[a].drho = -fluid.rho * sums.expansion * particle.free;
    fluids[a].pressure = pressure(fluid.rho, fluid.u);

    // A switch that is set at once, not evolved, replaces the stored value as well as the predicted one.
    let alpha = viscosity_switch(fluid, div_v);
    if VISCOSITY == VISCOSITY_COMPRESSION {
        particles[a].alpha += alpha.value - fluid.alpha;
    }
    fluids[a].alpha = alpha.value;
    particles[a].dalpha = alpha.rate;
    let alpha_b = resistivity_switch(predicted, particle.h, gradients.of_b, sums.laplacian);
    if RESISTIVITY != RESISTIVITY_PM05 {
        particles[a].alpha_b = alpha_b.value;
    }
    fluids[a].alpha_b = alpha_b.value;
    particles[a].dalpha_b = alpha_b.rate;
    let alpha_u = conductivity_switch(particle.h, fluid, gradients.of_u);
    fluids[a].alpha_u = alpha_u;
    particles[a].alpha_u = alpha_u;
    if BALSARA {
        extras[a].now.balsara = balsara_limiter(predicted, div_v, curl_v);
        fluids[a].balsara = extras[a].now.balsara;
    }

    let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
    store_chi(a, particle, speed, cleaned, sums.expansion, own_dt(a));
}

fn store_chi(a: u32, particle: Particle, speed: f32, divergence: f32, div_v: f32, dt: f32) {
    let ch = cleaning_speed_at(a, speed);
    let step = advance_chi(particle, ch, divergence, div_v, dt);
    fluids[a].ch = ch;
    fluids[a].chi = step.chi;
    particles[a].chi = step.chi;
    scratches[a].lost += step.lost;
}

@compute @workgroup_size(WORKGROUP)
fn derivatives(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let particle = particles[a];
    let dt = own_dt(a);
    var sums: Derivatives;
    var gradients: Sums;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        let pair = pair_with(fluid, other, at);
        add_sums(&gradients, fluid, other, pair);
        add_derivatives(&sums, a, fluid, particle, other, at, pair, dt);
    }
    apply_derivatives(a, fluid, particle, sums, corrected_sums(gradients));
}

@compute @workgroup_size(WORKGROUP)
fn euler_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let inverse = inverse_at(a);
    let az = particles[a].az;
    var gradient: vec3f;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let pair = corrected_pair(fluid, inverse, geometry_of(at), at);
        gradient += difference_gradient(fluid, pair, az - particles[at.index].az);
    }
    particles[a].b = field_from_potential(gradient, particles[a].b.z);
    fluids[a].b = field_from_potential(gradient, fluid.b.z);
}
