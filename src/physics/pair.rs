//! The geometry of a pair, and the parts of [`Fluid`] that follow from h and ρ.

use super::kernel::{kernel_norm, kernel_slope, to_the_dimension};
use super::{Fluid, Method, Real, TINY, Vec3, record};

record! {
    /// Particle b as seen from a. Both slopes carry the factor m_b that every sum needs.
    Pair {
        /// The unit vector from b to a, or zero where they coincide.
        e: Vec3,
        inverse_distance,
        /// m_b ∂W/∂r at h_a.
        fa,
        /// m_b ∂W/∂r at h_b.
        fb,
    }
}

/// C/h^(ν+1), which turns the kernel's dimensionless slope into ∂W/∂r.
#[inline(always)]
fn slope_scale<R: Real>(method: &Method, fluid: &Fluid<R>) -> R {
    to_the_dimension(method, fluid.inverse_h) * fluid.inverse_h * kernel_norm(method)
}

/// `offset` is x_a − x_b, for the periodic image of b in question.
#[inline(always)]
pub fn pair_of<R: Real>(method: &Method, offset: Vec3<R>, a: &Fluid<R>, b: &Fluid<R>) -> Pair<R> {
    let distance = offset.length();
    let inverse_distance = distance.at_least(TINY).recip();
    Pair {
        e: offset * inverse_distance,
        inverse_distance,
        fa: b.m * slope_scale(method, a) * kernel_slope(method, distance * a.inverse_h),
        fb: b.m * slope_scale(method, b) * kernel_slope(method, distance * b.inverse_h),
    }
}

#[inline(always)]
pub fn mean<R: Real>(a: R, b: R) -> R {
    (a + b) * 0.5
}

/// m_b F̄/ρ̄, the weight of a pair in every dissipation term.
#[inline(always)]
pub fn diffusion_weight<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> R {
    mean(pair.fa, pair.fb) * inverse_mean_density(a, b)
}

#[inline(always)]
pub fn inverse_mean_density<R: Real>(a: &Fluid<R>, b: &Fluid<R>) -> R {
    mean(a.rho, b.rho).recip()
}

#[inline(always)]
pub fn set_volume<R: Real>(fluid: &mut Fluid<R>, h: R, rho: R, omega: R) {
    fluid.inverse_h = h.recip();
    fluid.rho = rho;
    fluid.inverse_rho = rho.recip();
    fluid.k = fluid.inverse_rho.squared() / omega;
}
