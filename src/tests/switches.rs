//! Each switch and signal speed against its rule, on fields simple enough to work by hand.

use std::f64::consts::TAU;

use super::*;
use crate::physics::conductivity::conductive_signal;
use crate::physics::eos::{fast_speed, pressure};
use crate::physics::pair::{pair_of, separation_of};
use crate::physics::resistivity::resistive_signal;
use crate::physics::viscosity::{balsara_limiter, viscous_signal};
use crate::physics::{Fluid, Record};

/// The particles of a one-dimensional box, after one evaluation.
pub(super) fn line(fields: &str, settings: &str) -> Vec<Particle<f64>> {
    let case = cube(1, &format!("rho = 4\n{fields}"), &format!("precision=64 n=100 {settings}"));
    evaluated(&case, &block_on(particles_of(&case)).unwrap()).particles
}

pub(super) fn assert_near(ours: f64, rule: f64) {
    assert!((ours / rule - 1.0).abs() < 0.03, "{ours} should be {rule}");
}

/// A field that turns once across the box: |∇B| = |∇×B| = 2π|B|.
pub(super) fn twist(size: f64) -> String {
    format!("p = 2.4\nby = \"{size}*cos(2*pi*x)\"\nbz = \"{size}*sin(2*pi*x)\"")
}

#[test]
fn resistivity_switches_follow_their_rules() {
    let h = 0.012;
    assert_near(line(&twist(1.0), "")[7].alpha_b, h * TAU);
    assert_near(line(&twist(1.0), "alpha_b=0.02")[7].alpha_b, 0.02);
    assert_near(line(&twist(1.0), "resistivity=laplacian")[7].alpha_b, (h * TAU).powi(2));
    assert_near(line(&twist(1.0), "resistivity=pm05")[7].dalpha_b, TAU / 2.0);
    assert_near(line(&twist(1.0), "resistivity=fixed alpha_b=2")[7].alpha_b, 2.0);
}

#[test]
fn the_gradient_switch_ignores_the_strength_of_the_field_and_survives_none() {
    for engine in ENGINES {
        let alpha_b = |size: f64| {
            let case = cube(1, &format!("rho = 1\n{}", twist(size)), engine);
            block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap().particles[7].alpha_b
        };
        assert!((alpha_b(1e-10) / alpha_b(1.0) - 1.0).abs() < 1e-5);
        assert_eq!(alpha_b(0.0), 0.0);
    }
}

#[test]
fn viscosity_switches_respond_to_compression_alone() {
    // The sound speed is 1. The gas parts at x = 0 and is squeezed at x = 1/2.
    let flow = "p = 2.4\nvx = \"sin(2*pi*x)\"";
    let (mm97, compression) = (line(flow, ""), line(flow, "viscosity=compression"));
    assert_eq!((mm97[0].alpha, mm97[0].dalpha, compression[0].alpha), (0.1, 0.0, 0.0));
    assert_near(mm97[50].dalpha, TAU);
    assert_near(compression[50].alpha, 0.012 * TAU);
    assert_near(compression[50].dalpha, -0.1 * TAU);

    let case = cube(1, "rho = 4\np = 2.4", "precision=64 n=100 resistivity=pm05");
    let raised: Vec<_> =
        block_on(particles_of(&case)).unwrap().iter().map(|a| Particle { alpha: 0.7, alpha_b: 0.6, ..*a }).collect();
    let decaying = evaluated(&case, &raised).particles[3];
    assert_near(decaying.dalpha, -0.6 * 0.1 / 0.012);
    assert_near(decaying.dalpha_b, -0.6 * 0.1 / 0.012);
}

#[test]
fn the_conductivity_switch_is_the_relative_jump_in_heat() {
    assert_near(line("p = \"2 + sin(2*pi*x)\"", "conductivity=gradient")[0].alpha_u, 0.012 * TAU / 2.03);
}

#[test]
fn signal_speeds_follow_their_rules() {
    let fluid = |v: DVec3, b: DVec3, pressure: f64| {
        let (v, b) = (Vec3::of(v), Vec3::of(b));
        Fluid {
            v,
            b,
            pressure,
            rho: 4.0,
            inverse_rho: 0.25,
            sound_squared: 9.0,
            inverse_h: 1.0,
            alpha_b: 0.5,
            alpha_u: 0.25,
            ..Fluid::zeroed()
        }
    };
    let (a, b) = (fluid(DVec3::new(-2.0, 3.0, 4.0), DVec3::Y * 8.0, 37.0), fluid(DVec3::ZERO, DVec3::X * 4.0, 1.0));
    let method = |settings: &str| cube(1, "rho = 1\np = 1", settings).method;
    let pair = pair_of(&method(""), &separation_of(&method(""), Vec3::of(DVec3::X), &a, &b), &a, &b);
    // Across the field the speeds add in quadrature; along it the larger wins.
    assert_eq!((fast_speed(&a, pair.e), fast_speed(&b, pair.e)), (5.0, 3.0));
    assert_eq!(viscous_signal(&method("beta=3"), 4.0, -2.0), 7.0);
    assert_eq!(
        ["", "resistivity_speed=alfven", "resistivity=shear", "resistivity=relative"].map(|settings| resistive_signal(
            &method(settings),
            &a,
            &b,
            &pair,
            4.0
        )),
        [2.0, 1.5, 2.5, 29f64.sqrt() / 2.0]
    );
    assert_near(resistive_signal(&method("resistivity=relative"), &a, &a, &pair, 4.0), 0.4);
    let conductivities =
        ["", "conductivity=gradient", "conductivity=approach", "conductivity=shear", "conductivity=none"];
    assert_eq!(
        conductivities.map(|settings| conductive_signal(&method(settings), &a, &b, &pair, 4.0)),
        [3.0, 1.0, 2.0, 5.0, 0.0]
    );
    // Only a's heat and pressure are the higher, unless b is made the hotter.
    let [hot, hotter] = [Fluid { u: 2.0, ..a }, Fluid { u: 3.0, ..b }];
    assert_eq!(
        [b, hotter].map(|b| conductive_signal(&method("conductivity=signed"), &hot, &b, &pair, 4.0)),
        [3.0, -3.0]
    );
    for (switch, rule) in [
        ("pm05", 1.0),
        ("rh12", 0.25 * 36.0 / 38.0 * 14.0),
        ("speed", 29f64.sqrt()),
        ("strain", 0.25 * (5.0 + 13f64.sqrt()) / 2.0),
    ] {
        assert_near(conductive_signal(&method(&format!("conductivity={switch}")), &a, &b, &pair, 4.0), rule);
    }
    assert_eq!(resistive_signal(&method("resistivity_speed=viscous"), &a, &b, &pair, 4.0), 3.0);
    assert_near(balsara_limiter(&a, -1.0, Vec3::of(DVec3::Z * 3.0)), 0.25);
    assert_near(
        pressure(&case("water-drop").method, 1100.0, 0.0),
        1400f64.powi(2) * 1000.0 / 7.0 * (1.1f64.powi(7) - 1.0),
    );
}

#[test]
fn the_balsara_limiter_turns_viscosity_off_in_pure_shear() {
    let drag = |settings: &str| {
        let case = cube(2, "rho = 1\np = 1\nvy = \"sin(2*pi*x)\"", &format!("precision=64 viscosity=fixed {settings}"));
        largest(evaluated(&case, &block_on(particles_of(&case)).unwrap()).particles.iter().map(|a| a.du))
    };
    assert!(drag("balsara=1") < 1e-6 * drag(""));
}
