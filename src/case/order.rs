//! The order of changes on the way. Which of a step and a time comes first, only a run can tell. So a run moves each
//! change forward in its own case as it happens, and those that are done are always the first of the list.

use super::Case;
use super::events::{Action, Event, Moment};
use super::keys::key;
use crate::Error;

impl Case {
    pub(crate) fn moment_of(&self, place: usize) -> Moment {
        self.events[place].moment.in_code_units(self.written())
    }

    pub(crate) fn action_of(&self, place: usize) -> Action {
        self.events[place].action.clone().converted(|value, measure| value / self.written().measure(measure))
    }

    /// This case with the changes at these places first, and the rest as they were.
    fn with_first(&self, places: Vec<usize>) -> Self {
        let mut rest = vec![true; self.events.len()];
        places.iter().for_each(|place| rest[*place] = false);
        let order: Vec<_> = places.into_iter().chain((0..rest.len()).filter(|place| rest[*place])).collect();
        let entries: Vec<_> = super::events::entries(self.text_of(key!(then))).collect();
        let mut case = self.clone();
        case.events = order.iter().map(|place| self.events[*place].clone()).collect();
        for setting in case.settings.iter_mut().filter(|setting| setting.key == key!(then)) {
            setting.value = order.iter().map(|place| entries[*place]).collect::<Vec<_>>().join(",");
        }
        case
    }

    /// The places from `first` on: of the changes that have a step, and of those that have a time. Each are in order.
    fn queues(&self, first: usize) -> [Vec<usize>; 2] {
        let moment = |place: &usize| self.events[*place].moment;
        let (steps, times) = (first..self.events.len()).partition(|place| matches!(moment(place), Moment::Step(_)));
        [steps, times].map(|mut places: Vec<usize>| {
            places.sort_by(|a, b| moment(a).number().total_cmp(&moment(b).number()));
            places
        })
    }

    /// Refuses a change that makes no sense after those before it. Between a step and a time, the list decides.
    pub(super) fn check_events(&self, done: usize) -> Result<(), Error> {
        let [mut steps, mut times] = self.queues(done).map(Vec::into_iter);
        let next = |event: &Event| if matches!(event.moment, Moment::Step(_)) { steps.next() } else { times.next() };
        let order = (0..done).chain(self.events[done..].iter().filter_map(next)).collect();
        let outcome = self.with_first(order).after_events(self.events.len());
        outcome.map(drop).map_err(|error| Error::setting("then", error.to_string()))
    }

    /// After the first `done`: the places of the next change that has a step, and of the next that has a time.
    pub(crate) fn next_events(&self, done: usize) -> [Option<usize>; 2] {
        let moment = |place: &usize| self.events[*place].moment;
        [true, false].map(|has_step| {
            let places = (done..self.events.len()).filter(|place| matches!(moment(place), Moment::Step(_)) == has_step);
            places.min_by(|a, b| moment(a).number().total_cmp(&moment(b).number()))
        })
    }

    /// This case, once the change at `place` has turned out to follow the first `done`.
    pub(crate) fn with_next(&self, done: usize, place: usize) -> Result<Self, Error> {
        let case = self.with_first((0..done).chain([place]).collect());
        case.check_events(done + 1).map(|()| case)
    }

    /// This case with its changes in the order that a run has found for them, as far as it has the same ones.
    pub(crate) fn in_order_of(&self, found: &[Event]) -> Self {
        let mut left: Vec<usize> = (0..self.events.len()).collect();
        let take = |event: &Event| {
            // Changes at one moment happen as they are written, so none may pass another.
            let first = left.iter().position(|place| self.events[*place].moment == event.moment)?;
            (self.events[left[first]] == *event).then(|| left.remove(first))
        };
        self.with_first(found.iter().map_while(take).collect())
    }
}
