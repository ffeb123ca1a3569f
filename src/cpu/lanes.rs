//! Eight particles at a time. Each lane sums over its own neighbours in list order, so the bits
//! of a result depend neither on the instruction set nor on the number of threads.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, mask32x8, mask64x8};

use crate::physics::Real;

pub const LANES: usize = 8;

pub trait Lanes: Real + Send + Sync + 'static {
    fn get(&self, lane: usize) -> f64;
    fn set(&mut self, lane: usize, value: f64);
    /// One lane's value in every lane.
    fn broadcast(&self, lane: usize) -> Self;
    /// Bit i is lane i of the mask.
    fn bits(mask: Self::Mask) -> u32;
    fn smallest(self) -> f64;
    fn largest(self) -> f64;
    /// Runs `work` with the instruction set enabled. Only inlined code benefits, hence the
    /// `#[inline(always)]` on every formula and closure that a pass uses.
    fn vectorise<T>(work: impl FnOnce() -> T) -> T;
}

/// The lanes that are set in `bits`, in rising order.
#[inline(always)]
pub fn set_lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Formulas need constants such as `R::of(0.5)` where no proof of the instruction set is at hand.
#[inline(always)]
fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: a token has no bytes. `cpu::build` is the only place that chooses `S`, and it does
    // so from a token that the processor has vouched for.
    unsafe { std::mem::zeroed() }
}

macro_rules! operator {
    ($name:ident, $trait:ident, $method:ident) => {
        impl<S: Simd> $trait for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $trait<f64> for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    };
}

macro_rules! lanes {
    ($name:ident, $element:ty, $vector:ident, $mask:ident) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name<S: Simd>($vector<S>);

        operator!($name, Add, add);
        operator!($name, Sub, sub);
        operator!($name, Mul, mul);
        operator!($name, Div, div);

        impl<S: Simd> Neg for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl<S: Simd> AddAssign for $name<S> {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl<S: Simd> SubAssign for $name<S> {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl<S: Simd> Real for $name<S> {
            type Mask = $mask<S>;

            #[inline(always)]
            fn of(value: f64) -> Self {
                Self($vector::splat(token(), value as $element))
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }

            #[inline(always)]
            fn abs(self) -> Self {
                Self(self.0.abs())
            }

            #[inline(always)]
            fn below(self, other: Self) -> Self::Mask {
                self.0.simd_lt(other.0)
            }

            #[inline(always)]
            fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
                Self(mask.select(yes.0, no.0))
            }
        }

        impl<S: Simd> Lanes for $name<S> {
            #[inline(always)]
            fn get(&self, lane: usize) -> f64 {
                self.0.as_slice()[lane].into()
            }

            #[inline(always)]
            fn set(&mut self, lane: usize, value: f64) {
                self.0.as_mut_slice()[lane] = value as $element;
            }

            #[inline(always)]
            fn broadcast(&self, lane: usize) -> Self {
                Self($vector::splat(token(), self.0.as_slice()[lane]))
            }

            #[inline(always)]
            fn bits(mask: Self::Mask) -> u32 {
                mask.to_bitmask() as u32
            }

            #[inline(always)]
            fn smallest(self) -> f64 {
                self.0.reduce_min().into()
            }

            #[inline(always)]
            fn largest(self) -> f64 {
                self.0.reduce_max().into()
            }

            #[inline(always)]
            fn vectorise<T>(work: impl FnOnce() -> T) -> T {
                token::<S>().vectorize(work)
            }
        }
    };
}

lanes!(Single, f32, f32x8, mask32x8);
lanes!(Double, f64, f64x8, mask64x8);
