//! The number type that formulas are written over: one `f64`, or a row of SIMD lanes.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub, SubAssign};

/// Guards a division. It is a normal `f32`, and far below any scale of a run in its `Frame`.
pub const TINY: f64 = 1e-30;

/// Only operations that IEEE 754 rounds exactly, so every platform gives the same bits.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;

    /// [`TINY`], or in double precision a number whose square is still normal.
    const TINY: f64;

    fn of(value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn floor(self) -> Self;
    /// Slow, and the same everywhere because it is `libm`'s.
    fn pow(self, exponent: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }

    // The hardware's own minimum and maximum differ between platforms on NaN and signed zero.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.below(other), other, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(other.below(self), other, self)
    }

    #[inline(always)]
    fn at_least(self, floor: f64) -> Self {
        self.max(Self::of(floor))
    }

    #[inline(always)]
    fn at_most(self, ceiling: f64) -> Self {
        self.min(Self::of(ceiling))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::of(1.0) / self
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    /// One where the mask is set, and zero elsewhere.
    #[inline(always)]
    fn indicator(mask: Self::Mask) -> Self {
        Self::select(mask, Self::of(1.0), Self::zero())
    }
}

impl Real for f64 {
    type Mask = bool;
    const TINY: f64 = 1e-120;

    fn of(value: f64) -> Self {
        value
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    fn abs(self) -> Self {
        f64::abs(self)
    }

    fn floor(self) -> Self {
        f64::floor(self)
    }

    fn pow(self, exponent: Self) -> Self {
        if exponent == 0.0 { 1.0 } else { libm::pow(self, exponent) }
    }

    fn below(self, other: Self) -> bool {
        self < other
    }

    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
