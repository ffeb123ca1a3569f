//! A case, described for the page's controls.

use std::collections::BTreeMap;

use serde::Serialize;

use super::events::Brush;
use super::growing::Growing;
use super::keys::key;
use super::link::Pairs;
use super::schema::{Group, Kind, Need};
use super::sections::Note;
use super::settings::Setting;
use super::units::{Measure, Unit};
use super::words::{is_rare, words_for};
use super::{Case, events, rules};
use crate::physics::Choice;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Control {
    key: String,
    label: String,
    help: String,
    group: Group,
    #[serde(flatten)]
    kind: Kind,
    /// What each option of a choice is called.
    words: Vec<&'static str>,
    /// The options that a menu lists only on request.
    rare: Vec<&'static str>,
    value: String,
    default: String,
    /// What a formula comes to.
    number: Option<f64>,
    /// What the page shows the key's numbers in. Its factor starts from the key's own unit.
    unit: Unit,
    /// Why the control is greyed out.
    idle: Option<String>,
    /// Why each greyed-out option is.
    forbidden: BTreeMap<&'static str, String>,
    /// Those of them that the other solver has.
    of_other_solver: Vec<&'static str>,
    needs_field: bool,
    needs_other_solver: bool,
    changes_midway: bool,
    /// Whether the link has it.
    is_given: bool,
    /// Whether each panel of the comparison has its own value.
    is_varied: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "CaseDescription"))]
#[serde(rename_all = "camelCase")]
pub struct Description {
    link: String,
    /// The same for any two cases that show the same runs.
    result: String,
    problem: String,
    title: String,
    summary: String,
    note: Note,
    source: String,
    dimensions: usize,
    /// In a comparison, the latest of its panels' ends.
    t_end: f64,
    units: ShownUnits,
    /// What take a time and a length from code units to those of the keys.
    time_factor: f64,
    length_factor: f64,
    /// Whether the growth plot is of the velocity, and not of the field.
    is_growth_kinetic: bool,
    featured: Vec<String>,
    plot: Option<String>,
    comparisons: BTreeMap<String, String>,
    showpieces: BTreeMap<String, String>,
    controls: Vec<Control>,
    /// Why each brush, or `clean`, is greyed out.
    idle_tools: BTreeMap<&'static str, &'static str>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ShownUnits {
    time: Unit,
    length: Unit,
    speed: Unit,
    field: Unit,
}

impl Case {
    pub(super) fn unit_of_control(&self, key: &str) -> Unit {
        let Some(key) = self.general_key(key) else { return Unit::none() };
        let [own, shown] = [self.written(), self.written().shown()].map(|written| written.unit_of_key(key.name));
        Unit { factor: shown.factor / own.factor, ..shown }
    }

    /// The problem's ready comparisons that this case allows. Most are of what only particles have.
    fn comparisons(&self) -> BTreeMap<String, String> {
        let is_allowed = |variants: &str| self.adjusted(&[(key!(compare).into(), variants.into())]).is_ok();
        let mut all = self.problem.view.comparisons.clone();
        all.retain(|_, variants| !self.method.is_grid() || is_allowed(variants));
        all
    }

    /// A link may give these whatever the problem, but the page need not offer them.
    fn why_unused(&self, key: &str) -> Option<&'static str> {
        match self.general_key(key)?.name {
            key!(n) if self.problem.regions.is_empty() => Some("is fixed by the file's particles"),
            key!(seed) if !self.uses_seed() => Some("has no effect where nothing is random"),
            _ => None,
        }
    }

    /// `in_force` has the settings that changes on the way have brought the run to.
    pub(crate) fn describe(&self, in_force: &Self, panels: &[(Pairs, Self)]) -> Description {
        let control = |setting: &Setting| {
            let key = setting.key.as_str();
            let changes_midway = setting.group != Group::Problem && events::can_change_midway(key);
            let case = if changes_midway { in_force } else { self };
            let options = match setting.kind {
                Kind::Choice { options } => options,
                Kind::Flag => &["0", "1"],
                _ => &[],
            };
            let value = case.value(key);
            Control {
                key: key.into(),
                label: setting.label.clone(),
                help: setting.help.clone(),
                group: setting.group,
                kind: setting.kind,
                words: options.iter().map(|option| words_for(key, option)).collect(),
                rare: options.iter().copied().filter(|option| is_rare(key, option)).collect(),
                value: value.into(),
                default: setting.default.clone(),
                number: value.parse().ok().or_else(|| {
                    self.formulas.value(&self.problem, key).ok().filter(|_| setting.group == Group::Problem)
                }),
                unit: self.unit_of_control(key),
                idle: rules::idle(case, key).or_else(|| self.why_unused(key).map(String::from)),
                forbidden: options
                    .iter()
                    .filter_map(|option| Some((*option, rules::forbidden(case, key, option)?)))
                    .collect(),
                of_other_solver: options
                    .iter()
                    .copied()
                    .filter(|option| rules::for_other_solver(case, key, option).is_some())
                    .collect(),
                needs_field: rules::needs(case, key, Need::Field),
                needs_other_solver: rules::needs_other_solver(case, key),
                changes_midway,
                is_given: setting.given,
                is_varied: self.is_varied(key),
            }
        };
        let problem = &self.problem;
        let [time, length, speed, field] = [Measure::Time, Measure::Length, Measure::Speed, Measure::Field]
            .map(|measure| self.written().shown().unit(measure));
        let tools = Brush::ALL.iter().map(|brush| (brush.name(), Some(*brush))).chain([("clean", None)]);
        Description {
            link: self.link(),
            result: self.result_name(),
            problem: self.name.clone(),
            title: if problem.title.is_empty() { "Your problem".into() } else { problem.title.clone() },
            summary: problem.summary.clone(),
            note: problem.note.clone(),
            source: problem.source().into(),
            dimensions: self.method.dimensions,
            t_end: panels.iter().map(|(_, own)| own.t_end).reduce(f64::max).unwrap_or(self.t_end),
            units: ShownUnits { time, length, speed, field },
            time_factor: self.written().measure(Measure::Time),
            length_factor: self.written().measure(Measure::Length),
            is_growth_kinetic: self.growing() == Growing::Velocity,
            featured: problem.view.controls.iter().map(|entry| entry.text.clone()).collect(),
            plot: problem.view.plot.as_ref().map(|entry| entry.text.clone()),
            comparisons: self.comparisons(),
            showpieces: problem.view.showpieces.clone(),
            controls: self.settings.iter().map(control).collect(),
            idle_tools: tools.filter_map(|(name, brush)| Some((name, rules::idle_tool(in_force, brush)?))).collect(),
        }
    }
}
