//! Equations of state, and the wave speeds that follow from them.

use super::{Eos, Fluid, Matter, MethodOf, Real, Vec3};

/// Warm gas has this many times the cold gas's P/ρ.
pub const WARMTH: f64 = 30.0;
/// log₂ of `WARMTH`: the power law that joins warm gas to cold gas of twice its density.
pub const WARMING: f64 = 4.906_890_595_608_519;
/// From the density at which a barotropic gas turns opaque to that at which its molecules break up.
pub const FIRST_CORE_SPAN: f64 = 1e4;

/// P/ρ of a barotropic gas in units of c_s², and d ln P/d ln ρ where that is above one. It is
/// warm, then cold, then has exponents of 1.4 and 1.1.
#[inline(always)]
fn barotrope<R: Real>(method: &MethodOf<R>, rho: R) -> (R, R) {
    let thinness = (R::splat(method.constants.warm_density) / rho).at_most(2.0);
    let opacity = rho / R::splat(method.constants.opaque_density);
    let (is_warm, is_opaque) = (R::of(1.0).below(thinness), R::of(1.0).below(opacity));
    let is_dissociating = R::of(FIRST_CORE_SPAN).below(opacity);
    let stiffness = R::select(is_dissociating, R::of(0.1), R::indicator(is_opaque) * 0.4);
    // One power serves every stretch. 10¹² makes the last two meet: (10¹²·10⁴)^0.1 = (10⁴)^0.4.
    let base = R::select(is_dissociating, opacity * 1e12, R::select(is_opaque, opacity, thinness));
    let warming = R::indicator(is_warm & !is_opaque & thinness.below(R::of(2.0))) * WARMING;
    let heat = R::select(is_opaque | thinness.below(R::of(2.0)), base.pow(stiffness + warming), R::of(WARMTH));
    (heat, stiffness + 1.0)
}

/// A predicted u may dip below zero; a run stops only if the corrected one does.
#[inline(always)]
pub fn pressure<R: Real>(method: &MethodOf<R>, rho: R, u: R) -> R {
    let constants = &method.constants;
    match (method.matter, method.eos) {
        (Matter::Water, _) => {
            let ratio = rho / R::splat(constants.rest_density);
            let seventh_power = ratio.squared().squared() * ratio.squared() * ratio;
            (seventh_power - 1.0) * (constants.sound_speed.squared() * constants.rest_density / 7.0)
        }
        (_, Eos::Adiabatic) => rho * u.at_least(0.0) * (constants.gamma - 1.0),
        (_, Eos::Isothermal) => rho * constants.sound_speed.squared(),
        (_, Eos::Barotropic) => rho * barotrope(method, rho).0 * constants.sound_speed.squared(),
    }
}

/// Between warm and cold gas dP/dρ is negative, so P/ρ stands in for it there.
#[inline(always)]
pub fn sound_squared<R: Real>(method: &MethodOf<R>, rho: R, u: R) -> R {
    let constants = &method.constants;
    match (method.matter, method.eos) {
        (Matter::Water, _) | (_, Eos::Isothermal) => R::splat(constants.sound_speed.squared()),
        (_, Eos::Adiabatic) => u.at_least(0.0) * (constants.gamma * (constants.gamma - 1.0)),
        (_, Eos::Barotropic) => {
            let (heat, exponent) = barotrope(method, rho);
            heat * exponent * constants.sound_speed.squared()
        }
    }
}

/// √(c_s² + v_A²): the fast speed across the field, which is its largest.
#[inline(always)]
pub fn fastest_speed<R: Real>(sound_squared: R, b: Vec3<R>, inverse_rho: R) -> R {
    (sound_squared + b.length_squared() * inverse_rho).sqrt()
}

/// The fast magnetosonic speed along `e`.
#[inline(always)]
pub fn fast_speed<R: Real>(fluid: &Fluid<R>, e: Vec3<R>) -> R {
    let s = fluid.sound_squared + fluid.b.length_squared() * fluid.inverse_rho;
    let along = fluid.sound_squared * fluid.inverse_rho * 4.0 * fluid.b.dot(e).squared();
    ((s + (s.squared() - along).at_least(0.0).sqrt()) * 0.5).sqrt()
}

#[inline(always)]
pub fn alfven_speed<R: Real>(fluid: &Fluid<R>) -> R {
    (fluid.b.length_squared() * fluid.inverse_rho).sqrt()
}

/// 1/τ, the rate at which a dissipation switch relaxes where signals have this speed.
#[inline(always)]
pub fn decay_rate_at<R: Real>(speed: R, fluid: &Fluid<R>) -> R {
    speed * fluid.inverse_h * 0.1
}

/// The same, at the particle's own fastest wave speed.
#[inline(always)]
pub fn switch_decay_rate<R: Real>(fluid: &Fluid<R>) -> R {
    decay_rate_at(fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho), fluid)
}
