//! Playback that never waits for the GPU. Steps are queued from an estimate of the time, and
//! reports are taken when they happen to arrive: a read-back can take 100 ms in some browsers.

use web_time::Instant;

use super::Run;
use super::advance::MAX_BATCH;
use super::step::Plan;
use crate::Error;
use crate::engine::{Halt, Pass, if_ready};

impl Run {
    /// Queues at most `max_steps` steps towards `target`, never past `end`.
    /// Returns false when the run needs [`Run::advance`] instead: at an event, a halt or the end.
    pub fn stream(&mut self, target: f64, end: f64, max_steps: u32) -> Result<bool, Error> {
        if let Some(report) = if_ready(&mut self.stream.report) {
            self.seconds += self.stream.asked.take().map_or(0.0, |asked| asked.elapsed().as_secs_f64());
            let queued = self.estimated_step();
            self.absorb(report?);
            // After a halt, one step counts as unreported so that `settle` deals with the halt.
            self.stream.ahead = (queued - self.clock.step).max(u32::from(self.clock.halt != Halt::Running));
        }
        let plan = Plan::of(&self.in_force);
        let (stop, event_step) = self.next_stop(end);
        let is_near_stop = self.clock.time + self.clock.stable_dt > stop || self.is_event_due();
        if is_near_stop
            || self.landed.is_some()
            || self.clock.halt != Halt::Running
            || self.failure.is_some()
            || plan.must_wait()
        {
            return Ok(false);
        }
        let first = self.estimated_step();
        let wanted = ((target - self.estimated_time()) / self.clock.stable_dt) as u32;
        let count = wanted
            .min(max_steps.min(MAX_BATCH.saturating_sub(self.stream.ahead)))
            .min(event_step.saturating_sub(first));
        if count > 0 {
            self.engine.run(Pass::Aim(stop));
        }
        for number in first..first + count {
            plan.queue_step(&mut *self.engine, number, Pass::BeginStep);
        }
        self.stream.ahead += count;
        if self.stream.report.is_none() && self.stream.ahead > 0 {
            (self.stream.report, self.stream.asked) = (Some(self.engine.report()), Some(Instant::now()));
        }
        self.engine.flush();
        Ok(true)
    }

    /// It grows with each step that is queued, and with each leap between meetings.
    #[cfg(target_arch = "wasm32")]
    pub fn moves(&self) -> u32 {
        self.estimated_step() + self.stream.leaps
    }

    pub fn estimated_step(&self) -> u32 {
        self.clock.step + self.stream.ahead
    }
}
