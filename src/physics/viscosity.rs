//! Artificial viscosity (Monaghan 1997) and its switches.

use super::eos::{fastest_speed, switch_decay_rate};
use super::pair::{diffusion_weight, mean};
use super::{Fluid, MethodOf, Pair, Real, Vec3, Viscosity};

/// A dissipation term's share of a vector's rate, and the heat that it releases.
pub struct Dissipation<R> {
    pub rate: Vec3<R>,
    pub heating: R,
}

/// A switch's value, and its rate of change.
pub struct Switch<R> {
    pub value: R,
    pub rate: R,
}

/// v_sig, given the pair's mean fast speed and the jump w in the velocity along it.
#[inline(always)]
pub fn viscous_signal<R: Real>(method: &MethodOf<R>, fast: R, w: R) -> R {
    fast - w.at_most(0.0) * (method.constants.beta * 0.5)
}

/// It acts on `jump`, which is all or part of w, and only where the pair approaches.
#[inline(always)]
pub fn viscosity<R: Real>(
    method: &MethodOf<R>,
    a: &Fluid<R>,
    b: &Fluid<R>,
    pair: &Pair<R>,
    fast: R,
    jump: R,
) -> Dissipation<R> {
    let mut alpha = mean(a.alpha, b.alpha);
    if method.balsara {
        alpha = alpha * mean(a.balsara, b.balsara);
    }
    let drag = alpha * viscous_signal(method, fast, jump) * jump.at_most(0.0) * diffusion_weight(a, b, pair);
    Dissipation { rate: pair.e * drag, heating: drag * (a.v - b.v).dot(pair.e) * -0.5 }
}

/// Keeps α within the range of its switch.
#[inline(always)]
pub fn limit_alpha<R: Real>(method: &MethodOf<R>, alpha: R) -> R {
    let ceiling = method.constants.alpha;
    match method.viscosity {
        Viscosity::Mm97 => alpha.at_least(0.1).min(R::splat(ceiling)),
        Viscosity::Compression | Viscosity::Cd10 | Viscosity::Rh12 => alpha.at_least(0.0).min(R::splat(ceiling)),
        Viscosity::Fixed => R::splat(ceiling),
        Viscosity::None => R::zero(),
    }
}

/// `mm97` grows with compression (Morris & Monaghan 1997). `compression` jumps at once to the
/// velocity change across h in units of the wave speed (Tricco's thesis, chapter 4).
#[inline(always)]
pub fn viscosity_switch<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>, div_v: R) -> Switch<R> {
    let decay = switch_decay_rate(fluid);
    match method.viscosity {
        Viscosity::Mm97 => Switch { value: fluid.alpha, rate: (-div_v).at_least(0.0) - (fluid.alpha - 0.1) * decay },
        Viscosity::Compression => {
            let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
            let value = limit_alpha(method, fluid.alpha.max(-div_v / (speed * fluid.inverse_h).at_least(R::TINY)));
            Switch { value, rate: -value * decay }
        }
        _ => Switch { value: fluid.alpha, rate: R::zero() },
    }
}

/// Near one in compression and near zero in shear (Balsara 1995).
#[inline(always)]
pub fn balsara_limiter<R: Real>(fluid: &Fluid<R>, div_v: R, curl_v: Vec3<R>) -> R {
    let floor = fluid.sound_squared.sqrt() * fluid.inverse_h * 1e-4;
    div_v.abs() / (div_v.abs() + curl_v.length() + floor).at_least(R::TINY)
}
