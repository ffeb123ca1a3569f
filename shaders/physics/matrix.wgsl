// 3×3 matrices. Products leave out the third axis where the problem lacks it.

struct Symmetric {
    diagonal: vec3f,
    across: vec3f,
}

struct Gradient {
    x: vec3f,
    y: vec3f,
    z: vec3f,
}

fn trace(matrix: Symmetric) -> f32 {
    return matrix.diagonal.x + matrix.diagonal.y + matrix.diagonal.z;
}

fn adjugate(matrix: Symmetric) -> Symmetric {
    let d = matrix.diagonal;
    let a = matrix.across;
    return Symmetric(d.yzx * d.zxy - a.yzx * a.yzx, a.yzx * a.zxy - a * d.zxy);
}

fn determinant_of(matrix: Symmetric) -> f32 {
    let minors = adjugate(matrix);
    return matrix.diagonal.x * minors.diagonal.x + dot(matrix.across.xz, minors.across.xz);
}

fn scaled(matrix: Symmetric, factor: f32) -> Symmetric {
    return Symmetric(matrix.diagonal * factor, matrix.across * factor);
}

fn times(matrix: Symmetric, e: vec3f) -> vec3f {
    if DIMENSIONS < 3 {
        return vec3f(matrix.diagonal.xy * e.xy + matrix.across.x * e.yx, 0.0);
    }
    return matrix.diagonal * e + matrix.across * e.yzx + matrix.across.zxy * e.zxy;
}

fn quadratic(matrix: Symmetric, e: vec3f) -> f32 {
    if DIMENSIONS < 3 {
        return dot(matrix.diagonal.xy, e.xy * e.xy) + matrix.across.x * (e.x * e.y * 2.0);
    }
    return dot(matrix.diagonal, e * e) + dot(matrix.across, e * e.yzx * 2.0);
}

fn add_moment(sum: Symmetric, weight: vec3f, offset: vec3f) -> Symmetric {
    return Symmetric(sum.diagonal + weight * offset, sum.across + weight * offset.yzx);
}

fn add_gradient(sum: Gradient, weight: vec3f, jump: vec3f) -> Gradient {
    return Gradient(sum.x + jump * weight.x, sum.y + jump * weight.y, select(sum.z, sum.z + jump * weight.z, DIMENSIONS == 3));
}

fn change_over(gradient: Gradient, offset: vec3f) -> vec3f {
    let in_plane = gradient.x * offset.x + gradient.y * offset.y;
    return select(in_plane + gradient.z * offset.z, in_plane, DIMENSIONS < 3);
}

fn times_gradient(matrix: Symmetric, gradient: Gradient) -> Gradient {
    let d = matrix.diagonal;
    let a = matrix.across;
    return Gradient(
        change_over(gradient, vec3f(d.x, a.x, a.z)),
        change_over(gradient, vec3f(a.x, d.y, a.y)),
        change_over(gradient, vec3f(a.z, a.y, d.z)),
    );
}

fn divergence_of(g: Gradient) -> f32 {
    return g.x.x + g.y.y + g.z.z;
}

fn curl_of(g: Gradient) -> vec3f {
    return vec3f(g.y.z - g.z.y, g.z.x - g.x.z, g.x.y - g.y.x);
}

fn strain_of(g: Gradient) -> Symmetric {
    return Symmetric(vec3f(g.x.x, g.y.y, g.z.z), vec3f(g.x.y + g.y.x, g.y.z + g.z.y, g.z.x + g.x.z) * 0.5);
}

fn norm_of(g: Gradient) -> f32 {
    let squares = length_squared(vec3f(g.x.x, g.y.x, g.z.x)) + length_squared(vec3f(g.x.y, g.y.y, g.z.y));
    return sqrt(squares + length_squared(vec3f(g.x.z, g.y.z, g.z.z)));
}
