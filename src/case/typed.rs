//! Makes types of the keys' declarations, so that a misspelt key does not compile.

use crate::physics::Choice;

/// The type of a key's value.
pub trait FromKey {
    /// `text` has passed the key's `Kind`. Its numbers are divided by `unit`, which gives code units.
    fn read(text: &str, unit: f64) -> Self;
}

const CHECKED: &str = "the key's kind allows only values of its type";

impl<C: Choice> FromKey for C {
    fn read(text: &str, _: f64) -> Self {
        C::named(text).expect(CHECKED)
    }
}

impl FromKey for u32 {
    fn read(text: &str, _: f64) -> Self {
        text.parse().expect(CHECKED)
    }
}

impl FromKey for f64 {
    fn read(text: &str, unit: f64) -> Self {
        text.parse::<f64>().expect(CHECKED) / unit
    }
}

impl FromKey for Option<f64> {
    fn read(text: &str, unit: f64) -> Self {
        (text != "off").then(|| f64::read(text, unit))
    }
}

impl<const N: usize> FromKey for Option<[f64; N]> {
    fn read(text: &str, unit: f64) -> Self {
        let numbers = || text.split(':').map(|number| f64::read(number, unit)).collect::<Vec<_>>();
        (text != "auto").then(|| numbers().try_into().expect(CHECKED))
    }
}

impl FromKey for String {
    fn read(text: &str, _: f64) -> Self {
        text.into()
    }
}

/// Declares `KEYS`, `key!` and `Values`. A key's value goes to the field of its name: in `Values` if it is given a
/// type, and in `Method` or `Constants` if it is `in method` or `in constants`.
macro_rules! keys {
    ($($group:ident { $(
        $name:ident $(in $home:ident)? $(: $type:ty)? = $default:literal, $kind:expr, $label:literal, $help:literal
        $(, needs $($need:ident)+)?;
    )+ })+) => {
        pub static KEYS: &[Key] = &[$($(Key {
            name: stringify!($name),
            group: Group::$group,
            kind: $kind,
            default: $default,
            label: $label,
            help: $help,
            needs: &[$($(Need::$need),+)?],
        },)+)+];

        /// A key's name, as an expression or a pattern.
        macro_rules! key {
            $($(($name) => { stringify!($name) };)+)+
        }
        pub(crate) use key;

        /// The keys that are no part of the method, in code units.
        #[derive(Clone)]
        pub struct Values {
            $($($(pub $name: $type,)?)+)+
        }

        impl Values {
            /// Also gives the method, as far as keys set it. `given` has each key's text, and the size of its unit.
            pub(super) fn read<'a>(dimensions: usize, given: impl Fn(&str) -> (&'a str, f64)) -> (Self, Method) {
                fn read<T: FromKey>((text, unit): (&str, f64)) -> T {
                    T::read(text, unit)
                }
                struct Homes {
                    method: Method,
                    constants: Constants<f64>,
                }
                let constants = Constants::zeroed();
                let mut homes = Homes { method: Method::of(dimensions, constants), constants };
                $($($(homes.$home.$name = read(given(stringify!($name)));)?)+)+
                let values = Self { $($($($name: read::<$type>(given(stringify!($name))),)?)+)+ };
                (values, Method { constants: homes.constants, ..homes.method })
            }
        }
    };
}
pub(super) use keys;
