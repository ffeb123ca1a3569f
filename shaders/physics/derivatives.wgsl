// One pair's share of each derivative estimate at a (Price 2012).

fn difference_weight(a: Fluid, pair: Pair) -> vec3f {
    return pair.ea * (-(a.rho * pair.ka) * pair.fa);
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

fn summed_expansion(a: Fluid, pair: Pair, v_ab: vec3f) -> f32 {
    var plain = pair;
    plain.ea = pair.e;
    plain.ka = a.k;
    return difference_divergence(a, plain, v_ab);
}

fn symmetric_gradient(a: Fluid, pair: Pair, at_a: f32, at_b: f32) -> vec3f {
    return along_both(pair, at_a * pair.ka * pair.fa, at_b * pair.kb * pair.fb, a.rho);
}

fn symmetric_divergence(a: Fluid, pair: Pair, at_a: vec3f, at_b: vec3f) -> f32 {
    return a.rho * (dot(at_a, pair.ea) * pair.ka * pair.fa + dot(at_b, pair.eb) * pair.kb * pair.fb);
}

fn laplacian(a: Fluid, pair: Pair, jump: vec3f) -> vec3f {
    return jump * (a.rho * a.k * 2.0 * pair.fa * inverse_distance_of(pair.distance));
}
