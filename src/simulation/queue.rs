//! Steps that have been queued and not yet reported, and how a run catches up with them.

use web_time::Instant;

use super::Run;
use super::step::Plan;
use crate::Error;
use crate::engine::{Clock, Download, Halt, LOG_CAPACITY, Pass, Pending, Report, if_ready};

/// Steps to queue between reports. Each logs one sample at most, so the log cannot fill.
pub const MAX_BATCH: u32 = LOG_CAPACITY as u32;

#[derive(Default)]
pub struct Queue {
    /// The time that the engine's steps may not pass.
    aim: f64,
    /// The last step that it has refused for passing its aim: that aim, and the step's start and length.
    refused: Option<[f64; 3]>,
    flight: Option<Flight>,
}

/// Steps that are queued, and not yet checked.
struct Flight {
    /// The step that they lead to.
    until: u32,
    report: Option<Pending<Report>>,
    /// Whether any have been queued behind that report.
    has_more: bool,
    /// When they were last left to themselves. The time since counts as time spent stepping.
    left: Instant,
}

impl Run {
    pub(super) fn is_in_flight(&self) -> bool {
        self.queue.flight.is_some()
    }

    pub fn estimated_step(&self) -> u32 {
        self.queue.flight.as_ref().map_or(self.clock.step, |flight| flight.until.max(self.clock.step))
    }

    fn steps_ahead(&self) -> u32 {
        self.estimated_step() - self.clock.step
    }

    /// The time that the queued steps should reach.
    pub fn estimated_time(&self) -> f64 {
        self.time_of_substep().unwrap_or(self.clock.time + f64::from(self.steps_ahead()) * self.clock.stable_dt)
    }

    pub(super) fn count_time_in_flight(&mut self) {
        self.seconds += self.queue.flight.as_ref().map_or(0.0, |flight| flight.left.elapsed().as_secs_f64());
    }

    pub(super) fn aim_at(&mut self, stop: f64) {
        self.queue.aim = stop;
        self.engine.run(Pass::Aim(stop));
    }

    pub(super) fn is_aimed_at(&self, stop: f64) -> bool {
        self.queue.aim == stop
    }

    /// Whether a whole step does. The device's own sum of times has the last word.
    pub(super) fn fits_before(&self, stop: f64) -> bool {
        let Clock { time, stable_dt, .. } = self.clock;
        time + stable_dt <= stop && self.queue.refused != Some([stop, time, stable_dt])
    }

    /// Lifts the halt from a step that did not fit, so that passes for output take effect.
    pub(super) fn lift_arrival(&mut self) {
        if self.clock.halt == Halt::Arrived {
            self.queue.refused = Some([self.queue.aim, self.clock.time, self.clock.stable_dt]);
            self.aim_at(self.queue.aim);
            self.clock.halt = Halt::Running;
        }
    }

    /// Queues `count` steps after those that are queued already.
    pub(super) async fn queue_steps(&mut self, count: u32) -> Result<(), Error> {
        let (plan, first) = (Plan::of(&self.in_force), self.estimated_step());
        for number in first..first + count {
            plan.begin(&mut *self.engine, number, Pass::BeginStep);
            for report in plan.finish(&mut *self.engine, number, Pass::BeginStep, &self.clock).await? {
                self.absorb(report);
            }
        }
        Ok(())
    }

    /// Queues at most `most` of the steps that should fit before both times. Returns whether there were any.
    pub(super) async fn queue_batch(&mut self, stop: f64, target: f64, most: u32) -> Result<bool, Error> {
        let fitting = ((stop.min(target) - self.estimated_time()) / self.clock.stable_dt) as u32;
        let count = fitting.max(u32::from(!self.is_in_flight())).min(MAX_BATCH - self.steps_ahead()).min(most);
        if count == 0 {
            return Ok(false);
        } else if !self.is_in_flight() {
            self.aim_at(stop);
        }
        let until = self.estimated_step() + count;
        self.queue_steps(count).await?;
        let report = self.queue.flight.take().and_then(|flight| flight.report);
        self.queue.flight = Some(Flight { until, has_more: report.is_some(), report, left: Instant::now() });
        Ok(true)
    }

    /// Takes whatever the engine has reported of the steps in flight. It `waits` for them all, or if one has halted.
    pub(super) async fn take_report(&mut self, mut waits: bool) -> Result<(), Error> {
        while let Some(mut flight) = self.queue.flight.take() {
            let mut asked = Some(flight.report.take().unwrap_or_else(|| self.engine.report()));
            // Both reports are on their way before either is waited for.
            let next = (waits && flight.has_more).then(|| self.engine.report());
            let report = match (if_ready(&mut asked), asked) {
                (Some(report), _) => report?,
                (None, Some(report)) if waits => report.await?,
                (None, report) => {
                    self.queue.flight = Some(Flight { report, left: Instant::now(), ..flight });
                    self.engine.flush();
                    break;
                }
            };
            if !flight.has_more {
                return self.check_from(report).await;
            }
            self.absorb(report);
            waits |= self.clock.halt != Halt::Running;
            self.queue.flight = Some(Flight { report: next, has_more: false, ..flight });
        }
        Ok(())
    }

    /// Waits for all steps that have begun, so that the clock is the engine's own again.
    pub async fn settle(&mut self) -> Result<(), Error> {
        if !self.is_in_flight() && !self.is_unsynchronised() {
            return Ok(());
        }
        self.timed(async |run| {
            run.finish_step().await?;
            run.take_report(true).await
        })
        .await
    }

    /// The particles after whatever has been queued. The run's own clock is the more exact, unless it is behind.
    pub(super) fn late_download(&mut self) -> Pending<Download> {
        let clock = (!self.is_in_flight()).then(|| Clock { time: self.estimated_time(), ..self.clock });
        let download = self.engine.download();
        Box::pin(async move { download.await.map(|own| Download { clock: clock.unwrap_or(own.clock), ..own }) })
    }
}
