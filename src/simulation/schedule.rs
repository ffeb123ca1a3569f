//! Which change on the way comes next, and when.

use super::Run;
use crate::Error;
use crate::case::events::Moment;

impl Run {
    /// The places of the next change that has a step and of the next that has a time, with their moments.
    fn coming(&self) -> impl Iterator<Item = (usize, Moment)> {
        self.case.next_events(self.events_done).into_iter().flatten().map(|place| (place, self.case.moment_of(place)))
    }

    /// The place of the change to carry out where the run stands. Of two, that is the one written first.
    fn due_event(&self) -> Option<usize> {
        let is_due = |(_, moment): &(usize, Moment)| match *moment {
            Moment::Step(step) => step <= self.landed.unwrap_or(self.clock).step,
            Moment::Time(time) => time <= self.clock.time,
        };
        self.coming().filter(is_due).map(|(place, _)| place).min()
    }

    pub(super) fn is_event_due(&self) -> bool {
        self.due_event().is_some()
    }

    pub(super) fn has_event_at(&self, time: f64) -> bool {
        self.coming().any(|(_, moment)| moment == Moment::Time(time))
    }

    /// The first time after `time` at which the problem's acceleration or flow makes a step end.
    fn next_turn(&self, time: f64) -> Option<f64> {
        self.pace.as_ref().map(|pace| pace.turn_after(time))
    }

    pub(super) fn has_turn_at(&self, stop: f64, from: f64) -> bool {
        self.next_turn(from) == Some(stop)
    }

    /// The time and the step that the run may not pass before its next event, or the next turn of its drive.
    pub(super) fn next_stop(&self, target: f64) -> (f64, u32) {
        let target = self.next_turn(self.clock.time).map_or(target, |turn| turn.min(target));
        self.coming().fold((target, u32::MAX), |(time, step), (_, moment)| match moment {
            Moment::Time(own) => (own.min(time), step),
            Moment::Step(own) => (time, own),
        })
    }

    /// Makes the change that is due the next in the case's list.
    pub(super) fn bring_due_event_forward(&mut self) -> Result<(), Error> {
        if let Some(place) = self.due_event().filter(|place| *place != self.events_done) {
            self.case = self.case.with_next(self.events_done, place).map_err(|error| Error::Unstable {
                time: self.case.written().time(self.clock.time),
                reason: format!("the changes on the way do not go together in the order in which they come; {error}"),
            })?;
        }
        Ok(())
    }
}
