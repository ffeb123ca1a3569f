//! Gravity in a periodic box.

use std::f64::consts::{PI, TAU};

use psiwave::Case;

use crate::ENGINES;
use crate::gas::{Gas, assert_near, refusal, unit_box};

/// ω² = c²k² − 4πGρ, as a share of 4πGρ. The first rise of the kinetic energy from rest gives it.
#[test]
fn a_ripple_follows_the_dispersion_relation_of_jeans() {
    for (engine, jeans_lengths) in
        [("engine=cpu", 0.8f64), ("engine=cpu", 1.2), ("engine=cpu", 2.0), ("engine=gpu", 2.0)]
    {
        let file = "extends = \"jeans\"\nfields.vx = 0\nbox = { min = [0, 0, 0], max = [1, 0.25, 0.25] }";
        let gas = Gas::after(file, &format!("n=24 t_end=0.02 jeans_lengths={jeans_lengths} {engine}"));
        let omega_squared = -2.0 * gas.mean(|own| own.v.x * (TAU * own.x.x).sin()) * TAU / (0.02 * 0.02);
        assert_near(
            omega_squared / (4.0 * PI),
            jeans_lengths.powi(-2) - 1.0,
            0.04,
            &format!("{jeans_lengths} {engine}"),
        );
    }
}

#[test]
fn the_built_in_ripple_grows_at_its_rate_and_keeps_its_energy() {
    let settings = [("n", "10"), ("t_end", "0.4"), ("jeans_lengths", "2"), ("engine", "cpu")];
    let gas = Gas::of(&Case::problem("jeans").unwrap().with(settings).unwrap()).unwrap();
    assert_near(gas.gain("kinetic").ln() / 0.8 / (3.0 * PI).sqrt(), 1.0, 0.1, "the rate");
}

fn cold_cube(physics: &str, region: &str) -> String {
    unit_box(3, &format!("{region}\n[fields]\nrho = 1\np = 1e-3\n[physics]\ngravity = true\n{physics}"))
}

#[test]
fn uniform_gas_stays_unless_it_is_isolated() {
    for engine in ENGINES {
        let speed = |physics| {
            Gas::after(&cold_cube(physics, ""), &format!("n=8 t_end=0.2 {engine}")).largest(|own| own.v.length())
        };
        assert_near(speed(""), 0.0, 2e-4, engine);
        assert!(speed("isolated = true") > 0.3);
    }
}

/// A cloud on the box's corner lies in eight pieces, and must make the same star as one in its middle.
#[test]
fn a_cloud_makes_the_same_sink_across_the_edges() {
    let sink_mass = |centre: f64, engine: &str| {
        let [low, high] = [centre - 0.2, centre + 0.2];
        let wrapped = ["x", "y", "z"].map(|axis| format!("(mod({axis} - {centre} + 0.5, 1) - 0.5)^2")).join(" + ");
        let region =
            format!("min = {:?}\nmax = {:?}\ncount = [8, 8, 8]\ninside = \"{wrapped} < 0.04\"", [low; 3], [high; 3]);
        let file = cold_cube("sink_density = 8\nsink_radius = 0.07", &region);
        let gas = Gas::after(&file, &format!("t_end=0.7 {engine}"));
        assert_near(gas.ends("momentum")[1], 0.0, 1e-4, engine);
        gas.ends("sink_mass")[1] / gas.ends("mass")[1]
    };
    let in_the_middle = sink_mass(0.5, "engine=cpu");
    assert!(in_the_middle > 0.5);
    ENGINES.into_iter().for_each(|engine| assert_near(sink_mass(0.0, engine), in_the_middle, 0.05, engine));
}

#[test]
fn gravity_that_the_edges_cannot_honour_is_refused() {
    for edges in ["walls = [true, true, true]", "periodic = [true, true, false]"] {
        let file = cold_cube("", "").replace("box = {", &format!("box = {{ {edges},"));
        assert!(refusal(&file, "n=4").contains("isolated = true"), "{edges}");
    }
}

/// Enough particles that each one's sum has thousands of terms.
#[test]
fn both_engines_pull_alike_in_a_full_periodic_box() {
    let [cpu, gpu] =
        ENGINES.map(|engine| Gas::after("extends = \"jeans\"\nfields.vx = 0", &format!("n=14 t_end=0.02 {engine}")));
    assert_near(gpu.ends("kinetic")[1] / cpu.ends("kinetic")[1], 1.0, 1e-2, "the kinetic energy");
}
