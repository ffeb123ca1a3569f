//! Each particle's share of the quantities in a run's history.

use super::cleaning::psi_inertia;
use super::eos::sound_squared;
use super::ideal_mhd::within_box;
use super::projection::residual_norm;
use super::{Method, Particle, Real, Scratch, Site, Tally};

/// h|∇·B|/|B|, softened near nulls of the field.
#[inline(always)]
pub fn divergence_error<R: Real>(particle: &Particle<R>, div_b: R, largest_field: R) -> R {
    particle.h * div_b.abs() / (particle.b.length() + largest_field * 0.01).at_least(R::TINY)
}

/// Sums: kinetic, magnetic, thermal and ψ energy. Maxima: ρ, 1/ρ.
#[inline(always)]
pub fn energy_tally<R: Real>(method: &Method, particle: &Particle<R>) -> Tally<R> {
    let Particle { m, rho, .. } = *particle;
    let kinetic = m * particle.v.length_squared() * 0.5;
    let magnetic = m / rho * particle.b.length_squared() * 0.5;
    let psi = psi_inertia(method, m, rho) * particle.chi.squared() * 0.5;
    let alive = R::indicator(particle.is_alive());
    Tally { sum: [kinetic, magnetic, m * particle.u, psi], max: [alive * rho, alive / rho, R::zero(), R::zero()] }
}

/// Sums: the three components of momentum, and potential energy.
#[inline(always)]
pub fn motion_tally<R: Real>(method: &Method, particle: &Particle<R>) -> Tally<R> {
    let spring =
        particle.m * within_box(method, particle.x).length_squared() * (0.5 * method.constants.spring.squared());
    let potential = spring + particle.m * particle.potential * 0.5;
    Tally::of(particle.v * particle.m, potential)
}

/// Sums: the three components of angular momentum. The sinks add their mass and their number.
#[inline(always)]
pub fn spin_tally<R: Real>(particle: &Particle<R>) -> Tally<R> {
    Tally::of(particle.x.cross(particle.v) * particle.m, R::zero())
}

/// Sums: particles, mass, mass times the squared Mach number, and α_B.
#[inline(always)]
pub fn census_tally<R: Real>(method: &Method, particle: &Particle<R>) -> Tally<R> {
    let alive = R::indicator(particle.is_alive());
    let sound = sound_squared(method, particle.rho, particle.u);
    let mach = R::select(R::of(R::TINY).below(sound), particle.v.length_squared() / sound, R::zero()).at_most(1e12);
    Tally { sum: [alive, particle.m, particle.m * mach, alive * particle.alpha_b], max: [R::zero(); 4] }
}

/// Sums and maxima: |∇·B| in the difference and symmetric forms, the error, and |∇·v|.
#[inline(always)]
pub fn divergence_tally<R: Real>(particle: &Particle<R>, scratch: &Scratch<R>, largest_field: R) -> Tally<R> {
    let error = divergence_error(particle, scratch.div_b, largest_field);
    let values = [scratch.div_b.abs(), scratch.div_b_symmetric.abs(), error, scratch.div_v.abs()];
    Tally { sum: values, max: values }
}

/// Sums: the error, the projection's residual norm, and particles. Maxima: |B|, and 1/Δt with individual steps.
/// A particle that a sink has taken, or that sleeps, counts in no sum.
#[inline(always)]
pub fn convergence_tally<R: Real>(site: &Site<R>, largest_field: R) -> Tally<R> {
    let (Site { particle, scratch, .. }, counts) = (site, R::indicator(site.is_awake()));
    let error = divergence_error(particle, scratch.div_b, largest_field);
    Tally {
        sum: [error * counts, residual_norm(particle, scratch) * counts, counts, R::zero()],
        max: [particle.b.length(), particle.rate * R::indicator(particle.is_alive()), R::zero(), R::zero()],
    }
}
