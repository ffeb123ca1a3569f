// Constrained hyperbolic divergence cleaning (Tricco & Price 2012), evolving χ = ψ/c_h
// (Tricco, Price & Bate 2016).

struct ChiStep {
    chi: f32,
    lost: f32,
}

fn wave_cleaning_speed(own: f32, largest: f32) -> f32 {
    if !has_waves() || CLEANING_SPEED == CLEANING_SPEED_STEP {
        return 0.0;
    }
    return select(own, largest, CLEANING_SPEED == CLEANING_SPEED_GLOBAL) * constants.overclean;
}

fn stable_rate(own_rate: f32, elapsed: f32, finest_dt: f32) -> f32 {
    if IS_INDIVIDUAL {
        return own_rate / max(own_rate * elapsed, 1.0);
    }
    return select(0.0, 1.0 / max(finest_dt, TINY), finest_dt > 0.0);
}

fn step_cleaning_speed(rate: f32, stiffness: f32) -> f32 {
    let share = min(constants.overclean, 1.0) / (1.0 + constants.alpha_psi);
    return select(0.0, rate * (CLEANING_COURANT * share) / max(stiffness, TINY), stiffness > 0.0);
}

fn cleaning_speed(extra: Extra, scratch: Scratch, own: f32, largest: f32, finest_dt: f32) -> f32 {
    if CLEANS_BY_STEP {
        return step_cleaning_speed(stable_rate(extra.rate, scratch.elapsed, finest_dt), scratch.stiffness);
    }
    return wave_cleaning_speed(own, largest);
}

fn cleaned_divergence(a: Fluid, pair: Pair, b_a: vec3f, b_b: vec3f) -> f32 {
    if CLEANING == CLEANING_SYMMETRIC {
        return symmetric_divergence(a, pair, b_a, b_b);
    }
    return difference_divergence(a, pair, b_a - b_b);
}

fn psi_gradient(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    let psi_a = a.ch * a.chi;
    let psi_b = b.ch * b.chi;
    if CLEANING == CLEANING_CONSTRAINED {
        return symmetric_gradient(a, pair, psi_a, psi_b);
    }
    return difference_gradient(a, pair, psi_a - psi_b);
}

fn psi_diffusion(a: Fluid, b: Fluid, pair: Pair) -> f32 {
    let signal = mean(a.ch, b.ch) * constants.alpha_psi;
    return a.rho * signal * (a.chi - b.chi) * diffusion_weight(a, b, pair) * inverse_mean_density(a, b);
}

fn psi_inertia(m: f32, rho: f32) -> f32 {
    return m / select(squared(rho), rho, MATTER == MATTER_GAS);
}

fn advance_chi(particle: Particle, ch: f32, divergence: f32, div_v: f32, dt: f32) -> ChiStep {
    let damping = ch / particle.h * constants.sigma;
    let half_decay = (damping + div_v * (0.5 * constants.psi_compression)) * dt * 0.5;
    let dchi = select(particle.dchi, 0.0, WARM_START);
    let source = (dchi - ch * divergence) * particle.free;
    let chi = (particle.chi - particle.chi * half_decay + source * dt) / (half_decay + 1.0);
    let middle = mean(particle.chi, chi);
    let drain = (damping * middle - dchi) * middle;
    return ChiStep(chi, psi_inertia(particle.m, particle.rho) * drain * dt);
}
