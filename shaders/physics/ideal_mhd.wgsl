// One pair's share of the ideal SPMHD equations (Price & Monaghan 2004).

fn pressure_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let total_a = a.pressure + length_squared(a.b) * 0.5;
    let total_b = b.pressure + length_squared(b.b) * 0.5;
    return pair.e * -(total_a * (a.k * pair.fa) + total_b * (b.k * pair.fb));
}

fn tension_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let flux_a = dot(a.b, pair.e) * (a.k * pair.fa);
    let flux_b = dot(b.b, pair.e) * (b.k * pair.fb);
    return a.b * (flux_a - (flux_a + flux_b) * constants.tensile) + b.b * flux_b;
}

fn induction(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let v_ab = a.v - b.v;
    let approach = select(dot(v_ab, pair.e), 0.0, HAS_SINKS);
    return (a.b * approach - v_ab * dot(a.b, pair.e)) * (a.rho * (a.k * pair.fa));
}

fn field_gain(old_rho: f32, new_rho: f32) -> f32 {
    return select(1.0, new_rho / old_rho, HAS_SINKS);
}

fn compressive_heating(a: Fluid, b: Fluid, pair: Pair) -> f32 {
    return a.pressure * dot(a.v - b.v, pair.e) * (a.k * pair.fa);
}

fn spring_force(x: vec3f) -> vec3f {
    return x * -squared(constants.spring);
}
