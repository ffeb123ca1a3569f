// Dissipation acts only on the part of a jump that the slopes at its two ends cannot explain
// (Frontiere, Raskin & Owen 2017; Rosswog 2020).

struct Jumps {
    w: f32,
    b: vec3f,
    u: f32,
}

fn calm_of(h: f32, div_v: f32, speed: f32) -> f32 {
    let squeeze = h * max(-div_v, 0.0) * 3.0;
    return 1.0 - squeeze / max(max(speed, squeeze), TINY);
}

fn half_agreement(calm: f32, product: f32, sum_squared: f32) -> f32 {
    return calm * (max(product, 0.0) / max(sum_squared, TINY)) * 2.0;
}

fn unexplained(calm: f32, jump: f32, d_a: f32, d_b: f32) -> f32 {
    let left = jump - (d_a + d_b) * half_agreement(calm, d_a * d_b, squared(d_a + d_b));
    return clamp(left, min(jump, 0.0), max(jump, 0.0));
}

fn unexplained_vector(calm: f32, jump: vec3f, d_a: vec3f, d_b: vec3f) -> vec3f {
    let explained = dot(d_a + d_b, jump) * half_agreement(calm, dot(d_a, d_b), length_squared(d_a + d_b));
    let whole = max(length_squared(jump), TINY);
    return jump * (1.0 - clamp(explained, 0.0, whole) / whole);
}

fn whole_jumps(a: Fluid, b: Fluid, pair: Pair) -> Jumps {
    return Jumps(dot(a.v - b.v, pair.e), a.b - b.b, a.u - b.u);
}

fn limited_jumps(whole: Jumps, a: Survey, b: Survey, pair: Pair) -> Jumps {
    if !SLOPES {
        return whole;
    }
    let calm = min(a.calm, b.calm);
    let offset = pair.e * pair.distance;
    let w_a = quadratic(a.strain, pair.e) * pair.distance;
    let w_b = quadratic(b.strain, pair.e) * pair.distance;
    return Jumps(
        unexplained(calm, whole.w, w_a, w_b),
        unexplained_vector(calm, whole.b, change_over(a.of_b, offset), change_over(b.of_b, offset)),
        select(whole.u, unexplained(calm, whole.u, dot(a.of_u, offset), dot(b.of_u, offset)), HAS_HEAT),
    );
}
