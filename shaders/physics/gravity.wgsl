// Self-gravity, softened by the cubic kernel at each particle's own h (Price & Monaghan 2007), and
// summed far away by multipoles (Barnes & Hut 1986).

struct Pull {
    acceleration: vec3f,
    potential: f32,
    softness: f32,
}

struct Multipole {
    centre: vec3f,
    m: f32,
    diagonal: vec3f,
    across: vec3f,
}

fn softened_potential(q: f32, inverse_h: f32, inverse_distance: f32) -> f32 {
    let square = squared(q);
    if q < 1.0 {
        return (square * (square * (q * 0.1 - 0.3) + 2.0 / 3.0) - 1.4) * inverse_h;
    }
    return (square * (q * (q * (0.3 - q / 30.0) - 1.0) + 4.0 / 3.0) - 1.6) * inverse_h + inverse_distance / 15.0;
}

fn softened_attraction(q: f32, inverse_h: f32, inverse_distance: f32) -> f32 {
    if q < 1.0 {
        return q * (squared(q) * (q * 0.5 - 1.2) + 4.0 / 3.0) * squared(inverse_h);
    }
    return q * (q * (q * (1.2 - q / 6.0) - 3.0) + 8.0 / 3.0) * squared(inverse_h) - squared(inverse_distance) / 15.0;
}

fn softness(q: f32) -> f32 {
    if q < 1.0 {
        return 1.4 - squared(q) * (squared(q) * (q * 0.6 - 1.5) + 2.0);
    }
    return squared(squared(max(2.0 - q, 0.0))) * (q * 0.2 + 0.1);
}

// Zero where a particle meets itself: a GPU may reorder a product and overflow.
fn inverse_of(distance: f32) -> f32 {
    return select(0.0, 1.0 / max(distance, sqrt(TINY)), distance > 0.0);
}

fn point_pull(offset: vec3f, inverse_distance: f32, m: f32) -> Pull {
    return Pull(offset * inverse_distance * -(m * squared(inverse_distance)), -(m * inverse_distance), 0.0);
}

fn softened_pull(offset: vec3f, m: f32, inverse_h_a: f32, inverse_h_b: f32) -> Pull {
    let distance = length(offset);
    let inverse = inverse_of(distance);
    let q = distance * vec2f(inverse_h_a, inverse_h_b);
    if all(q >= vec2f(2.0)) {
        return point_pull(offset, inverse, m);
    }
    let near = min(q, vec2f(2.0));
    let attraction = select(squared(inverse), softened_attraction(near.x, inverse_h_a, inverse), q.x < 2.0)
        + select(squared(inverse), softened_attraction(near.y, inverse_h_b, inverse), q.y < 2.0);
    let potential = select(-inverse, softened_potential(near.x, inverse_h_a, inverse), q.x < 2.0);
    return Pull(offset * inverse * -(m * (attraction * 0.5)), m * potential, m * softness(near.x));
}

fn multipole_pull(x: vec3f, masses: Multipole) -> Pull {
    let offset = x - masses.centre;
    let inverse = inverse_of(length(offset));
    let e = offset * inverse;
    let spread = spread_along(masses, e) * squared(inverse);
    let along = dot(spread, e);
    let trace = dot(masses.diagonal, vec3f(1.0)) * squared(inverse);
    let acceleration = (spread * 3.0 + e * (trace * 1.5 - along * 7.5 - masses.m)) * squared(inverse);
    return Pull(acceleration, (trace * 0.5 - along * 1.5 - masses.m) * inverse, 0.0);
}

fn spread_along(masses: Multipole, e: vec3f) -> vec3f {
    return masses.diagonal * e + masses.across * e.yzx + masses.across.zxy * e.zxy;
}

fn add_pull(sum: ptr<function, Pull>, pull: Pull) {
    (*sum).acceleration += pull.acceleration;
    (*sum).potential += pull.potential;
    (*sum).softness += pull.softness;
}

fn merge_multipoles(a: Multipole, b: Multipole) -> Multipole {
    let m = a.m + b.m;
    let apart = b.centre - a.centre;
    let share = b.m / max(m, TINY);
    return Multipole(
        a.centre + apart * share,
        m,
        a.diagonal + b.diagonal + apart * apart * (a.m * share),
        a.across + b.across + apart * apart.yzx * (a.m * share),
    );
}

fn is_far(radius_squared: f32, distance_squared: f32) -> bool {
    let scale = select(distance_squared, min(distance_squared, squared(0.25 * constants.cloud_radius)), PERIODIC_GRAVITY);
    return radius_squared < squared(constants.opening_angle) * scale;
}

fn zeta(fluid: Fluid, softness: f32) -> f32 {
    return softness * fluid.inverse_rho * fluid.inverse_h * (-1.0 / 3.0);
}

fn softening_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    return pair.e * ((a.zeta * (squared(a.rho) * a.k) * pair.fa + b.zeta * (squared(b.rho) * b.k) * pair.fb) * -0.5);
}
