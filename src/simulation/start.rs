//! Gets an engine going: from a case, from particles, or from a saved state.

use super::backend::Backend;
use super::fit::{Fit, fit};
use super::history::Row;
use super::pace::Pace;
use super::queue::Queue;
use super::step::{Plan, run_all};
use super::{Run, State, failure};
use crate::Error;
use crate::case::Case;
use crate::engine::{Clock, Engine, Halt, Pass, Report, Start};
use crate::physics::{Particle, Sink};

/// Builds an engine and runs `passes` on it, with longer neighbour lists until they fit.
async fn launch(
    case: &Case,
    backend: &Backend,
    state: &State,
    passes: &[Pass],
) -> Result<(Box<dyn Engine>, Report), Error> {
    let mut engine = backend.build(&Start {
        frame: state.fit.frame,
        method: case.method,
        domain: case.domain,
        drive: &case.drive,
        particles: &state.particles,
        sinks: &state.sinks,
        cells: &state.cells,
        clock: state.clock,
    })?;
    engine.prepare(&[passes, &Plan::of(case).every_pass()].concat()).await?;
    loop {
        run_all(&mut *engine, passes);
        let report = engine.report().await?;
        match report.clock.halt {
            Halt::Running => return Ok((engine, report)),
            Halt::ListFull => engine.grow_lists()?,
            halt => return Err(failure::cannot_start_on(backend, halt)),
        }
        engine.run(Pass::Restore);
    }
}

/// Starts from particles whose rates are not known yet, and logs a sample.
pub async fn evaluate(
    case: &Case,
    backend: &Backend,
    mut state: State,
    first: &[Pass],
) -> Result<(Box<dyn Engine>, Report), Error> {
    failure::set_limits(case, &mut state);
    if state.clock.halt != Halt::Running {
        return Err(failure::cannot_start(state.clock.halt));
    }
    let last = [Pass::EndStep, Pass::Keep, Pass::Measure, Pass::Log];
    // Sinks from a file take nothing before the first step, or converting the file would change it.
    let evaluation = Plan::of(case).evaluation_with(state.sinks.is_empty() || state.clock.step > 0);
    launch(case, backend, &state, &[first, &[Pass::BeginRest], &evaluation, &last].concat()).await
}

impl Run {
    pub async fn start(case: &Case) -> Result<Self, Error> {
        case.check_edges()?;
        case.check_carry()?;
        Self::from_state(case, State::first(case).await?).await
    }

    /// Starts from particles with h, ρ and Ω solved for, numbered from 0 in any order.
    pub async fn from_particles(
        case: &Case,
        particles: Vec<Particle<f64>>,
        sinks: Vec<Sink<f64>>,
        time: f64,
    ) -> Result<Self, Error> {
        Self::from_state_at(case, State::of_particles(case, particles, sinks), time).await
    }

    pub async fn from_state_at(case: &Case, state: State, time: f64) -> Result<Self, Error> {
        Self::from_state(case, State { clock: Clock { time, ..Clock::default() }, ..state }).await
    }

    async fn from_state(case: &Case, state: State) -> Result<Self, Error> {
        let (count, in_force, fit) = (state.count(), case.after_events(0)?, fit(case, &state));
        let (backend, state) = (Backend::choose_for(case, count, fit.strain).await?, State { fit, ..state });
        let (engine, report) = evaluate(&in_force, &backend, state, &[Pass::Sort, Pass::Refresh]).await?;
        Ok(Self::assemble(case, in_force, backend, engine, report, count, fit))
    }

    /// Goes on exactly where `state` was saved. `rows` is the history up to then.
    pub async fn resume(case: &Case, backend: Backend, state: &State, rows: Vec<Row>) -> Result<Self, Error> {
        let in_force = case.after_events(state.events_done)?;
        let (engine, report) = launch(&in_force, &backend, state, &[Pass::Refresh]).await?;
        Ok(Self {
            rows,
            events_done: state.events_done,
            ..Self::assemble(case, in_force, backend, engine, report, state.count(), state.fit)
        })
    }

    fn assemble(
        case: &Case,
        in_force: Case,
        backend: Backend,
        engine: Box<dyn Engine>,
        report: Report,
        count: usize,
        fit: Fit,
    ) -> Self {
        Self {
            case: case.clone(),
            in_force,
            backend,
            engine,
            count,
            clock: report.clock,
            landed: None,
            rows: report.samples.iter().map(Row::of).collect(),
            events_done: 0,
            failure: None,
            seconds: 0.0,
            fit,
            pace: Pace::of(case, &fit.frame),
            queue: Queue::default(),
            under_way: None,
            substeps: 0,
        }
    }
}
