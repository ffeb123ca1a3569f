//! A grid's derivatives, and the fluxes that follow from them: Ohmic diffusion, shear viscosity and parabolic cleaning.
//! `slopes` are the derivatives of the gas along x, y and z.

use super::cell::{Cell, Gas};
use super::{Cleaning, MethodOf, Real, Record, Scratch, Vec3};

/// Parabolic cleaning's diffusivity, in units of the fastest speed times a cell's width.
pub const PARABOLIC_SHARE: f64 = 0.25;

/// Derivatives for output. A grid has one form of ∇·B.
#[inline(always)]
pub fn measured<R: Real>(slopes: &[Gas<R>; 3]) -> Scratch<R> {
    let [x, y, z] = slopes;
    let (div_b, div_v) = (x.b.x + y.b.y + z.b.z, x.v.x + y.v.y + z.v.z);
    let current = Vec3::new(y.b.z - z.b.y, z.b.x - x.b.z, x.b.y - y.b.x).length();
    Scratch { current, div_b, div_b_symmetric: div_b, div_v, ..Scratch::zeroed() }
}

/// D in ∂B/∂t = D∇(∇·B) (Marder 1987). `inverse` has one over each of a cell's widths.
#[inline(always)]
pub fn parabolic_diffusivity<R: Real>(method: &MethodOf<R>, speed: R, inverse: Vec3<R>) -> R {
    let share = if method.cleaning == Cleaning::Parabolic { PARABOLIC_SHARE } else { 0.0 };
    speed * (inverse.x + inverse.y + inverse.z) / inverse.length_squared() * share
}

/// The flux along x, for the stress 2ρν(S − ⅓∇·v I) and the electric field η∇×B.
#[inline(always)]
pub fn diffusive_flux<R: Real>(
    method: &MethodOf<R>,
    left: &Gas<R>,
    right: &Gas<R>,
    slopes: &[Gas<R>; 3],
    parabolic: R,
) -> Cell<R> {
    let ([x, y, z], Scratch { div_b, div_v, .. }) = (slopes, measured(slopes));
    // With the harmonic mean, thin gas beside dense gas needs no shorter a step.
    let rho = left.rho * right.rho * 2.0 / (left.rho + right.rho);
    let strain = x.v + Vec3::new(x.v.x - div_v * (2.0 / 3.0), y.v.x, z.v.x);
    let momentum = strain * (rho * -method.constants.shear_viscosity);
    let mut b = (Vec3::new(x.b.x, y.b.x, z.b.x) - x.b) * R::splat(method.constants.ohmic);
    b.x = -parabolic * div_b;
    let energy = (momentum.dot(left.v + right.v) + b.dot(left.b + right.b)) * 0.5;
    Cell { momentum, b, energy: energy * f64::from(method.counts_energy()), ..Cell::zeroed() }
}

/// The heat that those fluxes leave in a unit of volume and of time: 2ρν(S:S − ⅓(∇·v)²) + η|∇×B|².
#[inline(always)]
pub fn diffusive_heating<R: Real>(method: &MethodOf<R>, rho: R, slopes: &[Gas<R>; 3]) -> R {
    if !method.has_diffusion() {
        return R::zero();
    }
    let ([x, y, z], Scratch { current, div_v, .. }) = (slopes, measured(slopes));
    let (stretch, shear) = (Vec3::new(x.v.x, y.v.y, z.v.z), Vec3::new(x.v.y + y.v.x, y.v.z + z.v.y, z.v.x + x.v.z));
    let strain = stretch.length_squared() * 2.0 + shear.length_squared() - div_v.squared() * (2.0 / 3.0);
    rho * strain * method.constants.shear_viscosity + current.squared() * method.constants.ohmic
}

/// 1/Δt at the limit of stability of the physical terms.
#[inline(always)]
pub fn diffusive_rate<R: Real>(method: &MethodOf<R>, inverse: Vec3<R>) -> R {
    inverse.length_squared() * (method.constants.ohmic.max(method.constants.shear_viscosity * (4.0 / 3.0)) * 2.0)
}
