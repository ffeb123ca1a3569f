//! Projection of B onto the fields whose difference divergence is zero.
//!
//! With D that divergence and G its conjugate gradient, −DG is symmetric and never negative in
//! the inner product weighted by m/ρ. Conjugate gradients solve −DGφ = D·B, and each iteration
//! adds its share of Gφ to B at once, so the residual is the true ∇·B and cannot drift from it.

use super::derivatives::difference_weight;
use super::{Fluid, Pair, Particle, Real, Scratch, Site, Vec3, reduction};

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

reduction! {
    /// The fall in magnetic energy for a unit of the correction, and its curvature.
    LineSearch { sums { fall, curvature, } }
}

/// An inactive particle takes no part.
#[inline(always)]
pub fn line_search<R: Real>(site: &Site<R>) -> LineSearch<R> {
    let Site { particle, scratch, .. } = site;
    let volume = particle.m / particle.rho * R::indicator(site.is_active());
    LineSearch {
        fall: volume * scratch.div_b * scratch.direction,
        curvature: volume * scratch.correction.length_squared(),
    }
}

/// The multiple of the correction that lowers the energy most, so that the energy never rises.
pub fn best_stride<R: Real>(search: &LineSearch<R>) -> R {
    R::select(R::zero().below(search.curvature), search.fall / search.curvature, R::zero())
}

/// The particle's share of the preconditioned residual's squared norm.
#[inline(always)]
pub fn residual_norm<R: Real>(particle: &Particle<R>, scratch: &Scratch<R>) -> R {
    particle.m / particle.rho * scratch.div_b.squared() * scratch.inverse_diagonal
}
