// Equations of state, and the wave speeds that follow from them.

fn barotrope(rho: f32) -> vec2f {
    let thinness = min(constants.warm_density / rho, 2.0);
    let opacity = rho / constants.opaque_density;
    if opacity > FIRST_CORE_SPAN {
        return vec2f(pow(opacity * 1e12, 0.1), 1.1);
    }
    if opacity > 1.0 {
        return vec2f(pow(opacity, 0.4), 1.4);
    }
    return vec2f(select(WARMTH, pow(max(thinness, 1.0), WARMING), thinness < 2.0), 1.0);
}

fn pressure(rho: f32, u: f32) -> f32 {
    if MATTER == MATTER_WATER {
        let ratio = rho / constants.rest_density;
        let seventh_power = squared(squared(ratio)) * squared(ratio) * ratio;
        return (seventh_power - 1.0) * (squared(constants.sound_speed) * constants.rest_density / 7.0);
    }
    switch EOS {
        case EOS_ISOTHERMAL: { return rho * squared(constants.sound_speed); }
        case EOS_BAROTROPIC: { return rho * barotrope(rho).x * squared(constants.sound_speed); }
        default: { return rho * max(u, 0.0) * (constants.gamma - 1.0); }
    }
}

fn sound_squared(rho: f32, u: f32) -> f32 {
    if MATTER == MATTER_WATER || EOS == EOS_ISOTHERMAL {
        return squared(constants.sound_speed);
    }
    if EOS == EOS_BAROTROPIC {
        let state = barotrope(rho);
        return state.x * state.y * squared(constants.sound_speed);
    }
    return max(u, 0.0) * (constants.gamma * (constants.gamma - 1.0));
}

fn fastest_speed(sound_squared: f32, b: vec3f, inverse_rho: f32) -> f32 {
    return sqrt(sound_squared + length_squared(b) * inverse_rho);
}

fn fast_speed(fluid: Fluid, e: vec3f) -> f32 {
    let s = fluid.sound_squared + length_squared(fluid.b) * fluid.inverse_rho;
    let along = fluid.sound_squared * fluid.inverse_rho * 4.0 * squared(dot(fluid.b, e));
    return sqrt((s + sqrt(max(squared(s) - along, 0.0))) * 0.5);
}

fn alfven_speed(fluid: Fluid) -> f32 {
    return sqrt(length_squared(fluid.b) * fluid.inverse_rho);
}

fn decay_rate_at(speed: f32, fluid: Fluid) -> f32 {
    return speed * fluid.inverse_h * 0.1;
}

fn switch_decay_rate(fluid: Fluid) -> f32 {
    return decay_rate_at(fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho), fluid);
}
