//! A cluster of particles at a time, as many as a vector holds. Each lane sums over its own
//! neighbours in list order, so the bits of a result depend neither on the instruction set nor
//! on the number of threads.

#[cfg(target_arch = "wasm32")]
use std::arch::wasm32::{self, v128};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use fearless_simd::prelude::*;

use crate::physics::Real;

/// The most lanes that any instruction set is given.
pub const MOST_LANES: usize = 16;

pub trait Lanes: Real<Coefficient = f64> + Send + Sync + 'static {
    /// `f32` or `f64`.
    type Number: Element;

    const LEN: usize;
    /// Whether to compile the sums a second time for the default method. The page spends no bytes on that
    /// for double precision, and a build for testing spends time only on the vectors that most tests run on.
    const IS_WORTH_SPECIALISING: bool;

    /// From and to `LEN` numbers, which need no alignment.
    fn load(numbers: &[Self::Number]) -> Self;
    fn store(&self, numbers: &mut [Self::Number]);
    fn numbers(&self) -> &[Self::Number];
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
pub(super) fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: a token has no bytes. `S` is either `Baseline`, or chosen in `cpu/mod.rs` from a
    // token that the processor has vouched for.
    unsafe { std::mem::zeroed() }
}

/// A vector of `fearless_simd`, as a [`Real`].
#[derive(Clone, Copy)]
pub struct Wide<S, T>(T, S);

/// The 128-bit vectors that every processor of this kind has.
#[cfg(target_arch = "x86_64")]
pub type Baseline = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
pub type Baseline = fearless_simd::Neon;
#[cfg(target_arch = "wasm32")]
pub type Baseline = fearless_simd::WasmSimd128;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "wasm32")))]
pub type Baseline = fearless_simd::Fallback;

pub type Narrow = Wide<Baseline, fearless_simd::f32x4<Baseline>>;

/// `f32` or `f64`.
pub trait Element: bytemuck::Pod + Into<f64> + Send + Sync {
    fn rounded(value: f64) -> Self;
}

impl Element for f32 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Element for f64 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}

pub trait Vector<S: Simd>: SimdFloat<S, Element: Element> {}

impl<S: Simd, T: SimdFloat<S, Element: Element>> Vector<S> for T {}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<S: Simd, T: Vector<S>> $trait for Wide<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self($trait::<T>::$method(self.0, other.0), token())
            }
        }

        impl<S: Simd, T: Vector<S>> $trait<f64> for Wide<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Simd, T: Vector<S>> Neg for Wide<S, T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, token())
    }
}

impl<S: Simd, T: Vector<S>> AddAssign for Wide<S, T> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd, T: Vector<S>> SubAssign for Wide<S, T> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<S: Simd, T: Vector<S>> Real for Wide<S, T> {
    type Mask = T::Mask;
    type Coefficient = f64;
    const TINY: f64 = if size_of::<T::Element>() == size_of::<f64>() { f64::TINY } else { crate::physics::TINY };

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self(T::splat(token(), T::Element::rounded(value)), token())
    }

    #[inline(always)]
    fn splat(coefficient: f64) -> Self {
        Self::of(coefficient)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), token())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs(), token())
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self(self.0.floor(), token())
    }

    #[inline(always)]
    fn pow(mut self, exponent: Self) -> Self {
        // Most of a barotropic gas is isothermal.
        if exponent.0.simd_eq(Self::zero().0).all_true() {
            return Self::of(1.0);
        }
        for lane in 0..T::LEN {
            self.set(lane, self.get(lane).pow(exponent.get(lane)));
        }
        self
    }

    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0), token())
    }

    // With the operands this way round, x86's own instructions are exactly the default's selection.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(other.0.max(self.0), token())
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(other.0.min(self.0), token())
    }

    // So are wasm's pseudo-maximum and pseudo-minimum, which `fearless_simd` does not offer.
    #[cfg(target_arch = "wasm32")]
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.extreme::<true>(other)
    }

    #[cfg(target_arch = "wasm32")]
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.extreme::<false>(other)
    }
}

#[cfg(target_arch = "wasm32")]
impl<S: Simd, T: Vector<S>> Wide<S, T> {
    #[inline(always)]
    fn extreme<const IS_MAX: bool>(mut self, other: Self) -> Self {
        let (ours, theirs) = ((&raw mut self.0).cast::<v128>(), (&raw const other.0).cast::<v128>());
        for part in 0..size_of::<T>() / size_of::<v128>() {
            // SAFETY: `part` lies within both vectors, which hold nothing but numbers.
            unsafe {
                let (a, b) = (ours.add(part).read_unaligned(), theirs.add(part).read_unaligned());
                ours.add(part).write_unaligned(match (size_of::<T::Element>(), IS_MAX) {
                    (4, true) => wasm32::f32x4_pmax(a, b),
                    (4, false) => wasm32::f32x4_pmin(a, b),
                    (_, true) => wasm32::f64x2_pmax(a, b),
                    (_, false) => wasm32::f64x2_pmin(a, b),
                });
            }
        }
        self
    }
}

impl<S: Simd, T: Vector<S>> Lanes for Wide<S, T> {
    type Number = T::Element;

    const LEN: usize = T::LEN;
    const IS_WORTH_SPECIALISING: bool = match (size_of::<T::Element>(), cfg!(quick_build)) {
        (4, true) if cfg!(target_arch = "x86_64") => T::LEN == if cfg!(avx512_engine) { 16 } else { 8 },
        (4, _) => true,
        (_, is_quick) => !is_quick && !cfg!(target_arch = "wasm32"),
    };

    #[inline(always)]
    fn load(numbers: &[Self::Number]) -> Self {
        Self(T::from_slice(token(), numbers), token())
    }

    #[inline(always)]
    fn store(&self, numbers: &mut [Self::Number]) {
        self.0.store_slice(numbers);
    }

    #[inline(always)]
    fn numbers(&self) -> &[Self::Number] {
        self.0.as_slice()
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> f64 {
        self.0.as_slice()[lane].into()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: f64) {
        self.0.as_mut_slice()[lane] = T::Element::rounded(value);
    }

    #[inline(always)]
    fn broadcast(&self, lane: usize) -> Self {
        Self(T::splat(token(), self.0.as_slice()[lane]), token())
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
    fn vectorise<U>(work: impl FnOnce() -> U) -> U {
        token::<S>().vectorize(work)
    }
}
