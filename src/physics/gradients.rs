//! The gradients at a particle, and all else that the sharp scheme learns from its neighbours before
//! the forces. T̃⁻¹ is applied after the sums, so one loop over the neighbours gives everything.

use super::derivatives::difference_weight;
use super::eos::{fastest_speed, sound_squared};
use super::matrix::{
    Gradient, Symmetric, add_gradient, add_moment, divergence_of, strain_of, times, times_gradient, trace,
};
use super::matrix_gradients::inverse_moment;
use super::sensing::has_exact_field;
use super::slopes::calm_of;
use super::{Conductivity, Fluid, MethodOf, Pair, Real, Resistivity, Vec3, record};

record! {
    /// Sums with the weights of `difference_weight`. A method leaves those that it does not need at zero.
    Sums {
        /// T, which is the gradient of position.
        moment: Symmetric,
        of_v: Gradient,
        of_b: Gradient,
        of_u: Vec3,
        /// The sum of the weights, and of their lengths.
        lean: Vec3,
        bulk,
    }
}

record! {
    /// They follow from the particles alone, so sorts and checkpoints leave them behind.
    Gradients {
        /// T̃⁻¹.
        inverse: Symmetric,
        /// The symmetric part of ∇v.
        strain: Symmetric,
        of_b: Gradient,
        of_u: Vec3,
        calm,
        /// The fastest wave's.
        speed,
    }
}

#[inline(always)]
pub fn add_sums<R: Real>(method: &MethodOf<R>, sums: &mut Sums<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) {
    let weight = difference_weight(a, pair);
    if method.has_matrix() || method.senses {
        add_moment(method, &mut sums.moment, weight, pair.e * pair.distance);
    }
    if method.has_matrix() || method.slopes || method.senses {
        add_gradient(method, &mut sums.of_v, weight, a.v - b.v);
    }
    if method.slopes || method.senses || matches!(method.resistivity, Resistivity::Gradient | Resistivity::Pm05) {
        add_gradient(method, &mut sums.of_b, weight, a.b - b.b);
    }
    if (method.slopes && method.has_heat()) || method.conductivity == Conductivity::Gradient {
        sums.of_u += weight * (a.u - b.u);
    }
    if method.cleans_by_step() {
        sums.lean += weight;
        sums.bulk -= a.rho * pair.ka * pair.fa;
    }
}

/// The sums as they would be with corrected directions, and T̃⁻¹ in place of T.
#[inline(always)]
pub fn corrected_sums<R: Real>(method: &MethodOf<R>, sums: Sums<R>) -> Sums<R> {
    if !method.has_matrix() {
        return sums;
    }
    let inverse = inverse_moment(method, &sums.moment);
    // The root mean square of |T̃⁻¹e|, over neighbours that are spread as T says.
    let Vec3 { x, y, z } = inverse.diagonal;
    let own_axes = x + y * f64::from(method.dimensions > 1) + z * f64::from(method.dimensions > 2);
    let stretch = (own_axes / trace(&sums.moment).at_least(R::TINY.sqrt())).sqrt();
    Sums {
        moment: inverse,
        of_v: times_gradient(method, &inverse, &sums.of_v),
        of_b: times_gradient(method, &inverse, &sums.of_b),
        of_u: times(method, &inverse, sums.of_u),
        lean: times(method, &inverse, sums.lean),
        bulk: sums.bulk * stretch,
    }
}

/// Corrected sums, with the exact gradients that `sensing` needs even where the method's own are plain.
#[inline(always)]
fn sums_for_sensing<R: Real>(method: &MethodOf<R>, sums: Sums<R>) -> Sums<R> {
    if !method.senses || method.has_matrix() {
        return sums;
    }
    let inverse = inverse_moment(method, &sums.moment);
    let of_b = if has_exact_field(method) { times_gradient(method, &inverse, &sums.of_b) } else { sums.of_b };
    Sums { moment: inverse, of_v: times_gradient(method, &inverse, &sums.of_v), of_b, ..sums }
}

/// `corrected` is from `corrected_sums`.
#[inline(always)]
pub fn gradients_of<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>, corrected: &Sums<R>) -> Gradients<R> {
    let sums = sums_for_sensing(method, *corrected);
    let speed = fastest_speed(sound_squared(method, fluid.rho, fluid.u), fluid.b, fluid.inverse_rho);
    Gradients {
        inverse: sums.moment,
        strain: strain_of(&sums.of_v),
        of_b: sums.of_b,
        of_u: sums.of_u,
        calm: calm_of(fluid.inverse_h.recip(), divergence_of(&sums.of_v), speed),
        speed,
    }
}

/// The most divergence that a particle's operator can find in a field of unit strength. `sums` are corrected.
#[inline(always)]
pub fn stiffness_of<R: Real>(sums: &Sums<R>) -> R {
    sums.bulk + sums.lean.length()
}
