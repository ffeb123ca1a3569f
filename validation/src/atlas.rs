//! The atlas: each of the thesis's results beside ours. Its words are in `validation/atlas/`, and its numbers are
//! the recorded ones.

use std::fs;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::lab::figure_named;
use crate::report::{Results, number};
use crate::root;

/// What stands for a number that has no record.
pub const UNRECORDED: &str = "(not run)";

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Agrees,
    /// The same finding, but a smaller effect or only a part of it.
    Weaker,
    Differs,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Agrees, Self::Weaker, Self::Differs];

    pub fn words(self) -> &'static str {
        ["Agrees", "Agrees in part", "Differs"][self as usize]
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// As the thesis has it, such as `Figure 3.1`.
    pub number: String,
    pub title: String,
    pub shows: String,
    pub thesis: String,
    /// Braces hold part of the label of one figure of `cases`, whose value takes their place.
    pub ours: String,
    pub verdict: Verdict,
    /// The verdict in words.
    #[serde(skip_deserializing)]
    pub standing: String,
    pub resolution: String,
    /// The query of a run that is small enough to watch.
    pub link: String,
    /// Each file in `docs/validation/`, with its caption.
    pub pictures: Vec<[String; 2]>,
    #[serde(skip_serializing)]
    pub cases: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Chapter {
    /// That of its page.
    pub name: String,
    pub title: String,
    pub summary: String,
    /// The test cases whose tables its page has.
    #[serde(skip_serializing)]
    pub cases: Vec<String>,
    #[serde(default, rename(deserialize = "figure"))]
    pub figures: Vec<Entry>,
}

impl Entry {
    fn value_of(&self, part: &str, results: &Results) -> Option<f64> {
        let records = self.cases.iter().filter_map(|test_case| results.get(test_case)?.get("cpu"));
        figure_named(records.flat_map(|record| &record.figures), part).map(|own| own.value)
    }

    fn fill_in(&mut self, results: &Results) {
        let filled = |piece: &str| match piece.split_once('}') {
            Some((part, rest)) => self.value_of(part, results).map_or(UNRECORDED.into(), number) + rest,
            None => piece.to_owned(),
        };
        let mut ours: String = self.ours.split('{').map(filled).collect();
        if self
            .cases
            .iter()
            .filter_map(|test_case| results.get(test_case)?.get("cpu"))
            .any(|record| record.physics.is_none())
        {
            ours += " The solver has changed since this was run.";
        }
        (self.ours, self.standing) = (ours, self.verdict.words().into());
    }
}

/// The chapters in order, with the recorded numbers in their text.
pub fn chapters(results: &Results) -> Result<Vec<Chapter>> {
    let mut paths =
        fs::read_dir(root().join("validation/atlas"))?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let read = |path: &std::path::PathBuf| {
        let mut chapter: Chapter =
            toml::from_str(&fs::read_to_string(path)?).with_context(|| path.display().to_string())?;
        chapter.figures.iter_mut().for_each(|entry| entry.fill_in(results));
        Ok(chapter)
    };
    paths.iter().map(read).collect()
}

#[cfg(test)]
mod tests {
    use psiwave::{Case, Simulation};

    use super::*;

    fn all() -> Vec<Chapter> {
        chapters(&crate::report::load().unwrap()).unwrap()
    }

    #[test]
    fn every_result_of_the_thesis_has_recorded_numbers_and_a_picture() {
        let entries: Vec<_> = all().into_iter().flat_map(|chapter| chapter.figures).collect();
        assert_eq!(entries.iter().map(|entry| &entry.number).collect::<std::collections::BTreeSet<_>>().len(), 62);
        for Entry { number, ours, pictures, .. } in entries {
            assert!(!ours.contains(UNRECORDED) && !pictures.is_empty(), "{number}: {ours}");
            for [file, _] in pictures {
                assert!(root().join("docs/validation").join(&file).exists(), "{number}: {file}");
            }
        }
    }

    #[test]
    fn every_link_starts_a_run_that_is_small_enough_to_watch() {
        for Entry { number, link, .. } in all().into_iter().flat_map(|chapter| chapter.figures) {
            let case =
                Case::from_link(&format!("{link}&engine=cpu")).unwrap_or_else(|error| panic!("{number}: {error}"));
            let status = Simulation::new(&case).unwrap().status().unwrap();
            assert!(status.particles <= if link.contains("solver=grid") { 40_000 } else { 12_000 }, "{number}");
        }
    }

    #[test]
    fn every_test_case_is_in_one_chapter() {
        let mut listed: Vec<_> = all().into_iter().flat_map(|chapter| chapter.cases).collect();
        let mut names: Vec<_> = crate::cases::all().iter().map(|test_case| test_case.name).collect();
        listed.sort();
        names.sort_unstable();
        assert_eq!(listed, names);
    }
}
