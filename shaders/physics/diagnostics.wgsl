// Each particle's share of the quantities in a run's history.

fn divergence_error(particle: Particle, div_b: f32, largest_field: f32) -> f32 {
    return particle.h * abs(div_b) / max(length(particle.b) + largest_field * 0.01, TINY);
}

fn energy_tally(particle: Particle) -> Tally {
    let m = particle.m;
    let rho = particle.rho;
    let kinetic = m * length_squared(particle.v) * 0.5;
    let magnetic = m / rho * length_squared(particle.b) * 0.5;
    let psi = psi_inertia(m, rho) * squared(particle.chi) * 0.5;
    return Tally(vec4f(kinetic, magnetic, m * particle.u, psi), vec4f(rho, 1.0 / rho, 0.0, 0.0) * f32(is_alive(particle)));
}

fn motion_tally(particle: Particle, extra: Extra) -> Tally {
    let spring = particle.m * length_squared(within_box(particle.x)) * (0.5 * squared(constants.spring));
    let potential = spring + particle.m * extra.potential * 0.5;
    return Tally(vec4f(particle.v * particle.m, potential), vec4f());
}

fn spin_tally(particle: Particle) -> Tally {
    return Tally(vec4f(cross(particle.x, particle.v) * particle.m, 0.0), vec4f());
}

fn census_tally(particle: Particle) -> Tally {
    let alive = f32(is_alive(particle));
    let sound = sound_squared(particle.rho, particle.u);
    let mach = min(select(0.0, length_squared(particle.v) / max(sound, TINY), sound > TINY), 1e12);
    return Tally(vec4f(alive, particle.m, particle.m * mach, alive * particle.alpha_b), vec4f());
}

fn divergence_tally(particle: Particle, scratch: Scratch, largest_field: f32) -> Tally {
    let error = divergence_error(particle, scratch.div_b, largest_field);
    let values = vec4f(abs(scratch.div_b), abs(scratch.div_b_symmetric), error, abs(scratch.div_v));
    return Tally(values, values);
}

fn convergence_tally(particle: Particle, extra: Extra, scratch: Scratch, largest_field: f32) -> Tally {
    let counts = f32(is_alive(particle) && scratch.remaining < 0.5);
    let error = divergence_error(particle, scratch.div_b, largest_field);
    return Tally(
        vec4f(error, residual_norm(particle, scratch), 1.0, 0.0) * counts,
        vec4f(length(particle.b), extra.rate * f32(is_alive(particle)), 0.0, 0.0),
    );
}
