//! The GPU engine against the CPU engine in double precision, pass by pass, for every option.

use super::*;
use crate::case::keys::KEYS;
use crate::case::schema::{Group, Kind};
use crate::engine::Convergence;
use crate::physics::Record;

const FIELDS: &str = "rho = 1\np = 1\nbx = 0.5\nby = \"sin(2*pi*x)\"\nvx = \"sin(2*pi*y)\"";
const GASES: [(usize, &str); 20] = [
    (2, ""),
    (
        3,
        "kernel=quintic viscosity=compression balsara=1 resistivity=shear conductivity=gradient cleaning_speed=local alpha_psi=0.3",
    ),
    (
        1,
        "viscosity=fixed alpha=2 beta=3 resistivity=pm05 resistivity_speed=alfven conductivity=approach cleaning=symmetric overclean=2",
    ),
    (
        2,
        "viscosity=none resistivity=laplacian alpha_b=0.7 conductivity=shear cleaning=unconstrained psi_compression=0 tensile=0.5",
    ),
    (2, "resistivity=fixed conductivity=none cleaning=projection"),
    (2, "field=euler resistivity=none cleaning=none gradients=matrix"),
    (2, "frozen=1 cleaning=symmetric cleaning_speed=local alpha_psi=0.2"),
    (3, "subcycles=2 slopes=1"),
    (2, "timesteps=individual cleaning_speed=local"),
    (2, "scheme=sharp timesteps=individual evolve=b_over_rho"),
    (3, "scheme=sharp balsara=1 alpha_psi=0.3"),
    (1, "scheme=sharp cleaning=symmetric subcycles=2 overclean=2 resistivity=gradient conductivity=gradient"),
    (2, "gradients=matrix cleaning=projection"),
    (2, "viscosity=cd10 resistivity=exact conductivity=signed resistivity_speed=viscous"),
    (3, "viscosity=rh12 resistivity=twice_exact conductivity=rh12"),
    (1, "resistivity=one_norm conductivity=pm05 cleaning=projection warm_start=1"),
    (2, "resistivity=curl conductivity=speed cleaning_speed=local timesteps=individual subcycles=2"),
    (2, "resistivity=fading conductivity=strain timesteps=individual cleaning=projection"),
    (2, "resistivity=dehnen viscosity=cd10 scheme=sharp"),
    (1, "resistivity=twice"),
];

/// Each field may differ by a small part of its largest value.
fn assert_agree<T: Record<f64>>(label: &str, gpu: &[T], cpu: &[T]) {
    let flatten = |records: &[T]| {
        let mut values = Vec::new();
        records.iter().for_each(|record| record.for_each(&mut |value| values.push(*value)));
        values
    };
    let (gpu, cpu, mut first) = (flatten(gpu), flatten(cpu), 0);
    for (name, width) in T::fields() {
        let places = (0..cpu.len()).filter(|place| (first..first + width).contains(&(place % T::LEN)));
        let (size, difference) =
            (largest(places.clone().map(|place| cpu[place])), largest(places.map(|place| gpu[place] - cpu[place])));
        assert!(difference <= 2e-4 * size, "{label}: {name} differs by {difference} in {size}");
        first += width;
    }
}

fn compare(words: &str, make: impl Fn(&str) -> Case) {
    compare_on(words, &rough_particles(&make("precision=64")), make);
}

fn compare_on(words: &str, particles: &[Particle<f64>], make: impl Fn(&str) -> Case) {
    let case = make("precision=64");
    let mut engines = [&make("engine=gpu"), &case].map(|case| roomy_engine_with(case, particles, 2e-6));
    let evaluation = &Plan::of(&case).evaluation()[..];
    let iterate = Pass::BeginIterations(Convergence { tolerance: 1e-7, cap: 3 });
    let [first, second, last] = [0, 1, 2].map(|turn| Pass::Turn { turn, turns: 2 });
    let extra: &[Pass] = match words {
        // After a second step there is a φ to start from.
        _ if words.contains("warm_start") => {
            let projection = [iterate, Pass::Precondition, Pass::CheckConvergence, Pass::Project];
            &[&projection[..], &[Pass::EndStep, Pass::BeginStep], evaluation, &projection].concat()
        }
        _ if words.contains("individual subcycles") => {
            &[iterate, first, Pass::CleanPsi, Pass::CleanField, second, Pass::CleanPsi, Pass::CleanField, last]
        }
        _ if words.contains("projection") => {
            &[iterate, Pass::Precondition, Pass::CheckConvergence, Pass::Project, Pass::CheckConvergence, Pass::Project]
        }
        _ if words.contains("subcycles") => &[iterate, Pass::CleanPsi, Pass::CleanField, Pass::CheckConvergence],
        _ => &[],
    };
    // The first two parts of a step that is cut into ticks.
    let step = if case.method.is_individual() {
        [&[Pass::Schedule], evaluation].concat().repeat(2)
    } else {
        evaluation.into()
    };
    let is_retried = words == "resistivity=twice";
    let begin: &[Pass] = if is_retried { &[Pass::Shorten, Pass::BeginStep] } else { &[Pass::BeginStep] };
    let passes = [
        &[Pass::BeginRest],
        evaluation,
        &[Pass::EndStep, Pass::Aim(9.0)],
        begin,
        &step,
        extra,
        &[Pass::EndStep, Pass::Measure, Pass::Log],
    ];
    for pass in passes.concat() {
        let [gpu, cpu] = engines.each_mut().map(|engine| {
            engine.run(pass);
            (block_on(engine.download()).unwrap(), block_on(engine.report()).unwrap())
        });
        let label = format!("after {pass:?} with {words}");
        assert_agree(&label, &gpu.0.particles, &cpu.0.particles);
        assert_agree(&label, &gpu.0.scratch, &cpu.0.scratch);
        assert_eq!(gpu.0.sinks.len(), cpu.0.sinks.len(), "{label}");
        if !cpu.0.sinks.is_empty() {
            assert_agree(&label, &gpu.0.sinks, &cpu.0.sinks);
        }
        assert_eq!(
            (gpu.1.clock.halt, gpu.1.clock.iterations, gpu.1.samples.len()),
            (Halt::Running, cpu.1.clock.iterations, usize::from(pass == Pass::Log)),
            "{label}"
        );
        for (gpu, cpu) in gpu.1.samples.iter().zip(&cpu.1.samples) {
            let [gpu, cpu] = [gpu, cpu].map(|sample| crate::simulation::history::Row::of(sample).0);
            assert!(
                gpu.iter().zip(cpu).all(|(gpu, cpu)| (gpu - cpu).abs() <= 2e-4 * cpu.abs()),
                "{label}: {gpu:?} against {cpu:?}"
            );
        }
    }
}

#[test]
fn gases_agree() {
    for (dimensions, settings) in GASES {
        compare(settings, |engine| cube(dimensions, FIELDS, &format!("{settings} {engine}")));
    }
}

#[test]
fn water_and_held_particles_agree() {
    for words in ["water-drop n=14", "shock-5a n=12", "shock-5a n=12 scheme=sharp"] {
        compare(words, |engine| case(&format!("{words} {engine}")));
    }
}

#[test]
fn forces_from_outside_agree() {
    for words in ["turbulence n=7 solenoidal=0.6", "mri n=12", "evrard n=8 opening_angle=0"] {
        compare(words, |engine| case(&format!("{words} {engine}")));
    }
}

#[test]
fn walls_diffusion_and_drives_agree() {
    for (dimensions, physics, settings) in [
        (
            3,
            "acceleration = [\"-x\", \"sin(9*y + t)\", 1]",
            "scheme=sharp ohmic=0.02 shear_viscosity=0.01 cleaning=symmetric subcycles=2",
        ),
        (2, "flow = [\"sin(pi*x)*y\", \"t + x\", \"y\"]", "scheme=sharp ohmic=0.02 timesteps=individual"),
        (2, "flow = [\"sin(pi*x)*y\", \"t + x\"], carry = true", "cleaning=projection"),
    ] {
        let physics = format!("physics = {{ {physics} }}");
        compare(settings, |engine| super::walls::room(dimensions, 2, false, &physics, &format!("{settings} {engine}")));
    }
}

#[test]
fn a_barotropic_gas_and_its_sink_agree() {
    for scheme in ["scheme=thesis", "scheme=sharp"] {
        let cloud = |engine: &str| super::sinks::falling_cloud(&format!("opening_angle=0 {scheme} {engine}"));
        compare_on(&format!("a falling cloud and {scheme}"), &cloud("precision=64").1, |engine| cloud(engine).0);
    }
}

#[test]
fn those_cases_cover_every_option() {
    let cases = GASES.map(|(dimensions, settings)| cube(dimensions, FIELDS, settings));
    for key in KEYS.iter().filter(|key| matches!(key.group, Group::Method | Group::Cleaning | Group::Dissipation)) {
        let options = match key.kind {
            Kind::Choice { options } => options,
            Kind::Flag => &["0", "1"],
            _ => &[],
        };
        // `grid_runs` compares these two.
        for option in options.iter().filter(|option| !["grid", "parabolic"].contains(option)) {
            if key.name == "lattice" {
                // It only places the first particles, which is done on the CPU.
                continue;
            }
            assert!(cases.iter().any(|case| case.value(key.name) == *option), "no case has {}={option}", key.name);
        }
    }
}
