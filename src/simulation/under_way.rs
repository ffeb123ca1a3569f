//! One step that has begun: a shortened one, or an individual one that is taken a few substeps at a time. Until it
//! ends, the run's own clock stays at the last synchronisation.

use super::Run;
use super::step::{Plan, run_all};
use crate::Error;
use crate::engine::{Clock, Halt, Pass};
use crate::physics::individual_steps::TICKS;

#[derive(Clone, Copy)]
pub struct UnderWay {
    /// The engine's, as of the latest substep.
    clock: Clock,
    /// The time that the step may not pass, and whether it is shortened to end there.
    stop: f64,
    begin: Pass,
}

impl Run {
    pub fn is_unsynchronised(&self) -> bool {
        self.under_way.is_some()
    }

    /// Between synchronisations, the time that the particles have drifted to.
    pub(super) fn time_of_substep(&self) -> Option<f64> {
        self.under_way.map(|step| step.clock.now(&self.in_force.method))
    }

    /// The time that the next substep should cover.
    pub fn stride(&self) -> f64 {
        self.under_way.filter(|step| step.clock.substeps > 0).map_or(self.clock.finest_dt, |step| step.clock.dt)
    }

    /// It grows with each step that is queued, and with each substep between synchronisations.
    pub fn moves(&self) -> u32 {
        self.estimated_step() + self.substeps
    }

    pub(super) fn begin_step(&mut self, stop: f64, begin: Pass) {
        self.aim_at(stop);
        Plan::of(&self.in_force).begin(&mut *self.engine, self.clock.step, begin);
        let length = self.clock.stable_dt.min(stop - self.clock.time);
        let clock = Clock { time: self.clock.time + length, length, tick: 0, substeps: 0, ..self.clock };
        self.under_way = Some(UnderWay { clock, stop, begin });
    }

    /// Takes at most `most` substeps, and no further than the next synchronisation. Returns whether `target` needed none.
    pub(super) async fn take_substeps(&mut self, target: f64, most: u32) -> Result<bool, Error> {
        let wanted = ((target - self.estimated_time()) / self.stride()).ceil() as u32;
        let Some(step) = self.under_way.filter(|_| wanted > 0) else { return Ok(true) };
        let substep = Plan::of(&self.in_force).substep();
        (0..wanted.min(most)).for_each(|_| run_all(&mut *self.engine, &substep));
        let clock = self.engine.report().await?.clock;
        self.substeps += clock.substeps.saturating_sub(step.clock.substeps).max(1);
        self.under_way = Some(UnderWay { clock, ..step });
        if clock.halt != Halt::Running || clock.tick == TICKS {
            self.finish_step().await?;
        }
        Ok(false)
    }

    /// Finishes any step that is under way, and does what a shortened one was shortened for.
    pub(super) async fn finish_step(&mut self) -> Result<(), Error> {
        let Some(UnderWay { clock, stop, begin }) = self.under_way.take() else { return Ok(()) };
        let (whole, plan) = (self.clock, Plan::of(&self.in_force));
        let guess = Clock { substeps: if clock.substeps == 0 { whole.substeps } else { 0 }, ..whole };
        for report in plan.finish(&mut *self.engine, whole.step, begin, &guess).await? {
            self.absorb(report);
        }
        self.check().await?;
        if begin == Pass::BeginShortStep && self.clock.step > whole.step {
            (self.clock.time, self.landed) = (stop, Some(whole));
            if self.has_event_at(stop) {
                self.apply_event().await?;
            } else if self.has_turn_at(stop, whole.time) {
                self.go_on_from_here().await?;
            }
        }
        Ok(())
    }

    /// Makes a shortened step a whole one of the run.
    async fn go_on_from_here(&mut self) -> Result<(), Error> {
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

    /// Returns to the last whole step at once, from a step that is under way or from a shortened one.
    pub async fn back_to_whole_step(&mut self) -> Result<(), Error> {
        self.stop_short_of(self.clock.time).await?;
        self.take_off().await
    }

    /// Returns to the last synchronisation, if the step under way would pass `time`.
    pub async fn stop_short_of(&mut self, time: f64) -> Result<(), Error> {
        if self.under_way.take_if(|step| time < step.clock.time.min(step.stop)).is_some() {
            self.restore().await?;
        }
        Ok(())
    }
}
