// Projection of B onto the fields whose difference divergence is zero.

fn neighbour_stiffness(a: Fluid, b: Fluid, pair: Pair) -> f32 {
    return length_squared(difference_weight(a, pair)) * (a.m * a.inverse_rho) * select(0.0, b.rho / max(b.m, TINY), b.m > 0.0);
}

fn inverse_diagonal(weights: vec3f, stiffness: f32) -> f32 {
    return 1.0 / max(length_squared(weights) + stiffness, TINY);
}

fn search_direction(scratch: Scratch, memory: f32) -> f32 {
    return scratch.div_b * scratch.inverse_diagonal + scratch.direction * memory;
}

fn line_search_tally(particle: Particle, scratch: Scratch) -> Tally {
    let volume = particle.m / particle.rho;
    let fall = volume * scratch.div_b * scratch.direction;
    let curvature = volume * length_squared(scratch.lent);
    return Tally(vec4f(fall, curvature, 0.0, 0.0), vec4f());
}

fn residual_norm(particle: Particle, scratch: Scratch) -> f32 {
    return particle.m / particle.rho * squared(scratch.div_b) * scratch.inverse_diagonal;
}
