//! Individual time steps: their ticks, and the limiter that wakes sleeping neighbours.

use super::*;
use crate::physics::individual_steps::{TICKS, ticks_allowed};

#[test]
fn a_step_is_the_longest_power_of_two_that_is_stable_and_in_time_with_the_others() {
    let allowed = |ticks: f64, tick: u32, is_new: bool| ticks_allowed(ticks.recip(), tick, is_new);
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
        assert!(run.clock.leaps >= 32, "{} parts", run.clock.leaps);
    }
}

/// The explosion runs into gas that is asleep (Saitoh & Makino 2009).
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
