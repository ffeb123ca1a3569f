//! What the page's controls do to a case: one thing changes, and all else stays as far as it can.

use xxhash_rust::xxh64::xxh64;

use super::Case;
use super::built_in::CUSTOM;
use super::events::{self, Action, Event};
use super::keys::key;
use super::link::Pairs;
use super::schema::{Group, Key};
use super::settings::Setting;
use crate::Error;

/// These are made from the other settings, and so are put back after them.
const LAYERS: [&str; 4] = [key!(then), key!(compare), key!(sweep), key!(moment)];

fn value_in<'a>(pairs: &'a [(String, String)], wanted: &str) -> Option<&'a str> {
    pairs.iter().find(|(key, _)| key == wanted).map(|(_, value)| value.as_str())
}

/// The keys that a value of `compare` or `sweep` names.
fn varied_by<'a>(layer: &str, text: &'a str) -> Vec<&'a str> {
    let keys = text.split(',').flat_map(|variant| variant.split(':').step_by(2));
    keys.take(if layer == key!(sweep) { 1 } else { usize::MAX }).collect()
}

impl Case {
    /// This case with `changes`, and the settings that have had to give way. Those that were `set_aside` by earlier
    /// changes come back if they apply again. Strokes stay, unless they could no longer do anything.
    pub(crate) fn changed(&self, changes: &[(String, String)], set_aside: &Pairs) -> Result<(Self, Pairs), Error> {
        let shapes_run = |key: &str| self.settings.iter().any(|own| own.key == key && own.group.affects_result());
        let is_new_run = changes.iter().any(|(key, _)| shapes_run(key) || key == key!(compare));
        let is_kept =
            |(key, _): &(String, String)| value_in(changes, key).is_none() && !(is_new_run && key == key!(moment));
        let mut wanted: Pairs = [set_aside.clone(), self.given()].concat().into_iter().filter(is_kept).collect();
        wanted.extend(changes.iter().filter(|(_, value)| value != "default").cloned());
        let (layers, given): (Pairs, Pairs) = wanted.into_iter().partition(|(key, _)| LAYERS.contains(&key.as_str()));

        let mut yielded = Pairs::new();
        let yields = |_: &Self, setting: &(String, String), _| {
            yielded.push(setting.clone());
            value_in(changes, &setting.0).is_none()
        };
        let mut case = self.giving_way(given, yields)?.checked()?;
        for layer in LAYERS {
            let Some((_, text)) = layers.iter().rfind(|(key, _)| key == layer) else { continue };
            let is_asked = value_in(changes, layer).is_some();
            let text =
                if layer == key!(then) && !is_asked { case.still_possible(text, changes)? } else { text.clone() };
            match case.with([(layer, text.as_str())]) {
                Ok(whole) => case = whole,
                Err(_) if !is_asked && [key!(compare), key!(sweep)].contains(&layer) => {
                    yielded.push((layer.into(), text))
                }
                Err(refusal) => return Err(refusal),
            }
        }
        Ok((case, yielded))
    }

    /// Those of some changes on the way that this case allows, and that would not undo `changes`.
    fn still_possible(&self, then: &str, changes: &[(String, String)]) -> Result<String, Error> {
        let is_changed = |key: &str| {
            let varies =
                |layer: &str| value_in(changes, layer).is_some_and(|text| varied_by(layer, text).contains(&key));
            value_in(changes, key).is_some() || varies(key!(compare)) || varies(key!(sweep))
        };
        let (mut in_force, mut kept) = (self.clone(), Vec::<Event>::new());
        for mut event in events::parse(then).map_err(|message| Error::setting("then", message))? {
            if let Action::Set(settings) = &mut event.action {
                settings.retain(|(key, _)| !is_changed(key));
            }
            if event.action != Action::Set(Vec::new()) && in_force.take_event(&event).is_ok() {
                kept.push(event);
            }
        }
        Ok(events::format(&kept))
    }

    /// An edited problem file, with each of this case's settings that it takes. A default that was edited stands.
    pub(crate) fn with_problem_file(&self, text: &str) -> Result<Self, Error> {
        let mut case = Self::from_problem_file(text)?;
        let default_in =
            |case: &Self, key: &str| Some(case.settings.iter().find(|own| own.key == key)?.default.clone());
        let (before, after) = (self.with_only(|_| false)?, case.clone());
        let mut given = self.given();
        given.retain(|(key, _)| default_in(&before, key) == default_in(&after, key));
        let is_of_old_text = |key: &Key| matches!(key.name, key!(moment) | key!(lesson) | key!(lesson_text));
        given.retain(|(key, _)| !self.general_key(key).is_some_and(is_of_old_text));
        if let Ok(whole) = Self::unchecked(CUSTOM, case.problem.clone(), &given).and_then(Self::checked) {
            return Ok(whole);
        }
        for (key, value) in given {
            case = case.with([(key.as_str(), value.as_str())]).unwrap_or(case);
        }
        Ok(case)
    }

    /// Whether every panel of the comparison has its own value of a key.
    pub(super) fn is_varied(&self, key: &str) -> bool {
        self.values.compare.split(',').all(|variant| varied_by(key!(compare), variant).contains(&key))
    }

    /// Whether runs of the two cases are the same but for their changes on the way, and their length.
    pub(crate) fn starts_like(&self, other: &Self) -> bool {
        let decisive = |case: &Self| {
            let settings = case.settings.iter().filter(|setting| setting.group.affects_result());
            settings
                .filter(|setting| ![key!(then), key!(t_end)].contains(&&*setting.key))
                .map(|setting| setting.value.clone())
                .collect::<Vec<_>>()
        };
        // A tube's inflow is one thing that depends on the run's length.
        let same_start = self.t_end == other.t_end || !self.problem.mentions("t_end");
        self.problem.source() == other.problem.source() && decisive(self) == decisive(other) && same_start
    }

    /// The same for any two cases that show the same runs, on whichever engine.
    pub(crate) fn result_name(&self) -> String {
        let is_decisive = |own: &&Setting| {
            own.key == key!(compare)
                || (own.group.affects_result() && own.group != Group::Engine && own.key != key!(then))
        };
        let values = self.settings.iter().filter(is_decisive).map(|own| own.value.clone());
        let mut strokes: Vec<_> = self.events.iter().map(Event::to_string).collect();
        strokes.sort();
        let whole: Vec<_> = [self.problem.source().to_owned()].into_iter().chain(values).chain(strokes).collect();
        format!("{:016x}", xxh64(whole.join("&").as_bytes(), 0))
    }
}
