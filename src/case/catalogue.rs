//! The built-in problems, as the gallery and `psiwave list` show them.

use super::built_in::FIRST_PROBLEM;
pub use super::built_in::{PROBLEMS, source};
use super::equations::dimensions_of;
use super::problem::Problem;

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
    pub preset: String,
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
            preset: format!("?problem={name}&{}", problem.view.preset),
        })
        .collect()
}
