//! One pair's share of the ideal SPMHD equations (Price & Monaghan 2004).

use super::pair::along_both;
use super::{Coefficient, Fluid, MethodOf, Pair, Real, Vec3};

/// The acceleration from gas and magnetic pressure.
#[inline(always)]
pub fn pressure_force<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    let total_a = a.pressure + a.b.length_squared() * 0.5;
    let total_b = b.pressure + b.b.length_squared() * 0.5;
    along_both(method, pair, total_a * (pair.ka * pair.fa), total_b * (pair.kb * pair.fb), R::of(-1.0))
}

/// The two ends' shares of ∇·B/ρ, in its symmetric form.
#[inline(always)]
pub fn fluxes<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> [R; 2] {
    [a.b.dot(pair.ea) * (pair.ka * pair.fa), b.b.dot(pair.eb) * (pair.kb * pair.fb)]
}

/// The acceleration from magnetic tension, less β̂ times the force on monopoles that would
/// make particles clump (Børve, Omang & Trulsen 2001).
#[inline(always)]
pub fn tension_force<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    let [flux_a, flux_b] = fluxes(a, b, pair);
    a.b * (flux_a - (flux_a + flux_b) * method.constants.tensile) + b.b * flux_b
}

/// dB/dt from stretching and compression. Where B/ρ is evolved, `field_gain` does the compressing,
/// and with matrix gradients `freezing::squeeze` does.
#[inline(always)]
pub fn induction<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    let v_ab = a.v - b.v;
    if method.has_matrix() {
        return v_ab * (fluxes(a, b, pair)[0] * -a.rho);
    }
    let approach = if method.evolves_b_over_rho() { R::zero() } else { v_ab.dot(pair.ea) };
    (a.b * approach - v_ab * a.b.dot(pair.ea)) * (a.rho * (pair.ka * pair.fa))
}

/// The factor on B and its rate when ρ is set anew. Sinks need B/ρ evolved: gas beside
/// one is compressed and thinned by turns, and a B that felt only the first would run away.
#[inline(always)]
pub fn field_gain<R: Real>(method: &MethodOf<R>, old_rho: R, new_rho: R) -> R {
    if method.evolves_b_over_rho() { new_rho / old_rho } else { R::of(1.0) }
}

/// −∇·v/ρ.
#[inline(always)]
pub fn compression<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> R {
    (a.v - b.v).dot(pair.ea) * (pair.ka * pair.fa)
}

/// du/dt from compression. With matrix gradients `freezing::squeeze` has it.
#[inline(always)]
pub fn compressive_heating<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> R {
    a.pressure * (a.v - b.v).dot(pair.ea) * (pair.ka * pair.fa)
}

/// A place within the box. Between sorts a particle may lie a little beyond a periodic edge.
#[inline(always)]
pub fn within_box<R: Real>(method: &MethodOf<R>, x: Vec3<R>) -> Vec3<R> {
    let constants = &method.constants;
    let along = |x: R, low: R::Coefficient, period: R::Coefficient| {
        if period.is_zero() { x } else { x - ((x - low) * period.recip()).floor() * period }
    };
    Vec3::new(
        along(x.x, constants.corner_x, constants.period_x),
        along(x.y, constants.corner_y, constants.period_y),
        along(x.z, constants.corner_z, constants.period_z),
    )
}

/// The external acceleration −ω²**r**.
#[inline(always)]
pub fn spring_force<R: Real>(method: &MethodOf<R>, x: Vec3<R>) -> Vec3<R> {
    within_box(method, x) * R::splat(-method.constants.spring.squared())
}
