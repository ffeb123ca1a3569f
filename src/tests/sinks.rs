//! When sinks form, and what they keep.

use super::*;
use crate::engine::Convergence;

const SMALL_COLLAPSE: &str = "collapse n=8 sink_density=1e-15 sink_radius=300";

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

#[test]
fn a_patch_that_only_the_whole_cloud_binds_makes_no_sink() {
    for engine in ENGINES {
        // The faster inflow is bound in the cloud's potential, and not in that of the gas at its middle.
        for (inflow, count) in [(0.1, 1), (1.6, 0)] {
            let case = case(&format!("collapse n=12 sink_density=1e-16 sink_radius=10 {engine}"));
            let mut particles = block_on(particles_of(&case)).unwrap();
            for a in &mut particles {
                let shrink = if a.x.length() < 4.0 { 0.2 } else { 1.0 };
                (a.x, a.h, a.rho) = (a.x * shrink, a.h * shrink, a.rho / shrink.powi(3));
                a.v = a.x * (-3.0 * inflow * f64::from(shrink < 1.0));
            }
            let mut run = block_on(Run::from_particles(&case, particles, Vec::new(), 0.0)).unwrap();
            let after = block_on(run.snapshot()).unwrap();
            assert_eq!(after.sinks.len(), count, "{inflow} with {engine}");
            let centre = after.particles.iter().max_by(|a, b| a.rho.total_cmp(&b.rho)).unwrap();
            let clump = after.particles.iter().filter(|a| (a.x - centre.x).length() < 2.0 * centre.h);
            let in_the_well = clump.map(|a| 0.5 * (a.v - centre.v).length_squared() + 0.06 + 0.5 * a.potential);
            assert!(count == 1 || in_the_well.sum::<f64>() < 0.0);
        }
    }
}

#[test]
fn the_budget_of_a_collapse_closes_with_what_its_sink_takes() {
    let file = "extends = 'evrard'\nphysics = { sink_density = 3, sink_radius = 0.1 }\nfields.bz = 0.02";
    for engine in ENGINES {
        let case = Case::from_problem_file(file).unwrap().with(pairs(&format!("n=12 {engine}"))).unwrap();
        let mut run = block_on(Run::start(&case)).unwrap();
        block_on(run.run_to(0.9)).unwrap();
        let history = block_on(run.history()).unwrap();
        let [total, lost, taken] = ["total", "psi_lost", "sink_energy"].map(|name| {
            let column = history.column(name).unwrap();
            column[column.len() - 1] - column[0]
        });
        assert!(
            total.abs() > 0.02 && (total + lost + taken).abs() < 0.1 * total.abs(),
            "{total} {lost} {taken} {engine}"
        );
    }
}

#[test]
fn a_tolerance_is_a_mean_over_the_gas_that_is_left() {
    for engine in ENGINES {
        let (case, particles) = falling_cloud(engine);
        let mut engine = roomy_engine_with(&case, &particles, 1e-4);
        let evaluation = [&[Pass::BeginRest][..], &Plan::of(&case).evaluation(), &[Pass::EndStep]].concat();
        run_all(&mut *engine, &[&evaluation[..], &evaluation, &[Pass::Measure, Pass::Log]].concat());
        let sample = block_on(engine.report()).unwrap().samples[0];
        assert!(sample.totals.particles < 0.95 * particles.len() as f64);
        let error = sample.totals.error / sample.totals.particles;
        for (tolerance, is_met) in [(error, false), (1.02 * error, true)] {
            run_all(&mut *engine, &[Pass::BeginIterations(Convergence { tolerance, cap: 9 }), Pass::CheckConvergence]);
            assert_eq!(block_on(engine.report()).unwrap().clock.settled, is_met);
        }
    }
}
