//! Artificial thermal conductivity (Price 2008) and its switches.

use super::eos::fastest_speed;
use super::pair::{diffusion_weight, inverse_distance_of, inverse_mean_density, mean, minmod};
use super::resistivity::gradient_switch;
use super::{Conductivity, Fluid, MethodOf, Pair, Real, Vec3};

/// α_u h √s: the diffusivity 0.1 |S| h² of Shen, Wadsley & Stinson (2010), up to what the step can bear.
#[inline(always)]
fn eddy_diffusivity<R: Real>(fluid: &Fluid<R>) -> R {
    fluid.alpha_u * fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho) / fluid.inverse_h
}

/// v_u, given the pair's mean fast speed.
#[inline(always)]
pub fn conductive_signal<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, fast: R) -> R {
    let (v_ab, p_ab) = (a.v - b.v, a.pressure - b.pressure);
    let of_pressure = (p_ab.abs() * inverse_mean_density(a, b)).sqrt();
    match method.conductivity {
        Conductivity::Pressure => of_pressure,
        Conductivity::Gradient | Conductivity::Pm05 => mean(a.alpha_u, b.alpha_u) * fast,
        Conductivity::Approach => v_ab.dot(pair.e).abs(),
        Conductivity::Shear => v_ab.cross(pair.e).length(),
        Conductivity::None => R::zero(),
        // Valcke et al. (2010): heat goes whichever way evens out the pressure.
        Conductivity::Signed => R::select((p_ab * (a.u - b.u)).below(R::zero()), -of_pressure, of_pressure),
        Conductivity::Rh12 => {
            let limiter = p_ab.abs() / (a.pressure + b.pressure).at_least(R::TINY);
            mean(a.alpha_u, b.alpha_u) * limiter * (fast * 2.0 - v_ab.dot(pair.e) * 3.0).at_least(0.0)
        }
        // Wadsley, Veeravalli & Couchman (2008).
        Conductivity::Speed => {
            v_ab.length() * mean(a.inverse_h.recip(), b.inverse_h.recip()) * inverse_distance_of(pair.distance)
        }
        Conductivity::Strain => mean(eddy_diffusivity(a), eddy_diffusivity(b)) * inverse_distance_of(pair.distance),
    }
}

/// As much of a `jump` in u as makes the pressure uneven, which it does through mu/X. To conduct more across a
/// contact of unequal masses would upset its balance, and so call for yet more.
#[inline(always)]
pub fn evening<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, jump: R) -> R {
    if !method.weighs {
        return jump;
    }
    minmod(jump, (a.u * a.inverse_weighting - b.u * b.inverse_weighting) * mean(a.weighting, b.weighting))
}

/// It acts on `jump`, which is all or part of u_ab.
#[inline(always)]
pub fn conduction<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>, signal: R, jump: R) -> R {
    signal * jump * diffusion_weight(a, b, pair)
}

/// α_u. A signal speed with no switch acts at full strength, and `sensing` has set the rarer switches already.
#[inline(always)]
pub fn conductivity_switch<R: Real>(method: &MethodOf<R>, h: R, fluid: &Fluid<R>, gradient_u: Vec3<R>) -> R {
    match method.conductivity {
        Conductivity::Gradient => gradient_switch(h, gradient_u.length(), fluid.u),
        Conductivity::Pm05 | Conductivity::Rh12 | Conductivity::Strain => fluid.alpha_u,
        Conductivity::None => R::zero(),
        _ => R::of(1.0),
    }
}
