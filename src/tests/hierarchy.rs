//! Sub-cycles and projection, where particles take steps of their own, and the projection's warm start.

use super::*;
use crate::physics::individual_steps::{span_due, turns_taken};

/// A magnetised explosion, whose steps differ sixteenfold or more.
const BLAST: &str = "rho = 1\nbx = 0.3\np = \"if((x - 0.5)^2 + (y - 0.5)^2 < 0.006, 100, 0.01)\"";

fn history_of(case: &Case, end: f64) -> impl Fn(&str) -> Vec<f64> + use<> {
    let mut run = block_on(Run::start(case)).unwrap();
    block_on(run.run_to(end)).unwrap();
    let history = block_on(run.history()).unwrap();
    move |column| history.column(column).unwrap()
}

fn last(values: Vec<f64>) -> f64 {
    values[values.len() - 1]
}

#[test]
fn every_particle_cleans_for_a_whole_sub_cycle_in_steps_that_it_can_bear() {
    let taken =
        |steps: f64| (0..8).map(|turn| turns_taken(steps.recip(), span_due(turn).into(), 8.0)).collect::<Vec<_>>();
    assert_eq!(taken(1.5), [1.0; 8]);
    assert_eq!(taken(2.0), [0.0, 2.0, 0.0, 2.0, 0.0, 2.0, 0.0, 2.0]);
    assert_eq!(taken(7.0), [0.0, 0.0, 4.0, 0.0, 0.0, 0.0, 4.0, 0.0]);
    assert_eq!(taken(99.0), [0.0, 0.0, 0.0, 0.0, 8.0, 0.0, 0.0, 0.0]);
}

#[test]
fn sub_cycles_clean_as_well_with_individual_steps_as_with_one() {
    for settings in
        ["cleaning_speed=local engine=cpu", "scheme=sharp engine=cpu", "cleaning_speed=local engine=gpu n=20"]
    {
        let [plain, cycled, shared] = ["timesteps=individual", "timesteps=individual subcycles=6", "subcycles=6"]
            .map(|more| history_of(&cube(2, BLAST, &format!("n=32 viscosity=fixed {settings} {more}")), 0.03));
        assert!(largest(cycled("substeps")) >= 8.0 && largest(cycled("iterations")) == 5.0, "{settings}");
        let [plain_error, error, shared_error] = [&plain, &cycled, &shared].map(|run| last(run("divb_mean")));
        assert!(
            error < 0.6 * plain_error && error < 2.0 * shared_error,
            "{error} {plain_error} {shared_error} {settings}"
        );
    }
}

#[test]
fn sub_cycles_that_are_taken_in_turns_make_no_energy() {
    for settings in ["cleaning_speed=local sigma=0.05", "scheme=sharp"] {
        let case =
            cube(2, BLAST, &format!("n=32 viscosity=fixed timesteps=individual engine=cpu subcycles=200 {settings}"));
        let run = history_of(&case, 0.02);
        assert!(largest(run("psi_energy")) < 1e-3 * run("magnetic")[0], "{settings}: {:?}", run("psi_energy"));
    }
}

#[test]
fn projection_between_synchronisations_lowers_the_energy_and_leaves_the_inactive_alone() {
    for engine in ENGINES {
        let case = cube(2, BLAST, &format!("n=24 viscosity=fixed timesteps=individual cleaning=projection {engine}"));
        let mut run = block_on(Run::start(&case)).unwrap();
        block_on(run.advance(f64::MAX, 2)).unwrap();
        let plan = Plan::of(&case);
        let (substep, evaluation) = (plan.substep(), plan.evaluation().len() + 1);
        run_all(&mut *run.engine, &[&[Pass::Aim(9.0), Pass::BeginStep][..], &substep, &substep[..evaluation]].concat());
        let before = block_on(run.engine.download()).unwrap();
        run_all(&mut *run.engine, &substep[evaluation..]);
        let after = block_on(run.engine.download()).unwrap().particles;
        let changes = || before.particles.iter().zip(&after).zip(&before.scratch);
        let change = |inactive: bool| {
            let some = changes().filter(|(_, scratch)| (scratch.remaining > 0.5) == inactive);
            largest(some.map(|((before, after), _)| (after.b - before.b).length()))
        };
        assert!(change(true) == 0.0 && change(false) > 1e-5, "{engine}: {}", change(false));
        let gain = changes().map(|((a, after), _)| a.m / a.rho * (after.b - a.b).dot(after.b + a.b));
        assert!(gain.sum::<f64>() < 0.0, "{engine}");
    }
}

#[test]
fn a_warm_start_reaches_the_same_tolerance_in_fewer_iterations() {
    let [cold, warm] = [0, 1].map(|is_warm| {
        let words = "orszag-tang n=32 scheme=sharp cleaning=projection projection_tolerance=0.001 engine=cpu";
        history_of(&case(&format!("{words} warm_start={is_warm}")), 0.4)
    });
    assert!(largest(warm("error_mean")) < 1e-3 && largest(warm("psi_energy")) == 0.0);
    assert!(last(warm("total_iterations")) < 0.7 * last(cold("total_iterations")));
    assert!((last(warm("magnetic")) / last(cold("magnetic")) - 1.0).abs() < 0.01);
}
