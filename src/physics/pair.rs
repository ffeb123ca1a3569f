//! The geometry of a pair, and the parts of [`Fluid`] that follow from h and ρ.

use super::kernel::{kernel_norm, kernel_slope, to_the_dimension};
use super::matrix_gradients::{contact_between, geometric_k};
use super::volumes::share_in;
use super::{Fluid, MethodOf, Real, Vec3, record};

record! {
    /// Particle b as seen from a: all of a pair's geometry that takes a root or a division.
    Separation {
        /// The unit vector from b to a, or zero where they coincide.
        e: Vec3,
        distance,
        /// `contact_between` the two, for matrix gradients.
        contact,
    }
}

record! {
    /// A separation, and how each end weighs it in a gradient: as K_a F_a **e**_a, and as K_b F_b **e**_b.
    /// The directions are **e** until `matrix_gradients::corrected` turns them.
    Pair {
        e: Vec3,
        distance,
        /// m_b ∂W/∂r at h_a, and at h_b. Every sum needs that factor m_b.
        fa,
        fb,
        ea: Vec3,
        eb: Vec3,
        ka,
        kb,
        /// 1/(Ωρ²) at each end, for the terms that must agree with the sum for ρ.
        summed_ka,
        summed_kb,
    }
}

/// C/h^(ν+1), which turns the kernel's dimensionless slope into ∂W/∂r.
#[inline(always)]
fn slope_scale<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>) -> R {
    to_the_dimension(method, fluid.inverse_h) * fluid.inverse_h * kernel_norm(method)
}

/// 1/r. It is zero where a particle meets itself, as a GPU may reorder a product and overflow.
#[inline(always)]
pub fn inverse_distance_of<R: Real>(distance: R) -> R {
    R::select(R::zero().below(distance), distance.at_least(R::TINY).recip(), R::zero())
}

/// `offset` is x_a − x_b, for the periodic image of b in question.
#[inline(always)]
pub fn separation_of<R: Real>(method: &MethodOf<R>, offset: Vec3<R>, a: &Fluid<R>, b: &Fluid<R>) -> Separation<R> {
    let distance = offset.length();
    Separation {
        e: offset * inverse_distance_of(distance),
        distance,
        contact: if method.has_matrix() { contact_between(method, a, b) } else { R::zero() },
    }
}

#[inline(always)]
pub fn pair_of<R: Real>(method: &MethodOf<R>, separation: &Separation<R>, a: &Fluid<R>, b: &Fluid<R>) -> Pair<R> {
    let Separation { e, distance, contact } = *separation;
    let fa = b.m * slope_scale(method, a) * kernel_slope(method, distance * a.inverse_h);
    let fb = b.m * slope_scale(method, b) * kernel_slope(method, distance * b.inverse_h);
    let (mut own_a, mut own_b, mut summed_ka, mut summed_kb) = (a.inverse_rho, b.inverse_rho, a.k, b.k);
    if method.weighs {
        let (share_a, share_b) = (share_in(a, b), share_in(b, a));
        (own_a, own_b, summed_ka, summed_kb) = (own_a * share_a, own_b * share_b, a.k * share_a, b.k * share_b);
    }
    let (mut ka, mut kb) = (a.k, b.k);
    if method.has_matrix() {
        (ka, kb) = (geometric_k(a, b, contact, own_a), geometric_k(b, a, contact, own_b));
    }
    Pair { e, distance, fa, fb, ea: e, eb: e, ka, kb, summed_ka, summed_kb }
}

/// (along_a **e**_a + along_b **e**_b) × factor, with less work where the directions are the same.
#[inline(always)]
pub fn along_both<R: Real>(method: &MethodOf<R>, pair: &Pair<R>, along_a: R, along_b: R, factor: R) -> Vec3<R> {
    if method.has_matrix() {
        pair.ea * (along_a * factor) + pair.eb * (along_b * factor)
    } else {
        pair.e * ((along_a + along_b) * factor)
    }
}

#[inline(always)]
pub fn mean<R: Real>(a: R, b: R) -> R {
    (a + b) * 0.5
}

/// Whichever is nearer to zero, or zero where their signs differ.
#[inline(always)]
pub fn minmod<R: Real>(a: R, b: R) -> R {
    a.max(b.at_most(0.0)).min(b.at_least(0.0))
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
