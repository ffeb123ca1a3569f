// Kick, drift, kick, with rates taken from values predicted for the end of the step.

fn kick(particle: ptr<function, Particle>, dt: f32) {
    let before = *particle;
    (*particle).v += before.dv * dt;
    (*particle).b += before.db * dt;
    (*particle).u += before.du * dt;
    (*particle).alpha = limit_alpha(before.alpha + before.dalpha * dt);
    (*particle).alpha_b = limit_alpha_b(before.alpha_b + before.dalpha_b * dt);
    if MATTER == MATTER_WATER {
        (*particle).rho += before.drho * dt;
    }
}

fn set_density(particle: ptr<function, Particle>, rho: f32) {
    let gain = field_gain((*particle).rho, rho);
    (*particle).b *= gain;
    (*particle).db *= gain;
    (*particle).rho = rho;
}

fn in_space(vector: vec3f) -> vec3f {
    return vector * vec3f(1.0, f32(DIMENSIONS > 1), f32(DIMENSIONS > 2));
}

fn whole_grains(length: vec3f) -> vec3f {
    return floor(length / constants.grain + 0.5) * constants.grain;
}

fn drift(particle: ptr<function, Particle>, remainder: ptr<function, vec3f>, elapsed: f32, dt: f32) {
    if FIXED_PARTICLES {
        return;
    }
    let before = *particle;
    let v = before.v + before.dv * (elapsed + dt * 0.5);
    var stride = in_space(v) * dt;
    if SPLITS_POSITIONS {
        let whole = stride + *remainder;
        stride = whole_grains(whole);
        *remainder = whole - stride;
    }
    (*particle).x += stride;
    if MATTER == MATTER_GAS {
        let growth = clamp(-before.drho * dt / (before.rho * f32(DIMENSIONS)), -0.2, 0.2);
        (*particle).h += before.h * growth;
        if IS_INDIVIDUAL {
            set_density(particle, before.rho / to_the_dimension(growth + 1.0));
        }
    }
    if FIELD == FIELD_EULER {
        (*particle).az += potential_rate(v) * dt;
    }
}

fn predict(particle: Particle, extra: Extra, dt: f32) -> Fluid {
    var ahead = particle;
    kick(&ahead, dt);
    var fluid = carried_from(ahead, extra);
    set_volume(&fluid, ahead.h, ahead.rho, ahead.omega);
    fluid.pressure = pressure(ahead.rho, ahead.u);
    fluid.sound_squared = sound_squared(ahead.rho, ahead.u);
    return fluid;
}
