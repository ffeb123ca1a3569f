//! Settings with named values, and the struct that holds a method's.

/// A setting with named values. The names are those of links, and of the WGSL constants.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];

    fn index(self) -> usize;

    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }

    fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|known| *known == name).map(|index| Self::ALL[index])
    }
}

impl Choice for bool {
    const ALL: &'static [Self] = &[false, true];
    const NAMES: &'static [&'static str] = &["0", "1"];

    fn index(self) -> usize {
        self.into()
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $crate::physics::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($text),+];

            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
pub(crate) use choice;

/// Declares `Method`. Each choice is set by the key of its own name, if there is one.
/// A value after `=` is the one that the fastest pair loops are compiled for.
macro_rules! method {
    ($($field:ident: $type:ty $(= $usual:expr)?,)+) => {
        /// The equations of a run.
        #[derive(Clone, Copy)]
        pub struct Method<C: Copy = f64> {
            pub dimensions: usize,
            $(pub $field: $type,)+
            pub constants: Constants<C>,
        }

        impl Method {
            /// With the first value of each choice.
            pub fn of(dimensions: usize, constants: Constants<f64>) -> Self {
                Self { dimensions, $($field: <$type>::ALL[0],)+ constants }
            }

            /// The same choices, with coefficients of another type.
            pub fn with_constants<C: Copy>(&self, constants: Constants<C>) -> Method<C> {
                Method { dimensions: self.dimensions, $($field: self.$field,)+ constants }
            }

            #[inline(always)]
            fn with_usual_choices(&self) -> Self {
                Self { $($($field: $usual,)?)+ ..*self }
            }

            #[inline(always)]
            fn chooses_like(&self, other: &Self) -> bool {
                $(self.$field == other.$field)&&+
            }
        }
    };
}
pub(super) use method;
