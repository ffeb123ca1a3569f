//! What the panels of a comparison and the curves of a sweep are called. A title is worked out from the cases
//! themselves, and not from what was asked for, so it cannot be untrue.

use super::events::Action;
use super::keys::Scheme;
use super::keys::key;
use super::link::Pairs;
use super::schema::Kind;
use super::settings::Setting;
use super::words::words_for;
use super::{Case, rules};
use crate::Error;

/// A title, and each value of the swept key with its case.
pub type Series = (String, Vec<(f64, Case)>);

impl Case {
    fn in_words(&self, key: &str) -> Option<String> {
        let setting = self.settings.iter().find(|setting| setting.key == key)?;
        let (label, value) = (&setting.label, setting.value.as_str());
        Some(match setting.kind {
            Kind::Choice { options } => words_for(key, options.iter().find(|option| **option == value)?).into(),
            Kind::Flag => format!("{label} {}", if value == "1" { "on" } else { "off" }),
            _ if key == key!(sigma) && self.general_key(key).is_some() && value == "0" => "No damping".into(),
            _ => match (value.parse::<f64>(), self.unit_of_control(key)) {
                (Ok(number), unit) if unit.factor != 1.0 || !unit.name.is_empty() => {
                    format!("{label} = {} {}", crate::error::short(number * unit.factor), unit.name).trim_end().into()
                }
                _ => format!("{label} = {value}"),
            },
        })
    }

    /// The same, with each value that changes on the way give it.
    fn course_in_words(&self, key: &str) -> Option<String> {
        let mut course = vec![self.in_words(key)?];
        let mut changes = self.events.iter().filter(|event| matches!(event.action, Action::Set(_))).peekable();
        if changes.peek().is_some() {
            let mut in_force = self.after_events(0).ok()?;
            for change in changes {
                in_force.take_event(change).ok()?;
                course.extend(in_force.in_words(key).filter(|_| in_force.acts(key)));
            }
        }
        course.dedup();
        Some(course.join(", then "))
    }

    fn acts(&self, key: &str) -> bool {
        rules::idle(self, key).is_none()
    }

    /// Whether a change on the way sets this key.
    pub(crate) fn sets_midway(&self, wanted: &str) -> bool {
        let sets = |action: &Action| matches!(action, Action::Set(own) if own.iter().any(|(key, _)| key == wanted));
        self.events.iter().any(|event| sets(&event.action))
    }

    /// The sweep of each panel that it applies to, or else of this case. Its cases have no view but for what their
    /// error is taken in, so that a changed picture does not make them run again.
    pub(crate) fn sweeps(&self) -> Result<Option<(String, Vec<Series>)>, Error> {
        let Some((key, values)) = self.swept_values()? else { return Ok(None) };
        let swept = |case: &Case| {
            let is_kept = |own: &Setting| own.key == key!(show) && self.problem.reference.is_some();
            case.with_only(|own| own.group.affects_result() || is_kept(own))?.points(key, &values)
        };
        let (mut firsts, mut sweeps) = (Vec::<(Pairs, Case)>::new(), Vec::new());
        for (mut changes, panel) in self.comparison()? {
            // Panels that differ only in the swept key have one sweep between them.
            changes.retain(|(own, _)| own != key);
            if firsts.iter().all(|(other, _)| *other != changes)
                && let Ok(points) = swept(&panel)
            {
                firsts.push((changes, points[0].1.clone()));
                sweeps.push(points);
            }
        }
        let series = match sweeps.is_empty() {
            true => vec![(String::new(), swept(self)?)],
            false => titles(&firsts).into_iter().zip(sweeps).collect(),
        };
        Ok(Some((key.into(), series)))
    }
}

/// Each variant's title: the settings in which it differs from the others, or else those that it names.
pub fn titles(variants: &[(Pairs, Case)]) -> Vec<String> {
    let cases = || variants.iter().map(|(_, case)| case);
    let differs = |key: &str| {
        let mut values = cases().filter(|case| case.acts(key)).map(|case| case.value(key));
        values.next().is_some_and(|first| values.any(|other| other != first))
    };
    let named = variants.iter().flat_map(|(changes, _)| changes).map(|(key, _)| key.as_str());
    let given = cases().flat_map(|case| &case.settings).filter(|own| own.given && own.group.affects_result());
    let mut keys: Vec<&str> = Vec::new();
    for key in named.chain(given.map(|own| own.key.as_str())).filter(|key| *key != key!(then)) {
        keys.extend((!keys.contains(&key)).then_some(key));
    }
    let compares_schemes =
        variants.first().is_some_and(|(_, case)| case.general_key(key!(scheme)).is_some()) && differs(key!(scheme));
    let title = |(changes, case): &(Pairs, Case)| {
        let names = |key: &str| changes.iter().any(|(own, _)| own == key);
        let is_told = |key: &&str| match case.settings.iter().find(|own| own.key == *key) {
            // A scheme's name stands for its parts, but for any that has been set otherwise.
            Some(part)
                if compares_schemes && case.general_key(key).is_some() && Scheme::parts().any(|own| own == *key) =>
            {
                part.value != part.default
            }
            _ => differs(key) || (names(key) && !cases().all(|other| other.acts(key))),
        };
        let told: Vec<_> = keys.iter().copied().filter(|key| case.acts(key)).filter(is_told).collect();
        let told = if told.is_empty() { keys.iter().copied().filter(|key| names(key)).collect() } else { told };
        told.into_iter().filter_map(|key| case.course_in_words(key)).collect::<Vec<_>>().join(" · ")
    };
    variants.iter().map(title).collect()
}
