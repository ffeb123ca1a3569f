// The geometry of a pair, and the parts of Fluid that follow from h and ρ.

struct Pair {
    e: vec3f,
    inverse_distance: f32,
    fa: f32,
    fb: f32,
}

fn slope_scale(fluid: Fluid) -> f32 {
    return to_the_dimension(fluid.inverse_h) * fluid.inverse_h * kernel_norm();
}

fn pair_of(offset: vec3f, a: Fluid, b: Fluid) -> Pair {
    let distance = length(offset);
    // Zero, not 1/TINY, where they coincide: a GPU may reorder a product and overflow.
    let inverse_distance = select(0.0, 1.0 / max(distance, TINY), distance > 0.0);
    return Pair(
        offset * inverse_distance,
        inverse_distance,
        b.m * slope_scale(a) * kernel_slope(distance * a.inverse_h),
        b.m * slope_scale(b) * kernel_slope(distance * b.inverse_h),
    );
}

fn mean(a: f32, b: f32) -> f32 {
    return (a + b) * 0.5;
}

fn diffusion_weight(a: Fluid, b: Fluid, pair: Pair) -> f32 {
    return mean(pair.fa, pair.fb) * inverse_mean_density(a, b);
}

fn inverse_mean_density(a: Fluid, b: Fluid) -> f32 {
    return 1.0 / mean(a.rho, b.rho);
}

fn set_volume(fluid: ptr<function, Fluid>, h: f32, rho: f32, omega: f32) {
    (*fluid).inverse_h = 1.0 / h;
    (*fluid).rho = rho;
    (*fluid).inverse_rho = 1.0 / rho;
    (*fluid).k = squared(1.0 / rho) / omega;
}
