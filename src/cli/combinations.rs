//! The cases of a sweep: every combination of its values.

use std::collections::HashSet;

use crate::Error;
use crate::case::Case;
use crate::case::keys::key_named;
use crate::case::link::Pairs;
use crate::case::schema::Kind;
use crate::case::variants::Conflict;

const MAX_CASES: usize = 100_000;

pub struct Combination {
    /// One value for each key of the sweep.
    pub asked: Pairs,
    /// The settings that do not go with the rest, and so are left at their defaults.
    pub conflicts: Vec<Conflict>,
}

/// Splits at commas, but not inside a formula's brackets or a key whose own value has commas.
fn values_of<'a>(key: &str, text: &'a str) -> Vec<&'a str> {
    if key_named(key).is_some_and(|key| matches!(key.kind, Kind::Text | Kind::Prose)) {
        return vec![text];
    }
    let mut depth = 0;
    let is_separator = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(is_separator).collect()
}

/// The last key changes fastest. Of a key that is given twice the later stands, as in a run.
pub fn all(settings: &Pairs) -> Result<Vec<Combination>, Error> {
    let is_last = |place: &usize| settings[place + 1..].iter().all(|(key, _)| *key != settings[*place].0);
    let mut cases = vec![Pairs::new()];
    for (key, text) in (0..settings.len()).filter(is_last).map(|place| &settings[place]) {
        let values = values_of(key, text);
        if cases.len() * values.len() > MAX_CASES {
            return Err(Error::Input(format!("a sweep may have at most {MAX_CASES} cases")));
        }
        let with = |case: &Pairs, value: &str| [&case[..], &[(key.clone(), value.to_owned())]].concat();
        cases = cases.iter().flat_map(|case| values.iter().map(|value| with(case, value))).collect();
    }
    Ok(cases.into_iter().map(|asked| Combination { asked, conflicts: Vec::new() }).collect())
}

/// Lets a setting give way where it does not go with the rest, as in a comparison. One that goes with no
/// combination is a mistake, and is left to be refused.
pub fn reconcile(case: &Case, combinations: &mut [Combination]) {
    let mut used = HashSet::new();
    let given = case.given();
    for combination in combinations.iter_mut() {
        // Any other fault is refused when the case is checked.
        combination.conflicts = case.conflicts(&combination.asked).unwrap_or_default();
        let own = given.iter().filter(|(key, _)| combination.asked.iter().all(|(asked, _)| asked != key));
        used.extend(own.chain(&combination.asked).filter(|(key, _)| combination.conflict(key).is_none()).cloned());
    }
    for combination in combinations {
        combination.conflicts.retain(|conflict| used.contains(&(conflict.key.clone(), conflict.value.clone())));
    }
}

impl Combination {
    pub fn conflict(&self, key: &str) -> Option<&Conflict> {
        self.conflicts.iter().find(|conflict| conflict.key == key)
    }

    /// What `psiwave run` takes for this case.
    pub fn settings(&self) -> Pairs {
        let defaults = self.conflicts.iter().map(|conflict| (conflict.key.clone(), conflict.default.clone()));
        self.asked.iter().filter(|(key, _)| self.conflict(key).is_none()).cloned().chain(defaults).collect()
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.conflicts.iter().map(|Conflict { key, reason, default, is_idle, .. }| match is_idle {
            true => format!("{key}={reason}."),
            false => format!("{key}={reason}, so such a case has {key}={default}."),
        })
    }
}
