//! Cleaning of ∇·v in weakly compressible SPH (Tricco's thesis, chapter 3). ψ acts as a second,
//! damped pressure.

use super::derivatives::{difference_divergence, symmetric_gradient};
use super::{Fluid, MethodOf, Pair, Real, Vec3};

/// One pair's share of ρ∇·v, which drives ψ as ∇·B does in a gas.
#[inline(always)]
pub fn cleaned_compression<R: Real>(a: &Fluid<R>, pair: &Pair<R>, v_a: Vec3<R>, v_b: Vec3<R>) -> R {
    a.rho * difference_divergence(a, pair, v_a - v_b)
}

/// One pair's share of the acceleration −∇ψ/ρ.
#[inline(always)]
pub fn psi_force<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    symmetric_gradient(method, a, pair, a.ch * a.chi, b.ch * b.chi) * -a.inverse_rho
}
