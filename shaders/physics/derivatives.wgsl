// One pair's share of each derivative estimate at a (Price 2012).

fn difference_weight(a: Fluid, pair: Pair) -> vec3f {
    return pair.e * (-(a.rho * a.k) * pair.fa);
}

fn difference_gradient(a: Fluid, pair: Pair, jump: f32) -> vec3f {
    return difference_weight(a, pair) * jump;
}

fn difference_divergence(a: Fluid, pair: Pair, jump: vec3f) -> f32 {
    return dot(difference_weight(a, pair), jump);
}

fn difference_curl(a: Fluid, pair: Pair, jump: vec3f) -> vec3f {
    return cross(difference_weight(a, pair), jump);
}

fn symmetric_gradient(a: Fluid, b: Fluid, pair: Pair, at_a: f32, at_b: f32) -> vec3f {
    return pair.e * (a.rho * (at_a * a.k * pair.fa + at_b * b.k * pair.fb));
}

fn symmetric_divergence(a: Fluid, b: Fluid, pair: Pair, at_a: vec3f, at_b: vec3f) -> f32 {
    return a.rho * (dot(at_a, pair.e) * a.k * pair.fa + dot(at_b, pair.e) * b.k * pair.fb);
}

fn laplacian(a: Fluid, pair: Pair, jump: vec3f) -> vec3f {
    return jump * (a.rho * a.k * 2.0 * pair.fa * pair.inverse_distance);
}
