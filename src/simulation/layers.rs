//! Makes the first particles of a layered gas between walls rest, if the gas itself would.

use glam::DVec3;

use super::initial::kernel_sums;
use crate::Error;
use crate::case::Case;
use crate::physics::eos::pressure;
use crate::physics::{Particle, Vec3};

/// A sum that is further than this from the value itself is at a jump, and not on a slope.
const MOST_EXCESS: f64 = 0.1;

/// The density's sum blunts a layer's slope, most of all beside a wall, and so differs from what was `given`. Where the
/// pressure falls with the density it must be blunted as much, in the gas and in the field, or the layer would slosh.
pub async fn ease(
    case: &Case,
    particles: &mut [Particle<f64>],
    given: &[f64],
    gives_pressure: &[bool],
) -> Result<(), Error> {
    let total = |(own, given): (&Particle<f64>, &f64)| {
        let rho = if case.method.has_heat() { own.rho } else { *given };
        pressure(&case.method, rho, own.u) + 0.5 * own.b.length_squared()
    };
    let pressures: Vec<_> = particles.iter().zip(given).map(total).collect();
    let highest = pressures.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let pressures: Vec<_> = pressures.iter().map(|own| (own / highest).max(1e-12)).collect();
    let as_given: Vec<_> = particles.iter().zip(given).map(|(own, rho)| Particle { rho: *rho, ..*own }).collect();
    let of_lattice = kernel_sums(case, &as_given, &vec![1.0; given.len()]).await?;
    let of_pressure = kernel_sums(case, &as_given, &pressures).await?;
    let [low, high] = case.domain.walls();
    for (a, particle) in particles.iter_mut().enumerate() {
        let [one, other] = [particle.rho / given[a], of_pressure[a]].map(|excess| excess / of_lattice[a] - 1.0);
        let x = DVec3::from(particle.x);
        // Matrix gradients allow for the blunting, but for a wall's.
        let is_felt = !case.method.has_matrix() || (x - low).min(high - x).min_element() < particle.h;
        if is_felt && one * other > 0.0 && one.abs() < MOST_EXCESS {
            let (gain, b) = (1.0 + one.clamp(-other.abs(), other.abs()), DVec3::from(particle.b));
            particle.u *= if gives_pressure[a] { gain } else { 1.0 };
            particle.b = Vec3::of(DVec3::select(case.domain.between_walls.cmpgt(DVec3::ZERO), b, b * gain.sqrt()));
        }
    }
    Ok(())
}
