//! One pair's share of each derivative estimate at a (Price 2012). Summing over b gives the
//! estimate. A `jump` is the value at a less the value at b.

use super::pair::{along_both, inverse_distance_of};
use super::{Fluid, MethodOf, Pair, Real, Vec3};

/// The vector that multiplies a jump in the difference gradient: −ρ_a K_a m_b F_a **e**_a.
#[inline(always)]
pub fn difference_weight<R: Real>(a: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    pair.ea * (-(a.rho * pair.ka) * pair.fa)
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

/// ∇·v as the sum for ρ has it, whichever gradients the method takes.
#[inline(always)]
pub fn summed_expansion<R: Real>(a: &Fluid<R>, pair: &Pair<R>, v_ab: Vec3<R>) -> R {
    difference_divergence(a, &Pair { ea: pair.e, ka: pair.summed_ka, ..*pair }, v_ab)
}

/// The conjugate of the difference divergence: together they conserve energy.
#[inline(always)]
pub fn symmetric_gradient<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, pair: &Pair<R>, at_a: R, at_b: R) -> Vec3<R> {
    along_both(method, pair, at_a * pair.ka * pair.fa, at_b * pair.kb * pair.fb, a.rho)
}

/// The conjugate of the difference gradient.
#[inline(always)]
pub fn symmetric_divergence<R: Real>(a: &Fluid<R>, pair: &Pair<R>, at_a: Vec3<R>, at_b: Vec3<R>) -> R {
    a.rho * (at_a.dot(pair.ea) * pair.ka * pair.fa + at_b.dot(pair.eb) * pair.kb * pair.fb)
}

/// Brookshaw's (1985) second derivative.
#[inline(always)]
pub fn laplacian<R: Real>(a: &Fluid<R>, pair: &Pair<R>, jump: Vec3<R>) -> Vec3<R> {
    jump * (a.rho * pair.summed_ka * 2.0 * pair.fa * inverse_distance_of(pair.distance))
}
