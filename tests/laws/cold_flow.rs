//! Heat that is slight beside the motion or the field.

use std::f64::consts::PI;

use crate::ENGINES;
use crate::gas::{Gas, Parcel, assert_near, unit_box};

fn entropy(gas: &Parcel) -> f64 {
    gas.p / gas.rho.powf(5.0 / 3.0)
}

/// Each run ends before its flow has formed a shock.
#[test]
fn a_smooth_hypersonic_flow_keeps_its_entropy_on_a_grid() {
    let line = "vx = \"20*sin(2*pi*x)\"";
    let swirl = "vx = \"9 + 20*sin(2*pi*(x + y))\"\nvy = \"-7*cos(2*pi*x)\"\nbx = 0.3";
    let along_z = "vx = \"20*sin(2*pi*z)\"\nvz = \"-20*cos(2*pi*z)\"";
    for (dimensions, n, flow) in [(1, 48, line), (2, 48, swirl), (3, 32, along_z)] {
        let file = unit_box(dimensions, &format!("[fields]\nrho = 1\np = 1\n{flow}"));
        for engine in ENGINES {
            let gas = Gas::after(&file, &format!("solver=grid n={n} t_end=0.003 {engine}"));
            assert_near(gas.largest(|own| entropy(own) - 1.0), 0.0, 0.03, &format!("{flow} {engine}"));
            assert_near(gas.gain("total"), 1.0, 1e-6, &format!("{flow} {engine}"));
        }
    }
}

/// A shear of v or B heats by ρνv′² or ηB′², which is all that such a gas's heat comes from.
#[test]
fn diffusion_heats_a_cold_smooth_flow_on_a_grid() {
    let shear = "\"30*sin(2*pi*(x + y))\"";
    let twist = "\"30*cos(2*pi*(x + y))\"";
    let of_field =
        format!("bx = \"sqrt(0.5)*30*sin(2*pi*(x + y))\"\nby = \"-sqrt(0.5)*30*sin(2*pi*(x + y))\"\nbz = {twist}");
    let of_motion = format!("vx = {shear}\nvy = \"-30*sin(2*pi*(x + y))\"");
    for (fields, setting, from) in [(of_field, "ohmic", "magnetic"), (of_motion, "shear_viscosity", "kinetic")] {
        let file = unit_box(2, &format!("[fields]\nrho = 1\np = 1\n{fields}"));
        for engine in ENGINES {
            let gas = Gas::after(&file, &format!("solver=grid n=32 t_end=0.005 {setting}=0.005 {engine}"));
            let spent = gas.ends(from)[0] * (1.0 - (-2.0 * 0.005 * 8.0 * PI.powi(2) * 0.005).exp());
            let [before, after] = gas.ends("thermal");
            assert_near((after - before) / spent, 1.0, 0.05, &format!("{setting} {engine}"));
        }
    }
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

/// Only the history has a cell's unresolved energy, and a shock must leave next to none of it.
#[test]
fn a_blast_into_cold_gas_has_its_energy_in_plain_sight_on_a_grid() {
    for (dimensions, n) in [(1, 64), (2, 32), (3, 20)] {
        let file = unit_box(
            dimensions,
            "[fields]\nrho = 1\np = \"1e-6 + 100*exp(-200*((x - 0.5)^2 + (y - 0.5*(y > 0))^2 + (z - 0.5*(z > 0))^2))\"",
        );
        for engine in ENGINES {
            let gas = Gas::after(&file, &format!("solver=grid n={n} t_end=0.04 {engine}"));
            let seen = gas.mean(|own| 1.5 * own.p + 0.5 * own.rho * own.v.length_squared());
            assert_near(seen / gas.ends("total")[0], 1.0, 0.002, &format!("{dimensions}D {engine}"));
        }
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

/// The flow breaks at t = 0.004. The shocked layer is then about a cell wide, and may heat one more on each side.
#[test]
fn a_shock_that_forms_in_a_cold_flow_is_sharp_on_a_grid() {
    let file = unit_box(1, "[fields]\nrho = 1\np = 0.6\nvx = \"40*sin(2*pi*x + 0.7)\"");
    for engine in ENGINES {
        for n in 40..44 {
            let gas = Gas::after(&file, &format!("solver=grid n={n} t_end=0.0055 {engine}"));
            let heated = gas.parcels.iter().filter(|own| entropy(own) > 3.0).count();
            assert!(heated <= 3, "{heated} cells of {n}, {engine}");
        }
    }
}
