//! What a problem's formulas do to the gas from outside: accelerate it, or dictate its flow.

use super::{Particle, Real, Vec3};

/// Adds to the rate of v, and to the kick that ended a step of length `dt`.
#[inline(always)]
pub fn accelerate<R: Real>(particle: &mut Particle<R>, acceleration: Vec3<R>, dt: R) {
    particle.dv += acceleration * particle.free;
    particle.v += acceleration * (particle.free * dt * 0.5);
}

/// `ahead` is the flow where `flow` leads in a time `dt`. With its change as the acceleration, a drift is Heun's step.
#[inline(always)]
pub fn impose<R: Real>(particle: &mut Particle<R>, flow: Vec3<R>, ahead: Vec3<R>, dt: R) {
    particle.dv = (ahead - flow) * (particle.free / dt);
    particle.v = flow * particle.free + particle.v * (R::of(1.0) - particle.free);
}
