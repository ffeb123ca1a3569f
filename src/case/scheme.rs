//! A scheme is a set of defaults for other keys.

use super::keys::{Scheme, key};

/// Each key of a scheme, with its value in the thesis's and in the sharp one.
const PARTS: [(&str, [&str; 2]); 5] = [
    (key!(gradients), [key!(kernel), "matrix"]),
    (key!(slopes), ["0", "1"]),
    (key!(resistivity), ["gradient", "relative"]),
    (key!(cleaning_speed), ["global", "step"]),
    (key!(courant), ["0.2", "0.3"]),
];

impl Scheme {
    pub fn parts() -> impl Iterator<Item = &'static str> {
        PARTS.iter().map(|(key, _)| *key)
    }

    /// The value that this scheme gives `key`, if that is one of its parts.
    pub fn part(self, key: &str) -> Option<&'static str> {
        PARTS.iter().find(|(part, _)| *part == key).map(|(_, values)| values[self as usize])
    }

    /// Whether a problem's `own` default for a part stands in this scheme. It goes with the scheme that the problem
    /// has `named`, if any. It stands in the other too if it turns a term off or sets the step.
    pub fn keeps(self, key: &str, own: &str, named: Option<Self>) -> bool {
        named.is_none_or(|named| named == self) || key == key!(courant) || own.eq_ignore_ascii_case("none")
    }
}
