// What limits the time step, and what shows that a run has gone wrong.

fn dissipation_strength() -> f32 {
    return max(max(constants.alpha, constants.alpha_b), 1.0);
}

fn wave_rate(ch: f32, inverse_h: f32) -> f32 {
    return ch * inverse_h / constants.courant;
}

// Compares bits, as a GPU may assume that no number is NaN.
fn is_in_range(size: f32) -> bool {
    return (bitcast<u32>(size) & 0x7fffffffu) < bitcast<u32>(LARGEST_VALUE);
}

fn own_speed(particle: Particle) -> f32 {
    return fastest_speed(sound_squared(particle.rho, particle.u), particle.b, 1.0 / particle.rho);
}

fn force_rate(acceleration: f32, inverse_h: f32) -> f32 {
    return sqrt(acceleration * inverse_h) * 4.0;
}

fn travel_rate(v: vec3f, inverse_h: f32) -> f32 {
    let bulk = vec3f(constants.bulk_x, constants.bulk_y, constants.bulk_z);
    return select(wave_rate(length(in_space(v - bulk)) / TRAVEL, inverse_h), 0.0, FROZEN);
}

fn swing_rate() -> f32 {
    let epicycle = abs(constants.orbit) * max(sqrt(2.0 * abs(2.0 - constants.shear)), 1.0);
    var rate = 4.0 * (abs(constants.spring) + epicycle);
    if HAS_STIRRING {
        rate += BEATS * 0.25 / constants.stir_time;
    }
    return rate;
}

fn change_rate(particle: Particle) -> f32 {
    var rate = max(abs(particle.drho) / particle.rho, swing_rate());
    if GRAVITY {
        rate = max(rate, sqrt(particle.rho * (4.0 * PI)));
    }
    return rate / constants.courant;
}

fn edge_stiffness(omega: f32) -> f32 {
    return EDGE_OMEGA / clamp(omega, 0.25 * EDGE_OMEGA, EDGE_OMEGA);
}

fn low_beta_care(particle: Particle, speed: f32) -> f32 {
    let sound = sqrt(max(sound_squared(particle.rho, particle.u), TINY));
    return select(1.0, clamp(speed / (sound * LOW_BETA_SPEED), 1.0, 2.0), HAS_HEAT);
}

fn particle_rate(particle: Particle, speed: f32, signal: f32, largest_speed: f32) -> f32 {
    let inverse_h = 1.0 / particle.h;
    let dissipative = max(speed, signal) * dissipation_strength() * edge_stiffness(particle.omega);
    let courant_rate = wave_rate(max(dissipative, wave_cleaning_speed(speed, largest_speed)), inverse_h);
    let of_motion = max(travel_rate(particle.v, inverse_h), change_rate(particle));
    let of_force = force_rate(length(particle.dv), inverse_h) * low_beta_care(particle, speed);
    let rate = max(max(courant_rate, of_force), of_motion);
    return select(rate, rate * max(constants.overclean, 1.0), CLEANS_BY_STEP);
}

fn step_tally(particle: Particle, extra: Extra, scratch: Scratch) -> Tally {
    let speed = own_speed(particle);
    let rate = max(particle_rate(particle, speed, scratch.signal, speed), extra.rate);
    let last = 1.0 / select(particle.h, max(rate, TINY), IS_INDIVIDUAL);

    let energy = dot(energy_tally(particle).sum, vec4f(1.0));
    let size = abs(energy) + length(particle.dv) + length(particle.db) + abs(particle.du);
    let in_range = is_in_range(size) && particle.rho > 0.0;
    let cold = MATTER == MATTER_GAS && particle.u < 0.0;
    return Tally(
        vec4f(energy, scratch.lost, f32(!in_range), f32(cold)),
        vec4f(rate, speed, length(particle.b), last) * f32(is_alive(particle)),
    );
}
