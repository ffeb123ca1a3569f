//! Goes on from a checkpoint, with any settings that the user has changed.

use super::{Opened, borrowed, notice_of_view};
use crate::Error;
use crate::case::Case;
use crate::case::events::{Action, Event, Moment, can_change_midway};
use crate::case::keys::{Precision, key};
use crate::case::link::Pairs;
use crate::case::schema::Group;
use crate::io::checkpoint::Checkpoint;
use crate::io::import::losses_of;
use crate::physics::Record;
use crate::simulation::backend::Backend;
use crate::simulation::fit::may_depend_on_end;
use crate::simulation::state::Sizes;
use crate::simulation::{Run, State, memory};

/// Whether a new `t_end` gives a problem other gas to start with, other forces, or a need for more digits.
async fn starts_otherwise(saved: &Case, case: &Case, state: &State) -> Result<bool, Error> {
    let may_matter = || case.problem.mentions("t_end") || may_depend_on_end(case, state);
    if saved.t_end() == case.t_end() || case.problem.regions.is_empty() || !may_matter() {
        return Ok(false);
    }
    let start = async |case: &Case| {
        let mut in_double = case.clone();
        in_double.values.precision = Precision::Double;
        let mut run = Run::start(&in_double).await?;
        let digits = (case.values.precision != Precision::Double)
            .then(|| (Backend::why_double(case, run.fit.strain).is_some(), run.fit.frame.grain));
        let gas = (run.snapshot().await?.fingerprint(), digits);
        let mut constants = Vec::new();
        case.method.constants.for_each(&mut |value| constants.push(*value));
        Ok::<_, Error>((gas, constants, case.bounds, case.drive.0.each_ref().map(ToString::to_string)))
    };
    Ok(start(saved).await? != start(case).await?)
}

impl Opened {
    /// A changed equation takes effect from the checkpoint on, and the link says so.
    pub(super) async fn checkpoint(checkpoint: Checkpoint, settings: &Pairs) -> Result<Self, Error> {
        let Checkpoint { case: saved, state, rows, time, scales } = checkpoint;
        // A shared moment was the link's business, and the run may be long past it.
        let saved = saved.adjusted(&[(key!(moment).into(), "default".into())])?;
        let (midway, others): (Pairs, Pairs) =
            settings.iter().cloned().partition(|(key, _)| saved.general_key(key).is_some() && can_change_midway(key));
        // Settings that come with a list of changes describe the start, as a link's do.
        let has_changes = others.iter().any(|(key, _)| key == key!(then));
        let present = saved.after_events(if has_changes { 0 } else { state.events_done })?;
        let midway: Pairs = midway.into_iter().filter(|(key, value)| present.value(key) != value).collect();
        let mut case = saved.with(borrowed(&others))?.in_order_of(&saved.events[..state.events_done]);
        let is_free = |key: &str| {
            key == key!(t_end)
                || saved.general_key(key).is_some_and(|key| key.group == Group::Engine || !key.group.affects_result())
        };
        let adds_events = case.events.starts_with(&saved.events[..state.events_done]);
        let fixed = saved
            .settings()
            .zip(case.settings())
            .find(|(old, new)| old != new && !is_free(old.0) && !(old.0 == key!(then) && adds_events));
        if let Some(((key, _), _)) = fixed.filter(|((key, _), _)| others.iter().any(|(given, _)| given == key)) {
            return Err(Error::setting(key, "is fixed by the checkpoint's particles"));
        }
        if !midway.is_empty() {
            let changed = case.after_events(state.events_done)?.adjusted(&midway)?;
            let canonical = midway
                .into_iter()
                .map(|(key, _)| (changed.value(&key).to_owned(), key))
                .map(|(value, key)| (key, value));
            let mut events = case.events.clone();
            events.insert(
                state.events_done,
                Event {
                    moment: Moment::Time(case.written().exact_time(time)),
                    action: Action::Set(canonical.collect()),
                },
            );
            case = case.with_events(&events)?;
        }
        if case.t_end() >= time && starts_otherwise(&saved, &case, &state).await? {
            drop(state);
            let mut opened = Self::case(&case).await?;
            opened.run.run_to(time).await?;
            opened.notices.push(
                "This problem's start or its precision depends on t_end, as a tube's inflow does, so it was run again from the start."
                    .into(),
            );
            return Ok(opened);
        }
        memory::check(state.count(), Sizes::of(&case).start)?;
        let backend = Backend::choose_for(&case, state.count(), state.fit.strain).await?;
        let mut run = Run::resume(&case, backend, &state, rows).await?;
        run.run_to(time).await?;
        drop(state);
        let notices = notice_of_view(&case).into_iter().chain(losses_of(&case)).collect();
        let mut opened = Self::new(run, notices, Vec::new()).await?;
        for (name, size) in opened.scales.numbers() {
            *size = scales.get(&name).copied().unwrap_or(*size);
        }
        Ok(opened)
    }
}
