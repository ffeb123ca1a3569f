//! Individual time steps: their ticks, and the limiter that wakes inactive neighbours.

use super::*;
use crate::physics::individual_steps::{TICKS, ticks_allowed};
use crate::simulation::advance::Goal;

#[test]
fn a_step_is_the_longest_power_of_two_that_is_stable_and_in_time_with_the_others() {
    let allowed = |ticks: f64, tick: u32, is_new: bool| ticks_allowed(ticks.recip(), tick.into(), is_new);
    assert_eq!([allowed(100.0, 0, true), allowed(100.0, 256, true), allowed(100.0, 24, true)], [64.0, 64.0, 8.0]);
    assert_eq!([allowed(1e9, 0, true), allowed(0.5, 0, true)], [f64::from(TICKS), 1.0]);
    assert_eq!(allowed(100.0, 24, false), 40.0);
}

#[test]
fn a_hot_particle_shortens_the_steps_of_its_cold_neighbours() {
    for engine in ENGINES {
        let fields = "rho = 1\np = \"if(abs(x - 0.51) < 0.008, 1e4, 1e-4)\"";
        let case =
            cube(1, fields, &format!("timesteps=individual viscosity=fixed conductivity=none cleaning=none {engine}"));
        let mut run = block_on(Run::start(&case)).unwrap();
        let rates =
            |run: &mut Run| block_on(run.snapshot()).unwrap().particles.iter().map(|a| a.rate).collect::<Vec<_>>();
        let first = rates(&mut run);
        assert!(first[35] >= 0.99 * first[34] / 4.0 && first[0] < 1e-3 * first[32], "{first:?}");
        block_on(run.advance(f64::MAX, 1)).unwrap();
        assert!(run.clock.substeps >= 32, "{} parts", run.clock.substeps);
    }
}

/// The explosion runs into gas that is inactive (Saitoh & Makino 2009).
#[test]
fn an_explosion_in_cold_gas_keeps_its_energy() {
    for engine in ENGINES {
        let fields = "rho = 1\np = \"if((x - 0.5)^2 + (y - 0.5)^2 < 0.002, 100, 1e-6)\"";
        let case = cube(2, fields, &format!("n=32 timesteps=individual viscosity=fixed {engine}"));
        let mut run = block_on(Run::start(&case)).unwrap();
        block_on(run.run_to(0.08)).unwrap();
        let total = block_on(run.history()).unwrap().column("total").unwrap();
        assert!((total[total.len() - 1] / total[0] - 1.0).abs() < 0.02, "{total:?} with {engine}");
    }
}

const BLAST: &str = "rho = 1\nbx = 0.1\np = \"if((x - 0.5)^2 + (y - 0.5)^2 < 0.004, 100, 0.01)\"";

#[test]
fn a_run_that_is_watched_between_synchronisations_is_the_same_run() {
    for engine in ENGINES {
        let case = cube(2, BLAST, &format!("n=20 timesteps=individual viscosity=fixed cleaning_speed=local {engine}"));
        let case = case.with([("then", "t0.013:sigma:0.1")]).unwrap();
        let (mut plain, mut watched) = (block_on(Run::start(&case)).unwrap(), block_on(Run::start(&case)).unwrap());
        let (end, mut seen) = (0.03, Vec::new());
        block_on(plain.run_to(end)).unwrap();
        while !block_on(watched.go(Goal { by_substeps: true, ..Goal::at(end, 2) })).unwrap() {
            if watched.is_unsynchronised() {
                seen.push(block_on(watched.late_snapshot()).unwrap().time);
            }
            // As a pause does.
            if seen.len() == 2 && watched.is_unsynchronised() {
                block_on(watched.stop_short_of(seen[1])).unwrap();
                block_on(watched.run_to(seen[1])).unwrap();
                assert_eq!(watched.clock.time, seen[1]);
            }
        }
        assert!(seen.len() > 2 * plain.clock.step as usize && seen[2..].is_sorted(), "{seen:?} with {engine}");
        assert_eq!((watched.clock.time, watched.events_done), (end, 1));
        let [plain, watched] = [plain, watched].map(|mut run| block_on(run.status()).unwrap().fingerprint);
        assert_eq!(plain, watched, "{engine}");
    }
}
