//! Ohmic diffusion and shear viscosity, from Brookshaw's (1985) second derivative. Each end's weights are
//! divided by their own second moment, so that uneven particles diffuse at the true rate.

use super::cleaning::CLEANING_COURANT;
use super::matrix::{Symmetric, add_moment, adjugate, determinant_of, scaled, times, trace};
use super::pair::{inverse_distance_of, mean};
use super::viscosity::Dissipation;
use super::{Fluid, MethodOf, Pair, Real, Vec3, record};

record! {
    /// Σ V_b |F_a| times: r **e e**ᵀ, **e** × **v**_ab, and **e**·**v**_ab.
    SwirlSums { moment: Symmetric, turning: Vec3, parting, }
}

record! {
    /// The rigid rotation and the expansion that best fit a particle's neighbours.
    Swirl {
        rotation: Vec3,
        /// tr T/ν, which is near 1 inside the fluid.
        spread,
        div_v,
    }
}

#[inline(always)]
pub fn add_swirl<R: Real>(method: &MethodOf<R>, sums: &mut SwirlSums<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) {
    let weight = pair.e * (-pair.fa * b.inverse_rho);
    add_moment(method, &mut sums.moment, weight, pair.e * pair.distance);
    sums.turning += weight.cross(a.v - b.v);
    sums.parting += weight.dot(a.v - b.v);
}

#[inline(always)]
pub fn swirl_of<R: Real>(method: &MethodOf<R>, sums: &SwirlSums<R>) -> Swirl<R> {
    let (whole, dimensions) = (trace(&sums.moment).at_least(R::TINY.sqrt()), method.dimensions as f64);
    let turning = sums.turning * whole.recip();
    let mut rotation = Vec3::new(R::zero(), R::zero(), turning.z * f64::from(method.dimensions == 2));
    if method.dimensions == 3 {
        let mut inertia = scaled(&sums.moment, -whole.recip());
        inertia.diagonal += Vec3::new(R::of(1.0), R::of(1.0), R::of(1.0));
        // Neighbours along one line have no inertia about it.
        let lack = (R::of(1e-3) - determinant_of(&inertia)).at_least(0.0);
        inertia.diagonal += Vec3::new(lack, lack, lack);
        rotation = times(method, &adjugate(&inertia), turning) * determinant_of(&inertia).recip();
    }
    // At a free edge it is about a half. Any less would make a stray particle stiff.
    let spread = (whole * (1.0 / dimensions)).at_least(0.5);
    Swirl { rotation, spread, div_v: sums.parting * dimensions / whole }
}

/// V_b |F|/r, for the kernel's `slope` at either end.
#[inline(always)]
pub fn conductance<R: Real>(b: &Fluid<R>, pair: &Pair<R>, slope: R, swirl: &Swirl<R>) -> R {
    -slope * b.inverse_rho * inverse_distance_of(pair.distance) / swirl.spread
}

/// η∇²B, given both ends' conductances.
#[inline(always)]
pub fn ohmic_diffusion<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, of_a: R, of_b: R) -> Dissipation<R> {
    let (b_ab, diffusion) = (a.b - b.b, mean(of_a, of_b) * method.constants.ohmic);
    Dissipation { rate: b_ab * (diffusion * -2.0), heating: b_ab.length_squared() * diffusion * a.inverse_rho }
}

/// Twice the traceless strain times x_ab, as one end has it: v_ab, less what rotation and expansion explain.
/// As the rotation is the best fit, these exert no torque. Along an axis that the problem lacks nothing can
/// turn, and the strain is half the gradient.
#[inline(always)]
pub fn shearing<R: Real>(method: &MethodOf<R>, v_ab: Vec3<R>, pair: &Pair<R>, swirl: &Swirl<R>) -> Vec3<R> {
    let offset = pair.e * pair.distance;
    let Vec3 { x, y, z } = v_ab - swirl.rotation.cross(offset) - offset * (swirl.div_v * (1.0 / 3.0));
    Vec3::new(x * 2.0, y * (1.0 + f64::from(method.dimensions > 1)), z * (1.0 + f64::from(method.dimensions > 2)))
}

/// ∇·σ/ρ for the stress σ = 2ρν(S − ⅓∇·v I), given each end's `shearing` times its conductance.
#[inline(always)]
pub fn shear_viscosity<R: Real>(
    method: &MethodOf<R>,
    a: &Fluid<R>,
    b: &Fluid<R>,
    of_a: Vec3<R>,
    of_b: Vec3<R>,
) -> Dissipation<R> {
    let nu = method.constants.shear_viscosity;
    Dissipation { rate: (of_a + of_b * (b.rho * a.inverse_rho)) * R::splat(-nu), heating: of_a.dot(a.v - b.v) * nu }
}

/// One pair's share of the rate at which the two terms would level a lone spike.
#[inline(always)]
pub fn levelling<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, of_a: R, of_b: R) -> R {
    let viscous = (of_a + of_b * (b.rho * a.inverse_rho)) * (method.constants.shear_viscosity * 2.0);
    // ψ-waves that are as fast as the step allows leave B only this share of the leapfrog's limit.
    let share = if method.cleans_by_step() { 1.0 - (CLEANING_COURANT / 2.0).squared() } else { 1.0 };
    viscous.max((of_a + of_b) * (method.constants.ohmic / share))
}

/// The signal speed that would shorten the step as much as diffusion must. A zigzag is levelled up to 1 + 1/ν
/// times as fast as a spike, and no step may outlast that.
#[inline(always)]
pub fn diffusive_signal<R: Real>(method: &MethodOf<R>, levelling: R, h: R) -> R {
    levelling * h * (method.constants.courant * (1.0 + 1.0 / method.dimensions as f64))
}
