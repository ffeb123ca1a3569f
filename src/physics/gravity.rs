//! Self-gravity, softened by the cubic kernel at each particle's own h (Price & Monaghan 2007), and
//! summed far away by multipoles (Barnes & Hut 1986). G = 1. `ewald` has what a periodic box adds.

use super::{Coefficient, Fluid, Method, Pair, Real, Vec3, record, reduction};

reduction! {
    /// What some masses do at a particle. `softness` is Σ m u(q), from which ζ follows.
    Pull { sums { acceleration: Vec3, potential, softness, } }
}

record! {
    /// Masses about their centre. The second moments are Σ m (xx, yy, zz) and Σ m (xy, yz, zx).
    Multipole { centre: Vec3, m, diagonal: Vec3, across: Vec3, }
}

/// The pair potential p(q)/h within the kernel.
#[inline(always)]
fn softened_potential<R: Real>(q: R, inverse_h: R, inverse_distance: R) -> R {
    let square = q.squared();
    let inner = square * (square * (q * 0.1 - 0.3) + 2.0 / 3.0) - 1.4;
    let outer = square * (q * (q * (R::of(0.3) - q * (1.0 / 30.0)) - 1.0) + 4.0 / 3.0) - 1.6;
    R::select(q.below(R::of(1.0)), inner * inverse_h, outer * inverse_h + inverse_distance * (1.0 / 15.0))
}

/// The attraction p′(q)/h² within the kernel.
#[inline(always)]
fn softened_attraction<R: Real>(q: R, inverse_h: R, inverse_distance: R) -> R {
    let inner = q * (q.squared() * (q * 0.5 - 1.2) + 4.0 / 3.0) * inverse_h.squared();
    let outer = q * (q * (q * (R::of(1.2) - q * (1.0 / 6.0)) - 3.0) + 8.0 / 3.0) * inverse_h.squared();
    R::select(q.below(R::of(1.0)), inner, outer - inverse_distance.squared() * (1.0 / 15.0))
}

/// u(q) = −(p + q·p′), which is zero beyond the kernel.
#[inline(always)]
fn softness<R: Real>(q: R) -> R {
    let square = q.squared();
    let inner = R::of(1.4) - square * (square * (q * 0.6 - 1.5) + 2.0);
    let rest = (R::of(2.0) - q).at_least(0.0);
    R::select(q.below(R::of(1.0)), inner, rest.squared().squared() * (q * 0.2 + 0.1))
}

/// 1/r, kept small enough to square. It is zero where a particle meets itself, as a GPU may reorder a product and overflow.
#[inline(always)]
pub fn inverse_of<R: Real>(distance: R) -> R {
    R::select(R::zero().below(distance), distance.at_least(R::TINY.sqrt()).recip(), R::zero())
}

/// Whether a pair is within either's softening.
#[inline(always)]
pub fn is_softened<R: Real>(distance: R, inverse_h_a: R, inverse_h_b: R) -> R::Mask {
    (distance * inverse_h_a.min(inverse_h_b)).below(R::of(2.0))
}

/// The pull of a mass beyond both kernels. `offset` is from the mass to the particle.
#[inline(always)]
pub fn point_pull<R: Real>(offset: Vec3<R>, inverse_distance: R, m: R) -> Pull<R> {
    let acceleration = offset * inverse_distance * -(m * inverse_distance.squared());
    Pull { acceleration, potential: -(m * inverse_distance), softness: R::zero() }
}

/// The pull of a mass at any distance. Beyond both kernels it has exactly `point_pull`'s bits.
#[inline(always)]
pub fn softened_pull<R: Real>(offset: Vec3<R>, m: R, inverse_h_a: R, inverse_h_b: R) -> Pull<R> {
    let distance = offset.length();
    let (inverse, q_a, q_b) = (inverse_of(distance), distance * inverse_h_a, distance * inverse_h_b);
    let (within_a, within_b) = (q_a.below(R::of(2.0)), q_b.below(R::of(2.0)));
    let attraction = R::select(within_a, softened_attraction(q_a, inverse_h_a, inverse), inverse.squared())
        + R::select(within_b, softened_attraction(q_b, inverse_h_b, inverse), inverse.squared());
    Pull {
        acceleration: offset * inverse * -(m * (attraction * 0.5)),
        potential: m * R::select(within_a, softened_potential(q_a, inverse_h_a, inverse), -inverse),
        softness: m * softness(q_a),
    }
}

/// The monopole and quadrupole of far masses.
#[inline(always)]
pub fn multipole_pull<R: Real>(x: Vec3<R>, of: &Multipole<R>) -> Pull<R> {
    let (offset, Multipole { diagonal, m, .. }) = (x - of.centre, *of);
    let inverse = inverse_of(offset.length());
    let e = offset * inverse;
    let spread = spread_along(of, e) * inverse.squared();
    let (along, trace) = (spread.dot(e), (diagonal.x + diagonal.y + diagonal.z) * inverse.squared());
    Pull {
        acceleration: (spread * R::of(3.0) + e * (trace * 1.5 - along * 7.5 - m)) * inverse.squared(),
        potential: (trace * 0.5 - along * 1.5 - m) * inverse,
        softness: R::zero(),
    }
}

/// The masses' second moments, times `e`.
#[inline(always)]
pub fn spread_along<R: Real>(&Multipole { diagonal, across, .. }: &Multipole<R>, e: Vec3<R>) -> Vec3<R> {
    Vec3::new(
        diagonal.x * e.x + across.x * e.y + across.z * e.z,
        across.x * e.x + diagonal.y * e.y + across.y * e.z,
        across.z * e.x + across.y * e.y + diagonal.z * e.z,
    )
}

#[inline(always)]
pub fn add_pull<R: Real>(sum: &mut Pull<R>, pull: Pull<R>) {
    sum.acceleration += pull.acceleration;
    sum.potential += pull.potential;
    sum.softness += pull.softness;
}

/// Two sets of masses as one, by the parallel-axis rule.
#[inline(always)]
pub fn merge_multipoles<R: Real>(a: &Multipole<R>, b: &Multipole<R>) -> Multipole<R> {
    let (m, apart) = (a.m + b.m, b.centre - a.centre);
    let share = b.m / m.at_least(R::TINY);
    let Vec3 { x, y, z } = apart;
    Multipole {
        centre: a.centre + apart * share,
        m,
        diagonal: a.diagonal + b.diagonal + Vec3::new(x * x, y * y, z * z) * (a.m * share),
        across: a.across + b.across + Vec3::new(x * y, y * z, z * x) * (a.m * share),
    }
}

/// Whether masses that lie within `radius` of their centre may be taken as one from a distance.
#[inline(always)]
pub fn is_far<C: Coefficient>(method: &Method<C>, radius_squared: C, mut distance_squared: C) -> C::Mask {
    // The clouds' pull changes over a quarter of their radius, at any distance.
    if method.periodic_gravity {
        distance_squared = distance_squared.min((method.constants.cloud_radius * 0.25).squared());
    }
    radius_squared.below(method.constants.opening_angle.squared() * distance_squared)
}

#[inline(always)]
pub fn zeta<R: Real>(fluid: &Fluid<R>, softness: R) -> R {
    softness * fluid.inverse_rho * fluid.inverse_h * (-1.0 / 3.0)
}

/// One pair's share of the force that comes of softening lengths changing. It conserves energy.
#[inline(always)]
pub fn softening_force<R: Real>(a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    let of_a = a.zeta * (a.rho.squared() * pair.summed_ka) * pair.fa;
    let of_b = b.zeta * (b.rho.squared() * pair.summed_kb) * pair.fb;
    pair.e * ((of_a + of_b) * -0.5)
}
