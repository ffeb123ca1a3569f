//! Accelerations and imposed flows against exact motions, and their formulas on the GPU.

use super::walls::room;
use super::*;
use crate::formula::functions::FUNCTIONS;

fn driven(physics: &str, fields: &str, settings: &str) -> Run {
    let case = cube(2, &format!("rho = 1\np = 1\n{fields}\n[physics]\n{physics}"), settings);
    block_on(Run::start(&case)).unwrap()
}

fn particles_at(run: &mut Run, time: f64) -> Vec<Particle<f64>> {
    block_on(run.run_to(time)).unwrap();
    block_on(run.snapshot()).unwrap().particles
}

#[test]
fn an_acceleration_does_the_work_that_the_history_says() {
    for settings in ["engine=cpu", "engine=gpu", "engine=cpu scheme=sharp timesteps=individual"] {
        let mut run = driven("acceleration = [\"cos(t)\", 0, \"2*t\"]", "", settings);
        let exact = DVec3::new(1f64.sin(), 0.0, 1.0);
        assert!(largest(particles_at(&mut run, 1.0).iter().map(|a| exact.distance(a.v.into()))) < 1e-3, "{settings}");
        let history = block_on(run.history()).unwrap();
        let [work, total] = ["work", "total"].map(|name| history.column(name).unwrap());
        let change = largest(total.iter().map(|own| own - total[0]));
        assert!(
            (work[work.len() - 1] - exact.length_squared() / 2.0).abs() < 1e-3 && change < 1e-3,
            "{settings}: {change}"
        );
    }
}

#[test]
fn gas_that_falls_to_the_floor_keeps_its_energy() {
    let mut run = block_on(Run::start(&room(1, 1, false, "physics.acceleration = [-3]", "engine=cpu"))).unwrap();
    block_on(run.run_to(0.5)).unwrap();
    let history = block_on(run.history()).unwrap();
    let [work, total] = ["work", "total"].map(|name| history.column(name).unwrap());
    assert!(largest(work) > 0.3 && largest(total.iter().map(|own| own - total[0])) < 2e-3);
}

#[test]
fn a_flow_brings_the_field_past_fixed_particles_or_carries_them() {
    for (carry, settings) in [(0, "engine=cpu"), (1, "engine=cpu"), (1, "engine=cpu scheme=sharp timesteps=individual")]
    {
        let physics = format!("flow = [\"0.5*t\", 0]\ncarry = {carry}");
        let mut run = driven(&physics, "by = \"0.01*sin(2*pi*x)\"", &format!("n=32 resistivity=none {settings}"));
        let (first, last) = (particles_at(&mut run, 0.0), particles_at(&mut run, 1.0));
        for (before, a) in first.iter().zip(last) {
            let moved = (a.x.x - before.x.x + 0.5).rem_euclid(1.0) - 0.5;
            assert!(
                (moved - 0.25 * f64::from(carry)).abs() < 1e-4 && (a.v.x - 0.5).abs() < 1e-6,
                "{settings}: {moved}"
            );
            assert!((a.b.y + 0.01 * (std::f64::consts::TAU * a.x.x).cos()).abs() < 2e-4, "carry = {carry}, {settings}");
        }
    }
}

/// The arguments take both signs, lie far beyond π, and meet the axes and the halves.
#[test]
fn every_function_means_the_same_on_the_gpu() {
    let call = |name: &str, arguments: &[&str]| match (name.starts_with(char::is_alphabetic), arguments) {
        (_, [a, b]) if !name.starts_with(char::is_alphabetic) || ["and", "or"].contains(&name) => {
            format!("({a}) {name} ({b})")
        }
        _ => format!("{name}({})", arguments.join(", ")),
    };
    let calls = FUNCTIONS.iter().filter(|function| !function.is_random()).map(|function| match function.name {
        "sqrt" | "ln" | "log" | "log10" => call(function.name, &["x"]),
        "asin" | "acos" | "tan" => call(function.name, &["2*x - 1"]),
        "sin" | "cos" | "tanh" => call(function.name, &["200*x - 100"]),
        "/" | "mod" => call(function.name, &["whole", "y + 0.01"]),
        "^" | "pow" => call(function.name, &["whole/2", "abs(other)"]) + " + x^1.5",
        name => call(name, &["whole/2", "other", "y"][..function.arguments]),
    });
    for three in calls.collect::<Vec<_>>().chunks(3) {
        // Each goes by itself to a component, so that no error can hide another.
        let flow: Vec<_> = three.iter().cycle().take(3).collect();
        let physics = format!("flow = {flow:?}\n[define]\nwhole = \"floor(7*x) - 3\"\nother = \"floor(7*y) - 3\"");
        let [cpu, gpu] = ["precision=64", "engine=gpu"].map(|engine| {
            let case = cube(2, &format!("rho = 1\n[physics]\n{physics}"), engine);
            let still: Vec<_> =
                block_on(particles_of(&case)).unwrap().into_iter().map(|a| Particle { v: a.b, ..a }).collect();
            let mut engine = engine_with(&case, &still, 1e-4);
            engine.run(Pass::Drive);
            block_on(engine.download()).unwrap().particles
        });
        let error = largest(cpu.iter().zip(&gpu).map(|(cpu, gpu)| (cpu.v - gpu.v).length() / (1.0 + cpu.v.length())));
        assert!(error < 3e-4 && largest(cpu.iter().map(|a| a.v.length())) > 0.5, "{three:?}: {error}");
    }
}

#[test]
fn no_word_of_a_file_reaches_a_shader() {
    let shader = |name: &str, value: &str| {
        let physics =
            format!("[physics]\nacceleration = [\"{name}*x\", \"if(x > 0, 1, 1/0)\"]\n[define]\n{name} = \"{value}\"");
        let case = cube(2, &format!("rho = 1\np = 1\n{physics}"), "");
        crate::gpu::shaders_of(&case.method, &case.drive, &[Pass::Drive]).remove(&vec!["accelerate"]).unwrap().text
    };
    assert_eq!(shader("discard", "2"), shader("g", "1 + 1.000"));
    assert_ne!(shader("g", "2"), shader("g", "3"));
    naga::front::wgsl::parse_str(&shader("g", "1e300")).unwrap();
}
