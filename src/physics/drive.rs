//! What a problem's formulas do to the gas from outside: accelerate it, or dictate its flow.

use super::derivatives::difference_weight;
use super::{Fluid, Pair, Particle, Real, Vec3, reduction};

/// Adds to the rate of v, and to the kick that ended a step of length `dt`.
#[inline(always)]
pub fn accelerate<R: Real>(particle: &mut Particle<R>, acceleration: Vec3<R>, dt: R) {
    particle.dv += acceleration * particle.free;
    particle.v += acceleration * (particle.free * dt * 0.5);
}

/// Adds to the rate of B likewise.
#[inline(always)]
pub fn induce<R: Real>(particle: &mut Particle<R>, rate: Vec3<R>, dt: R) {
    particle.db += rate * particle.free;
    particle.b += rate * (particle.free * dt * 0.5);
}

/// One pair's share of −(v·∇)B, which brings the field past a particle that stays where it is.
#[inline(always)]
pub fn advection<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    (b.b - a.b) * a.v.dot(difference_weight(a, pair))
}

/// `ahead` is the flow where the particle will be after `dt`. With its change as the acceleration, a drift is Heun's step.
#[inline(always)]
pub fn impose<R: Real>(particle: &mut Particle<R>, flow: Vec3<R>, ahead: Vec3<R>, dt: R) {
    particle.dv = (ahead - flow) * (particle.free / dt);
    particle.v = flow * particle.free + particle.v * (R::of(1.0) - particle.free);
}

reduction! {
    /// What the problem's acceleration does in a unit of time.
    Power { sums { power, } }
}
