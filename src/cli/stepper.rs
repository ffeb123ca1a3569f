//! Moves a run on in short stretches, and between them looks for Ctrl-C and for a crawl.

use std::time::Instant;

use super::interrupt;
use crate::Error;
use crate::simulation::Run;
use crate::simulation::advance::Goal;

/// The wall time that a stretch should take, in seconds. No result depends on it.
const STRETCH: f64 = 0.1;
/// A crawl is looked for at the start, at this step, and whenever the steps have doubled.
const SECOND_LOOK: u32 = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    Arrived,
    Interrupted,
}

pub struct Stepper {
    /// The steps in a stretch, or with individual steps the substeps.
    moves: u32,
    next_look: u32,
}

impl Stepper {
    pub fn new() -> Self {
        Self { moves: 1, next_look: 0 }
    }

    /// Runs to exactly `time`. `progress` is told each time on the way.
    pub async fn run_to(
        &mut self,
        run: &mut Run,
        time: f64,
        mut note: impl FnMut(String),
        progress: impl Fn(f64),
    ) -> Result<Stop, Error> {
        loop {
            if interrupt::is_asked() {
                run.stop_short_of(run.clock.time).await?;
                return Ok(Stop::Interrupted);
            }
            if run.clock.step >= self.next_look && !run.is_unsynchronised() {
                let warning = run.crawl().await?;
                let later = run.clock.step.saturating_mul(2).max(SECOND_LOOK);
                self.next_look = if warning.is_some() { u32::MAX } else { later };
                warning.into_iter().for_each(&mut note);
            }
            if self.stretch(run, time).await? {
                return run.run_to(time).await.map(|()| Stop::Arrived);
            }
            progress(run.estimated_time());
        }
    }

    /// Returns whether at most a shortened step is left.
    async fn stretch(&mut self, run: &mut Run, time: f64) -> Result<bool, Error> {
        let (began, before) = (Instant::now(), run.moves());
        let is_individual = run.in_force.method.is_individual();
        let to_look = if is_individual { u32::MAX } else { self.next_look.saturating_sub(run.clock.step).max(1) };
        let is_done = run.go(Goal { by_substeps: true, ..Goal::at(time, self.moves.min(to_look)) }).await?;
        let moves = run.moves().saturating_sub(before);
        if !is_done {
            let fitting = f64::from(moves) * STRETCH / began.elapsed().as_secs_f64();
            self.moves = (fitting as u32).clamp(1, self.moves.max(2 * moves));
        }
        Ok(is_done)
    }
}
