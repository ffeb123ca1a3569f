//! What limits the time step, and what shows that a run has gone wrong.

use super::cleaning::cleaning_speed;
use super::diagnostics::energy_tally;
use super::eos::{fastest_speed, sound_squared};
use super::{Matter, Method, Particle, Real, Scratch, Tally};

/// Beyond this, single precision is about to overflow.
pub const LARGEST_VALUE: f64 = 1e30;

/// Dissipation that is fixed above full strength diffuses faster than its signal travels.
#[inline(always)]
fn dissipation_strength(method: &Method) -> f64 {
    let constants = &method.constants;
    constants.alpha.max(constants.alpha_b).max(1.0)
}

/// 1/Δt for ψ-waves of speed `ch`.
#[inline(always)]
pub fn wave_rate<R: Real>(method: &Method, ch: R, inverse_h: R) -> R {
    ch * inverse_h / R::of(method.constants.courant)
}

/// False for NaN as well.
#[inline(always)]
fn is_in_range<R: Real>(size: R) -> R::Mask {
    size.below(R::of(LARGEST_VALUE))
}

/// Sums: energy, energy lost to damping, particles out of range, particles with u < 0.
/// Maxima: 1/Δt, the fastest wave speed, |B|, 1/h.
#[inline(always)]
pub fn step_tally<R: Real>(method: &Method, particle: &Particle<R>, scratch: &Scratch<R>) -> Tally<R> {
    let inverse_h = particle.h.recip();
    let speed = fastest_speed(sound_squared(method, particle.u), particle.b, particle.rho.recip());
    let signal = speed.max(scratch.signal) * dissipation_strength(method);
    let courant_rate = wave_rate(method, signal.max(cleaning_speed(method, speed, speed)), inverse_h);
    let acceleration = particle.dv.length();
    let rate = courant_rate.max((acceleration * inverse_h).sqrt() * 4.0);

    let [kinetic, magnetic, thermal, psi] = energy_tally(method, particle).sum;
    let energy = kinetic + magnetic + thermal + psi;
    let size = energy.abs() + acceleration + particle.db.length() + particle.du.abs();
    let in_range = is_in_range(size) & R::zero().below(particle.rho);
    let cold = match method.matter {
        Matter::Gas => R::indicator(particle.u.below(R::zero())),
        Matter::Water => R::zero(),
    };
    Tally {
        sum: [energy, scratch.lost, R::indicator(!in_range), cold],
        max: [rate, speed, particle.b.length(), inverse_h],
    }
}
