//! Solves ρ = Σ m W(h) together with h = η(m/ρ)^(1/ν) (Price & Monaghan 2007). In the sums, and in Newton's step,
//! each mass gives way to `volumes::weight_of` its particle.

use super::kernel::{kernel_norm, kernel_shape, kernel_slope, to_the_dimension};
use super::volumes::weight_of;
use super::{Fluid, MethodOf, Real, record};

/// h in units of the particle spacing.
pub const ETA: f64 = 1.2;

/// Enough to cross seven orders of magnitude in steps of 20%.
pub const MAX_H_ITERATIONS: u32 = 100;

record! {
    /// Σ m w and −Σ m q w′, from which both ρ and Ω follow.
    DensitySums { weight, moment, }
}

record! {
    /// The current guess for h, and the bounds known on the root. `high` is 0 until one is found.
    Bracket { h, low, high, }
}

pub struct Volume<R> {
    pub h: R,
    pub rho: R,
}

#[inline(always)]
pub fn add_density<R: Real>(method: &MethodOf<R>, sums: DensitySums<R>, q: R, m: R) -> DensitySums<R> {
    DensitySums {
        weight: sums.weight + m * kernel_shape(method, q),
        moment: sums.moment - m * q * kernel_slope(method, q),
    }
}

/// Ω = 1 + h/(νρ)·Σ m ∂W/∂h, in which the 1 cancels.
#[inline(always)]
pub fn omega<R: Real>(method: &MethodOf<R>, sums: DensitySums<R>) -> R {
    sums.moment / (sums.weight * method.dimensions as f64)
}

/// Newton's step as a fraction of h, limited to 20%.
#[inline(always)]
pub fn newton_step<R: Real>(method: &MethodOf<R>, sums: DensitySums<R>, m: R) -> R {
    let wanted = m * to_the_dimension(method, R::Coefficient::of(ETA));
    let shortfall = R::of(1.0) - sums.weight * kernel_norm(method) / wanted;
    let slope = (omega(method, sums) * method.dimensions as f64).at_least(R::TINY);
    (shortfall / slope).at_least(-0.2).at_most(0.2)
}

/// h and ρ, from the sums at an h that is within the tolerance of the root. Such an h is mostly a prediction, and its
/// lag would feed sound waves, so it takes one more step.
#[inline(always)]
pub fn solved_volume<R: Real>(method: &MethodOf<R>, sums: DensitySums<R>, h: R, fluid: &Fluid<R>) -> Volume<R> {
    let root = h + h * newton_step(method, sums, weight_of(method, fluid));
    let rho = fluid.m * to_the_dimension(method, R::Coefficient::of(ETA)) / to_the_dimension(method, root);
    Volume { h: root, rho }
}

/// Takes Newton's step, or bisects if that would leave the bracket.
#[inline(always)]
pub fn next_guess<R: Real>(bracket: Bracket<R>, step: R) -> Bracket<R> {
    let too_small = R::zero().below(step);
    let low = R::select(too_small, bracket.h, bracket.low);
    let high = R::select(too_small, bracket.high, bracket.h);
    let newton = bracket.h + bracket.h * step;
    let inside = low.below(newton) & (newton.below(high) | !R::zero().below(high));
    Bracket { h: R::select(inside, newton, (low + high) * 0.5), low, high }
}
