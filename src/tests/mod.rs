//! Tests that need the crate's insides. Those of the command line and its files are in `tests/`.

mod agreement;
mod changes;
mod conservation;
mod controls;
mod declarations;
mod derivatives;
mod diffusion;
mod drive;
mod extremes;
mod folders;
mod gravity;
mod grid;
mod grid_runs;
mod hierarchy;
mod individual_steps;
mod lessons;
mod links;
mod neighbours;
mod offers;
mod overlays;
mod page_types;
mod parsers;
mod pictures;
mod problems;
mod references;
mod regions;
mod runs;
mod sensing;
mod shaders;
mod sharp;
mod sharp_runs;
mod shown_units;
mod sinks;
mod statistics;
mod stirring;
mod switches;
mod units;
mod walls;
mod warnings;

use glam::DVec3;
use pollster::block_on;
use proptest::test_runner::{Config, RngSeed};
use xxhash_rust::xxh64::xxh64;

use crate::case::Case;
use crate::engine::{Clock, Download, Engine, Halt, Pass, Start};
use crate::physics::{Matter, Particle, Vec3};
use crate::simulation::Run;
use crate::simulation::backend::Backend;
use crate::simulation::initial::particles_of;
use crate::simulation::step::{Plan, run_all};

const ENGINES: [&str; 2] = ["engine=cpu", "engine=gpu"];

fn repository(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn pairs(settings: &str) -> impl Iterator<Item = (&str, &str)> {
    settings.split_whitespace().map(|pair| pair.split_once('=').unwrap())
}

/// A problem's name, then `key=value` words.
fn case(words: &str) -> Case {
    let (name, settings) = words.split_once(' ').unwrap_or((words, ""));
    Case::problem(name).unwrap().with(pairs(settings)).unwrap()
}

fn start(words: &str) -> Run {
    block_on(Run::start(&case(words))).unwrap()
}

fn fingerprint_at(run: &mut Run, time: f64) -> String {
    block_on(run.run_to(time)).unwrap();
    block_on(run.status()).unwrap().fingerprint
}

/// A periodic unit box of gas on a square lattice and in the thesis's scheme, with these lines under `[fields]`.
fn cube(dimensions: usize, fields: &str, settings: &str) -> Case {
    let list = |item: &str| vec![item; dimensions].join(", ");
    let (min, max, count, n) = (list("0"), list("1"), list("\"n\""), [64, 14, 7][dimensions - 1]);
    let file = format!(
        "dimensions = {dimensions}\ndefaults = {{ n = {n}, scheme = 'thesis', lattice = 'square' }}\nbox = {{ min = [{min}], max = [{max}] }}\n[[region]]\ncount = [{count}]\n\
         [euler]\naz = \"0.1*sin(2*pi*x)*cos(2*pi*y)\"\nbackground = [0.4, -0.3]\n[fields]\n{fields}"
    );
    Case::from_problem_file(&file).unwrap().with(pairs(settings)).unwrap()
}

/// The case's particles, shaken, with unequal masses and noise in every field.
fn rough_particles(case: &Case) -> Vec<Particle<f64>> {
    let mut count = 0u64;
    let mut noise = || {
        count += 1;
        (xxh64(&count.to_le_bytes(), 7) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    };
    let mut particles = block_on(particles_of(case)).unwrap();
    for particle in &mut particles {
        let mut vector = || DVec3::new(noise(), noise(), noise());
        let axes = DVec3::from([0, 1, 2].map(|axis| f64::from(axis < case.method.dimensions)));
        particle.x += Vec3::of(vector() * axes * 0.25 * particle.h);
        particle.v += Vec3::of(vector() * 0.5);
        if case.method.matter == Matter::Gas {
            particle.b += Vec3::of(vector() * 0.3);
            particle.m *= 1.0 + 0.2 * noise();
            particle.u *= 1.0 + 0.5 * noise();
        } else {
            particle.rho *= 1.01 + 0.01 * noise();
        }
        (particle.alpha, particle.alpha_b) = (0.5 + 0.3 * noise(), 0.5 + 0.3 * noise());
        particle.dye = particle.x.x;
        particle.chi = 0.2 * noise() * f64::from(case.method.cleaning.has_waves());
    }
    particles
}

/// An engine that has listed neighbours, with room for them, and done nothing else.
fn engine_with(case: &Case, particles: &[Particle<f64>], h_tolerance: f64) -> Box<dyn Engine> {
    let mut method = case.method;
    method.constants.h_tolerance = h_tolerance;
    let clock = Clock { stable_dt: 1e-3, finest_dt: 1e-3, largest_speed: 2.0, largest_field: 1.0, ..Clock::default() };
    let backend = block_on(Backend::choose(case, particles.len())).unwrap();
    let frame = Default::default();
    let start =
        Start { frame, method, domain: case.domain, drive: &case.drive, particles, sinks: &[], cells: &[], clock };
    let mut engine = backend.build(&start).unwrap();
    loop {
        run_all(&mut *engine, &[Pass::Restore, Pass::Refresh]);
        match block_on(engine.report()).unwrap().clock.halt {
            Halt::Running => return engine,
            Halt::ListFull => engine.grow_lists().unwrap(),
            halt => panic!("{halt:?}"),
        }
    }
}

/// The same, with room for lists that grow many times as long.
fn roomy_engine_with(case: &Case, particles: &[Particle<f64>], h_tolerance: f64) -> Box<dyn Engine> {
    let mut engine = engine_with(case, particles, h_tolerance);
    (0..6).for_each(|_| engine.grow_lists().unwrap());
    run_all(&mut *engine, &[Pass::Restore, Pass::Refresh]);
    engine
}

/// The particles with their rates evaluated and their derivatives measured, in the order given.
fn evaluated(case: &Case, particles: &[Particle<f64>]) -> Download {
    let mut engine = engine_with(case, particles, 1e-12);
    run_all(&mut *engine, &[&[Pass::BeginRest][..], &Plan::of(case).evaluation(), &[Pass::Measure]].concat());
    block_on(engine.download()).unwrap()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}
