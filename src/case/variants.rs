//! Cases made from a case: the panels of a comparison, the points of a sweep, and the settings in
//! force after changes on the way.

use super::events::{self, Action, Brush, Event, parse_settings};
use super::keys::{LINK_KEYS, key};
use super::link::Pairs;
use super::settings::Setting;
use super::{Case, rules, schema};
use crate::Error;
use crate::error::excerpt;

pub const MAX_SWEEP_POINTS: usize = 32;

/// A setting that does not go with the others.
pub struct Conflict {
    pub key: String,
    pub value: String,
    /// The value, and what is wrong with it.
    pub reason: String,
    /// Whether it merely has no effect, so that the run without it is the run with it.
    pub is_idle: bool,
    /// What the key has once it has given way.
    pub default: String,
}

impl Case {
    /// The settings, of this case or among `changes`, that must give way for the rest to go together.
    pub(crate) fn conflicts(&self, changes: &[(String, String)]) -> Result<Vec<Conflict>, Error> {
        let mut given = self.given_unless_in(changes);
        given.extend(changes.iter().filter(|(key, _)| !LINK_KEYS.contains(&key.as_str())).cloned());
        let mut found = Vec::new();
        let case = self.giving_way(given, |case, (key, value), reason| {
            let is_idle = rules::forbidden(case, key, case.value(key)).is_none();
            found.push((key.clone(), value.clone(), reason, is_idle));
            true
        })?;
        let conflict = |(key, value, reason, is_idle): (String, _, _, _)| Conflict {
            default: case.value(&key).into(),
            key,
            value,
            reason,
            is_idle,
        };
        Ok(found.into_iter().map(conflict).collect())
    }

    fn given_unless_in(&self, changes: &[(String, String)]) -> Pairs {
        self.given().into_iter().filter(|(key, _)| changes.iter().all(|(changed, _)| changed != key)).collect()
    }

    /// This problem with the `given` settings, less each that conflicts with the rest and `yields`.
    pub(super) fn giving_way(
        &self,
        mut given: Pairs,
        mut yields: impl FnMut(&Self, &(String, String), String) -> bool,
    ) -> Result<Self, Error> {
        loop {
            let case = Self::unchecked(&self.name, self.problem.clone(), &given)?;
            let Some((key, reason)) = rules::first_conflict(&case) else { return Ok(case) };
            if !given.iter().rfind(|(own, _)| *own == key).is_some_and(|setting| yields(&case, setting, reason)) {
                return Ok(case);
            }
            given.retain(|(own, _)| *own != key);
        }
    }

    /// As [`Case::with`], but other settings that no longer apply give way, and the value
    /// `default` returns a key to its default.
    pub(crate) fn adjusted(&self, changes: &[(String, String)]) -> Result<Self, Error> {
        let mut given = self.given_unless_in(changes);
        given.extend(changes.iter().filter(|(_, value)| value != "default").cloned());
        self.giving_way(given, |_, (key, _), _| changes.iter().all(|(changed, _)| changed != key))?.checked()
    }

    /// This problem with only some of this case's settings.
    pub(super) fn with_only(&self, is_kept: impl Fn(&Setting) -> bool) -> Result<Self, Error> {
        let kept = self.settings.iter().filter(|setting| setting.given && is_kept(setting));
        Self::unchecked(
            &self.name,
            self.problem.clone(),
            &kept.map(|own| (own.key.clone(), own.value.clone())).collect(),
        )
    }

    /// This case alone, with nothing beside it, and without some more keys.
    fn plain(&self, also: &[&str]) -> Result<Self, Error> {
        self.with_only(|own| ![key!(compare), key!(sweep), key!(moment)].iter().chain(also).any(|key| *key == own.key))
    }

    /// The settings in force once the first `count` events have happened.
    pub(crate) fn after_events(&self, count: usize) -> Result<Self, Error> {
        let mut case = self.plain(&[key!(then)])?;
        self.events[..count].iter().try_for_each(|event| case.take_event(event))?;
        Ok(case)
    }

    /// Brings the settings in force past an event, or refuses it and leaves them.
    pub(super) fn take_event(&mut self, event: &Event) -> Result<(), Error> {
        let brush = match &event.action {
            Action::Set(changes) => {
                if let Some((key, _)) = changes.iter().find(|(key, _)| self.general_key(key).is_none()) {
                    return Err(Error::Input(events::cannot_change(key)));
                }
                *self = self.adjusted(changes)?;
                return Ok(());
            }
            Action::Clean => None,
            Action::Stroke { brush, .. } => Some(*brush),
        };
        rules::idle_tool(self, brush)
            .map_or(Ok(()), |reason| Err(Error::Input(format!("{event} can do nothing, as {reason}"))))
    }

    /// Whether a brush has changed the gas in the first `count` events, so that the problem's solution is not the run's.
    pub(crate) fn is_disturbed(&self, count: usize) -> bool {
        let disturbs = |event: &Event| matches!(event.action, Action::Stroke { brush, .. } if brush != Brush::Dye);
        self.events[..count].iter().any(disturbs)
    }

    pub(crate) fn with_events(&self, events: &[Event]) -> Result<Self, Error> {
        let text = if events.is_empty() { "default".into() } else { events::format(events) };
        self.adjusted(&[(key!(then).into(), text), (key!(moment).into(), "default".into())])
    }

    /// Each variant of the `compare` key with what it changes, or nothing if there is no comparison.
    pub(crate) fn comparison(&self) -> Result<Vec<(Pairs, Self)>, Error> {
        let text = &self.values.compare;
        if text.is_empty() {
            return Ok(Vec::new());
        }
        if !(2..=4).contains(&text.split(',').count()) {
            return Err(Error::setting("compare", "needs two to four variants, with commas between"));
        }
        let variant = |text: &str| {
            let changes = parse_settings(&text.split(':').collect::<Vec<_>>())
                .map_err(|message| Error::setting("compare", message))?;
            let case = self.variant("compare", &changes)?;
            Ok((changes, case))
        };
        text.split(',').map(variant).collect()
    }

    /// The key that `sweep` names, and its values.
    pub(super) fn swept_values(&self) -> Result<Option<(&str, Vec<f64>)>, Error> {
        let Some((key, values)) = self.values.sweep.split_once(':') else {
            return if self.values.sweep.is_empty() {
                Ok(None)
            } else {
                Err(Error::setting("sweep", "needs a key and its values"))
            };
        };
        let values = schema::parse_numbers(values).map_err(|message| Error::setting("sweep", message))?;
        if !(2..=MAX_SWEEP_POINTS).contains(&values.len()) {
            return Err(Error::setting("sweep", format!("needs 2 to {MAX_SWEEP_POINTS} values")));
        }
        Ok(Some((key, values)))
    }

    /// This case at each of some values of a key.
    pub(super) fn points(&self, key: &str, values: &[f64]) -> Result<Vec<(f64, Self)>, Error> {
        let point = |value: &f64| Ok((*value, self.variant("sweep", &[(key.into(), schema::format_number(*value))])?));
        values.iter().map(point).collect()
    }

    fn variant(&self, blamed: &str, changes: &[(String, String)]) -> Result<Self, Error> {
        let is_shared = |key: &str| {
            key == key!(t_end)
                || key == key!(then)
                || self.general_key(key).is_some_and(|key| !key.group.affects_result())
        };
        if let Some((key, _)) = changes.iter().find(|(key, _)| is_shared(key)) {
            return Err(Error::setting(blamed, format!("all variants share {}", excerpt(key))));
        }
        if self.problem.regions.is_empty() && changes.iter().any(|(key, _)| key == key!(n)) {
            return Err(Error::setting(blamed, "n is fixed by the file's particles"));
        }
        self.plain(&[])?.adjusted(changes).map_err(|error| Error::setting(blamed, error.to_string()))
    }
}
