//! A run: an engine, the order of its passes, its history, and the conditions that stop it.

// Some of this serves only the page, and some only the command line. The unit tests use both, and show what is dead.
#![cfg_attr(not(test), allow(dead_code))]

pub(crate) mod advance;
pub(crate) mod backend;
mod clean;
mod crawl;
mod edit;
mod failure;
pub(crate) mod fit;
pub(crate) mod history;
pub(crate) mod initial;
pub(crate) mod late;
mod layers;
pub(crate) mod memory;
mod pace;
pub(crate) mod queue;
mod quiet;
mod recover;
mod relax;
mod schedule;
mod start;
pub(crate) mod state;
pub(crate) mod step;
pub(crate) mod timeline;
mod under_way;
pub(crate) mod warnings;
pub mod weights;

use serde::Serialize;

use self::backend::Backend;
use self::fit::Fit;
use self::history::{History, Row};
pub use self::state::State;
use self::step::run_all;
use crate::Error;
use crate::case::Case;
use crate::case::moment::SharedMoment;
use crate::engine::{Clock, Download, Engine, Pass, Pending};
use crate::snapshot::Snapshot;

pub struct Run {
    pub case: Case,
    /// The settings after the events so far.
    pub in_force: Case,
    pub backend: Backend,
    pub engine: Box<dyn Engine>,
    pub count: usize,
    /// The engine's clock, as of its last report.
    pub clock: Clock,
    /// After a shortened step: the clock of the whole step that the run will go on from.
    pub landed: Option<Clock>,
    /// The samples logged so far.
    pub rows: Vec<Row>,
    pub events_done: usize,
    /// Why the run has stopped for good.
    pub failure: Option<Error>,
    /// Wall time spent stepping.
    pub seconds: f64,
    pub fit: Fit,
    pace: Option<pace::Pace>,
    queue: queue::Queue,
    under_way: Option<under_way::UnderWay>,
    /// Those that have been taken a few at a time.
    substeps: u32,
}

/// Where a run stands.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Status {
    /// The query that reproduces the run.
    pub link: String,
    /// `cpu` or `gpu`.
    #[cfg_attr(test, ts(type = r#""cpu" | "gpu""#))]
    pub engine: &'static str,
    /// How many gas particles there are, less those that sinks have taken, or how many cells.
    pub particles: usize,
    /// Steps taken, a shortened last one included.
    pub steps: u32,
    /// The simulated time.
    pub time: f64,
    /// Wall time spent stepping.
    pub seconds: f64,
    /// A hash of the state.
    pub fingerprint: String,
    /// Why the run stopped, if it went unstable.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub unstable: Option<String>,
}

impl Run {
    /// Says so, if `precision=auto` has taken double precision.
    pub fn notice_of_precision(&self) -> Option<String> {
        let lost = Backend::why_double(&self.case, self.fit.strain)?;
        Some(format!("This run takes precision=64, on the CPU, as 32 bits would lose {lost}."))
    }

    /// As `settle`, but a run that has failed is still there to be looked at.
    pub async fn pause(&mut self) -> Result<(), Error> {
        match self.settle().await {
            Err(Error::Unstable { .. }) => Ok(()),
            outcome => outcome,
        }
    }

    pub async fn snapshot(&mut self) -> Result<Snapshot, Error> {
        self.pause().await?;
        self.engine.run(Pass::Measure);
        Ok(self.late_snapshot().await?.in_order())
    }

    /// A snapshot of whatever has been queued, which the run need not wait for. It is in the
    /// engine's order, and has derivatives only if `Pass::Measure` came first.
    pub fn late_snapshot(&mut self) -> Pending<Snapshot> {
        let download = self.late_download();
        let (method, domain, units) = (self.in_force.method, self.case.domain, self.case.units.clone());
        Box::pin(async move { Ok(Snapshot::new(download.await?, method, domain, units)) })
    }

    /// The history, with a last row for where the run stands.
    pub async fn history(&mut self) -> Result<History, Error> {
        self.pause().await?;
        let mut rows = self.rows.clone();
        if rows.last().is_none_or(|row| row.step() != self.clock.step) {
            run_all(&mut *self.engine, &[Pass::Measure, Pass::Log]);
            let mut samples = self.engine.report().await?.samples;
            samples.iter_mut().for_each(|sample| sample.clock.time = self.clock.time);
            rows.extend(samples.iter().map(Row::of));
        }
        Ok(History { rows })
    }

    pub async fn status(&mut self) -> Result<Status, Error> {
        let snapshot = self.snapshot().await?;
        Ok(Status {
            link: self.case.link(),
            engine: self.backend.name(),
            particles: snapshot.count(),
            steps: self.clock.step,
            time: self.case.written().time(self.clock.time),
            seconds: self.seconds,
            fingerprint: snapshot.fingerprint(),
            unstable: self.failure.as_ref().map(Error::to_string),
        })
    }

    /// What a link needs so that its recipient can check their run against this one.
    pub async fn moment(&mut self) -> Result<SharedMoment, Error> {
        let Status { engine, fingerprint, .. } = self.status().await?;
        let last = self.history().await?.rows.pop();
        let energies =
            ["kinetic", "magnetic", "thermal"].map(|name| last.and_then(|row| row.get(name)).unwrap_or_default());
        Ok(SharedMoment {
            time: self.clock.time,
            engine: engine.into(),
            release: env!("CARGO_PKG_VERSION").into(),
            energies,
            fingerprint,
        })
    }

    /// The state at the last whole step.
    pub async fn state(&mut self) -> Result<State, Error> {
        self.pause().await?;
        let (time, seconds) = (self.clock.time, self.seconds);
        let was_landed = self.landed.is_some();
        self.take_off().await?;
        let state = self.state_here().await?;
        if was_landed {
            self.run_to(time).await?;
            self.seconds = seconds;
        }
        Ok(state)
    }

    async fn state_here(&mut self) -> Result<State, Error> {
        Ok(State::of(Download { clock: self.clock, ..self.engine.download().await? }, self.events_done, self.fit))
    }
}
