//! Artificial thermal conductivity (Price 2008) and its switches.

use super::pair::{diffusion_weight, inverse_mean_density, mean};
use super::resistivity::gradient_switch;
use super::{Conductivity, Fluid, Method, Pair, Real, Vec3};

/// v_u, given the pair's mean fast speed.
#[inline(always)]
pub fn conductive_signal<R: Real>(method: &Method, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, fast: R) -> R {
    match method.conductivity {
        Conductivity::Pressure => ((a.pressure - b.pressure).abs() * inverse_mean_density(a, b)).sqrt(),
        Conductivity::Gradient => mean(a.alpha_u, b.alpha_u) * fast,
        Conductivity::Approach => (a.v - b.v).dot(pair.e).abs(),
        Conductivity::Shear => (a.v - b.v).cross(pair.e).length(),
        Conductivity::None => R::zero(),
    }
}

/// It acts on `jump`, which is all or part of u_ab.
#[inline(always)]
pub fn conduction<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, signal: R, jump: R) -> R {
    signal * jump * diffusion_weight(a, b, pair)
}

/// α_u. Only `gradient` has a switch; the other signal speeds act at full strength.
#[inline(always)]
pub fn conductivity_switch<R: Real>(method: &Method, h: R, u: R, gradient_u: Vec3<R>) -> R {
    match method.conductivity {
        Conductivity::Gradient => gradient_switch(h, gradient_u.length(), u),
        Conductivity::Pressure | Conductivity::Approach | Conductivity::Shear => R::of(1.0),
        Conductivity::None => R::zero(),
    }
}
