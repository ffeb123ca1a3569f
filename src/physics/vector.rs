//! Three-vectors over any [`Real`]. glam has none whose components are SIMD lanes.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use glam::DVec3;

use super::{Real, record};

record! {
    /// A position, velocity or field.
    Vec3 { x, y, z, }
}

impl<R: Real> Vec3<R> {
    #[inline(always)]
    pub fn new(x: R, y: R, z: R) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn of(vector: DVec3) -> Self {
        Self::new(R::of(vector.x), R::of(vector.y), R::of(vector.z))
    }

    #[inline(always)]
    pub fn splat(vector: Vec3<R::Coefficient>) -> Self {
        Self::new(R::splat(vector.x), R::splat(vector.y), R::splat(vector.z))
    }

    #[inline(always)]
    pub fn along(self, axis: usize) -> R {
        [self.x, self.y, self.z][axis]
    }

    #[inline(always)]
    #[track_caller]
    pub fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        Self::new(R::select(mask, yes.x, no.x), R::select(mask, yes.y, no.y), R::select(mask, yes.z, no.z))
    }

    #[inline(always)]
    #[track_caller]
    pub fn dot(self, other: Self) -> R {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    #[track_caller]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    #[inline(always)]
    #[track_caller]
    pub fn length_squared(self) -> R {
        self.dot(self)
    }

    #[inline(always)]
    #[track_caller]
    pub fn length(self) -> R {
        self.length_squared().sqrt()
    }
}

impl From<Vec3<f64>> for DVec3 {
    fn from(vector: Vec3<f64>) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}

impl<R: Real> Add for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    #[track_caller]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<R: Real> Sub for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    #[track_caller]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<R: Real> Mul<R> for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    #[track_caller]
    fn mul(self, factor: R) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl<R: Real> AddAssign for Vec3<R> {
    #[inline(always)]
    #[track_caller]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<R: Real> SubAssign for Vec3<R> {
    #[inline(always)]
    #[track_caller]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
