// One pair's share of the ideal SPMHD equations (Price & Monaghan 2004).

fn pressure_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let total_a = a.pressure + length_squared(a.b) * 0.5;
    let total_b = b.pressure + length_squared(b.b) * 0.5;
    return along_both(pair, total_a * (pair.ka * pair.fa), total_b * (pair.kb * pair.fb), -1.0);
}

fn tension_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let flux_a = dot(a.b, pair.ea) * (pair.ka * pair.fa);
    let flux_b = dot(b.b, pair.eb) * (pair.kb * pair.fb);
    return a.b * (flux_a - (flux_a + flux_b) * constants.tensile) + b.b * flux_b;
}

fn induction(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let v_ab = a.v - b.v;
    let approach = select(dot(v_ab, pair.ea), 0.0, EVOLVES_B_OVER_RHO);
    return (a.b * approach - v_ab * dot(a.b, pair.ea)) * (a.rho * (pair.ka * pair.fa));
}

fn field_gain(old_rho: f32, new_rho: f32) -> f32 {
    return select(1.0, new_rho / old_rho, EVOLVES_B_OVER_RHO);
}

fn compressive_heating(a: Fluid, b: Fluid, pair: Pair) -> f32 {
    return a.pressure * dot(a.v - b.v, pair.ea) * (pair.ka * pair.fa);
}

fn within_box(x: vec3f) -> vec3f {
    let low = vec3f(constants.corner_x, constants.corner_y, constants.corner_z);
    let period = vec3f(constants.period_x, constants.period_y, constants.period_z);
    return x - period * floor((x - low) / select(vec3f(1.0), period, period > vec3f()));
}

fn spring_force(x: vec3f) -> vec3f {
    return within_box(x) * -squared(constants.spring);
}
