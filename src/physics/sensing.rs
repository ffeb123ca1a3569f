//! The switches that Tricco's thesis reviews (chapter 2) or tries and sets aside (chapter 4). Most need second
//! derivatives, so all are set in a pass of their own, after the gradients. Everyday runs take neither pass.

use super::derivatives::{difference_weight, laplacian};
use super::eos::{decay_rate_at, sound_squared};
use super::gradients::Gradients;
use super::kernel::kernel_radius;
use super::matrix::{Gradient, Symmetric, add_gradient, change_over, curl_of, norm_of, times, trace};
use super::pair::mean;
use super::resistivity::{gradient_switch, limit_alpha_b};
use super::viscosity::limit_alpha;
use super::{Coefficient, Conductivity, Fluid, Method, MethodOf, Pair, Real, Resistivity, Vec3, Viscosity, record};

record! {
    /// The signs of a shock or a jump at a particle.
    Signs {
        /// ∇v, ∇(∇·v) and the acceleration's divergence, all exact for a linear field.
        of_v: Gradient,
        of_div_v: Vec3,
        div_dv,
        /// ∇²B, as the divergence of the neighbours' ∇B or else in Brookshaw's form, and ∇²u.
        laplacian_b: Vec3,
        laplacian_u,
        /// The weight of the neighbours that are being compressed, and of them all.
        squeezed,
        weight,
        /// The largest signal speed to any neighbour.
        signal,
    }
}

#[inline(always)]
pub fn senses_viscosity<C: Coefficient>(method: &Method<C>) -> bool {
    matches!(method.viscosity, Viscosity::Cd10 | Viscosity::Rh12)
}

#[inline(always)]
pub fn senses_resistivity<C: Coefficient>(method: &Method<C>) -> bool {
    use Resistivity::{Curl, Dehnen, Exact, Fading, OneNorm, Twice, TwiceExact};
    matches!(method.resistivity, Exact | OneNorm | Curl | Fading | Dehnen | Twice | TwiceExact)
}

#[inline(always)]
pub fn senses_conductivity<C: Coefficient>(method: &Method<C>) -> bool {
    matches!(method.conductivity, Conductivity::Pm05 | Conductivity::Rh12 | Conductivity::Strain)
}

/// Whether derivatives of B are exact for a linear field. Those of v always are here.
#[inline(always)]
pub fn has_exact_field<C: Coefficient>(method: &Method<C>) -> bool {
    method.has_matrix() || matches!(method.resistivity, Resistivity::Exact | Resistivity::TwiceExact)
}

/// `pair` is not corrected. `dv_ab` is the jump in the accelerations of the step before.
#[inline(always)]
pub fn add_signs<R: Real>(
    method: &MethodOf<R>,
    signs: &mut Signs<R>,
    (a, at_a): (&Fluid<R>, &Gradients<R>),
    (b, at_b): (&Fluid<R>, &Gradients<R>),
    pair: &Pair<R>,
    dv_ab: Vec3<R>,
) {
    let plain = difference_weight(a, pair);
    let exact = times(method, &at_a.inverse, plain);
    add_gradient(method, &mut signs.of_v, exact, a.v - b.v);
    signs.of_div_v += exact * (trace(&at_a.strain) - trace(&at_b.strain));
    signs.div_dv += exact.dot(dv_ab);

    let for_field = if has_exact_field(method) { exact } else { plain };
    signs.laplacian_b += if method.resistivity == Resistivity::Dehnen {
        laplacian(a, pair, a.b - b.b)
    } else {
        change_over(method, &at_a.of_b, for_field) - change_over(method, &at_b.of_b, for_field)
    };
    signs.laplacian_u += laplacian(a, pair, Vec3::new(a.u - b.u, R::zero(), R::zero())).x;

    let weight = plain.dot(pair.e) * pair.distance;
    signs.squeezed += weight * R::indicator(trace(&at_b.strain).below(R::zero()));
    signs.weight += weight;
    let signal = mean(at_a.speed, at_b.speed) - (a.v - b.v).dot(pair.e).at_most(0.0);
    signs.signal = signs.signal.max(signal * R::indicator(pair.fa.below(R::zero())));
}

/// The squared norm of a strain, less its mean over this many axes.
#[inline(always)]
fn shear_squared<R: Real>(strain: &Symmetric<R>, axes: f64) -> R {
    let whole = strain.diagonal.length_squared() + strain.across.length_squared() * 2.0;
    (whole - trace(strain).squared() * axes.recip()).at_least(0.0)
}

/// Cullen & Dehnen (2010): a shock is on its way where compression is growing, unless shear outweighs it.
/// Their h is the kernel's `support_radius`.
#[inline(always)]
fn steepening<R: Real>(method: &MethodOf<R>, support_radius: R, gradients: &Gradients<R>, signs: &Signs<R>) -> R {
    let Gradient { x, y, z } = signs.of_v;
    let squared_gradient = x.x.squared() + y.y.squared() + z.z.squared() + (x.y * y.x + y.z * z.y + z.x * x.z) * 2.0;
    let growth = (squared_gradient - signs.div_dv).at_least(0.0);
    // Their 1 − R is twice the share of the neighbours that are being compressed.
    let agreement = signs.squeezed * 2.0 / signs.weight.at_least(R::TINY);
    let compression = (agreement.squared().squared() * 2.0 * trace(&gradients.strain)).squared();
    let limiter =
        compression / (compression + shear_squared(&gradients.strain, method.dimensions as f64)).at_least(R::TINY);
    let indicator = support_radius.squared() * limiter * growth;
    indicator / (indicator + signs.signal.squared()).at_least(R::TINY)
}

/// Read & Hayfield (2012): converging flow is about to break where its ∇·v changes within the kernel's `support_radius`.
#[inline(always)]
fn breaking<R: Real>(
    method: &MethodOf<R>,
    support_radius: R,
    fluid: &Fluid<R>,
    gradients: &Gradients<R>,
    signs: &Signs<R>,
) -> R {
    let (div_v, change) = (trace(&gradients.strain), support_radius.squared() * signs.of_div_v.length());
    let sound = sound_squared(method, fluid.rho, fluid.u).sqrt();
    R::indicator(div_v.below(R::zero())) * change
        / (change + support_radius * div_v.abs() + sound * 0.05).at_least(R::TINY)
}

/// A switch rises to `target` at once, and else decays towards `floor` for `lives` of its decay time.
#[inline(always)]
fn raised_or_decayed<R: Real>(value: R, target: R, floor: R, lives: R) -> R {
    target.max(floor + (value - floor) / (lives + 1.0))
}

record! {
    Switches { alpha, alpha_b, alpha_u, }
}

/// The switches after a step `dt`. Those that other passes set are left as they were.
#[inline(always)]
pub fn sensed_switches<R: Real>(
    method: &MethodOf<R>,
    fluid: &Fluid<R>,
    gradients: &Gradients<R>,
    signs: &Signs<R>,
    dt: R,
) -> Switches<R> {
    let (h, lives) = (fluid.inverse_h.recip(), dt * decay_rate_at(gradients.speed, fluid));
    let support_radius = h * kernel_radius(method);
    let breaking = breaking(method, support_radius, fluid, gradients, signs);
    let alpha = match method.viscosity {
        Viscosity::Cd10 => {
            raised_or_decayed(fluid.alpha, steepening(method, support_radius, gradients, signs), R::zero(), lives)
        }
        Viscosity::Rh12 => raised_or_decayed(fluid.alpha, breaking, breaking, lives),
        _ => fluid.alpha,
    };

    let (field, slope, curvature) = (fluid.b.length(), norm_of(&gradients.of_b), signs.laplacian_b.length());
    let alpha_b = match method.resistivity {
        Resistivity::Exact => gradient_switch(h, slope, field),
        Resistivity::OneNorm => gradient_switch(h, one_norm_of(&gradients.of_b), field),
        Resistivity::Curl => gradient_switch(h, curl_of(&gradients.of_b).length(), field),
        Resistivity::Fading => raised_or_decayed(fluid.alpha_b, gradient_switch(h, slope, field), R::zero(), lives),
        Resistivity::Dehnen => gradient_switch(h, curvature, slope),
        Resistivity::Twice | Resistivity::TwiceExact => gradient_switch(h, h * curvature, field),
        _ => fluid.alpha_b,
    };

    let alpha_u = match method.conductivity {
        // The thesis prints this source as 0.1 h²|∇²u|, which is no rate.
        Conductivity::Pm05 => {
            let source = h * signs.laplacian_u.abs() * 0.1 / fluid.u.at_least(R::TINY).sqrt();
            ((fluid.alpha_u + source * dt) / (lives + 1.0)).at_most(1.0)
        }
        Conductivity::Rh12 => raised_or_decayed(fluid.alpha_u, breaking, breaking, lives),
        Conductivity::Strain => gradient_switch(h, shear_squared(&gradients.strain, 3.0).sqrt() * 0.1, gradients.speed),
        _ => fluid.alpha_u,
    };
    Switches { alpha: limit_alpha(method, alpha), alpha_b: limit_alpha_b(method, alpha_b), alpha_u }
}

/// The largest sum of magnitudes, over the changes along each axis.
#[inline(always)]
fn one_norm_of<R: Real>(gradient: &Gradient<R>) -> R {
    let sum = |change: Vec3<R>| change.x.abs() + change.y.abs() + change.z.abs();
    sum(gradient.x).max(sum(gradient.y)).max(sum(gradient.z))
}
