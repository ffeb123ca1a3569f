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

fn step_tally(particle: Particle, scratch: Scratch) -> Tally {
    let inverse_h = 1.0 / particle.h;
    let speed = fastest_speed(sound_squared(particle.u), particle.b, 1.0 / particle.rho);
    let signal = max(speed, scratch.signal) * dissipation_strength();
    let courant_rate = wave_rate(max(signal, cleaning_speed(speed, speed)), inverse_h);
    let acceleration = length(particle.dv);
    let rate = max(courant_rate, sqrt(acceleration * inverse_h) * 4.0);

    let energy = dot(energy_tally(particle).sum, vec4f(1.0));
    let size = abs(energy) + acceleration + length(particle.db) + abs(particle.du);
    let in_range = is_in_range(size) && particle.rho > 0.0;
    let cold = MATTER == MATTER_GAS && particle.u < 0.0;
    return Tally(
        vec4f(energy, scratch.lost, f32(!in_range), f32(cold)),
        vec4f(rate, speed, length(particle.b), inverse_h),
    );
}
