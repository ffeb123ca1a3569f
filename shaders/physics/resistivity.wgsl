// Artificial resistivity (Price & Monaghan 2005) and its switches.

fn relative_signal(a: Fluid, b: Fluid) -> f32 {
    let alfven_squared = mean(dot(a.b, a.b), dot(b.b, b.b)) * inverse_mean_density(a, b);
    return sqrt(max(dot(a.v - b.v, a.v - b.v) * 0.25, alfven_squared * 0.01));
}

fn resistive_signal(a: Fluid, b: Fluid, pair: Pair, fast: f32) -> f32 {
    if RESISTIVITY == RESISTIVITY_SHEAR {
        return length(cross(a.v - b.v, pair.e)) * 0.5;
    }
    if RESISTIVITY == RESISTIVITY_RELATIVE {
        return relative_signal(a, b);
    }
    var speed = fast;
    if RESISTIVITY_SPEED == RESISTIVITY_SPEED_ALFVEN {
        speed = mean(alfven_speed(a), alfven_speed(b));
    } else if RESISTIVITY_SPEED == RESISTIVITY_SPEED_VISCOUS {
        speed = viscous_signal(fast, dot(a.v - b.v, pair.e));
    }
    return mean(a.alpha_b, b.alpha_b) * speed;
}

fn resistivity(a: Fluid, b: Fluid, pair: Pair, signal: f32, jump: vec3f) -> Dissipation {
    let diffusion = signal * diffusion_weight(a, b, pair) * inverse_mean_density(a, b);
    return Dissipation(jump * (a.rho * diffusion), dot(jump, a.b - b.b) * diffusion * -0.5);
}

fn gradient_switch(h: f32, gradient_norm: f32, norm: f32) -> f32 {
    let jump = h * gradient_norm;
    return jump / max(max(norm, jump), TINY);
}

fn limit_alpha_b(alpha_b: f32) -> f32 {
    switch RESISTIVITY {
        case RESISTIVITY_FIXED: { return constants.alpha_b; }
        case RESISTIVITY_SHEAR, RESISTIVITY_RELATIVE, RESISTIVITY_NONE: { return 0.0; }
        default: { return min(max(alpha_b, 0.0), constants.alpha_b); }
    }
}

fn resistivity_switch(fluid: Fluid, h: f32, of_b: Gradient, laplacian_b: vec3f) -> Switch {
    var value = fluid.alpha_b;
    var rate = 0.0;
    switch RESISTIVITY {
        case RESISTIVITY_GRADIENT: {
            value = gradient_switch(h, norm_of(of_b), length(fluid.b));
        }
        case RESISTIVITY_LAPLACIAN: {
            value = gradient_switch(h, h * length(laplacian_b), length(fluid.b));
        }
        case RESISTIVITY_PM05: {
            let source = max(length(curl_of(of_b)), abs(divergence_of(of_b))) * sqrt(fluid.inverse_rho);
            rate = source - fluid.alpha_b * switch_decay_rate(fluid);
        }
        default: {}
    }
    return Switch(limit_alpha_b(value), rate);
}
