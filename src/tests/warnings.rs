//! The warnings of a high divergence error, and of a run that crawls.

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

#[test]
fn a_crawl_is_blamed_on_whatever_sets_the_step() {
    let crawl = |fields: &str, settings: &str| {
        let case = cube(2, fields, &format!("n=16 engine=cpu threads=1 t_end=100 {settings}"));
        block_on(block_on(Run::start(&case)).unwrap().crawl()).unwrap().unwrap_or_default()
    };
    let (calm, hot) = ("rho = 1\np = 1\nbx = 1", "rho = 1\np = 'if(hypot(x - 0.53, y - 0.53) < 0.02, 1e8, 1)'");
    let pushed = format!("{calm}\n[physics]\nacceleration = [1e9, 0]");
    for (fields, settings, cause) in [
        (calm, "ohmic=1e6", "ohmic=1000000 sets"),
        (calm, "ohmic=1e6 scheme=sharp", "ohmic=1000000 sets"),
        (calm, "ohmic=1e6 timesteps=individual", "ohmic=1000000 sets"),
        (calm, "ohmic=1e6 solver=grid", "ohmic=1000000 sets"),
        (calm, "ohmic=1 shear_viscosity=100", "shear_viscosity=100 sets"),
        (calm, "ohmic=1 shear_viscosity=100 solver=grid", "shear_viscosity=100 sets"),
        (calm, "overclean=500", "overclean=500 sets"),
        (calm, "overclean=500 solver=grid", "overclean=500 sets"),
        (hot, "ohmic=1", "Particle 137 sets"),
        (hot, "ohmic=1 solver=grid", "The cell at (0.531, 0.531) sets"),
        (&pushed, "", "The acceleration"),
        (&pushed, "solver=grid", "A force"),
    ] {
        let words = crawl(fields, settings);
        assert!(words.contains(cause), "{settings}: {words}");
    }
    for settings in ["courant=0.001", "courant=0.001 solver=grid"] {
        assert_eq!(crawl(calm, settings), "");
    }
}
