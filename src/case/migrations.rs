//! What release 0.1.0 stored otherwise than we do.

use super::Case;
use super::events::{self, Action, Event, Moment};
use super::keys::key;
use super::moment::SharedMoment;
use super::schema::format_number;
use super::units::reversible;
use crate::Error;

/// Its Phantom dumps have a sink's time of birth under this tag, and none under `tbirth`.
pub const TAG_OF_BIRTH: &str = "tlast";

impl Case {
    /// A value with colons between its numbers, taken from code units to those of its key.
    fn upgraded_numbers(&self, key: &str, text: &str) -> String {
        let factor = if key == key!(t_end) { 1.0 } else { self.written().unit_of_key(key).factor };
        let upgraded = |word: &str| match word.parse() {
            Ok(number) if factor != 1.0 => format_number(reversible(number, factor)),
            _ => word.to_owned(),
        };
        text.split(':').map(upgraded).collect::<Vec<_>>().join(":")
    }

    fn upgraded_settings(&self, settings: &[(String, String)]) -> Vec<(String, String)> {
        settings.iter().map(|(key, value)| (key.clone(), self.upgraded_numbers(key, value))).collect()
    }

    fn upgraded_event(&self, Event { moment, action }: &Event) -> Event {
        let written = self.written();
        let action = match action {
            Action::Set(settings) => Action::Set(self.upgraded_settings(settings)),
            other => other.clone().converted(|value, measure| reversible(value, written.measure(measure))),
        };
        match *moment {
            Moment::Time(time) => Event { moment: Moment::Time(written.exact_time(time)), action },
            moment => Event { moment, action },
        }
    }

    fn upgraded_value(&self, key: &str, text: &str) -> Result<String, Error> {
        let variant = |(changes, _): &(Vec<_>, Self)| {
            self.upgraded_settings(changes).into_iter().flat_map(<[String; 2]>::from).collect::<Vec<_>>().join(":")
        };
        Ok(match (key, SharedMoment::parse(text)) {
            (key!(then), _) => {
                events::format(&self.events.iter().map(|own| self.upgraded_event(own)).collect::<Vec<_>>())
            }
            (key!(moment), Ok(Some(moment))) => moment.as_key(self.written()),
            (key!(compare), _) => self.comparison()?.iter().map(variant).collect::<Vec<_>>().join(","),
            (key!(sweep), _) => self.upgraded_numbers(text.split(':').next().unwrap_or_default(), text),
            _ => self.upgraded_numbers(key, text),
        })
    }

    /// The same run, with its keys in the file's units. Its links had all but `t_end` in code units.
    pub(super) fn upgraded(&self) -> Result<Self, Error> {
        // The problem that was made for the file has the settings of the run that wrote it, as its defaults.
        let line = |key: &str, value: &str| format!("\n{key} = \"{value}\"\n");
        let source = self.problem.defaults.iter().fold(self.problem.source().to_owned(), |source, (key, entry)| {
            source.replace(&line(key, &entry.text), &line(key, &self.upgraded_numbers(key, &entry.text)))
        });
        let mut pairs = vec![("file".to_owned(), source)];
        for (key, value) in self.given() {
            let value = self.upgraded_value(&key, &value)?;
            pairs.push((key, value));
        }
        Self::from_pairs(pairs)
    }
}
