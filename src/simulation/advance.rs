//! Moves a run forward. The library, the command line and the page all do so through [`Run::go`].

use web_time::Instant;

use super::Run;
use super::step::Plan;
use crate::Error;
use crate::engine::Pass;

/// How far to go, and how. No result depends on any of it.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The time to get to, within a step or a substep.
    pub target: f64,
    /// The time that no step may pass, where the run cannot be held to the target itself.
    pub end: f64,
    /// The most steps, or substeps.
    pub moves: u32,
    /// Whether individual steps stop after a few substeps, so that the run can be drawn or interrupted within them.
    pub by_substeps: bool,
    /// Whether to wait for the engine. If not, steps are queued from an estimate of the time, and reports are taken
    /// when they happen to arrive: a read-back can take 100 ms in some browsers.
    pub waits: bool,
}

impl Goal {
    /// Whole steps, which are waited for.
    pub fn at(target: f64, moves: u32) -> Self {
        Self { target, end: target, moves, by_substeps: false, waits: true }
    }
}

impl Run {
    /// Moves towards the goal, with the events on the way. Returns whether it is as near as it can get.
    pub async fn go(&mut self, goal: Goal) -> Result<bool, Error> {
        self.count_time_in_flight();
        self.timed(async |run| run.take_steps(goal).await).await
    }

    /// Takes at most `max_steps` whole steps. Returns whether the next would pass `target`.
    pub async fn advance(&mut self, target: f64, max_steps: u32) -> Result<bool, Error> {
        self.go(Goal::at(target, max_steps)).await
    }

    /// Runs to exactly `target`. The last, shortened step is taken on a copy, so asking for a time
    /// changes nothing that comes after it.
    pub async fn run_to(&mut self, target: f64) -> Result<(), Error> {
        self.advance(target, u32::MAX).await?;
        self.timed(async |run| run.land(target).await).await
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

    /// Counts `work` as time spent stepping.
    pub(super) async fn timed<T>(&mut self, work: impl AsyncFnOnce(&mut Self) -> T) -> T {
        let (began, before) = (Instant::now(), self.seconds);
        let outcome = work(self).await;
        self.seconds = before + began.elapsed().as_secs_f64();
        outcome
    }

    async fn take_steps(&mut self, goal: Goal) -> Result<bool, Error> {
        let Goal { target, moves, .. } = goal;
        if !goal.by_substeps {
            self.finish_step().await?;
        }
        self.take_report(goal.waits).await?;
        if self.landed.is_some() && self.clock.time == target && !self.is_event_due() {
            return Ok(true);
        }
        self.failure.clone().map_or(Ok(()), Err)?;
        self.take_off().await?;
        let last_step = self.estimated_step().saturating_add(moves);
        while !self.is_unsynchronised() {
            let by_substeps = goal.by_substeps && self.in_force.method.is_individual();
            let waits = goal.waits || Plan::of(&self.in_force).must_wait();
            let (stop, event_step) = self.next_stop(if waits && !by_substeps { target } else { goal.end });
            let (is_due, fits) = (self.is_event_due(), self.fits_before(stop));
            if self.is_in_flight() && (is_due || !fits || !self.is_aimed_at(stop)) {
                self.take_report(true).await?;
            } else if is_due {
                self.apply_event().await?;
            } else if by_substeps {
                if self.clock.time >= stop.min(target) {
                    return Ok(true);
                }
                self.begin_step(stop, if fits { Pass::BeginStep } else { Pass::BeginShortStep });
            } else if fits && self.clock.time + self.clock.stable_dt <= target {
                let steps_left = last_step.min(event_step).saturating_sub(self.estimated_step());
                if !self.queue_batch(stop, target, steps_left).await? {
                    return Ok(false);
                }
                self.take_report(waits).await?;
            } else if stop > target || !(self.has_event_at(stop) || self.has_turn_at(stop, self.clock.time)) {
                return Ok(true);
            } else if self.clock.step >= last_step && !self.has_event_at(stop) {
                return Ok(false);
            } else {
                self.land(stop).await?;
            }
        }
        self.take_substeps(target, moves).await
    }

    pub(super) async fn apply_event(&mut self) -> Result<(), Error> {
        let outcome = self.apply_next_event().await;
        self.failure = outcome.clone().err().filter(|error| matches!(error, Error::Unstable { .. }));
        outcome
    }

    async fn land(&mut self, target: f64) -> Result<(), Error> {
        while self.clock.time < target {
            // A step that has had to be cut no longer reaches that far.
            let is_near = target - self.clock.time < 2.0 * self.clock.stable_dt;
            self.begin_step(target, if is_near { Pass::BeginShortStep } else { Pass::BeginStep });
            self.finish_step().await?;
        }
        Ok(())
    }
}
