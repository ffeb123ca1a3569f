// The gradients at a particle, and all else that the sharp scheme learns from its neighbours before the forces.

struct Sums {
    moment: Symmetric,
    of_v: Gradient,
    of_b: Gradient,
    of_u: vec3f,
    lean: vec3f,
    bulk: f32,
}

struct Survey {
    inverse: Symmetric,
    strain: Symmetric,
    of_b: Gradient,
    of_u: vec3f,
    calm: f32,
    speed: f32,
}

fn add_sums(sums: ptr<function, Sums>, a: Fluid, b: Fluid, pair: Pair) {
    let weight = difference_weight(a, pair);
    if HAS_MATRIX || SENSES {
        (*sums).moment = add_moment((*sums).moment, weight, pair.e * pair.distance);
    }
    if HAS_MATRIX || SLOPES || SENSES {
        (*sums).of_v = add_gradient((*sums).of_v, weight, a.v - b.v);
    }
    if SLOPES || SENSES || RESISTIVITY == RESISTIVITY_GRADIENT || RESISTIVITY == RESISTIVITY_PM05 {
        (*sums).of_b = add_gradient((*sums).of_b, weight, a.b - b.b);
    }
    if (SLOPES && HAS_HEAT) || CONDUCTIVITY == CONDUCTIVITY_GRADIENT {
        (*sums).of_u += weight * (a.u - b.u);
    }
    if CLEANS_BY_STEP {
        (*sums).lean += weight;
        (*sums).bulk -= a.rho * pair.ka * pair.fa;
    }
}

fn corrected_sums(sums: Sums) -> Sums {
    if !HAS_MATRIX {
        return sums;
    }
    let inverse = inverse_moment(sums.moment);
    let own_axes = dot(inverse.diagonal, vec3f(1.0, f32(DIMENSIONS > 1), f32(DIMENSIONS > 2)));
    let stretch = sqrt(own_axes / max(trace(sums.moment), sqrt(TINY)));
    return Sums(
        inverse,
        times_gradient(inverse, sums.of_v),
        times_gradient(inverse, sums.of_b),
        times(inverse, sums.of_u),
        times(inverse, sums.lean),
        sums.bulk * stretch,
    );
}

fn sums_for_sensing(sums: Sums) -> Sums {
    var exact = sums;
    if SENSES && !HAS_MATRIX {
        exact.moment = inverse_moment(sums.moment);
        exact.of_v = times_gradient(exact.moment, sums.of_v);
        if has_exact_field() {
            exact.of_b = times_gradient(exact.moment, sums.of_b);
        }
    }
    return exact;
}

fn survey_of(fluid: Fluid, own: Sums) -> Survey {
    let sums = sums_for_sensing(own);
    let speed = fastest_speed(sound_squared(fluid.rho, fluid.u), fluid.b, fluid.inverse_rho);
    let calm = calm_of(1.0 / fluid.inverse_h, divergence_of(sums.of_v), speed);
    return Survey(sums.moment, strain_of(sums.of_v), sums.of_b, sums.of_u, calm, speed);
}

fn stiffness_of(sums: Sums) -> f32 {
    return sums.bulk + length(sums.lean);
}
