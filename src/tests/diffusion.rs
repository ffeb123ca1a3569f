//! Ohmic diffusion and shear viscosity, against exact rates of decay and the laws of conservation.

use std::f64::consts::TAU;

use super::*;
use crate::analysis::statistics::Statistics;

const BARE: &str = "viscosity=none resistivity=none conductivity=none cleaning=none";

/// The decay rate of a faint wave in a gas too cold to push back, over Dk². Particles are shaken by up to `jitter` spacings.
fn decay(dimensions: usize, wave: &str, jitter: f64, settings: &str) -> f64 {
    let key = if wave.starts_with('b') { "ohmic" } else { "shear_viscosity" };
    let n = if dimensions == 3 { 20 } else { 48 };
    let case = cube(dimensions, "rho = 2\np = 1e-12", &format!("{BARE} n={n} {key}=0.01 {settings}"));
    let mut particles = block_on(particles_of(&case)).unwrap();
    for a in &mut particles {
        let noise = |axis: usize| xxh64(&a.id.to_le_bytes(), axis as u64) as f64 / 2f64.powi(63) - 1.0;
        a.x +=
            Vec3::of([0, 1, 2].map(|axis| f64::from(axis < dimensions) * noise(axis) * jitter / f64::from(n)).into());
        let size = Vec3::of(DVec3::AXES["xyz".find(&wave[1..]).unwrap()] * 1e-5 * (TAU * a.x.x).sin());
        *(if key == "ohmic" { &mut a.b } else { &mut a.v }) = size;
    }
    let mut run = block_on(Run::from_particles(&case, particles, Vec::new(), 0.0)).unwrap();
    let mut amplitude = |time: f64| {
        block_on(run.run_to(time)).unwrap();
        let snapshot = block_on(run.snapshot()).unwrap();
        let terms = snapshot.particles.iter().zip(snapshot.known_column(wave));
        terms
            .map(|(a, value)| value * (TAU * a.x.x).sin() * if key == "ohmic" { a.m / a.rho } else { a.m })
            .sum::<f64>()
    };
    (amplitude(0.0) / amplitude(0.5)).ln() / (0.5 * 0.01 * TAU * TAU)
}

#[test]
fn waves_decay_at_the_exact_rate() {
    // A wave of compression feels 4/3 of the viscosity.
    for (wave, exact) in [("by", 1.0), ("vy", 1.0), ("vz", 1.0), ("vx", 4.0 / 3.0)] {
        for (dimensions, jitter, settings) in [
            (1, 0.0, "engine=cpu"),
            (2, 0.0, "engine=cpu"),
            (2, 0.2, "engine=cpu scheme=sharp"),
            (2, 0.2, "engine=cpu timesteps=individual kernel=quintic"),
            (3, 0.1, "engine=cpu"),
        ] {
            let rate = decay(dimensions, wave, jitter, settings) / exact;
            assert!((rate - 1.0).abs() < 0.03, "{wave} in {dimensions}D, shaken by {jitter}, with {settings}: {rate}");
        }
    }
}

#[test]
fn what_is_lost_becomes_heat_and_no_torque_is_exerted() {
    for (dimensions, term) in (1..=3).flat_map(|own| ["ohmic=0.1", "shear_viscosity=0.1"].map(|term| (own, term))) {
        let [mut with, mut without] =
            [term, ""].map(|term| cube(dimensions, "rho = 1\np = 1", &format!("precision=64 {BARE} {term}")));
        let particles = rough_particles(&with);
        // Only a cloud with free edges has an angular momentum to keep.
        (with.domain.period, without.domain.period) = (DVec3::ZERO, DVec3::ZERO);
        let [with, without] = [with, without].map(|case| evaluated(&case, &particles).particles);
        let (mut heat, mut energy, mut force, mut torque) = (0.0, 0.0, DVec3::ZERO, DVec3::ZERO);
        for (a, plain) in with.iter().zip(&without) {
            let (dv, db, du) = (a.dv - plain.dv, a.db - plain.db, a.du - plain.du);
            assert!(du > 0.0, "{term} cools in {dimensions}D");
            heat += a.m * du;
            energy += a.m * (du + a.v.dot(dv) + a.b.dot(db) / a.rho);
            force += a.m * DVec3::from(dv);
            torque += a.m * DVec3::from(a.x.cross(dv));
        }
        let torque = [0.0, torque.z, torque.length()][dimensions - 1];
        assert!(
            largest([energy, force.length(), torque]) < 1e-12 * heat,
            "{term} in {dimensions}D: {energy}, {force}, {torque}"
        );
    }
}

#[test]
fn strong_diffusion_sets_a_stable_step() {
    for (dimensions, term) in (1..=3).flat_map(|own| ["ohmic=100", "shear_viscosity=100"].map(|term| (own, term))) {
        let case = cube(dimensions, "rho = 1\np = 1", &format!("engine=cpu scheme=sharp {term}"));
        let mut run = block_on(Run::from_particles(&case, rough_particles(&case), Vec::new(), 0.0)).unwrap();
        block_on(run.advance(1.0, 100)).unwrap();
        let column = if term.starts_with("ohmic") { "magnetic" } else { "kinetic" };
        let energy = block_on(run.history()).unwrap().column(column).unwrap();
        assert!(
            energy.is_sorted_by(|a, b| *b < a * 1.001) && energy[energy.len() - 1] < 0.1 * energy[0],
            "{term}: {energy:?}"
        );
    }
}

#[test]
fn reynolds_numbers_use_the_physical_diffusivities() {
    let case = cube(2, "rho = 1\np = 1\nvx = 2\nbx = 1", "engine=cpu scheme=sharp ohmic=0.02 shear_viscosity=0.01");
    let numbers =
        Statistics::of(&case, &block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap()).unwrap().numbers;
    assert!(largest(numbers[2..5].iter().zip([100.0, 50.0, 0.5]).map(|(ours, exact)| ours / exact - 1.0)) < 1e-6);
}
