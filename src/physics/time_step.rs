//! What limits the time step, and what shows that a run has gone wrong.

use std::f64::consts::PI;

use super::cleaning::wave_cleaning_speed;
use super::diagnostics::{Energies, energies};
use super::eos::{fastest_speed, sound_squared};
use super::leapfrog::in_space;
use super::stirring::BEATS;
use super::{
    CleaningSpeed, Coefficient, Halt, Matter, Method, MethodOf, Particle, Real, Scratch, TINY, Vec3, reduction,
};

/// In one step a particle may move past the bulk of the gas by this many smoothing lengths, times `courant`.
pub const TRAVEL: f64 = 2.0;

/// Ω is near 1 inside the gas. It falls below this for a particle that has almost left its neighbours.
pub const EDGE_OMEGA: f64 = 0.4;

/// The field rules a gas whose fastest wave is more than this many times its sound, as below β = 0.05.
pub const LOW_BETA_SPEED: f64 = 5.0;

/// Dissipation that is fixed above full strength diffuses faster than its signal travels.
#[inline(always)]
fn dissipation_strength<C: Coefficient>(method: &Method<C>) -> C {
    let constants = &method.constants;
    constants.alpha.max(constants.alpha_b).at_least(1.0)
}

/// 1/Δt for ψ-waves of speed `ch`.
#[inline(always)]
pub fn wave_rate<R: Real>(method: &MethodOf<R>, ch: R, inverse_h: R) -> R {
    ch * inverse_h / R::splat(method.constants.courant)
}

/// The fastest wave at a particle between steps.
#[inline(always)]
pub fn own_speed<R: Real>(method: &MethodOf<R>, particle: &Particle<R>) -> R {
    fastest_speed(sound_squared(method, particle.rho, particle.u), particle.b, particle.rho.recip())
}

/// 1/Δt for an acceleration.
#[inline(always)]
pub fn force_rate<R: Real>(acceleration: R, inverse_h: R) -> R {
    (acceleration * inverse_h).sqrt() * 4.0
}

/// 1/Δt for moving at `v`. Gas that no kernel reaches yet can then come no nearer than about h before it is felt.
#[inline(always)]
pub fn travel_rate<R: Real>(method: &MethodOf<R>, v: Vec3<R>, inverse_h: R) -> R {
    if method.frozen {
        return R::zero();
    }
    let bulk = Vec3::new(
        R::splat(method.constants.bulk_x),
        R::splat(method.constants.bulk_y),
        R::splat(method.constants.bulk_z),
    );
    wave_rate(method, in_space(method, v - bulk).length() * TRAVEL.recip(), inverse_h)
}

/// How many radians a unit of time the spring, the orbit or the stirring turns through, weighted so that `courant` over
/// this is a step that keeps an oscillation's phase for tens of turns.
#[inline(always)]
pub fn swing_rate<C: Coefficient>(method: &Method<C>) -> C {
    let constants = &method.constants;
    let mut rate = constants.spring.abs();
    if method.has_orbit() {
        rate += constants.orbit.abs() * ((constants.shear - 2.0).abs() * 2.0).sqrt().at_least(1.0);
    }
    rate * 4.0 + if method.has_stirring() { C::of(BEATS * 0.25) / constants.stir_time } else { C::zero() }
}

/// 1/Δt for what happens to a particle even with no wave: swinging, being squeezed or thinned, and falling together.
#[inline(always)]
fn change_rate<R: Real>(method: &MethodOf<R>, particle: &Particle<R>) -> R {
    let mut rate = (particle.drho.abs() / particle.rho).max(R::splat(swing_rate(method)));
    if method.gravity {
        rate = rate.max((particle.rho * (4.0 * PI)).sqrt());
    }
    rate * method.constants.courant.recip()
}

/// Every force on a particle has 1/Ω in it, so at the edge of the gas, where Ω is small, it rings faster than its signal.
#[inline(always)]
fn edge_stiffness<R: Real>(omega: R) -> R {
    R::of(EDGE_OMEGA) / omega.at_least(0.25 * EDGE_OMEGA).at_most(EDGE_OMEGA)
}

/// Where the field rules, a step's small error in the motion is a large one in the heat. Forces then count up to double.
#[inline(always)]
fn low_beta_care<R: Real>(method: &MethodOf<R>, particle: &Particle<R>, speed: R) -> R {
    if !method.has_heat() {
        return R::of(1.0);
    }
    let sound = sound_squared(method, particle.rho, particle.u).at_least(R::TINY).sqrt();
    (speed / (sound * LOW_BETA_SPEED)).at_least(1.0).at_most(2.0)
}

/// 1/Δt for one particle, given its own wave speed, and the largest to a neighbour and in the box.
#[inline(always)]
pub fn particle_rate<R: Real>(
    method: &MethodOf<R>,
    particle: &Particle<R>,
    speed: R,
    signal: R,
    largest_speed: R,
) -> R {
    let inverse_h = particle.h.recip();
    let signal = speed.max(signal) * dissipation_strength(method) * edge_stiffness(particle.omega);
    let courant_rate = wave_rate(method, signal.max(wave_cleaning_speed(method, speed, largest_speed)), inverse_h);
    let of_motion = travel_rate(method, particle.v, inverse_h).max(change_rate(method, particle));
    let of_force = force_rate(particle.dv.length(), inverse_h) * low_beta_care(method, particle, speed);
    let rate = courant_rate.max(of_force).max(of_motion);
    // Where c_h follows the step, over-cleaning is a shorter step.
    if method.cleans_by_step() { rate * method.constants.overclean.at_least(1.0) } else { rate }
}

reduction! {
    /// What the end of a step tells the clock.
    StepTotals {
        sums {
            energy,
            /// What damping has taken from ψ.
            lost,
        }
        maxima {
            /// 1/Δt.
            rate,
            /// The fastest wave's.
            speed,
            field,
            inverse_h,
            /// Individual steps: Δt.
            longest_step,
            /// The index of a `Halt`.
            halt,
        }
    }
}

#[inline(always)]
pub fn step_totals<R: Real>(method: &MethodOf<R>, particle: &Particle<R>, scratch: &Scratch<R>) -> StepTotals<R> {
    let speed = own_speed(method, particle);
    let rate = particle_rate(method, particle, speed, scratch.signal, speed).max(particle.rate);
    let alive = R::indicator(particle.is_alive());

    let Energies { kinetic, magnetic, thermal, psi } = energies(method, particle);
    let energy = kinetic + magnetic + thermal + psi;
    let size = energy.abs() + particle.dv.length() + particle.db.length() + particle.du.abs();
    let mut halt: R = Halt::OutOfRange.raised(!(size.is_in_range() & R::zero().below(particle.rho)));
    if method.matter == Matter::Gas {
        halt = halt.max(Halt::NegativeHeat.raised(particle.u.below(R::zero())));
    }
    halt = halt.max(Halt::Leak.raised(R::zero().below(scratch.leaking)));
    StepTotals {
        energy,
        lost: scratch.lost,
        rate: rate * alive,
        speed: speed * alive,
        field: particle.b.length(),
        inverse_h: particle.h.recip() * alive,
        longest_step: if method.is_individual() { rate.at_least(R::TINY).recip() * alive } else { R::zero() },
        halt,
    }
}

/// The shortest step that any particle, cell or sink needs.
pub fn finest_step<C: Coefficient>(method: &Method<C>, totals: &StepTotals<C>, sink_rate: C) -> C {
    let mut rate = totals.rate;
    if method.cleaning_speed == CleaningSpeed::Global && !method.is_individual() {
        rate = rate.max(wave_rate(method, wave_cleaning_speed(method, C::zero(), totals.speed), totals.inverse_h));
    }
    rate.max(sink_rate).at_least(TINY).recip()
}
