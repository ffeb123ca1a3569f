//! The driving pattern, and the shearing box.

use std::f64::consts::TAU;

use super::*;
use crate::physics::stirring::{BEATS, Mode, cos_sin, pattern_at, stirring_force};
use crate::physics::{Method, Record};

fn pattern(method: &Method, beat: u32) -> Vec<Mode<f64>> {
    pattern_at(method, beat)
}

fn force(method: &Method, pattern: &[Mode<f64>], x: DVec3) -> DVec3 {
    pattern.iter().map(|mode| DVec3::from(stirring_force(method, mode, Vec3::of(x)))).sum()
}

#[test]
fn the_series_for_a_turn_is_good_to_single_precision() {
    for turns in (-300..300).map(|step| f64::from(step) * 0.0137) {
        let (cos, sin) = cos_sin(turns);
        assert!((cos - (TAU * turns).cos()).hypot(sin - (TAU * turns).sin()) < 1e-7);
    }
}

#[test]
fn solenoidal_driving_has_no_divergence_and_compressive_driving_no_curl() {
    let [solenoidal, compressive] = ["1", "0"].map(|share| {
        let (method, x) = (case(&format!("turbulence solenoidal={share}")).method, DVec3::new(0.13, 0.71, 0.37));
        let modes = pattern(&method, 7);
        let [dx, dy, dz] =
            DVec3::AXES.map(|axis| force(&method, &modes, x + 1e-4 * axis) - force(&method, &modes, x - 1e-4 * axis));
        (dx.x + dy.y + dz.z).abs() / DVec3::new(dy.z - dz.y, dz.x - dx.z, dx.y - dy.x).length()
    });
    assert!(solenoidal < 1e-5 && compressive > 1e4, "{solenoidal}, {compressive}");
}

#[test]
fn the_pattern_forgets_itself_in_one_correlation_time() {
    let method = case("turbulence").method;
    let correlation = |lag: u32| {
        let (mut product, mut square) = (0.0, 0.0);
        for beat in (0..12).map(|sample| 50 * sample) {
            for (now, later) in pattern(&method, beat).iter().zip(pattern(&method, beat + lag)) {
                product += now.cosine.dot(later.cosine) + now.sine.dot(later.sine);
                square += now.cosine.length_squared() + now.sine.length_squared();
            }
        }
        product / square
    };
    for lag in [3, 10, 20] {
        assert!((correlation(lag) - (-f64::from(lag) / BEATS).exp()).abs() < 0.05, "{} at {lag}", correlation(lag));
    }
    assert_eq!(method.constants.stir_time, 0.05);
}

#[test]
fn the_spectrum_is_a_parabola_that_adds_up_to_the_rms_asked_for() {
    let method = case("turbulence").method;
    let modes: Vec<_> = (0..80).flat_map(|sample| pattern(&method, 40 * sample)).collect();
    let power = |mode: &Mode<f64>| (mode.cosine.length_squared() + mode.sine.length_squared()) / 2.0;
    let mean = |square: f64| {
        let shell: Vec<f64> = modes.iter().filter(|mode| mode.waves.length_squared() == square).map(power).collect();
        shell.iter().sum::<f64>() / shell.len() as f64
    };
    for square in [2.0f64, 3.0, 5.0, 6.0, 8.0] {
        let weight = 1.0 - 4.0 * ((TAU * square.sqrt() - 12.59) / 12.62).powi(2);
        assert!((mean(square) / mean(4.0) / weight.powi(2) - 1.0).abs() < 0.2, "at k² = {square}");
    }
    assert!(mean(1.0) + mean(9.0) < 1e-3 * mean(4.0));
    assert!(((modes.iter().map(power).sum::<f64>() / 80.0).sqrt() / 300.0 - 1.0).abs() < 0.03);
}

#[test]
fn every_engine_and_resolution_feels_the_pattern_of_its_seed_and_time() {
    for settings in ["n=7 engine=cpu", "n=10 precision=64", "n=8 engine=gpu seed=4000000000"] {
        let case = case(&format!("turbulence {settings}"));
        let particles = block_on(particles_of(&case)).unwrap();
        let mut run = block_on(Run::from_particles(&case, particles, Vec::new(), 0.1234)).unwrap();
        let modes = pattern(&case.method, 24);
        let particles = block_on(run.snapshot()).unwrap().particles;
        let misses = particles.iter().map(|a| DVec3::from(a.dv).distance(force(&case.method, &modes, a.x.into())));
        assert!(largest(misses) < 0.03, "{settings}");
    }
    let [first, second] = ["1", "2"].map(|seed| pattern_at(&case(&format!("turbulence seed={seed}")).method, 0)[1]);
    assert!((first.cosine - second.cosine).length() > 1.0);
}

#[test]
fn stirring_gives_an_uneven_gas_no_momentum() {
    let case = case("turbulence n=7 precision=64 tensile=0");
    let particles = evaluated(&case, &rough_particles(&case)).particles;
    let net = particles.iter().fold(Vec3::zeroed(), |sum, a| sum + a.dv * a.m);
    assert!(net.length() < 1e-12 && largest(particles.iter().map(|a| a.dv.length())) > 300.0);
}

#[test]
fn a_shearing_box_makes_epicycles_and_winds_up_a_radial_field() {
    let file = "extends = 'mri-mode'\nfields = { vx = 0.1, vz = 0, bx = 0.01, by = 0 }";
    let case = Case::from_problem_file(file).unwrap().with(pairs("n=8 precision=64 courant=0.2")).unwrap();
    let mut run = block_on(Run::start(&case)).unwrap();
    block_on(run.run_to(2.0)).unwrap();
    let Particle { v, b, .. } = block_on(run.snapshot()).unwrap().particles[5];
    assert!((v.x - 0.1 * 2f64.cos()).hypot(v.z + 0.05 * 2f64.sin()) < 1e-4);
    assert!((b.z + 1.5 * 0.01 * 2.0).abs() < 1e-6);
}
