//! Gradients that are exact for a linear field, however the particles lie (García-Senz, Cabezón &
//! Escartín 2012), with geometric densities (Wadsley, Keller & Quinn 2017; Wissing & Shen 2020).

use super::kernel::to_the_dimension;
use super::matrix::{Symmetric, adjugate, determinant_of, scaled, times, trace};
use super::{Fluid, MethodOf, Pair, Real, Vec3};

/// Neighbours less even than this get only part of the correction.
pub const EVEN_ENOUGH: f64 = 0.8;

/// How far a pair lies across a contact, where the more crowded particles are the colder. It is zero in shocks
/// and in gas of one temperature, and reaches one where crowding doubles and temperature halves.
#[inline(always)]
pub fn contact_between<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>) -> R {
    let (n_a, n_b) = (to_the_dimension(method, a.inverse_h), to_the_dimension(method, b.inverse_h));
    let opposed = ((n_a - n_b) * (b.sound_squared - a.sound_squared)).at_least(0.0);
    (opposed * 9.0 / ((n_a + n_b) * (a.sound_squared + b.sound_squared)).at_least(R::TINY)).at_most(1.0)
}

/// What stands for K_a in a pair: 1/(ρ_a ρ_b). That alone would pull thin gas on to a dense, cold
/// cloud, so across a contact it goes over to 1/ρ_a². `own` is 1/ρ_a, times `volumes::share_in` it.
#[inline(always)]
pub fn geometric_k<R: Real>(a: &Fluid<R>, b: &Fluid<R>, contact: R, own: R) -> R {
    a.inverse_rho * (b.inverse_rho + (own - b.inverse_rho) * contact)
}

/// T̃⁻¹, from the moment T of a particle's neighbours. Where they lie to one side or along a line, T is
/// blended with its mean: its own inverse would be huge, and fast cleaning would blow up there.
#[inline(always)]
pub fn inverse_moment<R: Real>(method: &MethodOf<R>, moment: &Symmetric<R>) -> Symmetric<R> {
    let inverse_mean = R::of(method.dimensions as f64) / trace(moment).at_least(R::TINY.sqrt());
    let mut shape = scaled(moment, inverse_mean);
    shape.diagonal +=
        Vec3::new(R::zero(), R::of((method.dimensions < 2).into()), R::of((method.dimensions < 3).into()));
    let trust = (determinant_of(&shape) * (1.0 / EVEN_ENOUGH)).at_least(0.0).at_most(1.0);
    let (mut blend, rest) = (scaled(&shape, trust), R::of(1.0) - trust);
    blend.diagonal += Vec3::new(rest, rest, rest);
    scaled(&adjugate(&blend), inverse_mean / determinant_of(&blend))
}

/// The pair with each end's direction corrected by that particle's T̃⁻¹.
#[inline(always)]
pub fn corrected<R: Real>(method: &MethodOf<R>, pair: &Pair<R>, at_a: &Symmetric<R>, at_b: &Symmetric<R>) -> Pair<R> {
    if !method.has_matrix() {
        return *pair;
    }
    Pair { ea: times(method, at_a, pair.e), eb: times(method, at_b, pair.e), ..*pair }
}
