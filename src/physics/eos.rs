//! Equations of state, and the wave speeds that follow from them.

use super::{Fluid, Matter, Method, Real, Vec3};

/// A predicted u may dip below zero; a run stops only if the corrected one does.
#[inline(always)]
pub fn pressure<R: Real>(method: &Method, rho: R, u: R) -> R {
    let constants = &method.constants;
    match method.matter {
        Matter::Gas => rho * u.at_least(0.0) * (constants.gamma - 1.0),
        Matter::Water => {
            let ratio = rho / R::of(constants.rest_density);
            let seventh_power = ratio.squared().squared() * ratio.squared() * ratio;
            (seventh_power - 1.0) * (constants.sound_speed.squared() * constants.rest_density / 7.0)
        }
    }
}

#[inline(always)]
pub fn sound_squared<R: Real>(method: &Method, u: R) -> R {
    let constants = &method.constants;
    match method.matter {
        Matter::Gas => u.at_least(0.0) * (constants.gamma * (constants.gamma - 1.0)),
        Matter::Water => R::of(constants.sound_speed.squared()),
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

/// 1/τ, the rate at which a dissipation switch relaxes.
#[inline(always)]
pub fn switch_decay_rate<R: Real>(fluid: &Fluid<R>) -> R {
    fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho) * fluid.inverse_h * 0.1
}
