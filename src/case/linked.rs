//! A case from its link, and the link of a case.

use super::built_in::{self, CUSTOM};
use super::keys::{self, key, key_named};
use super::link::{self, IN_FILE_UNITS};
use super::settings::Setting;
use super::{Case, schema};
use crate::Error;

impl Case {
    /// Reads a link: a whole address, or just its query.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        let pairs = link::parse(link)?;
        let last = pairs.last().cloned();
        let is_in_file_units = pairs.iter().any(|(key, value)| (&**key, &*value.to_ascii_lowercase()) == IN_FILE_UNITS);
        let case = Self::from_pairs(pairs).map_err(|error| match (error, last) {
            (Error::Setting { key, message }, Some((last_key, value)))
                if key == last_key && is_cut_short(&key, &value) =>
            {
                Error::Setting { key, message: format!("{message} (the link may have been cut off)") }
            }
            (error, _) => error,
        })?;
        if case.problem.units.is_some() && !is_in_file_units { case.upgraded() } else { Ok(case) }
    }

    /// The query, with its `?`, that reproduces this case.
    pub fn link(&self) -> String {
        let always = |key: &str| key == key!(n) || (key == key!(seed) && self.uses_seed());
        let written = |setting: &&Setting| {
            let is_for_opening = setting.group == schema::Group::Page && keys::OPENING_KEYS.contains(&&*setting.key);
            (setting.given || always(&setting.key)) && !is_for_opening
        };
        let settings = self.settings.iter().filter(written).filter(|setting| !setting.value.is_empty());
        let file = (self.name == CUSTOM).then(|| ("file", self.problem.source()));
        link::format(
            [("problem", self.name.as_str())]
                .into_iter()
                .chain(settings.map(|setting| (&*setting.key, &*setting.value)))
                .chain(self.problem.units.is_some().then_some(IN_FILE_UNITS))
                .chain(file),
        )
    }
}

/// Whether a refused value is the beginning of one that would do.
fn is_cut_short(key: &str, value: &str) -> bool {
    let value = value.to_ascii_lowercase();
    let begins = |name: &str| name != value && name.starts_with(&value);
    match key_named(key).map(|key| key.kind) {
        Some(schema::Kind::Choice { options }) => options.iter().any(|option| begins(option)),
        Some(_) => value.ends_with(['e', '-', '%', ':']),
        None => key == "problem" && built_in::PROBLEMS.iter().any(|(name, _)| begins(name)),
    }
}
