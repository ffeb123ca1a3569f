//! The built-in problems. `build.rs` lists `problems/`, so adding one touches only its own file.

use super::problem::Problem;
use crate::Error;
use crate::error::{excerpt, suggestion};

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

/// A built-in problem.
#[derive(Clone, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProblemSummary {
    pub name: String,
    pub title: String,
    pub summary: String,
    /// The link that shows it best.
    pub opening: String,
}

/// The built-in problems, in the order of the gallery.
pub fn problems() -> Vec<ProblemSummary> {
    let parsed = PROBLEMS
        .iter()
        .map(|(name, source)| (name, Problem::parse(source).expect("tests open every built-in problem")));
    let mut problems: Vec<_> = parsed.collect();
    problems.sort_by_key(|(_, problem)| problem.order);
    problems
        .into_iter()
        .map(|(name, problem)| ProblemSummary {
            name: (*name).into(),
            title: problem.title,
            summary: problem.summary,
            opening: format!("?problem={name}&{}", problem.view.opening),
        })
        .collect()
}
