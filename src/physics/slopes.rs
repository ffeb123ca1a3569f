//! Dissipation acts only on the part of a jump that the slopes at its two ends cannot explain
//! (Frontiere, Raskin & Owen 2017; Rosswog 2020).

use super::gradients::Gradients;
use super::matrix::{change_over, quadratic};
use super::pair::{inverse_mean_density, minmod};
use super::{Fluid, MethodOf, Pair, Real, Vec3, record};

/// Resistivity spares this much of a jump that compression explains. It needs the rest to calm a strong field's shocks.
const FROZEN_SHARE: f64 = 0.75;

record! {
    /// Jumps from b to a: in the velocity along the pair, in B and in u.
    Jumps { w, b: Vec3, u, }
}

/// One in smooth flow, and zero in a shock, where no slope is to be believed.
#[inline(always)]
pub fn calm_of<R: Real>(h: R, div_v: R, speed: R) -> R {
    let squeeze = h * (-div_v).at_least(0.0) * 3.0;
    R::of(1.0) - squeeze / speed.max(squeeze).at_least(R::TINY)
}

/// φ/2, from d_a·d_b and |d_a + d_b|². It is van Leer's limiter: zero where the slopes are opposed.
#[inline(always)]
fn half_agreement<R: Real>(calm: R, product: R, sum_squared: R) -> R {
    calm * (product.at_least(0.0) / sum_squared.at_least(R::TINY)) * 2.0
}

/// What is left of `jump` beside the changes d_a and d_b that the two slopes give. It is never larger
/// and never reversed, so dissipation still only heats.
#[inline(always)]
fn unexplained<R: Real>(calm: R, jump: R, d_a: R, d_b: R) -> R {
    minmod(jump - (d_a + d_b) * half_agreement(calm, d_a * d_b, (d_a + d_b).squared()), jump)
}

/// The part of |B_ab|² that comes of B following ρ. It needs no slopes, and so holds in a shock too, where resistivity
/// would else spread flux upstream.
#[inline(always)]
fn frozen_in<R: Real>(a: &Fluid<R>, b: &Fluid<R>) -> R {
    let contrast = (a.rho - b.rho) * inverse_mean_density(a, b);
    (a.b.length_squared() - b.b.length_squared()) * 0.5 * contrast * FROZEN_SHARE
}

/// The same for the field, which keeps its direction.
#[inline(always)]
fn unexplained_vector<R: Real>(calm: R, frozen_in: R, jump: Vec3<R>, d_a: Vec3<R>, d_b: Vec3<R>) -> Vec3<R> {
    let explained = (d_a + d_b).dot(jump) * half_agreement(calm, d_a.dot(d_b), (d_a + d_b).length_squared());
    let whole = jump.length_squared().at_least(R::TINY);
    jump * (R::of(1.0) - explained.max(frozen_in).at_least(0.0).min(whole) / whole)
}

#[inline(always)]
pub fn whole_jumps<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Jumps<R> {
    Jumps { w: (a.v - b.v).dot(pair.e), b: a.b - b.b, u: a.u - b.u }
}

/// The jumps that dissipation acts on.
#[inline(always)]
pub fn limited_jumps<R: Real>(
    method: &MethodOf<R>,
    whole: Jumps<R>,
    (fluid_a, a): (&Fluid<R>, &Gradients<R>),
    (fluid_b, b): (&Fluid<R>, &Gradients<R>),
    pair: &Pair<R>,
) -> Jumps<R> {
    if !method.slopes {
        return whole;
    }
    let (calm, offset) = (a.calm.min(b.calm), pair.e * pair.distance);
    let w_a = quadratic(method, &a.strain, pair.e) * pair.distance;
    let w_b = quadratic(method, &b.strain, pair.e) * pair.distance;
    let (b_a, b_b) = (change_over(method, &a.of_b, offset), change_over(method, &b.of_b, offset));
    Jumps {
        w: unexplained(calm, whole.w, w_a, w_b),
        b: unexplained_vector(calm, frozen_in(fluid_a, fluid_b), whole.b, b_a, b_b),
        u: if method.has_heat() { unexplained(calm, whole.u, a.of_u.dot(offset), b.of_u.dot(offset)) } else { whole.u },
    }
}
