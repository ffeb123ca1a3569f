//! Each particle's share of the quantities in a run's history.

use super::cleaning::psi_inertia;
use super::eos::sound_squared;
use super::ideal_mhd::within_box;
use super::projection::residual_norm;
use super::{MethodOf, Particle, Real, Record, Scratch, Site, Vec3, reduction};

/// h|∇·B|/|B|, softened near nulls of the field.
#[inline(always)]
pub fn divergence_error<R: Real>(particle: &Particle<R>, div_b: R, largest_field: R) -> R {
    particle.h * div_b.abs() / (particle.b.length() + largest_field * 0.01).at_least(R::TINY)
}

pub struct Energies<R> {
    pub kinetic: R,
    pub magnetic: R,
    pub thermal: R,
    pub psi: R,
}

#[inline(always)]
pub fn energies<R: Real>(method: &MethodOf<R>, particle: &Particle<R>) -> Energies<R> {
    let Particle { m, rho, .. } = *particle;
    Energies {
        kinetic: m * particle.v.length_squared() * 0.5,
        magnetic: m / rho * particle.b.length_squared() * 0.5,
        thermal: m * particle.u,
        psi: psi_inertia(method, m, rho) * particle.chi.squared() * 0.5,
    }
}

reduction! {
    /// What a row of the history is made from. Each derivative is a magnitude.
    Totals {
        sums {
            kinetic,
            magnetic,
            thermal,
            psi,
            potential,
            momentum: Vec3,
            angular_momentum: Vec3,
            particles,
            gas_mass,
            sink_mass,
            /// Weighted by mass.
            mach_squared,
            alpha_b,
            div_b,
            div_b_symmetric,
            error,
            div_v,
        }
        maxima { rho, inverse_rho, sinks, largest_div_b, largest_div_b_symmetric, largest_error, largest_div_v, }
    }
}

#[inline(always)]
pub fn totals_of<R: Real>(
    method: &MethodOf<R>,
    particle: &Particle<R>,
    scratch: &Scratch<R>,
    largest_field: R,
) -> Totals<R> {
    let (Particle { x, v, m, rho, .. }, alive) = (*particle, R::indicator(particle.is_alive()));
    let Energies { kinetic, magnetic, thermal, psi } = energies(method, particle);
    let of_spring = m * within_box(method, x).length_squared() * (method.constants.spring.squared() * 0.5);
    let sound = sound_squared(method, rho, particle.u);
    let mach_squared = R::select(R::of(R::TINY).below(sound), v.length_squared() / sound, R::zero()).at_most(1e12);
    let (div_b, div_b_symmetric, div_v) = (scratch.div_b.abs(), scratch.div_b_symmetric.abs(), scratch.div_v.abs());
    let error = divergence_error(particle, scratch.div_b, largest_field);
    Totals {
        kinetic,
        magnetic,
        thermal,
        psi,
        potential: of_spring + m * particle.potential * 0.5,
        momentum: v * m,
        angular_momentum: x.cross(v) * m,
        particles: alive,
        gas_mass: m,
        mach_squared: m * mach_squared,
        alpha_b: alive * particle.alpha_b,
        div_b,
        div_b_symmetric,
        error,
        div_v,
        rho: alive * rho,
        inverse_rho: alive / rho,
        largest_div_b: div_b,
        largest_div_b_symmetric: div_b_symmetric,
        largest_error: error,
        largest_div_v: div_v,
        ..Totals::zeroed()
    }
}

reduction! {
    /// How far an iteration has got. A particle that a sink has taken, or that is inactive, counts in no sum.
    Progress {
        sums { error, residual_norm, particles, }
        maxima {
            field,
            /// Individual steps: 1/Δt.
            rate,
        }
    }
}

#[inline(always)]
pub fn progress_of<R: Real>(site: &Site<R>, largest_field: R) -> Progress<R> {
    let (Site { particle, scratch, .. }, counts) = (site, R::indicator(site.is_active()));
    Progress {
        error: divergence_error(particle, scratch.div_b, largest_field) * counts,
        residual_norm: residual_norm(particle, scratch) * counts,
        particles: counts,
        field: particle.b.length(),
        rate: particle.rate * R::indicator(particle.is_alive()),
    }
}
