//! Self-gravity and the barotrope.

use super::*;
use crate::physics::eos::pressure;
use crate::physics::gravity::softened_pull;

/// What gravity alone does to the particles, in the order of their numbers.
fn pulls(words: &str, particles: &[Particle<f64>]) -> Vec<Particle<f64>> {
    let mut engine = roomy_engine_with(&case(words), particles, 1e-4);
    run_all(&mut *engine, &[Pass::Sort, Pass::Refresh, Pass::BeginRest, Pass::Drift, Pass::Density, Pass::Gravity]);
    let mut particles = block_on(engine.download()).unwrap().particles;
    particles.sort_by(|a, b| a.id.total_cmp(&b.id));
    particles
}

#[test]
fn the_tree_is_within_half_a_per_cent_of_direct_summation() {
    let mut found = Vec::new();
    for problem in ["evrard n=22", "cold-sphere n=22", "collapse n=18"] {
        let particles = rough_particles(&case(&format!("{problem} precision=64")));
        for engine in ENGINES {
            let ours = pulls(&format!("{problem} {engine}"), &particles);
            let errors = ours.iter().step_by(7).map(|a| {
                let pull = |b: &Particle<f64>| softened_pull(a.x - b.x, b.m, a.h.recip(), b.h.recip()).acceleration;
                let direct: DVec3 = ours.iter().map(|b| DVec3::from(pull(b))).sum();
                direct.distance_squared(a.dv.into()) / direct.length_squared()
            });
            let rms = (errors.sum::<f64>() / ours.len().div_ceil(7) as f64).sqrt();
            found.push((rms, problem, engine));
        }
    }
    println!("{found:?}");
    assert!(found.iter().all(|(rms, ..)| (1e-6..5e-3).contains(rms)));
}

#[test]
fn softening_is_the_gravity_of_a_kernel_of_mass() {
    let pull = |r: f64| softened_pull(Vec3::new(r, 0.0, 0.0), 1.0, 1.0, 1.0);
    let (mut enclosed, step) = (0.0, 1e-3);
    for r in (0..2500).map(|index| (f64::from(index) + 0.5) * step) {
        enclosed += r * r * ((2.0 - r).max(0.0).powi(3) - 4.0 * (1.0 - r).max(0.0).powi(3)) * step;
        let edge = r + step / 2.0;
        assert!((pull(edge).acceleration.x * edge * edge + enclosed).abs() < 1e-5, "at {r}");
        assert!(((pull(r + 1e-6).potential - pull(r - 1e-6).potential) / 2e-6 + pull(r).acceleration.x).abs() < 1e-6);
    }
}

/// Without the ζ terms the two differ by several per cent.
#[test]
fn the_work_of_gravity_is_the_fall_in_its_energy() {
    let case = case("cold-sphere n=8 precision=64 opening_angle=0");
    let mut particles = rough_particles(&case);
    for a in &mut particles {
        (a.b, a.u, a.v) = (a.b * 0.0, 0.0, a.v - a.x);
    }
    let energy = |time: f64| {
        let moved: Vec<_> = particles.iter().map(|a| Particle { x: a.x + a.v * time, ..*a }).collect();
        evaluated(&case, &moved).particles.iter().map(|a| 0.5 * a.m * a.potential).sum::<f64>()
    };
    let now = evaluated(&case, &particles).particles;
    let work: f64 = now.iter().map(|a| a.m * a.v.dot(a.dv)).sum();
    assert!(((energy(-1e-5) - energy(1e-5)) / 2e-5 / work - 1.0).abs() < 1e-6);
    assert!(now.iter().map(|a| DVec3::from(a.dv) * a.m).sum::<DVec3>().length() < 1e-13);
}

#[test]
fn the_barotrope_is_continuous_and_has_its_exponents() {
    let method = case("collapse").method;
    let (warm, opaque) = (method.constants.warm_density, method.constants.opaque_density);
    let heat = |rho: f64| pressure(&method, rho, 0.0) / rho / 0.19f64.powi(2);
    assert!((opaque * 1.989e-15 / 1e-14 - 1.0).abs() < 1e-9);
    for joint in [warm / 2.0, warm, opaque, 1e4 * opaque] {
        assert!(
            (heat(joint * 1.000_001) / heat(joint) - 1.0).abs() < 1e-5 && heat(joint * 0.999_999) / heat(joint) < 1.001
        );
    }
    let expected =
        [(0.1 * warm, 30.0), (7.5 * warm, 1.0), (1e2 * opaque, 10f64.powf(0.8)), (1e6 * opaque, 10f64.powf(1.8))];
    assert!(largest(expected.map(|(rho, expected)| heat(rho) / expected - 1.0)) < 1e-5);
}
