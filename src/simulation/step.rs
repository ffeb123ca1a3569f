//! The order of passes in a step, for both engines.

use crate::Error;
use crate::case::Case;
use crate::engine::{Convergence, Engine, Halt, Pass, Report};
use crate::physics::{Cleaning, Field};

/// Steps between sorts. A particle moves at most a fraction of h in each.
pub const SORT_INTERVAL: u32 = 8;
/// Steps between kept copies, and so the most that must be repeated after a fault.
const KEEP_INTERVAL: u32 = 32;
pub const SUBCYCLE_CAP: u32 = 1000;
pub const PROJECTION_CAP: u32 = 2000;

const SUBCYCLE: &[Pass] = &[Pass::CleanPsi, Pass::CleanField];

/// What follows the real part of each step.
#[derive(Clone, Copy, PartialEq)]
enum Extra {
    Nothing,
    Subcycles(u32),
    SubcyclesUntil(Convergence),
    Projection(Convergence),
}

/// How a case takes its steps.
#[derive(Clone, Copy)]
pub struct Plan {
    frozen: bool,
    euler: bool,
    extra: Extra,
}

/// The passes of an iteration that runs until it converges.
#[derive(Clone, Copy)]
pub struct Iteration {
    convergence: Convergence,
    first: &'static [Pass],
    each: &'static [Pass],
}

impl Plan {
    pub fn of(case: &Case) -> Self {
        let count = case.number("subcycles") as u32;
        let extra = match (case.method.cleaning, case.value("subcycle_tolerance").parse()) {
            (Cleaning::Projection, _) => {
                Extra::Projection(Convergence { tolerance: case.number("projection_tolerance"), cap: PROJECTION_CAP })
            }
            _ if case.flag("frozen") || !case.method.cleaning.has_waves() => Extra::Nothing,
            (_, Ok(tolerance)) => {
                Extra::SubcyclesUntil(Convergence { tolerance, cap: if count > 1 { count - 1 } else { SUBCYCLE_CAP } })
            }
            _ if count > 1 => Extra::Subcycles(count - 1),
            _ => Extra::Nothing,
        };
        Self { frozen: case.flag("frozen"), euler: case.method.field == Field::Euler, extra }
    }

    /// The passes that advance the state and leave its rates evaluated.
    pub fn evaluation(&self) -> &'static [Pass] {
        match (self.frozen, self.euler) {
            (true, _) => SUBCYCLE,
            (_, true) => &[Pass::Drift, Pass::Density, Pass::EulerField, Pass::Derivatives, Pass::Forces],
            _ => &[Pass::Drift, Pass::Density, Pass::Derivatives, Pass::Forces],
        }
    }

    /// The iteration that ends each step, if its length is known only once it has run.
    pub fn iteration(&self) -> Option<Iteration> {
        match self.extra {
            Extra::SubcyclesUntil(convergence) => Some(Iteration { convergence, first: &[], each: SUBCYCLE }),
            Extra::Projection(convergence) => Some(Iteration::projection(convergence)),
            Extra::Nothing | Extra::Subcycles(_) => None,
        }
    }

    /// Queues step `number`, counted from 0, as far as its [`Plan::iteration`].
    pub fn open_step(&self, engine: &mut dyn Engine, number: u32, begin: Pass) {
        if number.is_multiple_of(KEEP_INTERVAL) || begin == Pass::BeginShortStep {
            engine.run(Pass::Keep);
        }
        engine.run(begin);
        if number.is_multiple_of(SORT_INTERVAL) && !self.frozen {
            engine.run(Pass::Sort);
        }
        run_all(engine, self.evaluation());
        if let Extra::Subcycles(count) = self.extra {
            engine.run(Pass::BeginIterations(Convergence::default()));
            (0..count).for_each(|_| run_all(engine, SUBCYCLE));
        }
    }

    /// Queues the rest of step `number`. Samples thin out as a run goes on, by step number alone.
    pub fn close_step(&self, engine: &mut dyn Engine, number: u32) {
        engine.run(Pass::EndStep);
        let done = number + 1;
        if done.is_multiple_of((done / 128).next_power_of_two().max(4)) {
            run_all(engine, &[Pass::Measure, Pass::Log]);
        }
    }
}

impl Iteration {
    pub fn projection(convergence: Convergence) -> Self {
        Self { convergence, first: &[Pass::Precondition], each: &[Pass::Project] }
    }

    /// Queues `guess` iterations at a time until the engine says that it is done. The engine
    /// ignores the surplus, so the guess changes the cost and not the result.
    pub async fn run(&self, engine: &mut dyn Engine, guess: u32) -> Result<Report, Error> {
        engine.run(Pass::BeginIterations(self.convergence));
        run_all(engine, self.first);
        engine.run(Pass::CheckConvergence);
        let mut samples = Vec::new();
        let mut batch = guess + guess / 8 + 2;
        loop {
            for _ in 0..batch {
                run_all(engine, self.each);
                engine.run(Pass::CheckConvergence);
            }
            let mut report = engine.report().await?;
            samples.append(&mut report.samples);
            if report.clock.settled || report.clock.halt != Halt::Running {
                return Ok(Report { samples, ..report });
            }
            batch = report.clock.iterations / 2 + 2;
        }
    }
}

pub fn run_all(engine: &mut dyn Engine, passes: &[Pass]) {
    passes.iter().for_each(|pass| engine.run(*pass));
}
