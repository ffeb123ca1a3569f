//! Structs made only of numbers, so that one definition serves a single particle (`f64`), a
//! cluster (SIMD lanes) and a GPU buffer (`f32`).

/// A struct seen as a flat sequence of numbers, in the order of its fields.
pub trait Record<R>: Sized {
    const NAME: &'static str;
    const LEN: usize;

    fn from_fn(next: &mut impl FnMut() -> R) -> Self;
    fn for_each(&self, visit: &mut impl FnMut(&R));
    fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut R));

    /// Each field's name, and how many numbers it holds.
    fn fields() -> Vec<(&'static str, usize)>;
    /// Each number's name, such as `v.x`.
    fn paths() -> Vec<String>;

    #[inline(never)]
    fn numbers(&self) -> Vec<R>
    where
        R: Copy,
    {
        let mut numbers = Vec::with_capacity(Self::LEN);
        self.for_each(&mut |number| push(&mut numbers, *number));
        numbers
    }

    #[inline(never)]
    fn from_numbers(numbers: &[R]) -> Self
    where
        R: Copy,
    {
        let mut numbers = numbers[..Self::LEN].iter();
        Self::from_fn(&mut || *numbers.next().expect("a number for each of the record's"))
    }

    #[inline(always)]
    fn zeroed() -> Self
    where
        R: super::Real,
    {
        let zero = R::zero();
        Self::from_fn(&mut || zero)
    }
}

/// Inlined for each number of each record, this would swell the wasm module.
#[inline(never)]
fn push<R>(numbers: &mut Vec<R>, number: R) {
    numbers.push(number);
}

pub fn within(field: &str, paths: Vec<String>) -> Vec<String> {
    paths.iter().map(|path| format!("{field}.{path}")).collect()
}

/// Declares a [`Record`]. A field is a number, or another record where a type is named.
macro_rules! record {
    (@type $R:ident) => { $R };
    (@type $R:ident $inner:ident) => { $inner<$R> };
    (@len $R:ident) => { 1 };
    (@len $R:ident $inner:ident) => { <$inner<$R> as $crate::physics::Record<$R>>::LEN };
    (@paths $R:ident $field:ident) => { vec![stringify!($field).to_owned()] };
    (@paths $R:ident $field:ident $inner:ident) => {
        $crate::physics::record::within(stringify!($field), <$inner<$R> as $crate::physics::Record<$R>>::paths())
    };
    (@next $f:ident) => { $f() };
    (@next $f:ident $inner:ident) => { $crate::physics::Record::from_fn($f) };
    (@visit $how:ident $f:ident $field:expr) => { $f($field) };
    (@visit $how:ident $f:ident $field:expr, $inner:ident) => { $inner::$how($field, $f) };
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident $(: $inner:ident)?,)+ }) => {
        $(#[$doc])*
        pub struct $name<R> {
            $($(#[$field_doc])* pub $field: $crate::physics::record!(@type R $($inner)?),)+
        }

        impl<R: Copy> Copy for $name<R> {}

        impl<R: Copy> Clone for $name<R> {
            #[inline(always)]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<R> $name<R> {
            #[allow(dead_code, reason = "not every record changes its number type")]
            #[inline(always)]
            pub fn map<U>(&self, f: &mut impl FnMut(&R) -> U) -> $name<U> {
                $name { $($field: $crate::physics::record!(@visit map f &self.$field $(, $inner)?),)+ }
            }
        }

        impl<R> $crate::physics::Record<R> for $name<R> {
            const NAME: &'static str = stringify!($name);
            const LEN: usize = 0 $(+ $crate::physics::record!(@len R $($inner)?))+;

            #[inline(always)]
            fn from_fn(next: &mut impl FnMut() -> R) -> Self {
                Self { $($field: $crate::physics::record!(@next next $($inner)?),)+ }
            }

            #[inline(always)]
            fn for_each(&self, visit: &mut impl FnMut(&R)) {
                $($crate::physics::record!(@visit for_each visit &self.$field $(, $inner)?);)+
            }

            #[inline(always)]
            fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut R)) {
                $($crate::physics::record!(@visit for_each_mut visit &mut self.$field $(, $inner)?);)+
            }

            fn fields() -> Vec<(&'static str, usize)> {
                vec![$((stringify!($field), $crate::physics::record!(@len R $($inner)?)),)+]
            }

            fn paths() -> Vec<String> {
                [$($crate::physics::record!(@paths R $field $($inner)?)),+].concat()
            }
        }
    };
}

pub(crate) use record;
