//! Self-gravity, the barotrope and sinks.

use super::*;
use crate::physics::eos::pressure;
use crate::physics::gravity::softened_pull;

const SMALL_COLLAPSE: &str = "collapse n=8 sink_density=1e-15 sink_radius=300";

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

/// Mass, and its first moment, momentum and angular momentum.
fn totals(Download { particles, sinks, .. }: &Download) -> Vec<f64> {
    let gas = particles.iter().map(|a| (a.m, a.x, a.v, a.x * 0.0));
    gas.chain(sinks.iter().map(|sink| (sink.m, sink.x, sink.v, sink.spin))).fold(
        vec![0.0; 10],
        |sums, (m, x, v, spin)| {
            let vectors = [x * m, v * m, x.cross(v) * m + spin].map(|vector| DVec3::from(vector).to_array());
            [m].into_iter().chain(vectors.concat()).zip(sums).map(|(part, sum)| part + sum).collect()
        },
    )
}

/// A cloud that is falling in, and is past the density for a sink.
pub(super) fn falling_cloud(settings: &str) -> (Case, Vec<Particle<f64>>) {
    let case = case(&format!("collapse n=8 sink_density=1e-16 sink_radius=400 {settings}"));
    let mut particles = rough_particles(&case.with(pairs("engine=cpu")).unwrap());
    for a in &mut particles {
        let shrink = if a.x.length() < 3.0 { 0.2 } else { 1.0 };
        (a.x, a.h, a.v, a.b) = (a.x * shrink, a.h * shrink, a.v * 0.1 - a.x * 0.05, a.b * 0.03);
        (a.rho, a.chi) = (a.rho / shrink.powi(3), a.chi * 0.03);
    }
    (case, particles)
}

#[test]
fn making_and_feeding_a_sink_conserve_mass_momentum_and_angular_momentum() {
    for (settings, round_off) in [("precision=64", 1e-15), ("engine=cpu", 2e-7), ("engine=gpu", 2e-7)] {
        let (case, particles) = falling_cloud(settings);
        let mut engine = roomy_engine_with(&case, &particles, 1e-4);
        let passes = [Pass::BeginRest, Pass::Drift, Pass::Density, Pass::Gravity, Pass::Derivatives, Pass::Forces];
        run_all(&mut *engine, &passes);
        let before = totals(&block_on(engine.download()).unwrap());
        for (pass, taken) in [(Pass::FormSink, 1.0..2.0), (Pass::Accrete, 10.0..200.0)] {
            engine.run(pass);
            let after = block_on(engine.download()).unwrap();
            assert!(after.sinks.len() == 1 && taken.contains(&after.sinks[0].taken), "{pass:?} with {settings}");
            let change = largest(totals(&after).iter().zip(&before).map(|(after, before)| after - before));
            assert!(change < 4.0 * round_off, "{change} in {pass:?} with {settings}");
        }
    }
}

#[test]
fn gas_that_a_sink_thins_keeps_its_field_for_each_mass() {
    for settings in ENGINES {
        let (case, particles) = falling_cloud(settings);
        let mut engine = roomy_engine_with(&case, &particles, 1e-4);
        let [before, after] = [0, 1].map(|_| {
            run_all(&mut *engine, &[&[Pass::BeginRest][..], &Plan::of(&case).evaluation()].concat());
            block_on(engine.download()).unwrap().particles
        });
        let left = || before.iter().zip(&after).filter(|(_, after)| after.m > 0.0);
        assert!(largest(left().map(|(before, after)| before.rho / after.rho)) > 1.5, "{settings}");
        let change = |a: &Particle<f64>, b: &Particle<f64>| (a.b * (b.rho / a.rho) - b.b).length() / b.b.length();
        assert!(largest(left().map(|(before, after)| change(before, after))) < 1e-5, "{settings}");
    }
}

#[test]
fn evolving_the_field_for_each_mass_is_the_same_induction() {
    let (mut case, particles) = falling_cloud("precision=64");
    case.method.constants.sink_density = 1e30;
    let mut plain = case.clone();
    plain.method.evolve = crate::physics::Evolve::B;
    let particles = evaluated(&plain, &particles).particles;
    let [ours, plain] = [&case, &plain].map(|case| evaluated(case, &particles).particles);
    let gap = ours.iter().zip(&plain).map(|(a, plain)| (a.db + a.b * (a.drho / a.rho) - plain.db).length());
    assert!(largest(gap) < 1e-9 * largest(plain.iter().map(|a| a.db.length())));
}

#[test]
fn gas_that_is_spreading_or_unbound_makes_no_sink() {
    for engine in ENGINES {
        for (flow, count) in [(1.0, 1), (-1.0, 0), (100.0, 0)] {
            let (case, mut particles) = falling_cloud(engine);
            particles.iter_mut().for_each(|a| a.v = a.x * (-0.3 * flow));
            let mut run = block_on(Run::from_particles(&case, particles, Vec::new(), 0.0));
            assert_eq!(block_on(run.as_mut().unwrap().snapshot()).unwrap().sinks.len(), count, "{flow} with {engine}");
        }
    }
}

#[test]
fn a_sink_keeps_its_bits_when_its_run_is_stopped_and_resumed() {
    for engine in ENGINES {
        let mut run = start(&format!("{SMALL_COLLAPSE} {engine}"));
        block_on(run.run_to(9.4)).unwrap();
        let state = block_on(run.state()).unwrap();
        assert_eq!(state.sinks.len(), 1);
        let backend = block_on(Backend::choose(&run.case, run.count)).unwrap();
        let mut resumed = block_on(Run::resume(&run.case, backend, &state, Vec::new())).unwrap();
        assert_eq!(fingerprint_at(&mut resumed, 9.8), fingerprint_at(&mut run, 9.8), "{engine}");
    }
}
