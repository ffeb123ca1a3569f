//! What each figure is held to, and why. The tolerances are in `validation/tolerances/`, whose README gives their form.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::lab::{Engine, Figure, figure_named};
use crate::limit::meets;
use crate::report::{SHARP, number};
use crate::root;

pub const RECORDED: &str = "It is only held near its recorded value, so that a change is noticed.";
pub const TIMING: &str = "A timing, which depends on the machine.";
const SMALL: &str = "The tests' small run is held near what it gave, so that a change is noticed.";

/// How a record was made: its engine, its scheme and its size.
#[derive(Clone, Copy)]
pub struct Way([&'static str; 3]);

impl Way {
    const PLAIN: Self = Self(["cpu", "thesis", "full"]);
    const OTHER: Self = Self(["gpu", SHARP, "quick"]);

    pub fn new(engine: Engine, is_quick: bool, is_sharp: bool) -> Self {
        let differs = [engine == Engine::Gpu, is_sharp, is_quick];
        Self([0, 1, 2].map(|place| if differs[place] { Self::OTHER } else { Self::PLAIN }.0[place]))
    }

    /// That of a column of the results.
    pub fn of(column: &str) -> Self {
        Self::new(if column == "gpu" { Engine::Gpu } else { Engine::Cpu }, false, column == SHARP)
    }
}

/// Limits that share a reason.
#[derive(Deserialize)]
struct Group {
    why: String,
    /// Words of a `Way`, all of which it must have.
    #[serde(default)]
    on: String,
    #[serde(default)]
    known_miss: bool,
    /// By a part of the label.
    #[serde(flatten)]
    limits: BTreeMap<String, String>,
}

impl Group {
    fn applies(&self, way: Way) -> bool {
        self.on.split_whitespace().all(|word| way.0.contains(&word))
    }

    /// Whether this is the plainest way that it applies to, which must measure all that it names.
    fn is_meant_for(&self, way: Way) -> bool {
        self.applies(way) && way.0.iter().all(|word| Way::PLAIN.0.contains(word) || self.on.contains(word))
    }
}

pub struct Tolerance<'a> {
    /// With the numbers of the figures that it refers to.
    pub limit: String,
    pub why: &'a str,
    pub is_met: bool,
}

pub struct Judged<'a> {
    pub figure: &'a Figure,
    pub tolerance: Option<Tolerance<'a>>,
    /// What a right answer would meet, where we know that ours does not.
    pub known_miss: Option<Tolerance<'a>>,
}

impl Judged<'_> {
    pub fn is_missed(&self) -> bool {
        !self.tolerance.as_ref().is_some_and(|tolerance| tolerance.is_met)
    }
}

/// A whole label names one figure, and a part names all that have it.
fn names(part: &str, figure: &Figure, figures: &[Figure]) -> bool {
    figure.label == part || (figure.label.contains(part) && figures.iter().all(|other| other.label != part))
}

/// A limit, with each figure that it names in braces written out.
fn filled(limit: &str, figures: &[Figure], write: fn(f64) -> String) -> Result<String> {
    let fill = |piece: &str| match piece.split_once('}') {
        Some((part, rest)) => {
            let figure = figure_named(figures, part).with_context(|| format!("no one figure is named `{part}`"))?;
            Ok(write(figure.value) + rest)
        }
        None => Ok(piece.to_owned()),
    };
    limit.split('{').map(fill).collect()
}

/// By test case.
#[derive(Default)]
pub struct Tolerances(BTreeMap<String, Vec<Group>>);

impl Tolerances {
    pub fn load() -> Result<Self> {
        let mut tolerances = Self::default();
        for entry in fs::read_dir(root().join("validation/tolerances"))? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "toml") {
                tolerances.add(&fs::read_to_string(&path)?).with_context(|| path.display().to_string())?;
            }
        }
        Ok(tolerances)
    }

    fn add(&mut self, text: &str) -> Result<()> {
        for (test_case, mut groups) in toml::from_str::<BTreeMap<String, Vec<Group>>>(text)? {
            for group in &mut groups {
                let stock = [("recorded", RECORDED), ("timing", TIMING), ("small", SMALL)];
                if let Some((_, reason)) = stock.into_iter().find(|(name, _)| *name == group.why) {
                    group.why = reason.into();
                }
                ensure!(group.why.ends_with('.'), "{test_case}: `why` must be a sentence, or name a stock one");
                let ways = [Way::PLAIN.0, Way::OTHER.0].concat();
                ensure!(
                    group.on.split_whitespace().all(|word| ways.contains(&word)),
                    "{test_case}: `on` takes {ways:?}"
                );
            }
            ensure!(self.0.insert(test_case.clone(), groups).is_none(), "{test_case} has tolerances in two files");
        }
        Ok(())
    }

    fn groups(&self, test_case: &str) -> impl DoubleEndedIterator<Item = &Group> {
        self.0.get(test_case).into_iter().flatten()
    }

    pub fn judge<'a>(&'a self, test_case: &str, way: Way, figures: &'a [Figure]) -> Result<Vec<Judged<'a>>> {
        let tolerance = |figure: &Figure, known_miss: bool| {
            let mut groups =
                self.groups(test_case).rev().filter(|own| own.applies(way) && own.known_miss == known_miss);
            let found = groups.find_map(|group| {
                let fitting = group.limits.iter().filter(|(part, _)| names(part, figure, figures));
                Some((fitting.max_by_key(|(part, _)| part.len())?.1, &group.why))
            });
            let judge = |(limit, why): (&String, &'a String)| -> Result<Tolerance<'a>> {
                let is_met = meets(figure.value, &filled(limit, figures, |value| value.to_string())?)?;
                Ok(Tolerance { limit: filled(limit, figures, number)?, why, is_met })
            };
            found.map(judge).transpose().with_context(|| format!("{test_case}: {}", figure.label))
        };
        let judged =
            |figure| Ok(Judged { figure, tolerance: tolerance(figure, false)?, known_miss: tolerance(figure, true)? });
        figures.iter().map(judged).collect()
    }

    /// All that is wrong with a record, in words.
    pub fn faults(&self, test_case: &str, way: Way, figures: &[Figure]) -> Result<Vec<String>> {
        let mut faults = Vec::from_iter(figures.is_empty().then(|| "nothing was measured".to_owned()));
        for Judged { figure: Figure { label, value }, tolerance, known_miss } in self.judge(test_case, way, figures)? {
            match (tolerance, known_miss) {
                (None, _) => {
                    faults.push(format!("{label}: {} has no tolerance in validation/tolerances/", number(*value)))
                }
                (Some(Tolerance { limit, is_met: false, .. }), _) => {
                    faults.push(format!("{label}: {} misses {limit}", number(*value)));
                }
                (_, Some(Tolerance { limit, is_met: true, .. })) => {
                    faults
                        .push(format!("{label}: {} is a known miss no longer, so hold it to {limit}", number(*value)));
                }
                _ => {}
            }
        }
        let parts =
            self.groups(test_case).filter(|group| group.is_meant_for(way)).flat_map(|group| group.limits.keys());
        let unmeasured = parts.filter(|part| !figures.iter().any(|figure| names(part, figure, figures)));
        faults.extend(unmeasured.map(|part| format!("`{part}` has a tolerance, and was not measured")));
        Ok(faults.into_iter().map(|fault| format!("{test_case} ({}): {fault}", way.0.join(", "))).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = r#"
        [[tube]]
        why = "It converges."
        "error" = "≤ 0.1"
        "fine error" = "< {coarse}"
        [[tube]]
        why = "It is sharper."
        on = "sharp"
        "coarse" = "≤ 0.05"
        [[tube]]
        why = "timing"
        "seconds" = "none"
        [[tube]]
        why = "Second order would give this."
        known_miss = true
        "fine" = "≤ 0.25 × {coarse}"
    "#;

    fn faults(column: &str, values: &[(&str, f64)]) -> String {
        let mut tolerances = Tolerances::default();
        tolerances.add(FILE).unwrap();
        let figures: Vec<_> = values.iter().map(|&(label, value)| Figure { label: label.into(), value }).collect();
        tolerances.faults("tube", Way::of(column), &figures).unwrap().join("\n")
    }

    fn faults_with(column: &str, [coarse, fine, seconds]: [f64; 3]) -> String {
        faults(column, &[("coarse error", coarse), ("fine error", fine), ("seconds", seconds)])
    }

    #[test]
    fn a_miss_is_a_fault_on_either_engine_and_in_either_scheme() {
        for column in ["cpu", "gpu", SHARP] {
            assert_eq!(faults_with(column, [0.04, 0.02, 9.0]), "");
            assert!(faults_with(column, [0.2, 0.1, 9.0]).contains("coarse error: 0.2 misses ≤ 0."));
            assert!(faults_with(column, [0.04, 0.045, 9.0]).ends_with("fine error: 0.045 misses < 0.04"));
            assert!(faults_with(column, [0.04, 0.02, f64::NAN]).contains("seconds: NaN misses"));
        }
        assert_eq!(faults_with("cpu", [0.08, 0.04, 9.0]), "");
        assert!(faults_with(SHARP, [0.08, 0.04, 9.0]).ends_with("0.08 misses ≤ 0.05"));
    }

    #[test]
    fn a_figure_needs_a_tolerance_and_a_tolerance_a_figure() {
        let renamed = faults("cpu", &[("coarse error", 0.04), ("fine error", 0.02), ("minutes", 1.0)]);
        assert!(
            renamed.contains("minutes: 1 has no tolerance") && renamed.contains("`seconds` has a tolerance"),
            "{renamed}"
        );
        assert!(faults("gpu", &[]).ends_with("nothing was measured"));
    }

    #[test]
    fn a_known_miss_that_is_met_must_become_a_tolerance() {
        assert!(faults_with("cpu", [0.04, 0.009, 9.0]).contains("a known miss no longer"));
    }

    #[test]
    fn a_tolerance_needs_a_reason_and_a_way_that_exists() {
        for start in ["", "why = ''", "why = 'recoded'", "why = 'timing'\non = 'shrap'"] {
            assert!(Tolerances::default().add(&format!("[[tube]]\n{start}\nerror = 'none'")).is_err(), "{start}");
        }
    }

    #[test]
    fn every_test_case_has_tolerances_and_no_other_name_has() {
        let mut names: Vec<_> = crate::cases::all().iter().map(|test_case| test_case.name).collect();
        names.sort_unstable();
        assert_eq!(Tolerances::load().unwrap().0.keys().collect::<Vec<_>>(), names);
    }
}
