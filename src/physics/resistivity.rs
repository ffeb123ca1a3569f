//! Artificial resistivity (Price & Monaghan 2005) and its switches.

use super::eos::{alfven_speed, switch_decay_rate};
use super::matrix::{Gradient, curl_of, divergence_of, norm_of};
use super::pair::{diffusion_weight, inverse_mean_density, mean};
use super::viscosity::{Dissipation, Switch, viscous_signal};
use super::{Fluid, MethodOf, Pair, Real, Resistivity, ResistivitySpeed, Vec3};

/// Half the pair's relative speed, and at least a tenth of its Alfvén speed. With no floor, the scatter that
/// particles leave in B as they settle would stay for ever, at any resolution.
#[inline(always)]
fn relative_signal<R: Real>(a: &Fluid<R>, b: &Fluid<R>) -> R {
    let alfven_squared = mean(a.b.length_squared(), b.b.length_squared()) * inverse_mean_density(a, b);
    ((a.v - b.v).length_squared() * 0.25).max(alfven_squared * 0.01).sqrt()
}

/// v_B, given the pair's mean fast speed. `shear` follows Price et al. (2018).
#[inline(always)]
pub fn resistive_signal<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, fast: R) -> R {
    if method.resistivity == Resistivity::Shear {
        return (a.v - b.v).cross(pair.e).length() * 0.5;
    }
    if method.resistivity == Resistivity::Relative {
        return relative_signal(a, b);
    }
    let speed = match method.resistivity_speed {
        ResistivitySpeed::Fast => fast,
        ResistivitySpeed::Alfven => mean(alfven_speed(a), alfven_speed(b)),
        ResistivitySpeed::Viscous => viscous_signal(method, fast, (a.v - b.v).dot(pair.e)),
    };
    mean(a.alpha_b, b.alpha_b) * speed
}

/// It acts on `jump`, which is all or part of B_ab.
#[inline(always)]
pub fn resistivity<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, signal: R, jump: Vec3<R>) -> Dissipation<R> {
    let diffusion = signal * diffusion_weight(a, b, pair) * inverse_mean_density(a, b);
    Dissipation { rate: jump * (a.rho * diffusion), heating: jump.dot(a.b - b.b) * diffusion * -0.5 }
}

/// A quantity's relative jump over one smoothing length, at most one (Tricco & Price 2013).
/// Scaling the quantity leaves it unchanged, so weak-field shocks are caught.
#[inline(always)]
pub fn gradient_switch<R: Real>(h: R, gradient_norm: R, norm: R) -> R {
    let jump = h * gradient_norm;
    jump / norm.max(jump).at_least(R::TINY)
}

/// Keeps α_B within the range of its switch.
#[inline(always)]
pub fn limit_alpha_b<R: Real>(method: &MethodOf<R>, alpha_b: R) -> R {
    let ceiling = method.constants.alpha_b;
    match method.resistivity {
        Resistivity::Fixed => R::splat(ceiling),
        Resistivity::Shear | Resistivity::Relative | Resistivity::None => R::zero(),
        _ => alpha_b.at_least(0.0).min(R::splat(ceiling)),
    }
}

#[inline(always)]
pub fn resistivity_switch<R: Real>(
    method: &MethodOf<R>,
    fluid: &Fluid<R>,
    h: R,
    of_b: &Gradient<R>,
    laplacian: Vec3<R>,
) -> Switch<R> {
    let mut switch = Switch { value: fluid.alpha_b, rate: R::zero() };
    match method.resistivity {
        Resistivity::Gradient => switch.value = gradient_switch(h, norm_of(of_b), fluid.b.length()),
        Resistivity::Laplacian => switch.value = gradient_switch(h, h * laplacian.length(), fluid.b.length()),
        Resistivity::Pm05 => {
            let source = curl_of(of_b).length().max(divergence_of(of_b).abs()) * fluid.inverse_rho.sqrt();
            switch.rate = source - fluid.alpha_b * switch_decay_rate(fluid);
        }
        _ => {}
    }
    switch.value = limit_alpha_b(method, switch.value);
    switch
}
