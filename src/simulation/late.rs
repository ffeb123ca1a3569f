//! A run's state, asked for now and taken when it has come, so that playback need not wait for a GPU.

use super::fit::Fit;
use super::{Run, State};
use crate::Error;
use crate::engine::{Download, Halt, Pending, if_ready};
use crate::snapshot::Snapshot;

/// It must be cleared when its run is moved back, or replaced.
#[derive(Default)]
pub struct LateState {
    coming: Option<Pending<Download>>,
    /// It waits here for the run's own reports, which bring the history, to catch up.
    come: Option<Download>,
    events_done: usize,
}

/// A state between two whole steps, and how many rows of history lead up to it.
pub struct Arrival {
    download: Download,
    events_done: usize,
    fit: Fit,
    pub rows: usize,
}

impl LateState {
    /// Asks for the state after the steps queued so far, unless one is on its way.
    pub fn ask(&mut self, run: &mut Run) {
        let is_whole = run.landed.is_none() && run.failure.is_none() && !run.is_unsynchronised();
        if self.coming.is_none() && self.come.is_none() && is_whole {
            (self.coming, self.events_done) = (Some(run.late_download()), run.events_done);
        }
    }

    /// A state from a step that went wrong, or that an event has overtaken, never arrives.
    pub fn take(&mut self, run: &Run) -> Result<Option<Arrival>, Error> {
        if let Some(download) = if_ready(&mut self.coming) {
            self.come = Some(download?).filter(|download| matches!(download.clock.halt, Halt::Running | Halt::Arrived));
        }
        if self.events_done != run.events_done || run.failure.is_some() {
            *self = Self::default();
        }
        let whole = run.landed.unwrap_or(run.clock).step;
        Ok(self.come.take_if(|download| download.clock.step <= whole).map(|download| Arrival {
            rows: run.rows.partition_point(|row| row.step() <= download.clock.step),
            events_done: self.events_done,
            fit: run.fit,
            download,
        }))
    }
}

impl Arrival {
    pub fn snapshot(&self, run: &Run) -> Snapshot {
        Snapshot::new(self.download.clone(), run.in_force.method, run.case.domain, run.case.units.clone()).in_order()
    }

    pub fn into_state(self) -> State {
        State::of(self.download, self.events_done, self.fit)
    }
}
