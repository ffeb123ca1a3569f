//! Gas that runs into held particles.

use crate::ENGINES;
use crate::gas::{Gas, assert_near, case};

/// Gas that moves at up to this Mach number towards both ends of a tube.
fn tube(dimensions: usize, mach: f64) -> String {
    let edges =
        ["min = [0], max = [1], periodic = [false]", "min = [0, 0], max = [1, 0.125], periodic = [false, true]"];
    format!(
        "dimensions = {dimensions}\nbox = {{ {} }}\n[[region]]\nheld = \"x < 4/n or x > 1 - 4/n\"\n\
         [fields]\nrho = 1\np = 0.6\nvx = \"if(4/n < x < 1 - 4/n, -{mach}*sin(2*pi*x), 0)\"",
        edges[dimensions - 1]
    )
}

/// The gas gets half a spacing nearer to each end, and that takes under 1% of its energy. No reflected shock makes it
/// more than 10 times as dense.
#[test]
fn held_particles_take_no_heat_from_the_gas_that_they_stop() {
    for (dimensions, mach) in [(1, 1.0), (1, 10.0), (2, 0.3)] {
        for settings in ENGINES.into_iter().chain(["scheme=sharp"]) {
            let gas = Gas::after(&tube(dimensions, mach), &format!("n=64 t_end={} {settings}", 0.5 / (1.0 + mach)));
            assert_near(gas.gain("total"), 1.0, 0.01, &format!("{dimensions}D at Mach {mach}, {settings}"));
            assert!(gas.largest(|own| own.rho) < 10.0);
        }
    }
}

#[test]
fn a_run_stops_with_the_cause_once_gas_leaks_through_them() {
    for settings in ENGINES.into_iter().chain(["scheme=sharp", "timesteps=individual"]) {
        let case = case(&tube(2, 4.0), &format!("n=64 t_end=0.1 {settings}")).unwrap();
        let error = Gas::of(&case).err().expect("a halt").to_string();
        assert!(error.contains("through the held particles") && error.contains("walls = [true"), "{settings}: {error}");
    }
}
