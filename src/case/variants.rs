//! Cases made from a case: the panels of a comparison, the points of a sweep, and the settings in
//! force after changes on the way.

use super::events::{self, Action, parse_settings};
use super::link::Pairs;
use super::{Case, rules, schema};
use crate::Error;
use crate::error::excerpt;

pub const MAX_SWEEP_POINTS: usize = 32;

/// A key, and each of its values with its case.
pub type Sweep = (String, Vec<(f64, Case)>);

impl Case {
    /// As [`Case::with`], but other settings that no longer apply give way, and the value
    /// `default` returns a key to its default. This is what the page's controls do.
    pub(crate) fn adjusted(&self, changes: &[(String, String)]) -> Result<Self, Error> {
        let is_changed = |key: &str| changes.iter().any(|(changed, _)| changed == key);
        let mut given: Pairs = self.given().into_iter().filter(|(key, _)| !is_changed(key)).collect();
        given.extend(changes.iter().filter(|(_, value)| value != "default").cloned());
        loop {
            let case = Self::unchecked(&self.name, self.problem.clone(), &given)?;
            match rules::first_conflict(&case) {
                Some((key, _)) if !is_changed(&key) && given.iter().any(|(given, _)| *given == key) => {
                    given.retain(|(given, _)| *given != key)
                }
                _ => return case.checked(),
            }
        }
    }

    /// This case alone, with no changes on the way and nothing beside it.
    fn plain(&self, also: &[&str]) -> Result<Self, Error> {
        let dropped = |key: &str| ["compare", "sweep", "moment"].contains(&key) || also.contains(&key);
        Self::unchecked(
            &self.name,
            self.problem.clone(),
            &self.given().into_iter().filter(|(key, _)| !dropped(key)).collect(),
        )
    }

    /// The settings in force once the first `count` events have happened.
    pub(crate) fn after_events(&self, count: usize) -> Result<Self, Error> {
        self.events[..count].iter().try_fold(self.plain(&["then"])?, |case, event| {
            let brush = match &event.action {
                Action::Set(changes) => {
                    return match changes.iter().find(|(key, _)| case.general_key(key).is_none()) {
                        Some((key, _)) => Err(Error::Input(events::cannot_change(key))),
                        None => case.adjusted(changes),
                    };
                }
                Action::Clean => None,
                Action::Stroke { brush, .. } => Some(*brush),
            };
            rules::idle_tool(&case, brush)
                .map_or(Ok(case), |reason| Err(Error::Input(format!("{event} can do nothing, as {reason}"))))
        })
    }

    pub(crate) fn with_events(&self, events: &[events::Event]) -> Result<Self, Error> {
        let text = if events.is_empty() { "default".into() } else { events::format(events) };
        self.adjusted(&[("then".into(), text), ("moment".into(), "default".into())])
    }

    /// Each variant of the `compare` key with what it changes, or nothing if there is no comparison.
    pub(crate) fn comparison(&self) -> Result<Vec<(Pairs, Self)>, Error> {
        let text = self.value("compare");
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

    pub(crate) fn sweep(&self) -> Result<Option<Sweep>, Error> {
        let Some((key, values)) = self.value("sweep").split_once(':') else {
            return if self.value("sweep").is_empty() {
                Ok(None)
            } else {
                Err(Error::setting("sweep", "needs a key and its values"))
            };
        };
        let values = schema::parse_numbers(values).map_err(|message| Error::setting("sweep", message))?;
        if !(2..=MAX_SWEEP_POINTS).contains(&values.len()) {
            return Err(Error::setting("sweep", format!("needs 2 to {MAX_SWEEP_POINTS} values")));
        }
        let point = |value: f64| Ok((value, self.variant("sweep", &[(key.to_owned(), schema::format_number(value))])?));
        Ok(Some((key.to_owned(), values.into_iter().map(point).collect::<Result<_, Error>>()?)))
    }

    fn variant(&self, blamed: &str, changes: &[(String, String)]) -> Result<Self, Error> {
        let is_shared = |key: &str| {
            key == "t_end" || key == "then" || schema::key(key).is_some_and(|key| !key.group.affects_result())
        };
        if let Some((key, _)) = changes.iter().find(|(key, _)| is_shared(key)) {
            return Err(Error::setting(blamed, format!("all variants share {}", excerpt(key))));
        }
        self.plain(&[])?.adjusted(changes).map_err(|error| Error::setting(blamed, error.to_string()))
    }
}
