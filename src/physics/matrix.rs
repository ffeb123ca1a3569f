//! 3×3 matrices over any [`Real`]. Products leave out the third axis where the problem lacks it.

use super::{MethodOf, Real, Vec3, record};

record! {
    /// (xx, yy, zz) and (xy, yz, zx).
    Symmetric { diagonal: Vec3, across: Vec3, }
}

record! {
    /// How a vector changes along each axis.
    Gradient { x: Vec3, y: Vec3, z: Vec3, }
}

#[inline(always)]
pub fn trace<R: Real>(matrix: &Symmetric<R>) -> R {
    matrix.diagonal.x + matrix.diagonal.y + matrix.diagonal.z
}

/// The inverse, times the determinant.
#[inline(always)]
pub fn adjugate<R: Real>(&Symmetric { diagonal: d, across: a }: &Symmetric<R>) -> Symmetric<R> {
    Symmetric {
        diagonal: Vec3::new(d.y * d.z - a.y * a.y, d.z * d.x - a.z * a.z, d.x * d.y - a.x * a.x),
        across: Vec3::new(a.y * a.z - a.x * d.z, a.z * a.x - a.y * d.x, a.x * a.y - a.z * d.y),
    }
}

#[inline(always)]
pub fn determinant_of<R: Real>(matrix: &Symmetric<R>) -> R {
    let minors = adjugate(matrix);
    matrix.diagonal.x * minors.diagonal.x + matrix.across.x * minors.across.x + matrix.across.z * minors.across.z
}

#[inline(always)]
pub fn scaled<R: Real>(matrix: &Symmetric<R>, factor: R) -> Symmetric<R> {
    Symmetric { diagonal: matrix.diagonal * factor, across: matrix.across * factor }
}

/// The matrix times a vector that lies along the problem's axes.
#[inline(always)]
pub fn times<R: Real>(
    method: &MethodOf<R>,
    &Symmetric { diagonal: d, across: a }: &Symmetric<R>,
    e: Vec3<R>,
) -> Vec3<R> {
    let (x, y) = (d.x * e.x + a.x * e.y, a.x * e.x + d.y * e.y);
    if method.dimensions < 3 {
        return Vec3::new(x, y, R::zero());
    }
    Vec3::new(x + a.z * e.z, y + a.y * e.z, a.z * e.x + a.y * e.y + d.z * e.z)
}

/// eᵀ M e
#[inline(always)]
pub fn quadratic<R: Real>(method: &MethodOf<R>, &Symmetric { diagonal: d, across: a }: &Symmetric<R>, e: Vec3<R>) -> R {
    let in_plane = d.x * (e.x * e.x) + d.y * (e.y * e.y) + a.x * (e.x * e.y * 2.0);
    if method.dimensions < 3 {
        return in_plane;
    }
    in_plane + d.z * (e.z * e.z) + a.y * (e.y * e.z * 2.0) + a.z * (e.z * e.x * 2.0)
}

/// Adds the outer product of two parallel vectors.
#[inline(always)]
pub fn add_moment<R: Real>(method: &MethodOf<R>, sum: &mut Symmetric<R>, weight: Vec3<R>, offset: Vec3<R>) {
    sum.diagonal.x += weight.x * offset.x;
    sum.diagonal.y += weight.y * offset.y;
    sum.across.x += weight.x * offset.y;
    if method.dimensions == 3 {
        sum.diagonal.z += weight.z * offset.z;
        sum.across.y += weight.y * offset.z;
        sum.across.z += weight.z * offset.x;
    }
}

#[inline(always)]
pub fn add_gradient<R: Real>(method: &MethodOf<R>, sum: &mut Gradient<R>, weight: Vec3<R>, jump: Vec3<R>) {
    sum.x += jump * weight.x;
    sum.y += jump * weight.y;
    if method.dimensions == 3 {
        sum.z += jump * weight.z;
    }
}

/// The vector's change over `offset`.
#[inline(always)]
pub fn change_over<R: Real>(method: &MethodOf<R>, gradient: &Gradient<R>, offset: Vec3<R>) -> Vec3<R> {
    let in_plane = gradient.x * offset.x + gradient.y * offset.y;
    if method.dimensions < 3 { in_plane } else { in_plane + gradient.z * offset.z }
}

/// The matrix times the gradient of each of the vector's components.
#[inline(always)]
pub fn times_gradient<R: Real>(method: &MethodOf<R>, matrix: &Symmetric<R>, gradient: &Gradient<R>) -> Gradient<R> {
    let Symmetric { diagonal: d, across: a } = *matrix;
    Gradient {
        x: change_over(method, gradient, Vec3::new(d.x, a.x, a.z)),
        y: change_over(method, gradient, Vec3::new(a.x, d.y, a.y)),
        z: change_over(method, gradient, Vec3::new(a.z, a.y, d.z)),
    }
}

#[inline(always)]
pub fn divergence_of<R: Real>(&Gradient { x, y, z }: &Gradient<R>) -> R {
    x.x + y.y + z.z
}

#[inline(always)]
pub fn curl_of<R: Real>(&Gradient { x, y, z }: &Gradient<R>) -> Vec3<R> {
    Vec3::new(y.z - z.y, z.x - x.z, x.y - y.x)
}

/// The symmetric part.
#[inline(always)]
pub fn strain_of<R: Real>(&Gradient { x, y, z }: &Gradient<R>) -> Symmetric<R> {
    Symmetric { diagonal: Vec3::new(x.x, y.y, z.z), across: Vec3::new(x.y + y.x, y.z + z.y, z.x + x.z) * R::of(0.5) }
}

/// The Frobenius norm.
#[inline(always)]
pub fn norm_of<R: Real>(&Gradient { x, y, z }: &Gradient<R>) -> R {
    let squares = Vec3::new(x.x, y.x, z.x).length_squared() + Vec3::new(x.y, y.y, z.y).length_squared();
    (squares + Vec3::new(x.z, y.z, z.z).length_squared()).sqrt()
}
