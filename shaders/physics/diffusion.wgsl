// Ohmic diffusion and shear viscosity, from Brookshaw's (1985) second derivative.

struct SwirlSums {
    moment: Symmetric,
    turning: vec3f,
    parting: f32,
}

struct Swirl {
    rotation: vec3f,
    spread: f32,
    div_v: f32,
}

fn add_swirl(sums: ptr<function, SwirlSums>, a: Fluid, b: Fluid, pair: Pair) {
    let weight = pair.e * (-pair.fa * b.inverse_rho);
    (*sums).moment = add_moment((*sums).moment, weight, pair.e * pair.distance);
    (*sums).turning += cross(weight, a.v - b.v);
    (*sums).parting += dot(weight, a.v - b.v);
}

fn swirl_of(sums: SwirlSums) -> Swirl {
    let whole = max(trace(sums.moment), sqrt(TINY));
    let turning = sums.turning / whole;
    var rotation = vec3f(0.0, 0.0, turning.z * f32(DIMENSIONS == 2));
    if DIMENSIONS == 3 {
        var inertia = scaled(sums.moment, -1.0 / whole);
        inertia.diagonal += 1.0;
        let lack = max(1e-3 - determinant_of(inertia), 0.0);
        inertia.diagonal += lack;
        rotation = times(adjugate(inertia), turning) / determinant_of(inertia);
    }
    return Swirl(rotation, max(whole / f32(DIMENSIONS), 0.5), sums.parting * f32(DIMENSIONS) / whole);
}

fn conductance(b: Fluid, pair: Pair, slope: f32, swirl: Swirl) -> f32 {
    return -slope * b.inverse_rho * inverse_distance_of(pair.distance) / swirl.spread;
}

fn ohmic_diffusion(a: Fluid, b: Fluid, of_a: f32, of_b: f32) -> Dissipation {
    let b_ab = a.b - b.b;
    let diffusion = mean(of_a, of_b) * constants.ohmic;
    return Dissipation(b_ab * (diffusion * -2.0), length_squared(b_ab) * diffusion * a.inverse_rho);
}

fn shearing(v_ab: vec3f, pair: Pair, swirl: Swirl) -> vec3f {
    let offset = pair.e * pair.distance;
    let left = v_ab - cross(swirl.rotation, offset) - offset * (swirl.div_v / 3.0);
    return left * vec3f(2.0, 1.0 + f32(DIMENSIONS > 1), 1.0 + f32(DIMENSIONS > 2));
}

fn shear_viscosity(a: Fluid, b: Fluid, of_a: vec3f, of_b: vec3f) -> Dissipation {
    let nu = constants.shear_viscosity;
    return Dissipation((of_a + of_b * (b.rho * a.inverse_rho)) * -nu, dot(of_a, a.v - b.v) * nu);
}

fn levelling(a: Fluid, b: Fluid, of_a: f32, of_b: f32) -> f32 {
    let viscous = (of_a + of_b * (b.rho * a.inverse_rho)) * (2.0 * constants.shear_viscosity);
    let share = select(1.0, 1.0 - squared(CLEANING_COURANT / 2.0), CLEANS_BY_STEP);
    return max(viscous, (of_a + of_b) * (constants.ohmic / share));
}

fn diffusive_signal(rate: f32, h: f32) -> f32 {
    return rate * h * (constants.courant * (1.0 + 1.0 / f32(DIMENSIONS)));
}
