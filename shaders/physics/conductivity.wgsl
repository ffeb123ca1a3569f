// Artificial thermal conductivity (Price 2008) and its switches.

fn conductive_signal(a: Fluid, b: Fluid, pair: Pair, fast: f32) -> f32 {
    switch CONDUCTIVITY {
        case CONDUCTIVITY_PRESSURE: { return sqrt(abs(a.pressure - b.pressure) * inverse_mean_density(a, b)); }
        case CONDUCTIVITY_GRADIENT: { return mean(a.alpha_u, b.alpha_u) * fast; }
        case CONDUCTIVITY_APPROACH: { return abs(dot(a.v - b.v, pair.e)); }
        case CONDUCTIVITY_SHEAR: { return length(cross(a.v - b.v, pair.e)); }
        default: { return 0.0; }
    }
}

fn conduction(a: Fluid, b: Fluid, pair: Pair, signal: f32, jump: f32) -> f32 {
    return signal * jump * diffusion_weight(a, b, pair);
}

fn conductivity_switch(h: f32, u: f32, gradient_u: vec3f) -> f32 {
    switch CONDUCTIVITY {
        case CONDUCTIVITY_GRADIENT: { return gradient_switch(h, length(gradient_u), u); }
        case CONDUCTIVITY_NONE: { return 0.0; }
        default: { return 1.0; }
    }
}
