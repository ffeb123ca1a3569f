//! The order of passes in a step, for both engines.

use crate::Error;
use crate::case::Case;
use crate::engine::{Clock, Convergence, Engine, Halt, Pass, Report};
use crate::physics::individual_steps::WIDEST_RATIO;
use crate::physics::{Cleaning, Drive, Field, Method};

/// Steps between sorts, and between kept copies. A particle moves at most a fraction of h in each,
/// and no more than this many are repeated after a fault.
pub const SORT_INTERVAL: u32 = 8;
pub const SUBCYCLE_CAP: u32 = 1000;
pub const PROJECTION_CAP: u32 = 2000;

/// Individual steps: the most iterations that project the active particles, between synchronisations.
const SUBSTEP_ITERATIONS: usize = 3;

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
    method: Method,
    extra: Extra,
}

/// The passes of an iteration that runs until it converges.
pub struct Iteration {
    convergence: Convergence,
    first: Vec<Pass>,
    each: Vec<Pass>,
}

impl Plan {
    pub fn of(case: &Case) -> Self {
        let count = case.values.subcycles;
        let extra = match (case.method.cleaning, case.values.subcycle_tolerance) {
            (Cleaning::Projection, _) => {
                Extra::Projection(Convergence { tolerance: case.values.projection_tolerance, cap: PROJECTION_CAP })
            }
            _ if case.method.frozen || !case.method.cleaning.has_waves() => Extra::Nothing,
            (_, Some(tolerance)) => {
                Extra::SubcyclesUntil(Convergence { tolerance, cap: if count > 1 { count - 1 } else { SUBCYCLE_CAP } })
            }
            _ if count > 1 => Extra::Subcycles(count - 1),
            _ => Extra::Nothing,
        };
        Self { method: case.method, extra }
    }

    /// The passes that advance the state and leave its rates evaluated.
    pub fn evaluation(&self) -> Vec<Pass> {
        self.evaluation_with(true)
    }

    /// The same, where sinks form and take gas only if they `may_accrete`.
    pub fn evaluation_with(&self, may_accrete: bool) -> Vec<Pass> {
        let method = &self.method;
        let passes = [
            (Pass::Drift, true),
            (Pass::Density, true),
            (Pass::Gradients, method.needs_gradients_first() || (method.has_matrix() && method.field == Field::Euler)),
            (Pass::EulerField, method.field == Field::Euler),
            (Pass::Sense, method.senses),
            (Pass::Gravity, method.gravity),
            (Pass::Stir, method.has_stirring()),
            (Pass::Derivatives, true),
            (Pass::Forces, true),
            (Pass::Swirl, method.has_diffusion()),
            (Pass::Diffuse, method.has_diffusion()),
            (Pass::Advect, method.fixed_particles),
            (Pass::Drive, method.drive != Drive::None),
            (Pass::FormSink, method.has_sinks() && may_accrete),
            (Pass::Accrete, method.has_sinks() && may_accrete),
            (Pass::Limit, method.is_individual()),
        ];
        let is_pushed = !method.frozen && method.is_forced();
        let of_grid = [
            (Pass::Stir, is_pushed && method.has_stirring()),
            (Pass::PushFirst, is_pushed),
            (Pass::Exchange, true),
            (Pass::Stir, is_pushed && method.has_stirring()),
            (Pass::PushLast, is_pushed),
        ];
        let used =
            |passes: &[(Pass, bool)]| passes.iter().filter(|(_, is_used)| *is_used).map(|(pass, _)| *pass).collect();
        match (method.is_grid(), method.frozen) {
            (true, _) => used(&of_grid),
            (false, true) => SUBCYCLE.into(),
            (false, false) => used(&passes),
        }
    }

    /// The passes that stepping may need, each beside those that it may follow.
    pub fn every_pass(&self) -> Vec<Pass> {
        let mut passes = vec![Pass::Aim(0.0), Pass::Keep, Pass::BeginShortStep, Pass::BeginStep, Pass::Sort];
        passes.extend(if self.method.is_individual() { self.substep() } else { self.evaluation() });
        passes.extend(self.method.is_individual().then_some(Pass::Rejoin));
        passes.extend((self.method.is_individual() || self.may_overshoot()).then_some(Pass::Shorten));
        if self.extra != Extra::Nothing {
            passes.push(Pass::BeginIterations(Convergence::default()));
            passes.extend(self.iteration(1).map_or(self.subcycle(1), |own| own.passes(1)));
        }
        passes.extend([Pass::EndStep, Pass::BeginStep, Pass::EndStep, Pass::Measure, Pass::Log]);
        passes.extend([Pass::FindLeaks, Pass::EndStep, Pass::Restore, Pass::Refresh]);
        passes
    }

    /// Whether a step that goes out of range may only have been too long. Even a grid's safe fluxes can drain a cell,
    /// where its neighbours are much faster than it is.
    pub(super) fn may_overshoot(&self) -> bool {
        self.method.is_grid()
    }

    /// Whether a step has a part whose length is known only once it has run.
    pub fn must_wait(&self) -> bool {
        self.method.is_individual() || matches!(self.extra, Extra::SubcyclesUntil(_) | Extra::Projection(_))
    }

    /// The iteration that ends each step, if its length is known only once it has run.
    fn iteration(&self, turns: u32) -> Option<Iteration> {
        match self.extra {
            Extra::SubcyclesUntil(convergence) => Some(Iteration::new(convergence, &[], &self.subcycle(turns))),
            Extra::Projection(convergence) => Some(Iteration::projection(convergence)),
            Extra::Nothing | Extra::Subcycles(_) => None,
        }
    }

    /// Starts step `number`, counted from 0.
    pub fn begin(&self, engine: &mut dyn Engine, number: u32, begin: Pass) {
        let is_due = number.is_multiple_of(SORT_INTERVAL) || self.method.is_individual();
        if is_due || begin == Pass::BeginShortStep {
            engine.run(Pass::Keep);
        }
        engine.run(begin);
        if is_due && !self.method.frozen {
            engine.run(Pass::Sort);
            // A sort leaves gradients and swirls behind, and inactive particles will not make new ones.
            if self.method.is_individual() && self.method.has_diffusion() {
                run_all(engine, &[Pass::Refresh, Pass::Swirl]);
            } else if self.method.is_individual() && self.method.needs_gradients() {
                engine.run(Pass::Refresh);
            }
        }
    }

    /// One sub-cycle. With individual steps it is as long as the whole step, and particles take `turns` in it.
    fn subcycle(&self, turns: u32) -> Vec<Pass> {
        if !self.method.is_individual() {
            return SUBCYCLE.into();
        }
        let each = (0..turns).flat_map(|turn| [Pass::Turn { turn, turns }, Pass::CleanPsi, Pass::CleanField]);
        each.chain([Pass::Turn { turn: turns, turns }]).collect()
    }

    fn run_fixed_subcycles(&self, engine: &mut dyn Engine, turns: u32) {
        if let Extra::Subcycles(count) = self.extra {
            let passes = self.subcycle(turns);
            engine.run(Pass::BeginIterations(Convergence::default()));
            (0..count).for_each(|_| run_all(engine, &passes));
        }
    }

    /// Whether the history has a row for when this many steps are done. Rows thin out as a run goes on.
    pub(super) fn is_sampled(&self, done: u32) -> bool {
        let closest = if self.method.is_individual() { 1 } else { 4 };
        done.is_multiple_of((done / 128).next_power_of_two().max(closest))
    }

    fn is_pushed_by_gas(&self) -> bool {
        !self.method.frozen && self.method.drive != Drive::Flow
    }

    /// Ends step `number`.
    fn end(&self, engine: &mut dyn Engine, number: u32, begin: Pass) {
        // Gas takes more steps than this to cross a wall of held particles.
        if self.is_pushed_by_gas() && ((number + 1).is_multiple_of(SORT_INTERVAL) || self.method.is_individual()) {
            engine.run(Pass::FindLeaks);
        }
        engine.run(Pass::EndStep);
        if begin == Pass::BeginStep && self.is_sampled(number + 1) {
            run_all(engine, &[Pass::Measure, Pass::Log]);
        }
    }

    /// Individual steps: the passes from one tick at which some step ends to the next.
    pub fn substep(&self) -> Vec<Pass> {
        let mut passes = [&[Pass::Schedule][..], &self.evaluation()].concat();
        if let Extra::Projection(convergence) = self.extra {
            // Stopping short is no failure here, as the synchronisation's projection is still to come.
            passes.push(Pass::BeginIterations(Convergence { cap: u32::MAX, ..convergence }));
            passes.extend(Iteration::projection(convergence).passes(SUBSTEP_ITERATIONS));
        }
        passes
    }

    /// Takes what is left of a step that has begun, and returns the reports that it had to wait for. `last` guides
    /// its guesses.
    pub async fn finish(
        &self,
        engine: &mut dyn Engine,
        number: u32,
        begin: Pass,
        last: &Clock,
    ) -> Result<Vec<Report>, Error> {
        let (mut reports, mut turns) = (Vec::new(), 1);
        if self.method.is_individual() {
            let report = repeat(engine, &self.substep(), last.substeps, |clock| Some(clock.substeps)).await?;
            turns = turns_in_a_subcycle(&report.clock);
            reports.push(report);
            engine.run(Pass::Rejoin);
        } else {
            run_all(engine, &self.evaluation());
        }
        self.run_fixed_subcycles(engine, turns);
        if let Some(iteration) = self.iteration(turns) {
            reports.push(iteration.run(engine, last.iterations).await?);
        }
        self.end(engine, number, begin);
        Ok(reports)
    }
}

/// Individual steps: how many of the finest steps make up the whole one.
fn turns_in_a_subcycle(clock: &Clock) -> u32 {
    ((clock.stable_dt / clock.finest_dt).round() as u32).clamp(1, WIDEST_RATIO as u32).next_power_of_two()
}

/// Queues `passes` about `guess` times, and then in further batches until the clock halts or
/// `progress` gives no count. The engine ignores the surplus, so the guess changes only the cost.
async fn repeat(
    engine: &mut dyn Engine,
    passes: &[Pass],
    guess: u32,
    progress: fn(&Clock) -> Option<u32>,
) -> Result<Report, Error> {
    let mut samples = Vec::new();
    let mut batch = guess + guess / 8 + 2;
    loop {
        (0..batch).for_each(|_| run_all(engine, passes));
        let mut report = engine.report().await?;
        samples.append(&mut report.samples);
        match progress(&report.clock).filter(|_| report.clock.halt == Halt::Running) {
            Some(count) => batch = count / 2 + 2,
            None => return Ok(Report { samples, ..report }),
        }
    }
}

impl Iteration {
    /// Convergence is checked after the `first` passes, and after `each` iteration's.
    fn new(convergence: Convergence, first: &[Pass], each: &[Pass]) -> Self {
        let [first, each] = [first, each].map(|passes| [passes, &[Pass::CheckConvergence]].concat());
        Self { convergence, first, each }
    }

    pub fn projection(convergence: Convergence) -> Self {
        Self::new(convergence, &[Pass::Precondition], &[Pass::Project])
    }

    /// All but `BeginIterations`, for this many iterations at most.
    fn passes(&self, count: usize) -> Vec<Pass> {
        [&self.first[..], &self.each.repeat(count)].concat()
    }

    pub async fn run(&self, engine: &mut dyn Engine, guess: u32) -> Result<Report, Error> {
        engine.run(Pass::BeginIterations(self.convergence));
        run_all(engine, &self.first);
        repeat(engine, &self.each, guess, |clock| (!clock.settled).then_some(clock.iterations)).await
    }
}

pub fn run_all(engine: &mut dyn Engine, passes: &[Pass]) {
    passes.iter().for_each(|pass| engine.run(*pass));
}
