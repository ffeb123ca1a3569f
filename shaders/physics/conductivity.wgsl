// Artificial thermal conductivity (Price 2008) and its switches.

fn eddy_diffusivity(fluid: Fluid) -> f32 {
    return fluid.alpha_u * fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho) / fluid.inverse_h;
}

fn conductive_signal(a: Fluid, b: Fluid, pair: Pair, fast: f32) -> f32 {
    let v_ab = a.v - b.v;
    let p_ab = a.pressure - b.pressure;
    let of_pressure = sqrt(abs(p_ab) * inverse_mean_density(a, b));
    switch CONDUCTIVITY {
        case CONDUCTIVITY_PRESSURE: { return of_pressure; }
        case CONDUCTIVITY_GRADIENT, CONDUCTIVITY_PM05: { return mean(a.alpha_u, b.alpha_u) * fast; }
        case CONDUCTIVITY_APPROACH: { return abs(dot(v_ab, pair.e)); }
        case CONDUCTIVITY_SHEAR: { return length(cross(v_ab, pair.e)); }
        case CONDUCTIVITY_SIGNED: { return select(of_pressure, -of_pressure, p_ab * (a.u - b.u) < 0.0); }
        case CONDUCTIVITY_RH12: {
            let limiter = abs(p_ab) / max(a.pressure + b.pressure, TINY);
            return mean(a.alpha_u, b.alpha_u) * limiter * max(fast * 2.0 - dot(v_ab, pair.e) * 3.0, 0.0);
        }
        case CONDUCTIVITY_SPEED: {
            return length(v_ab) * mean(1.0 / a.inverse_h, 1.0 / b.inverse_h) * inverse_distance_apart(pair);
        }
        case CONDUCTIVITY_STRAIN: { return mean(eddy_diffusivity(a), eddy_diffusivity(b)) * inverse_distance_apart(pair); }
        default: { return 0.0; }
    }
}

fn inverse_distance_apart(pair: Pair) -> f32 {
    return f32(pair.distance > 0.0) * inverse_distance_of(pair.distance);
}

fn conduction(a: Fluid, b: Fluid, pair: Pair, signal: f32, jump: f32) -> f32 {
    return signal * jump * diffusion_weight(a, b, pair);
}

fn conductivity_switch(h: f32, fluid: Fluid, gradient_u: vec3f) -> f32 {
    switch CONDUCTIVITY {
        case CONDUCTIVITY_GRADIENT: { return gradient_switch(h, length(gradient_u), fluid.u); }
        case CONDUCTIVITY_PM05, CONDUCTIVITY_RH12, CONDUCTIVITY_STRAIN: { return fluid.alpha_u; }
        case CONDUCTIVITY_NONE: { return 0.0; }
        default: { return 1.0; }
    }
}
