// B-spline kernels: W = C·w(r/h)/h^ν.

const PI = 3.141592653589793;

fn kernel_radius() -> f32 {
    return select(3.0, 2.0, KERNEL == KERNEL_CUBIC);
}

fn kernel_norm() -> f32 {
    let cubic = vec3f(2.0 / 3.0, 10.0 / (7.0 * PI), 1.0 / PI);
    let quintic = vec3f(1.0 / 120.0, 7.0 / (478.0 * PI), 1.0 / (120.0 * PI));
    return select(quintic, cubic, KERNEL == KERNEL_CUBIC)[DIMENSIONS - 1];
}

fn ramp(edge: f32, q: f32) -> f32 {
    return max(edge - q, 0.0);
}

fn cubic_shape(q: f32) -> f32 {
    let one = ramp(1.0, q);
    let two = ramp(2.0, q);
    return squared(two) * two * 0.25 - squared(one) * one;
}

fn kernel_shape(q: f32) -> f32 {
    if KERNEL == KERNEL_CUBIC {
        return cubic_shape(q);
    }
    let one = ramp(1.0, q);
    let two = ramp(2.0, q);
    let three = ramp(3.0, q);
    return squared(squared(three)) * three - squared(squared(two)) * two * 6.0 + squared(squared(one)) * one * 15.0;
}

fn kernel_slope(q: f32) -> f32 {
    let one = squared(ramp(1.0, q));
    let two = squared(ramp(2.0, q));
    if KERNEL == KERNEL_CUBIC {
        return one * 3.0 - two * 0.75;
    }
    return squared(two) * 30.0 - squared(squared(ramp(3.0, q))) * 5.0 - squared(one) * 75.0;
}

fn to_the_dimension(x: f32) -> f32 {
    return x * select(1.0, x, DIMENSIONS > 1) * select(1.0, x, DIMENSIONS > 2);
}
