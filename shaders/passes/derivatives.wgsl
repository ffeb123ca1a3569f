// Derivatives, and what follows from them before the forces: switches, pressure and χ.

struct Derivatives {
    div_v: f32,
    curl_v: vec3f,
    of_b: FieldDerivatives,
    gradient_u: vec3f,
    cleaned: f32,
}

fn add_derivatives(sums: ptr<function, Derivatives>, a: Fluid, own: Particle, at: Neighbour, dt: f32) {
    let b = geometry_of(at.index);
    let pair = pair_with(a, b, at);
    let v_ab = a.v - fluids[at.index].v;
    let b_ab = a.b - fluids[at.index].b;
    (*sums).div_v += difference_divergence(a, pair, v_ab);
    if BALSARA {
        (*sums).curl_v += difference_curl(a, pair, v_ab);
    }
    if RESISTIVITY == RESISTIVITY_GRADIENT || RESISTIVITY == RESISTIVITY_PM05 {
        (*sums).of_b.x += difference_gradient(a, pair, b_ab.x);
        (*sums).of_b.y += difference_gradient(a, pair, b_ab.y);
        (*sums).of_b.z += difference_gradient(a, pair, b_ab.z);
    }
    if RESISTIVITY == RESISTIVITY_LAPLACIAN {
        (*sums).of_b.laplacian += laplacian(a, pair, b_ab);
    }
    if CONDUCTIVITY == CONDUCTIVITY_GRADIENT {
        (*sums).gradient_u += difference_gradient(a, pair, a.u - fluids[at.index].u);
    }
    if has_waves() {
        if MATTER == MATTER_GAS {
            let other = select(particles[at.index].b, at_half_step(a.b - b_ab, particles[at.index].db, dt), IS_INDIVIDUAL);
            (*sums).cleaned += cleaned_divergence(a, b, pair, own.b, other);
        } else {
            let other = select(particles[at.index].v, at_half_step(a.v - v_ab, particles[at.index].dv, dt), IS_INDIVIDUAL);
            (*sums).cleaned += cleaned_compression(a, pair, own.v, other);
        }
    }
}

fn apply_derivatives(a: u32, predicted: Fluid, particle: Particle, sums: Derivatives) {
    var fluid = predicted;
    fluid.sound_squared = sound_squared(fluid.rho, fluid.u);
    fluids[a].sound_squared = fluid.sound_squared;
    particles[a].drho = -fluid.rho * sums.div_v * particle.free;
    fluids[a].pressure = pressure(fluid.rho, fluid.u);

    // A switch that is set at once, not evolved, replaces the stored value as well as the predicted one.
    let alpha = viscosity_switch(fluid, sums.div_v);
    if VISCOSITY == VISCOSITY_COMPRESSION {
        particles[a].alpha += alpha.value - fluid.alpha;
    }
    fluids[a].alpha = alpha.value;
    particles[a].dalpha = alpha.rate;
    let alpha_b = resistivity_switch(predicted, particle.h, sums.of_b);
    if RESISTIVITY != RESISTIVITY_PM05 {
        particles[a].alpha_b = alpha_b.value;
    }
    fluids[a].alpha_b = alpha_b.value;
    particles[a].dalpha_b = alpha_b.rate;
    let alpha_u = conductivity_switch(particle.h, fluid.u, sums.gradient_u);
    fluids[a].alpha_u = alpha_u;
    particles[a].alpha_u = alpha_u;
    if BALSARA {
        extras[a].now.balsara = balsara_limiter(predicted, sums.div_v, sums.curl_v);
        fluids[a].balsara = extras[a].now.balsara;
    }

    let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
    store_chi(a, particle, speed, sums.cleaned, sums.div_v, own_dt(a));
}

fn store_chi(a: u32, particle: Particle, speed: f32, divergence: f32, div_v: f32, dt: f32) {
    let ch = cleaning_speed(speed, control.clock.largest_speed);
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
    let count = neighbour_count(a);
    for (var k = 1u; k <= count; k++) {
        add_derivatives(&sums, fluid, particle, neighbour(a, k), dt);
    }
    apply_derivatives(a, fluid, particle, sums);
}

@compute @workgroup_size(WORKGROUP)
fn euler_field(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let az = particles[a].az;
    var gradient: vec3f;
    let count = neighbour_count(a);
    for (var k = 1u; k <= count; k++) {
        let at = neighbour(a, k);
        gradient += difference_gradient(fluid, pair_with(fluid, geometry_of(at.index), at), az - particles[at.index].az);
    }
    particles[a].b = field_from_potential(gradient, particles[a].b.z);
    fluids[a].b = field_from_potential(gradient, fluid.b.z);
}
