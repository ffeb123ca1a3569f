//! The warning of a high divergence error.

use super::*;
use crate::simulation::warnings::{has_lasting_error, of_divergence};

/// Whether the page would warn at each row of the history, and the words for the whole run.
fn watched(settings: &str) -> (Vec<bool>, String) {
    let disc = "if((x - 0.5)^2 + (y - 0.5)^2 < 0.1, 0.01, 0)";
    let case = cube(2, &format!("rho = 1\np = 1\nbx = \"{disc}\""), &format!("engine=cpu {settings}"));
    let mut run = block_on(Run::start(&case)).unwrap();
    block_on(run.advance(f64::MAX, 150)).unwrap();
    let warns = (1..=run.rows.len()).map(|count| has_lasting_error(&run.rows[..count])).collect();
    (warns, of_divergence(&run.rows, case.written()).unwrap())
}

#[test]
fn an_error_that_is_cleaned_away_is_told_from_one_that_lasts() {
    let (warns, words) = watched("");
    assert!(!warns.contains(&true) && words.contains("from t = 0 to") && words.contains("has fallen to"), "{words}");
    let (warns, words) = watched("frozen=1 cleaning=none");
    assert!(!warns[0] && warns[warns.len() - 1] && words.contains("passed 0.1 at t = 0"), "{words}");
}
