// Artificial viscosity (Monaghan 1997) and its switches.

struct Dissipation {
    rate: vec3f,
    heating: f32,
}

struct Switch {
    value: f32,
    rate: f32,
}

fn viscous_signal(fast: f32, w: f32) -> f32 {
    return fast - min(w, 0.0) * (0.5 * constants.beta);
}

fn viscosity(a: Fluid, b: Fluid, pair: Pair, fast: f32, jump: f32) -> Dissipation {
    var alpha = mean(a.alpha, b.alpha);
    if BALSARA {
        alpha *= mean(a.balsara, b.balsara);
    }
    let drag = alpha * viscous_signal(fast, jump) * min(jump, 0.0) * diffusion_weight(a, b, pair);
    return Dissipation(pair.e * drag, drag * dot(a.v - b.v, pair.e) * -0.5);
}

fn limit_alpha(alpha: f32) -> f32 {
    switch VISCOSITY {
        case VISCOSITY_MM97: { return min(max(alpha, 0.1), constants.alpha); }
        case VISCOSITY_COMPRESSION, VISCOSITY_CD10, VISCOSITY_RH12: { return min(max(alpha, 0.0), constants.alpha); }
        case VISCOSITY_FIXED: { return constants.alpha; }
        default: { return 0.0; }
    }
}

fn viscosity_switch(fluid: Fluid, div_v: f32) -> Switch {
    let decay = switch_decay_rate(fluid);
    switch VISCOSITY {
        case VISCOSITY_MM97: {
            return Switch(fluid.alpha, max(-div_v, 0.0) - (fluid.alpha - 0.1) * decay);
        }
        case VISCOSITY_COMPRESSION: {
            let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
            let value = limit_alpha(max(fluid.alpha, -div_v / max(speed * fluid.inverse_h, TINY)));
            return Switch(value, -value * decay);
        }
        default: { return Switch(fluid.alpha, 0.0); }
    }
}

fn balsara_limiter(fluid: Fluid, div_v: f32, curl_v: vec3f) -> f32 {
    let floor = sqrt(fluid.sound_squared) * fluid.inverse_h * 1e-4;
    return abs(div_v) / max(abs(div_v) + length(curl_v) + floor, TINY);
}
