//! Chooses each particle's weight X in the kernel's sum, for `physics::volumes`.
//!
//! Where masses jump at a contact, the particles are evenly spaced and X should be the same on both sides. Where they
//! jump because the resolution does, or with the pressure as in a shock tube, the spacing will jump too, and X should
//! follow the mass. So X = m^s, where s makes the jumps in X most like those in the volumes at an even pressure.

use glam::DVec3;

use super::initial::kernel_sums;
use crate::Error;
use crate::case::Case;
use crate::physics::eos::pressure;
use crate::physics::kernel::kernel_radius;
use crate::physics::volumes::{MOST_OVERWEIGHT, have_equal_masses};
use crate::physics::{Matter, Particle};

/// A particle is at a jump if its ln m is further than this from the mean around it.
const LEAST_JUMP: f64 = 0.02;
/// s is at least this where the motion at the jumps far outweighs the pressure.
const FLUNG_POWER: f64 = 0.85;
/// s is a whole number of these, so that it is just 0 or 1 in the plain cases.
const GRAIN: f64 = 0.25;

/// By how much the mean around each particle exceeds its own value. A sum over values near 1 is linear in them.
/// `uniform` is the sum over ones.
async fn bends_of(
    case: &Case,
    particles: &[Particle<f64>],
    values: &[f64],
    uniform: &[f64],
) -> Result<Vec<f64>, Error> {
    let scale = 0.01 / values.iter().fold(1.0, |most, value| value.abs().max(most));
    let near_one: Vec<_> = values.iter().map(|value| 1.0 + value * scale).collect();
    let sums = kernel_sums(case, particles, &near_one).await?;
    Ok(sums.iter().zip(uniform).map(|(sum, uniform)| (sum / uniform - 1.0) / scale).collect())
}

/// That of the line through the origin which best fits some points.
fn slope_through(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (shared, whole) = points.fold((0.0, 0.0), |(shared, whole), (x, y)| (shared + x * y, whole + x * x));
    (whole > 0.0).then(|| shared / whole)
}

/// Each particle has the density that it was given, and `u` is its thermal energy.
pub async fn choose(case: &Case, particles: &mut [Particle<f64>]) -> Result<(), Error> {
    let method = &case.method;
    let heaviest = particles.iter().fold(0.0, |most, own| own.m.max(most));
    if have_equal_masses(particles) || !method.has_matrix() || method.matter == Matter::Water {
        return Ok(());
    }
    let (mass, momentum) =
        particles.iter().fold((0.0, DVec3::ZERO), |(m, p), own| (m + own.m, p + DVec3::from(own.v) * own.m));
    let total = |own: &Particle<f64>| pressure(method, own.rho, own.u) + 0.5 * own.b.length_squared();
    let highest = particles.iter().map(total).fold(f64::MIN_POSITIVE, f64::max);
    let volumes: Vec<_> =
        particles.iter().map(|own| libm::log(own.m / own.rho * particles[0].rho / particles[0].m)).collect();
    let evened = |gamma: f64| -> Vec<_> {
        let each = particles.iter().zip(&volumes);
        each.map(|(own, volume)| volume + libm::log((total(own) / highest).max(1e-12)) / gamma).collect()
    };
    let gamma = if method.has_heat() { method.constants.gamma } else { 1.0 };
    let masses: Vec<_> = particles.iter().map(|own| libm::log(own.m / heaviest)).collect();
    let uniform = kernel_sums(case, particles, &vec![1.0; masses.len()]).await?;
    let of_mass = bends_of(case, particles, &masses, &uniform).await?;
    let of_volume = bends_of(case, particles, &evened(gamma), &uniform).await?;
    let [low, high] = case.domain.walls();
    // A wall's images bend every slope.
    let is_clear = |own: &Particle<f64>| {
        (DVec3::from(own.x) - low).min(high - DVec3::from(own.x)).min_element() > kernel_radius(method) * own.h
    };
    let at_jumps = (0..particles.len()).filter(|a| of_mass[*a].abs() > LEAST_JUMP && is_clear(&particles[*a]));
    // With no jump, it is the slopes that count. An atmosphere rests best where X follows its pressure.
    let mean = masses.iter().sum::<f64>() / masses.len() as f64;
    let fitted = slope_through(at_jumps.clone().map(|a| (of_mass[a], of_volume[a])))
        .or_else(|| slope_through(masses.iter().map(|mass| mass - mean).zip(evened(1.0))))
        .unwrap_or(1.0);
    // Heavy particles that are flung at light ones push through them, unless they count for more.
    let ram = |own: &Particle<f64>| 0.5 * own.rho * DVec3::from(own.v).distance_squared(momentum / mass);
    let [flung, held] =
        [&ram as &dyn Fn(&_) -> f64, &total].map(|of| at_jumps.clone().map(|a| of(&particles[a])).sum::<f64>());
    let least = FLUNG_POWER * flung / (flung + held).max(f64::MIN_POSITIVE);
    let power = (fitted.clamp(least, 1.0) / GRAIN).round() * GRAIN;
    for (particle, mass) in particles.iter_mut().zip(masses) {
        particle.overweight = libm::exp(mass * (power - 1.0)).min(MOST_OVERWEIGHT) - 1.0;
    }
    Ok(())
}
