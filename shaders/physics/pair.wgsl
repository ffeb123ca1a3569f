// The geometry of a pair, and the parts of Fluid that follow from h and ρ.

struct Separation {
    e: vec3f,
    distance: f32,
    contact: f32,
}

struct Pair {
    e: vec3f,
    distance: f32,
    fa: f32,
    fb: f32,
    ea: vec3f,
    eb: vec3f,
    ka: f32,
    kb: f32,
}

fn slope_scale(fluid: Fluid) -> f32 {
    return to_the_dimension(fluid.inverse_h) * fluid.inverse_h * kernel_norm();
}

// Zero, not 1/TINY, where they coincide: a GPU may reorder a product and overflow.
fn inverse_distance_of(distance: f32) -> f32 {
    return select(0.0, 1.0 / max(distance, TINY), distance > 0.0);
}

fn separation_of(offset: vec3f, a: Fluid, b: Fluid) -> Separation {
    let distance = length(offset);
    return Separation(offset * inverse_distance_of(distance), distance, select(0.0, contact_between(a, b), HAS_MATRIX));
}

fn pair_of(apart: Separation, a: Fluid, b: Fluid) -> Pair {
    let fa = b.m * slope_scale(a) * kernel_slope(apart.distance * a.inverse_h);
    let fb = b.m * slope_scale(b) * kernel_slope(apart.distance * b.inverse_h);
    var k = vec2f(a.k, b.k);
    if HAS_MATRIX {
        k = vec2f(geometric_k(a, b, apart.contact), geometric_k(b, a, apart.contact));
    }
    return Pair(apart.e, apart.distance, fa, fb, apart.e, apart.e, k.x, k.y);
}

fn along_both(pair: Pair, along_a: f32, along_b: f32, factor: f32) -> vec3f {
    if HAS_MATRIX {
        return pair.ea * (along_a * factor) + pair.eb * (along_b * factor);
    }
    return pair.e * ((along_a + along_b) * factor);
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
