//! Records that are merged over all particles or cells.

use super::{Real, Record};

/// Its first `SUMS` numbers are added up. Of the rest, which are never negative, the largest is taken.
pub trait Reduction<R>: Record<R> + Copy {
    const SUMS: usize;
    /// The same in double precision.
    type Total: Reduction<f64> + Send;

    fn merge(self, other: Self) -> Self;
    fn total(&self, pick: &mut impl FnMut(&R) -> f64) -> Self::Total;
}

/// Declares a [`Reduction`].
macro_rules! reduction {
    (
        $(#[$doc:meta])* $name:ident {
            $(sums { $($(#[$sum_doc:meta])* $sum:ident $(: $inner:ident)?,)+ })?
            $(maxima { $($(#[$maximum_doc:meta])* $maximum:ident,)+ })?
        }
    ) => {
        $crate::physics::record! {
            $(#[$doc])*
            $name { $($($(#[$sum_doc])* $sum $(: $inner)?,)+)? $($($(#[$maximum_doc])* $maximum,)+)? }
        }

        impl<R: $crate::physics::Real> $crate::physics::Reduction<R> for $name<R> {
            const SUMS: usize = 0 $($(+ $crate::physics::record!(@len R $($inner)?))+)?;
            type Total = $name<f64>;

            #[inline(always)]
            fn merge(self, other: Self) -> Self {
                Self { $($($sum: self.$sum + other.$sum,)+)? $($($maximum: self.$maximum.max(other.$maximum),)+)? }
            }

            fn total(&self, pick: &mut impl FnMut(&R) -> f64) -> $name<f64> {
                self.map(pick)
            }
        }
    };
}
pub(crate) use reduction;

/// What a pass gives that merges nothing.
impl<R> Record<R> for () {
    const NAME: &'static str = "";
    const LEN: usize = 0;

    fn from_fn(_: &mut impl FnMut() -> R) {}
    fn for_each(&self, _: &mut impl FnMut(&R)) {}
    fn for_each_mut(&mut self, _: &mut impl FnMut(&mut R)) {}

    fn fields() -> Vec<(&'static str, usize)> {
        Vec::new()
    }

    fn paths() -> Vec<String> {
        Vec::new()
    }
}

impl<R: Real> Reduction<R> for () {
    const SUMS: usize = 0;
    type Total = ();

    fn merge(self, (): Self) {}
    fn total(&self, _: &mut impl FnMut(&R) -> f64) {}
}
