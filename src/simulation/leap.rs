//! Individual steps, a few leaps at a time, so that a run can be drawn between the meetings of all its particles.
//! Until they meet, the run's own clock stays at the last meeting.

use web_time::Instant;

use super::Run;
use super::step::{Plan, run_all};
use crate::Error;
use crate::engine::{Clock, Halt, Pass};
use crate::physics::individual_steps::TICKS;

/// A step that has begun.
#[derive(Clone, Copy)]
pub struct UnderWay {
    /// The engine's, as of the latest leap.
    clock: Clock,
    /// The time that the step may not pass, and whether it is shortened to end there.
    stop: f64,
    begin: Pass,
}

impl Run {
    pub fn is_between_meetings(&self) -> bool {
        self.stream.under_way.is_some()
    }

    /// Between meetings, the time that the particles have drifted to.
    pub(super) fn time_of_leap(&self) -> Option<f64> {
        self.stream.under_way.map(|step| step.clock.now(&self.in_force.method))
    }

    /// The time that the next leap should cover.
    pub fn stride(&self) -> f64 {
        self.stream.under_way.filter(|step| step.clock.leaps > 0).map_or(self.clock.finest_dt, |step| step.clock.dt)
    }

    /// Leaps until about `target`, never past `end`, and no further than the next meeting. Returns how many
    /// leaps that took, which is at most `most`.
    pub async fn leap(&mut self, target: f64, end: f64, most: u32) -> Result<u32, Error> {
        if !self.is_between_meetings() && self.clock.time < target {
            self.begin_leaping(target, end).await?;
        }
        let Some(step) = self.stream.under_way else { return Ok(0) };
        let count = (((target - self.estimated_time()) / self.stride()).ceil() as u32).min(most);
        if count == 0 {
            return Ok(0);
        }
        let (began, leap) = (Instant::now(), Plan::of(&self.in_force).leap());
        (0..count).for_each(|_| run_all(&mut *self.engine, &leap));
        let clock = self.engine.report().await?.clock;
        self.stream.under_way = Some(UnderWay { clock, ..step });
        self.seconds += began.elapsed().as_secs_f64();
        if clock.halt != Halt::Running || clock.tick == TICKS {
            self.meet().await?;
            // The device's own sum of times has the last word on whether a step fits.
            if self.clock.halt == Halt::Arrived {
                self.run_to(step.stop).await?;
            }
        }
        let taken = clock.leaps.saturating_sub(step.clock.leaps).clamp(1, count);
        self.stream.leaps += taken;
        Ok(taken)
    }

    async fn begin_leaping(&mut self, target: f64, end: f64) -> Result<(), Error> {
        // This takes no step, but carries out the events that are due.
        self.advance(self.landed.unwrap_or(self.clock).time, 0).await?;
        let (stop, _) = self.next_stop(end);
        if self.clock.time < stop.min(target) {
            let begin =
                if self.clock.time + self.clock.stable_dt > stop { Pass::BeginShortStep } else { Pass::BeginStep };
            self.engine.run(Pass::Aim(stop));
            Plan::of(&self.in_force).begin(&mut *self.engine, self.clock.step, begin);
            let length = self.clock.stable_dt.min(stop - self.clock.time);
            let clock = Clock { time: self.clock.time + length, length, tick: 0, leaps: 0, ..self.clock };
            self.stream.under_way = Some(UnderWay { clock, stop, begin });
        }
        Ok(())
    }

    /// Finishes any step that is under way.
    pub(super) async fn meet(&mut self) -> Result<(), Error> {
        let Some(UnderWay { stop, begin, .. }) = self.stream.under_way.take() else { return Ok(()) };
        let (began, whole, plan) = (Instant::now(), self.clock, Plan::of(&self.in_force));
        for report in plan.finish_step(&mut *self.engine, whole.step, begin, &Clock { leaps: 0, ..whole }).await? {
            self.absorb(report);
        }
        self.check().await?;
        self.seconds += began.elapsed().as_secs_f64();
        if begin == Pass::BeginShortStep && self.clock.step > whole.step {
            (self.clock.time, self.landed) = (stop, Some(whole));
            if self.has_event_at(stop) {
                self.apply_event().await?;
            } else if self.next_turn(whole.time) == Some(stop) {
                self.go_on_from_here().await?;
            }
        }
        Ok(())
    }

    /// Returns to the last whole step at once, from a step that is under way or from a shortened one.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn back_to_whole_step(&mut self) -> Result<(), Error> {
        self.stop_short_of(self.clock.time).await?;
        self.take_off().await
    }

    /// Returns to the last meeting, if the step under way would pass `time`.
    pub async fn stop_short_of(&mut self, time: f64) -> Result<(), Error> {
        if self.stream.under_way.take_if(|step| time < step.clock.time.min(step.stop)).is_some() {
            self.restore().await?;
        }
        Ok(())
    }
}
