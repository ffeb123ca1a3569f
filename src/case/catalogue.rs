//! The built-in problems. `build.rs` lists `problems/`, so adding one touches only its own file.

use super::FIRST_PROBLEM;
use super::equations::dimensions_of;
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
#[serde(rename_all = "camelCase")]
pub struct ProblemSummary {
    pub name: String,
    pub title: String,
    pub summary: String,
    /// Its heading in the gallery.
    pub group: String,
    /// Where in the sky it happens.
    pub sky: String,
    pub dimensions: usize,
    /// Whether the page opens with it.
    pub is_first: bool,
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
            dimensions: dimensions_of(&problem).expect("tests open every built-in problem"),
            is_first: *name == FIRST_PROBLEM,
            group: problem.group,
            sky: problem.note.sky,
            title: problem.title,
            summary: problem.summary,
            opening: format!("?problem={name}&{}", problem.view.opening),
        })
        .collect()
}
