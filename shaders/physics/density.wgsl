// Solves ρ = Σ m W(h) together with h = η(m/ρ)^(1/ν) (Price & Monaghan 2007).

struct DensitySums {
    weight: f32,
    moment: f32,
}

struct Bracket {
    h: f32,
    low: f32,
    high: f32,
}

struct Volume {
    h: f32,
    rho: f32,
}

fn add_density(sums: DensitySums, q: f32, m: f32) -> DensitySums {
    return DensitySums(sums.weight + m * kernel_shape(q), sums.moment - m * q * kernel_slope(q));
}

fn omega(sums: DensitySums) -> f32 {
    return sums.moment / (sums.weight * f32(DIMENSIONS));
}

fn newton_step(sums: DensitySums, m: f32) -> f32 {
    let wanted = m * to_the_dimension(ETA);
    let shortfall = 1.0 - sums.weight * kernel_norm() / wanted;
    let slope = max(omega(sums) * f32(DIMENSIONS), TINY);
    return clamp(shortfall / slope, -0.2, 0.2);
}

fn solved_volume(sums: DensitySums, h: f32, m: f32) -> Volume {
    let root = h + h * newton_step(sums, m);
    return Volume(root, m * to_the_dimension(ETA) / to_the_dimension(root));
}

fn next_guess(bracket: Bracket, step: f32) -> Bracket {
    let too_small = step > 0.0;
    let low = select(bracket.low, bracket.h, too_small);
    let high = select(bracket.h, bracket.high, too_small);
    let newton = bracket.h + bracket.h * step;
    let inside = low < newton && (newton < high || high == 0.0);
    return Bracket(select((low + high) * 0.5, newton, inside), low, high);
}
