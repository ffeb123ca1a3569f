//! The number type that formulas are written over: one `f64`, a row of SIMD lanes, or an expression for the GPU.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub, SubAssign};

/// Guards a division. It is a normal `f32`, and far below any scale of a run in its `Frame`.
pub const TINY: f64 = 1e-30;

/// Beyond this, single precision is about to overflow.
pub const LARGEST_VALUE: f64 = 1e30;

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
    + Div<f64, Output = Self>
    + Add<<Self as Real>::Coefficient, Output = Self>
    + Sub<<Self as Real>::Coefficient, Output = Self>
    + Mul<<Self as Real>::Coefficient, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;
    type Coefficient: Coefficient;

    /// [`TINY`], or in double precision a number whose square is still normal.
    const TINY: f64;

    fn of(value: f64) -> Self;
    fn splat(coefficient: Self::Coefficient) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn floor(self) -> Self;
    /// Slow, and the same everywhere because it is `libm`'s.
    fn pow(self, exponent: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    #[inline(always)]
    #[track_caller]
    fn zero() -> Self {
        Self::of(0.0)
    }

    // The hardware's own minimum and maximum differ between platforms on NaN and signed zero.
    #[inline(always)]
    #[track_caller]
    fn max(self, other: Self) -> Self {
        Self::select(self.below(other), other, self)
    }

    #[inline(always)]
    #[track_caller]
    fn min(self, other: Self) -> Self {
        Self::select(other.below(self), other, self)
    }

    #[inline(always)]
    #[track_caller]
    fn at_least(self, floor: f64) -> Self {
        self.max(Self::of(floor))
    }

    #[inline(always)]
    #[track_caller]
    fn at_most(self, ceiling: f64) -> Self {
        self.min(Self::of(ceiling))
    }

    #[inline(always)]
    #[track_caller]
    fn recip(self) -> Self {
        Self::of(1.0) / self
    }

    #[inline(always)]
    #[track_caller]
    fn squared(self) -> Self {
        self * self
    }

    /// One where the mask is set, and zero elsewhere.
    #[inline(always)]
    #[track_caller]
    fn indicator(mask: Self::Mask) -> Self {
        Self::select(mask, Self::of(1.0), Self::zero())
    }

    /// Whether a size is below [`LARGEST_VALUE`]. False for NaN as well.
    #[inline(always)]
    #[track_caller]
    fn is_in_range(self) -> Self::Mask {
        self.below(Self::of(LARGEST_VALUE))
    }
}

/// A number that is the same for every particle, such as γ or the time step. The GPU reads it from a buffer.
pub trait Coefficient: Real<Coefficient = Self> {
    /// For deciding whether a term is there at all. A formula that computed with it would bake it into a shader.
    fn is_zero(self) -> bool;
}

impl Coefficient for f64 {
    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0.0
    }
}

impl Real for f64 {
    type Mask = bool;
    type Coefficient = Self;
    const TINY: f64 = 1e-120;

    fn of(value: f64) -> Self {
        value
    }

    fn splat(coefficient: Self) -> Self {
        coefficient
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
