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

    /// The default that this scheme gives `key`, if any. A problem's own default, `of_problem`, goes with
    /// the problem's own scheme. It stands in the other too if it turns a term off or sets the step.
    pub fn default_of(self, key: &str, of_problem: Option<&str>, is_problems_scheme: bool) -> Option<&'static str> {
        let (_, values) = PARTS.iter().find(|(part, _)| *part == key)?;
        let stands = of_problem
            .is_some_and(|own| is_problems_scheme || key == key!(courant) || own.eq_ignore_ascii_case("none"));
        (!stands).then_some(values[self as usize])
    }
}
