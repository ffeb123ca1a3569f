//! A patch of a disc, with the background shear taken out of v (Hawley & Balbus 1992). x is radial,
//! y vertical, and the third component azimuthal, so the box is plainly periodic.

use super::{MethodOf, Real, Vec3};

/// The Coriolis and tidal acceleration.
#[inline(always)]
pub fn orbital_force<R: Real>(method: &MethodOf<R>, v: Vec3<R>) -> Vec3<R> {
    let (orbit, shear) = (method.constants.orbit, method.constants.shear);
    Vec3::new(v.z * (orbit * 2.0), R::zero(), v.x * ((shear - 2.0) * orbit))
}

/// dB/dt from the shear, which winds a radial field into an azimuthal one.
#[inline(always)]
pub fn orbital_winding<R: Real>(method: &MethodOf<R>, b: Vec3<R>) -> Vec3<R> {
    Vec3::new(R::zero(), R::zero(), b.x * (-method.constants.shear * method.constants.orbit))
}
