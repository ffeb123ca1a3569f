// The switches that Tricco's thesis reviews (chapter 2) or tries and sets aside (chapter 4).

struct Signs {
    of_v: Gradient,
    of_div_v: vec3f,
    div_dv: f32,
    laplacian_b: vec3f,
    laplacian_u: f32,
    squeezed: f32,
    weight: f32,
    signal: f32,
}

fn senses_viscosity() -> bool {
    return VISCOSITY == VISCOSITY_CD10 || VISCOSITY == VISCOSITY_RH12;
}

fn senses_resistivity() -> bool {
    switch RESISTIVITY {
        case RESISTIVITY_EXACT, RESISTIVITY_ONE_NORM, RESISTIVITY_CURL, RESISTIVITY_FADING: { return true; }
        case RESISTIVITY_DEHNEN, RESISTIVITY_TWICE, RESISTIVITY_TWICE_EXACT: { return true; }
        default: { return false; }
    }
}

fn senses_conductivity() -> bool {
    return CONDUCTIVITY == CONDUCTIVITY_PM05 || CONDUCTIVITY == CONDUCTIVITY_RH12 || CONDUCTIVITY == CONDUCTIVITY_STRAIN;
}

fn has_exact_field() -> bool {
    return HAS_MATRIX || RESISTIVITY == RESISTIVITY_EXACT || RESISTIVITY == RESISTIVITY_TWICE_EXACT;
}

fn add_signs(signs: ptr<function, Signs>, a: Fluid, at_a: Survey, b: Fluid, at_b: Survey, pair: Pair, dv_ab: vec3f) {
    let plain = difference_weight(a, pair);
    let exact = times(at_a.inverse, plain);
    (*signs).of_v = add_gradient((*signs).of_v, exact, a.v - b.v);
    (*signs).of_div_v += exact * (trace(at_a.strain) - trace(at_b.strain));
    (*signs).div_dv += dot(exact, dv_ab);

    let for_field = select(plain, exact, has_exact_field());
    if RESISTIVITY == RESISTIVITY_DEHNEN {
        (*signs).laplacian_b += laplacian(a, pair, a.b - b.b);
    } else {
        (*signs).laplacian_b += change_over(at_a.of_b, for_field) - change_over(at_b.of_b, for_field);
    }
    (*signs).laplacian_u += laplacian(a, pair, vec3f(a.u - b.u, 0.0, 0.0)).x;

    let weight = dot(plain, pair.e) * pair.distance;
    (*signs).squeezed += weight * f32(trace(at_b.strain) < 0.0);
    (*signs).weight += weight;
    let signal = mean(at_a.speed, at_b.speed) - min(dot(a.v - b.v, pair.e), 0.0);
    (*signs).signal = max((*signs).signal, signal * f32(pair.fa < 0.0));
}

fn shear_squared(strain: Symmetric, axes: f32) -> f32 {
    let whole = length_squared(strain.diagonal) + length_squared(strain.across) * 2.0;
    return max(whole - squared(trace(strain)) / axes, 0.0);
}

fn steepening(reach: f32, survey: Survey, signs: Signs) -> f32 {
    let g = signs.of_v;
    let squared_gradient = length_squared(vec3f(g.x.x, g.y.y, g.z.z)) + (g.x.y * g.y.x + g.y.z * g.z.y + g.z.x * g.x.z) * 2.0;
    let growth = max(squared_gradient - signs.div_dv, 0.0);
    let agreement = signs.squeezed * 2.0 / max(signs.weight, TINY);
    let compression = squared(squared(squared(agreement)) * 2.0 * trace(survey.strain));
    let limiter = compression / max(compression + shear_squared(survey.strain, f32(DIMENSIONS)), TINY);
    let indicator = squared(reach) * limiter * growth;
    return indicator / max(indicator + squared(signs.signal), TINY);
}

fn breaking(reach: f32, fluid: Fluid, survey: Survey, signs: Signs) -> f32 {
    let div_v = trace(survey.strain);
    let change = squared(reach) * length(signs.of_div_v);
    let sound = sqrt(sound_squared(fluid.rho, fluid.u));
    return f32(div_v < 0.0) * change / max(change + reach * abs(div_v) + sound * 0.05, TINY);
}

fn raised_or_decayed(value: f32, wanted: f32, floor: f32, lives: f32) -> f32 {
    return max(wanted, floor + (value - floor) / (lives + 1.0));
}

fn sensed_switches(fluid: Fluid, survey: Survey, signs: Signs, dt: f32) -> vec3f {
    let h = 1.0 / fluid.inverse_h;
    let lives = dt * decay_rate_at(survey.speed, fluid);
    let reach = h * kernel_radius();
    let broken = breaking(reach, fluid, survey, signs);
    var alpha = fluid.alpha;
    switch VISCOSITY {
        case VISCOSITY_CD10: { alpha = raised_or_decayed(alpha, steepening(reach, survey, signs), 0.0, lives); }
        case VISCOSITY_RH12: { alpha = raised_or_decayed(alpha, broken, broken, lives); }
        default: {}
    }

    let field = length(fluid.b);
    let slope = norm_of(survey.of_b);
    let curvature = length(signs.laplacian_b);
    var alpha_b = fluid.alpha_b;
    switch RESISTIVITY {
        case RESISTIVITY_EXACT: { alpha_b = gradient_switch(h, slope, field); }
        case RESISTIVITY_ONE_NORM: { alpha_b = gradient_switch(h, one_norm_of(survey.of_b), field); }
        case RESISTIVITY_CURL: { alpha_b = gradient_switch(h, length(curl_of(survey.of_b)), field); }
        case RESISTIVITY_FADING: { alpha_b = raised_or_decayed(alpha_b, gradient_switch(h, slope, field), 0.0, lives); }
        case RESISTIVITY_DEHNEN: { alpha_b = gradient_switch(h, curvature, slope); }
        case RESISTIVITY_TWICE, RESISTIVITY_TWICE_EXACT: { alpha_b = gradient_switch(h, h * curvature, field); }
        default: {}
    }

    var alpha_u = fluid.alpha_u;
    switch CONDUCTIVITY {
        case CONDUCTIVITY_PM05: {
            let source = h * abs(signs.laplacian_u) * 0.1 / sqrt(max(fluid.u, TINY));
            alpha_u = min((alpha_u + source * dt) / (lives + 1.0), 1.0);
        }
        case CONDUCTIVITY_RH12: { alpha_u = raised_or_decayed(alpha_u, broken, broken, lives); }
        case CONDUCTIVITY_STRAIN: { alpha_u = gradient_switch(h, sqrt(shear_squared(survey.strain, 3.0)) * 0.1, survey.speed); }
        default: {}
    }
    return vec3f(limit_alpha(alpha), limit_alpha_b(alpha_b), alpha_u);
}

fn one_norm_of(g: Gradient) -> f32 {
    let ones = vec3f(1.0);
    return max(max(dot(abs(g.x), ones), dot(abs(g.y), ones)), dot(abs(g.z), ones));
}
