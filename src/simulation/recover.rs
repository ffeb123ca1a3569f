//! Brings a run back to its last good state when a step goes wrong.

use super::history::Row;
use super::step::{Plan, run_all};
use super::{Run, failure};
use crate::Error;
use crate::engine::{Halt, Pass, Report};
use crate::snapshot::Snapshot;

impl Run {
    pub(super) async fn restore(&mut self) -> Result<(), Error> {
        loop {
            run_all(&mut *self.engine, &[Pass::Restore, Pass::Refresh]);
            self.clock = self.engine.report().await?.clock;
            if self.clock.halt != Halt::ListFull {
                let step = self.clock.step;
                self.rows.retain(|row| row.step() <= step);
                return Ok(());
            }
            self.engine.grow_lists()?;
        }
    }

    pub(super) fn absorb(&mut self, report: Report) {
        self.rows.extend(report.samples.iter().map(Row::of));
        self.clock = report.clock;
    }

    /// Whether some individual step has fallen below a tick, and finer ticks would still get somewhere.
    fn needs_finer_ticks(&self) -> bool {
        let clock = &self.clock;
        clock.halt == Halt::StepCollapsed && clock.finest_dt.min(clock.tick_length()) > clock.shortest_dt
    }

    async fn shorten_step(&mut self) -> Result<(), Error> {
        run_all(&mut *self.engine, &[Pass::Shorten, Pass::Keep]);
        self.clock = self.engine.report().await?.clock;
        Ok(())
    }

    /// Waits for all queued passes. After a full list, or a step that was too long, the run is back at an earlier step, with
    /// that put right; after any other fault it is at the step before the bad one, and has failed.
    pub async fn check(&mut self) -> Result<(), Error> {
        let report = self.engine.report().await?;
        self.check_from(report).await
    }

    /// What the bad state can add to the name of its fault.
    async fn detail_of(&mut self, halt: Halt) -> Result<Option<String>, Error> {
        if halt != Halt::NegativeHeat {
            return Ok(None);
        }
        let (download, case) = (self.engine.download().await?, &self.in_force);
        Ok(failure::coldest(&Snapshot::new(download, case.method, case.domain, case.units.clone())))
    }

    pub(super) async fn check_from(&mut self, mut report: Report) -> Result<(), Error> {
        let mut fault = None;
        loop {
            self.absorb(report);
            let needs_finer_ticks = self.needs_finer_ticks();
            match self.clock.halt {
                Halt::Running | Halt::Arrived => break,
                Halt::ListFull => self.engine.grow_lists()?,
                _ if needs_finer_ticks => {}
                halt => fault = Some((halt, self.clock.step.saturating_sub(1), self.detail_of(halt).await?)),
            }
            self.restore().await?;
            if needs_finer_ticks {
                self.shorten_step().await?;
            }
            if let Some((_, last_good, _)) = fault {
                self.aim_at(f64::MAX);
                self.queue_steps(last_good.saturating_sub(self.clock.step)).await?;
            }
            report = self.engine.report().await?;
        }
        self.lift_arrival();
        let is_uncut = self.clock.stable_dt == self.clock.finest_dt;
        if Plan::of(&self.in_force).may_overshoot()
            && is_uncut
            && fault.take_if(|(halt, ..)| *halt == Halt::OutOfRange).is_some()
        {
            self.shorten_step().await?;
        }
        if let Some((halt, _, detail)) = fault {
            self.failure = Some(failure::unstable(&self.in_force, halt, detail, self.clock.time));
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}
