//! The field in the plane as the curl of a potential A_z that each particle carries unchanged.
//!
//! A uniform background field has the potential B_x y − B_y x, which is not periodic. Particles
//! store A_z less that part, so the stored value changes as they cross the background field.

use super::{MethodOf, Real, Vec3};

#[inline(always)]
pub fn field_from_potential<R: Real>(method: &MethodOf<R>, gradient_az: Vec3<R>, bz: R) -> Vec3<R> {
    let constants = &method.constants;
    Vec3::new(gradient_az.y + constants.background_x, -gradient_az.x + constants.background_y, bz)
}

/// The rate of the stored part of A_z.
#[inline(always)]
pub fn potential_rate<R: Real>(method: &MethodOf<R>, v: Vec3<R>) -> R {
    v.x * method.constants.background_y - v.y * method.constants.background_x
}
