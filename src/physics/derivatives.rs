//! One pair's share of each derivative estimate at a (Price 2012). Summing over b gives the
//! estimate. A `jump` is the value at a less the value at b.

use super::{Fluid, Pair, Real, Vec3};

/// The vector that multiplies a jump in the difference gradient: −ρ_a K_a m_b F_a **e**.
#[inline(always)]
pub fn difference_weight<R: Real>(a: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    pair.e * (-(a.rho * a.k) * pair.fa)
}

#[inline(always)]
pub fn difference_gradient<R: Real>(a: &Fluid<R>, pair: &Pair<R>, jump: R) -> Vec3<R> {
    difference_weight(a, pair) * jump
}

#[inline(always)]
pub fn difference_divergence<R: Real>(a: &Fluid<R>, pair: &Pair<R>, jump: Vec3<R>) -> R {
    difference_weight(a, pair).dot(jump)
}

#[inline(always)]
pub fn difference_curl<R: Real>(a: &Fluid<R>, pair: &Pair<R>, jump: Vec3<R>) -> Vec3<R> {
    difference_weight(a, pair).cross(jump)
}

/// The conjugate of the difference divergence: together they conserve energy.
#[inline(always)]
pub fn symmetric_gradient<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, at_a: R, at_b: R) -> Vec3<R> {
    pair.e * (a.rho * (at_a * a.k * pair.fa + at_b * b.k * pair.fb))
}

/// The conjugate of the difference gradient.
#[inline(always)]
pub fn symmetric_divergence<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, at_a: Vec3<R>, at_b: Vec3<R>) -> R {
    a.rho * (at_a.dot(pair.e) * a.k * pair.fa + at_b.dot(pair.e) * b.k * pair.fb)
}

/// Brookshaw's (1985) second derivative.
#[inline(always)]
pub fn laplacian<R: Real>(a: &Fluid<R>, pair: &Pair<R>, jump: Vec3<R>) -> Vec3<R> {
    jump * (a.rho * a.k * 2.0 * pair.fa * pair.inverse_distance)
}
