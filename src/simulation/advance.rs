//! Moves a run forward, and brings it back to its last good state when a step goes wrong.

use web_time::Instant;

use super::history::Row;
use super::step::{Plan, run_all};
use super::{Run, failure};
use crate::Error;
use crate::engine::{Halt, LOG_CAPACITY, Pass, Pending, Report};
use crate::snapshot::Snapshot;

/// Steps to queue between reports. Each logs one sample at most, so the log cannot fill.
pub const MAX_BATCH: u32 = LOG_CAPACITY as u32;

impl Run {
    /// Takes at most `max_steps` whole steps towards `target`, with the events on the way. Returns
    /// whether the next step would pass `target`.
    pub async fn advance(&mut self, target: f64, max_steps: u32) -> Result<bool, Error> {
        if self.landed.is_some() && self.clock.time == target && !self.is_event_due() {
            return Ok(true);
        }
        let began = Instant::now();
        let arrived = self.take_steps(target, max_steps).await;
        self.seconds += began.elapsed().as_secs_f64();
        arrived
    }

    /// Runs to exactly `target`. The last, shortened step is taken on a copy, so asking for a time
    /// changes nothing that comes after it.
    pub async fn run_to(&mut self, target: f64) -> Result<(), Error> {
        while !self.advance(target, u32::MAX).await? {}
        let began = Instant::now();
        let landing = self.land(target).await;
        self.seconds += began.elapsed().as_secs_f64();
        landing
    }

    /// Refuses a time that is no number, or that the run has passed.
    pub fn check_target(&self, target: f64) -> Result<(), Error> {
        let earliest = self.landed.unwrap_or(self.clock).time;
        if target.is_finite() && target >= earliest {
            return Ok(());
        }
        let [target, now] = [target, self.clock.time].map(|time| self.case.written().time(time));
        Err(Error::Input(format!("cannot run to t = {target} from t = {now}")))
    }

    async fn take_steps(&mut self, target: f64, max_steps: u32) -> Result<bool, Error> {
        self.settle().await?;
        self.failure.clone().map_or(Ok(()), Err)?;
        self.take_off().await?;
        let last_step = self.clock.step.saturating_add(max_steps);
        let mut refused = None;
        loop {
            if self.is_event_due() {
                self.apply_event().await?;
                continue;
            }
            let (stop, event_step) = self.next_stop(target);
            if refused == Some(stop) || self.clock.time + self.clock.stable_dt > stop {
                if self.has_event_at(stop) {
                    self.land(stop).await?;
                    self.apply_event().await?;
                } else if self.next_turn(self.clock.time) != Some(stop) {
                    return Ok(true);
                } else if self.clock.step >= last_step {
                    return Ok(false);
                } else {
                    self.land(stop).await?;
                    self.go_on_from_here().await?;
                }
                continue;
            }
            if self.clock.step >= last_step {
                return Ok(false);
            }
            let to_stop = ((stop - self.clock.time) / self.clock.stable_dt) as u32;
            let count = to_stop.clamp(1, MAX_BATCH).min(event_step.min(last_step) - self.clock.step);
            self.engine.run(Pass::Aim(stop));
            self.queue_steps(count).await?;
            self.check().await?;
            // The device's own sum of times has the last word on whether a step fits.
            refused = (self.clock.halt == Halt::Arrived).then_some(stop);
        }
    }

    pub(super) async fn apply_event(&mut self) -> Result<(), Error> {
        let outcome = self.apply_next_event().await;
        self.failure = outcome.clone().err().filter(|error| matches!(error, Error::Unstable { .. }));
        outcome
    }

    async fn queue_steps(&mut self, count: u32) -> Result<(), Error> {
        for number in self.clock.step..self.clock.step + count {
            self.queue_step(number, Pass::BeginStep).await?;
        }
        Ok(())
    }

    async fn queue_step(&mut self, number: u32, begin: Pass) -> Result<(), Error> {
        for report in Plan::of(&self.in_force).take_step(&mut *self.engine, number, begin, &self.clock).await? {
            self.absorb(report);
        }
        Ok(())
    }

    async fn land(&mut self, target: f64) -> Result<(), Error> {
        while self.clock.time < target {
            let whole = self.clock;
            // A step that has had to be cut no longer reaches that far.
            let is_near = target - whole.time < 2.0 * whole.stable_dt;
            self.engine.run(Pass::Aim(target));
            self.queue_step(whole.step, if is_near { Pass::BeginShortStep } else { Pass::BeginStep }).await?;
            self.check().await?;
            if is_near && self.clock.step > whole.step {
                (self.clock.time, self.landed) = (target, Some(whole));
            }
        }
        Ok(())
    }

    /// Makes a shortened step a whole one of the run.
    pub(super) async fn go_on_from_here(&mut self) -> Result<(), Error> {
        self.landed = None;
        self.engine.run(Pass::Keep);
        if Plan::of(&self.in_force).is_sampled(self.clock.step) {
            run_all(&mut *self.engine, &[Pass::Measure, Pass::Log]);
            self.check().await?;
        }
        Ok(())
    }

    /// Returns from a shortened step to the last whole one.
    pub(super) async fn take_off(&mut self) -> Result<(), Error> {
        if self.landed.take().is_some() {
            self.restore().await?;
        }
        Ok(())
    }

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
        let report = self.engine.report();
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

    pub(super) async fn check_from(&mut self, mut report: Pending<Report>) -> Result<(), Error> {
        let mut fault = None;
        loop {
            self.absorb(report.await?);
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
                self.engine.run(Pass::Aim(f64::MAX));
                self.queue_steps(last_good.saturating_sub(self.clock.step)).await?;
            }
            report = self.engine.report();
        }
        // Even a grid's safe fluxes can drain a cell, where its neighbours are much faster than it is.
        let is_uncut = self.clock.stable_dt == self.clock.finest_dt;
        if self.in_force.method.is_grid() && is_uncut && fault.take_if(|(halt, ..)| *halt == Halt::OutOfRange).is_some()
        {
            self.shorten_step().await?;
        }
        if let Some((halt, _, detail)) = fault {
            self.failure = Some(failure::unstable(&self.in_force, halt, detail, self.clock.time));
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}
