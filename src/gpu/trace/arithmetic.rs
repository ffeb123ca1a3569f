//! `Traced` as a `Real`. What is known while tracing is folded away, and that drops the loads of unused fields.
//! Formulas are always inlined, so these operations never are, which keeps the wasm module small.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub, SubAssign};

use super::{Condition, Form, GRAPH, Traced};
use crate::physics::{Coefficient, Real, TINY};

impl Traced {
    #[inline(never)]
    #[track_caller]
    fn unary(self, text: &'static str, fold: fn(f64) -> f64) -> Self {
        match self.number() {
            Some(number) => Self::of(fold(number)),
            None => Self::named(text, &[self]),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn binary(self, other: Self, text: &'static str, fold: fn(f64, f64) -> f64) -> Self {
        match self.number().zip(other.number()) {
            Some((a, b)) => Self::of(fold(a, b)),
            None => Self::named(text, &[self, other]),
        }
    }
}

/// An operator, with the `pattern => result` of each pair of known numbers that needs no operation.
macro_rules! operator {
    ($trait:ident, $method:ident, $text:literal, |$a:ident, $b:ident| $($known:pat => $result:expr,)+) => {
        impl $trait for Traced {
            type Output = Self;

            #[inline(never)]
            #[track_caller]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self, other);
                match (self.number(), other.number()) {
                    $($known => $result,)+
                    _ => self.binary(other, $text, f64::$method),
                }
            }
        }

        impl $trait<f64> for Traced {
            type Output = Self;

            #[inline(never)]
            #[track_caller]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    };
}

operator!(Add, add, "{} + {}", |a, b| (Some(0.0), _) => b, (_, Some(0.0)) => a,);
operator!(Sub, sub, "{} - {}", |a, b| (Some(0.0), _) => -b, (_, Some(0.0)) => a,);
operator!(Div, div, "{} / {}", |a, _b| (Some(0.0), _) | (_, Some(1.0)) => a,);
operator!(Mul, mul, "{} * {}", |a, b|
    (Some(0.0), _) | (_, Some(1.0)) => a,
    (_, Some(0.0)) | (Some(1.0), _) => b,
    (_, Some(-1.0)) => -a,
);

impl Neg for Traced {
    type Output = Self;

    #[inline(never)]
    #[track_caller]
    fn neg(self) -> Self {
        self.unary("-{}", f64::neg)
    }
}

impl AddAssign for Traced {
    #[track_caller]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Traced {
    #[track_caller]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Condition {
    fn known(is_so: bool) -> Self {
        Self(Traced::new(Form::Truth(is_so), &[], false))
    }

    /// `decisive` is the value of either side that is also the result.
    #[inline(never)]
    #[track_caller]
    fn joined(self, other: Self, text: &'static str, decisive: bool) -> Self {
        match (self.0.truth(), other.0.truth()) {
            (Some(is_so), _) if is_so == decisive => self,
            (_, Some(is_so)) if is_so != decisive => self,
            (None, None) => Self(Traced::named(text, &[self.0, other.0])),
            _ => other,
        }
    }
}

impl BitAnd for Condition {
    type Output = Self;

    #[track_caller]
    fn bitand(self, other: Self) -> Self {
        self.joined(other, "{} & {}", false)
    }
}

impl BitOr for Condition {
    type Output = Self;

    #[track_caller]
    fn bitor(self, other: Self) -> Self {
        self.joined(other, "{} | {}", true)
    }
}

impl Not for Condition {
    type Output = Self;

    #[inline(never)]
    #[track_caller]
    fn not(self) -> Self {
        match self.0.truth() {
            Some(is_so) => Self::known(!is_so),
            None => Self(Traced::named("!{}", &[self.0])),
        }
    }
}

impl Real for Traced {
    type Mask = Condition;
    type Coefficient = Self;
    const TINY: f64 = TINY;

    #[inline(never)]
    fn of(value: f64) -> Self {
        // Adding zero turns −0 into +0.
        Self::new(Form::Number((value + 0.0).to_bits()), &[], false)
    }

    fn splat(coefficient: Self) -> Self {
        coefficient
    }

    #[track_caller]
    fn sqrt(self) -> Self {
        self.unary("sqrt({})", f64::sqrt)
    }

    #[track_caller]
    fn abs(self) -> Self {
        self.unary("abs({})", f64::abs)
    }

    #[track_caller]
    fn floor(self) -> Self {
        self.unary("floor({})", f64::floor)
    }

    /// WGSL defines no power of zero.
    #[track_caller]
    fn pow(self, exponent: Self) -> Self {
        self.at_least(TINY).binary(exponent, "pow({}, {})", libm::pow)
    }

    #[track_caller]
    fn max(self, other: Self) -> Self {
        self.binary(other, "max({}, {})", f64::max)
    }

    #[track_caller]
    fn min(self, other: Self) -> Self {
        self.binary(other, "min({}, {})", f64::min)
    }

    #[inline(never)]
    #[track_caller]
    fn below(self, other: Self) -> Condition {
        match self.number().zip(other.number()) {
            Some((a, b)) => Condition::known(a < b),
            None => Condition(Self::named("{} < {}", &[self, other])),
        }
    }

    #[inline(never)]
    #[track_caller]
    fn select(mask: Condition, yes: Self, no: Self) -> Self {
        match mask.0.truth() {
            Some(false) => no,
            None if yes != no => Self::named("select({}, {}, {})", &[no, yes, mask.0]),
            _ => yes,
        }
    }

    /// Compares bits, as a GPU may assume that no number is NaN.
    #[track_caller]
    fn is_in_range(self) -> Condition {
        Condition(Self::named("(bitcast<u32>({}) & 0x7fffffffu) < bitcast<u32>(LARGEST_VALUE)", &[self]))
    }
}

impl Coefficient for Traced {
    #[inline(never)]
    fn is_zero(self) -> bool {
        self.number() == Some(0.0) || GRAPH.with_borrow(|graph| graph.zeros.contains(&self))
    }
}
