//! What earlier releases stored otherwise than we do.

use super::Case;
use super::events::{self, Action, Event, Moment};
use super::keys::key;
use super::moment::SharedMoment;
use super::schema::format_number;
use super::units::reversible;
use crate::Error;
use crate::physics::{Method, Particle};

/// The Phantom dumps of 0.1.0 have a sink's time of birth under this tag, and none under `tbirth`.
pub const TAG_OF_BIRTH: &str = "tlast";

/// Its first dumps have no link, and are known by this in their identifier.
pub const FIRST_RELEASE: &str = ":psiwave 0.1.0 ";

/// The columns that each version of checkpoints has added. They are zero in an earlier one, which is what its runs had
/// or could not know.
const ADDED_COLUMNS: [(f64, &str); 7] = [
    (2.0, "rate zeta potential balsara finest_dt leaps"),
    (2.0, "substeps mach alpha_b_mean mass angular_momentum sinks sink_mass"),
    (3.0, "dye work power"),
    (4.0, "sink_energy"),
    (5.0, "remainder.x remainder.y remainder.z"),
    (6.0, "phi unresolved"),
    (7.0, "overweight owed"),
];

pub fn lacks_column(version: f64, column: &str) -> bool {
    ADDED_COLUMNS.iter().any(|(since, added)| version < *since && added.split(' ').any(|own| own == column))
}

/// In checkpoints before version 6, a warm projection kept its φ in the place of χ's rate.
pub fn upgrade_particles(version: f64, method: &Method, particles: &mut [Particle<f64>]) {
    if version < 6.0 && method.warm_start {
        particles.iter_mut().for_each(|particle| particle.phi = std::mem::take(&mut particle.dchi));
    }
}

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

    /// The same run, with its keys in the file's units. The links of 0.1.0 had all but `t_end` in code units.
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
