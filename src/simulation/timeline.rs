//! Saved states to scrub back to. Any time between two is reached by running on from the earlier,
//! so a scrubbed run is the run itself and not a recording.

use super::history::Row;
use super::late::LateState;
use super::state::Sizes;
use super::{Run, State};
use crate::Error;
use crate::case::Case;
use crate::engine::Clock;

/// The most states kept for a run from its start to `t_end`.
const MOST_FRAMES: usize = 40;

pub struct Timeline {
    /// Each state, and how many rows of history lead up to it.
    frames: Vec<(State, usize)>,
    /// The history up to the last frame.
    rows: Vec<Row>,
    capacity: usize,
    interval: f64,
    next: LateState,
}

impl Timeline {
    /// The first state is kept whatever the budget, as restarting needs it.
    pub async fn new(run: &mut Run, budget_bytes: usize) -> Result<Self, Error> {
        let capacity = (budget_bytes / (run.count * Sizes::of(&run.case).state)).clamp(1, MOST_FRAMES);
        let span = run.case.t_end() - run.clock.time;
        let interval = if span > 0.0 && capacity > 1 { span / capacity as f64 } else { f64::MAX };
        let frames = vec![(run.state().await?, run.rows.len())];
        Ok(Self { frames, rows: run.rows.clone(), capacity, interval, next: LateState::default() })
    }

    /// Keeps the run's state if it is far enough past the last one kept. One from a GPU is not
    /// waited for, and is taken at a later call.
    pub fn record(&mut self, run: &mut Run) -> Result<(), Error> {
        self.take_arrival(run)?;
        let latest = self.frames[self.frames.len() - 1].0.clock.time;
        if self.frames.len() < self.capacity && run.clock.time >= latest + self.interval {
            self.next.ask(run);
        }
        self.take_arrival(run)
    }

    fn take_arrival(&mut self, run: &Run) -> Result<(), Error> {
        if let Some(arrival) = self.next.take(run)? {
            let rows = arrival.rows;
            self.frames.push((arrival.into_state(), rows));
            self.rows.clone_from(&run.rows);
        }
        Ok(())
    }

    /// Moves the run to the best state from which to reach `time`.
    pub async fn rewind(&mut self, run: &mut Run, time: f64) -> Result<(), Error> {
        run.stop_short_of(time).await?;
        run.pause().await?;
        self.take_arrival(run)?;
        let frame = self.frames.iter().rposition(|(state, _)| state.clock.time <= time).unwrap_or(0);
        let here = run.landed.unwrap_or(run.clock).time;
        if !(self.frames[frame].0.clock.time..=time).contains(&here)
            || (run.failure.is_some() && time <= run.clock.time)
        {
            self.resume(run, frame).await?;
        }
        Ok(())
    }

    async fn resume(&mut self, run: &mut Run, frame: usize) -> Result<(), Error> {
        self.next = LateState::default();
        let (seconds, (state, rows)) = (run.seconds, &self.frames[frame]);
        *run = Run::resume(&run.case, run.backend.clone(), state, self.rows[..*rows].to_vec()).await?;
        run.seconds = seconds;
        Ok(())
    }

    /// Gives the run a case that starts as its own does, but may have other events or another
    /// view. Returns false, and changes nothing, if the run cannot be made to follow it.
    pub async fn adopt(&mut self, run: &mut Run, case: &Case) -> Result<bool, Error> {
        let case = &case.in_order_of(&run.case.events);
        let shared = run.case.events.iter().zip(&case.events).take_while(|(old, new)| old == new).count();
        let next = case.next_events(shared).map(|place| place.map(|place| case.moment_of(place)));
        let is_sound_at = |events_done: usize, clock: Clock| {
            events_done <= shared && next.iter().flatten().all(|moment| !moment.is_before(clock.step, clock.time))
        };
        let is_sound = |state: &State| is_sound_at(state.events_done, state.clock);
        if !run.case.starts_like(case) || !is_sound(&self.frames[0].0) {
            return Ok(false);
        }
        if run.case.events != case.events {
            run.pause().await?;
            self.frames.retain(|(state, _)| is_sound(state));
            if !is_sound_at(run.events_done, run.landed.unwrap_or(run.clock)) || run.failure.is_some() {
                run.case = case.clone();
                self.resume(run, self.frames.len() - 1).await?;
            }
        }
        run.case = case.clone();
        Ok(true)
    }
}
