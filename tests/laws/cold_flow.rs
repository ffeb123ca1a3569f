//! Heat that is slight beside the motion or the field.

use crate::ENGINES;
use crate::gas::{Gas, Parcel, assert_near, unit_box};

fn entropy(gas: &Parcel) -> f64 {
    gas.p / gas.rho.powf(5.0 / 3.0)
}

/// Streams that meet at 2c_s make shocks of Mach 1.87, and P rises 4.12-fold, however fast the two move together.
#[test]
fn a_weak_shock_in_a_fast_wind_still_makes_its_heat() {
    let file = unit_box(1, "[fields]\nrho = 1\np = 0.6\nvx = \"20 - sign(x - 0.5)\"");
    for engine in ENGINES {
        let gas = Gas::after(&file, &format!("solver=grid n=400 t_end=0.1 {engine}"));
        let between = gas.parcels.iter().filter(|own| (0.03..0.06).contains(&(own.x.x - 0.5).abs()));
        between.for_each(|own| assert_near(entropy(own) / 0.6, 4.116 / 2.151f64.powf(5.0 / 3.0), 0.02, engine));
    }
}

#[test]
fn a_strong_field_that_bursts_into_vacuum_heats_as_with_shorter_steps() {
    let file = "dimensions = 2\nbox = { min = [0, 0], max = [1, 1], periodic = [false, true] }\n\
                fields = { rho = 1, p = 0.6, by = 8, bz = 8 }\n[[region]]\ninside = \"0.16 < abs(x - 0.5) < 0.49\"";
    for engine in ENGINES {
        let heat =
            |more: &str| Gas::after(file, &format!("n=14 t_end=0.013 scheme=sharp {engine} {more}")).gain("thermal");
        assert_near(heat("") / heat("courant=0.075 overclean=0.25"), 1.0, 0.07, engine);
    }
}
