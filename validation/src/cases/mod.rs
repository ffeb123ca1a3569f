//! The test cases: each runs some links, and reports the figures that `validation/tolerances/` holds to their limits.

mod appendices;
mod blobs;
mod cleaning;
mod collapse;
mod compressed;
mod driven;
mod experiments;
mod faults;
mod flows;
mod gravity;
mod grid;
mod harder;
mod methods;
mod mri;
mod projection;
mod sharp;
mod switches;
mod tubes;
mod turbulence;
mod two_solvers;
mod under_sharp;
mod violent;
mod vortex;
mod walls;
mod waves;

use anyhow::Result;

pub use self::under_sharp::reason_under_sharp;
use crate::lab::{Engine, Lab};
use crate::report::SHARP;

pub struct TestCase {
    pub name: &'static str,
    pub title: &'static str,
    /// What the thesis or Athena++ found, and how we differ.
    pub comment: &'static str,
    /// For a test case whose figures make a grid: a line for each of its rows, with the name and two verdicts, between bars.
    pub verdicts: &'static str,
    /// Whether it has a quick form, which the tests run.
    pub is_tested: bool,
    /// Whether it is also run with `scheme=sharp` added to its links.
    pub takes_sharp: bool,
    pub engines: &'static [Engine],
    /// Whether the tests run its quick form on the GPU too.
    pub is_quick_on_the_gpu: bool,
    /// The engine whose plots the page shows.
    pub pictured: Engine,
    pub run: fn(&mut Lab) -> Result<()>,
}

impl TestCase {
    /// The names of its records.
    pub fn columns(&self) -> impl Iterator<Item = String> {
        self.engines.iter().map(Engine::to_string).chain(self.takes_sharp.then(|| SHARP.into()))
    }

    const fn tested(
        name: &'static str,
        title: &'static str,
        run: fn(&mut Lab) -> Result<()>,
        comment: &'static str,
    ) -> Self {
        Self {
            name,
            title,
            comment,
            verdicts: "",
            is_tested: true,
            takes_sharp: true,
            engines: &[Engine::Cpu, Engine::Gpu],
            is_quick_on_the_gpu: true,
            pictured: Engine::Cpu,
            run,
        }
    }

    /// For a test case that chooses its schemes itself, or is about something that the sharp one lacks.
    const fn in_its_own_scheme(self) -> Self {
        Self { takes_sharp: false, ..self }
    }

    /// For a test case that a software adapter cannot resolve in seconds. The tests compare its passes with the CPU's instead.
    const fn too_slow_for_gpu_tests(self) -> Self {
        Self { is_quick_on_the_gpu: false, ..self }
    }

    const fn picturing_the_gpu(self) -> Self {
        Self { pictured: Engine::Gpu, ..self }
    }

    const fn experiment(
        name: &'static str,
        title: &'static str,
        run: fn(&mut Lab) -> Result<()>,
        comment: &'static str,
    ) -> Self {
        Self { is_tested: false, engines: &[Engine::Cpu], ..Self::tested(name, title, run, comment) }
    }

    /// An experiment with the thesis's own settings. The atlas says what it found.
    const fn of_the_thesis(name: &'static str, title: &'static str, run: fn(&mut Lab) -> Result<()>) -> Self {
        Self::experiment(name, title, run, "").in_its_own_scheme()
    }
}

pub fn all() -> Vec<TestCase> {
    [
        cleaning::cases(),
        vortex::cases(),
        projection::cases(),
        tubes::cases(),
        flows::cases(),
        waves::cases(),
        violent::cases(),
        turbulence::cases(),
        mri::cases(),
        gravity::cases(),
        collapse::cases(),
        sharp::cases(),
        walls::cases(),
        faults::cases(),
        driven::cases(),
        grid::cases(),
        two_solvers::cases(),
        experiments::cases(),
        blobs::cases(),
        methods::cases(),
        harder::cases(),
        compressed::cases(),
        switches::cases(),
        appendices::cases(),
    ]
    .into_iter()
    .flatten()
    .collect()
}
