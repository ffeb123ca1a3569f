//! The built-in problems' files. `build.rs` lists `problems/`, so adding one touches only its own file.

use crate::Error;
use crate::error::{excerpt, suggestion};

/// The problem that a link opens when it names none.
pub const FIRST_PROBLEM: &str = "advection";
/// The `problem` of a case that carries its own problem file.
pub const CUSTOM: &str = "custom";

/// Each problem's name and file.
pub const PROBLEMS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/problems.rs"));

pub fn source(name: &str) -> Result<&'static str, Error> {
    let found = PROBLEMS.iter().find(|(known, _)| *known == name);
    found.map(|(_, source)| *source).ok_or_else(|| {
        let names = PROBLEMS.iter().map(|(name, _)| *name);
        let hint = match suggestion(name, names.clone()) {
            hint if hint.is_empty() => format!("; the problems are {}", names.collect::<Vec<_>>().join(", ")),
            hint => hint,
        };
        Error::setting("problem", format!("there is no problem \"{}\"{hint}", excerpt(name)))
    })
}
