//! Projection of B onto the fields whose difference divergence is zero.
//!
//! With D that divergence and G its conjugate gradient, −DG is symmetric and never negative in
//! the inner product weighted by m/ρ. Conjugate gradients solve −DGφ = D·B, and each iteration
//! adds its share of Gφ to B at once, so the residual is the true ∇·B and cannot drift from it.

use super::derivatives::difference_weight;
use super::{Fluid, Pair, Particle, Real, Scratch, Site, Tally, Vec3};

/// One neighbour's term in the diagonal of −DG.
#[inline(always)]
pub fn neighbour_stiffness<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> R {
    let inverse_volume = R::select(R::zero().below(b.m), b.rho / b.m, R::zero());
    difference_weight(a, pair).length_squared() * (a.m * a.inverse_rho) * inverse_volume
}

/// The preconditioner, from the sums of `difference_weight` and `neighbour_stiffness`.
#[inline(always)]
pub fn inverse_diagonal<R: Real>(weights: Vec3<R>, stiffness: R) -> R {
    (weights.length_squared() + stiffness).at_least(R::TINY).recip()
}

#[inline(always)]
pub fn search_direction<R: Real>(scratch: &Scratch<R>, memory: R) -> R {
    scratch.div_b * scratch.inverse_diagonal + scratch.direction * memory
}

/// Sums: the fall in magnetic energy per unit of the correction, and its curvature. Their ratio
/// is the step that lowers the energy most, so the energy never rises. A particle that sleeps takes no part.
#[inline(always)]
pub fn line_search_tally<R: Real>(site: &Site<R>) -> Tally<R> {
    let Site { particle, scratch, .. } = site;
    let volume = particle.m / particle.rho * R::indicator(site.is_awake());
    let mut tally = Tally::nothing();
    tally.sum[0] = volume * scratch.div_b * scratch.direction;
    tally.sum[1] = volume * scratch.lent.length_squared();
    tally
}

/// The particle's share of the preconditioned residual's squared norm.
#[inline(always)]
pub fn residual_norm<R: Real>(particle: &Particle<R>, scratch: &Scratch<R>) -> R {
    particle.m / particle.rho * scratch.div_b.squared() * scratch.inverse_diagonal
}
