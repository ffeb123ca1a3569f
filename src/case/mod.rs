//! What to run: a problem, and the settings that a link or the command line gives it.

// Some of this serves only the page, and some only the command line. The unit tests use both, and show what is dead.
#![cfg_attr(not(test), allow(dead_code))]

pub(crate) mod catalogue;
mod changes;
pub(crate) mod describe;
mod drive;
pub(crate) mod equations;
pub(crate) mod events;
mod fill;
pub(crate) mod growing;
pub(crate) mod keys;
pub(crate) mod lattice;
pub(crate) mod link;
mod mass_profile;
pub(crate) mod mesh;
pub(crate) mod migrations;
pub(crate) mod moment;
mod notices;
mod order;
pub(crate) mod problem;
mod rules;
mod scatter;
pub(crate) mod schema;
mod scheme;
pub(crate) mod sections;
pub(crate) mod settings;
mod spacing;
pub(crate) mod titles;
mod typed;
pub(crate) mod unit_names;
pub(crate) mod units;
pub(crate) mod variants;
pub(crate) mod view;
mod walls;
pub(crate) mod words;
mod written;

use std::sync::Arc;

use glam::DVec3;

use self::events::Event;
use self::keys::{Values, key};
use self::link::{IN_FILE_UNITS, Pairs};
use self::moment::SharedMoment;
use self::problem::Problem;
use self::settings::{Formulas, Resolved, Setting};
use self::units::{Units, Written};
use crate::Error;
use crate::engine::Domain;
use crate::formula::VectorFormula;
use crate::physics::Method;

/// The problem that a link opens when it names none.
pub(crate) const FIRST_PROBLEM: &str = "advection";
/// The `problem` of a case that carries its own problem file.
const CUSTOM: &str = "custom";

/// A problem with every setting resolved and checked. It fixes the result of a run.
#[derive(Clone)]
pub struct Case {
    name: String,
    pub(crate) problem: Arc<Problem>,
    pub(crate) settings: Vec<Setting>,
    /// Our keys whose names the problem's parameters have taken.
    pub(crate) hidden: Vec<Setting>,
    pub(crate) values: Values,
    pub(crate) formulas: Formulas,
    pub(crate) method: Method,
    pub(crate) domain: Domain,
    pub(crate) drive: VectorFormula,
    /// The corners of the problem's box.
    pub(crate) bounds: [DVec3; 2],
    pub(crate) units: Option<Units>,
    pub(crate) events: Vec<Event>,
    t_end: f64,
}

impl Case {
    /// A built-in problem, with its defaults.
    pub fn problem(name: &str) -> Result<Self, Error> {
        Self::from_pairs(vec![("problem".into(), name.into())])
    }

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

    /// Reads the text of a problem file.
    pub fn from_problem_file(text: &str) -> Result<Self, Error> {
        Self::from_pairs(vec![("file".into(), text.into())])
    }

    /// This case with some settings changed. They are checked together, so their order is free.
    pub fn with<'a>(&self, changes: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Error> {
        let changes: Pairs =
            changes.into_iter().map(|(key, value)| (key.trim().to_ascii_lowercase(), value.to_owned())).collect();
        link::check_version(&changes)?;
        let names_problem = |(key, _): &(String, String)| key == "problem" || key == "file";
        if let Some((key, _)) = changes.iter().find(|pair| names_problem(pair) && pair.1 != self.name) {
            return Err(Error::setting(key, format!("this case is already {}", self.name)));
        }
        let mut given = self.given();
        given.extend(changes.into_iter().filter(|pair| pair.0 != "v" && !names_problem(pair)));
        Self::unchecked(&self.name, self.problem.clone(), &given)?.checked()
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

    /// The problem's name, or `custom` for a problem file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time at which a run of this case ends.
    pub fn t_end(&self) -> f64 {
        self.t_end
    }

    /// Every key with its value, whether given or default.
    pub fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.iter().map(|setting| (setting.key.as_str(), setting.value.as_str()))
    }

    fn from_pairs(mut pairs: Pairs) -> Result<Self, Error> {
        let find = |wanted: &str| pairs.iter().find(|(key, _)| key == wanted).map(|(_, value)| value.clone());
        let name = find("problem").map(|name| name.trim().to_ascii_lowercase());
        let (name, problem) = match (name.as_deref(), find("file")) {
            (None | Some(CUSTOM), Some(text)) => (CUSTOM, Problem::parse(&text)?),
            (Some(_), Some(_)) => return Err(Error::setting("file", "goes only with problem=custom")),
            (Some(CUSTOM), None) => {
                return Err(Error::setting("problem", "the link lacks its problem file; it may have been cut off"));
            }
            (name, None) => {
                let name = name.unwrap_or(FIRST_PROBLEM);
                (name, Problem::parse(catalogue::source(name)?)?)
            }
        };
        pairs.retain(|(key, _)| !["v", "problem", "file"].contains(&key.as_str()));
        pairs.retain(|(key, _)| problem.units.is_none() || key != IN_FILE_UNITS.0);
        Self::unchecked(name, Arc::new(problem), &pairs)?.checked()
    }

    /// A case whose values are each valid, but may not go together.
    fn unchecked(name: &str, problem: Arc<Problem>, given: &Pairs) -> Result<Self, Error> {
        let dimensions = equations::dimensions_of(&problem)?;
        let Resolved { settings, hidden, formulas } = settings::resolve(&problem, dimensions, given)?;
        let (mut domain, bounds) = equations::domain_of(&problem, &formulas)?;
        equations::check_physics_names(&problem)?;
        let units = equations::units_of(&problem, &formulas)?;
        let factor = |key: &str| Written::of(&units).unit_of_key(key).factor;
        let (values, asked) = Values::read(dimensions, |key| (settings::text_of(&settings, &hidden, key), factor(key)));
        let method = equations::method_of(&problem, &formulas, asked, values.seed, &domain)?;
        domain.mesh = mesh::mesh_of(&method, &domain, bounds, values.n)?;
        let drive = drive::drive_of(&problem, &formulas, dimensions)?;
        let t_end = formulas.value(&problem, key!(t_end))? / factor(key!(t_end));
        let mut case = Self {
            name: name.into(),
            problem,
            settings,
            hidden,
            values,
            formulas,
            method,
            domain,
            drive,
            bounds,
            units,
            events: Vec::new(),
            t_end,
        };
        case.complete_method()?;
        case.events = events::parse(case.text_of(key!(then))).map_err(|message| Error::setting("then", message))?;
        Ok(case)
    }

    fn checked(self) -> Result<Self, Error> {
        if let Some((key, reason)) = rules::first_conflict(&self) {
            return Err(Error::setting(&key, reason));
        }
        if self.values.range.is_some_and(|[low, high]| low >= high) {
            return Err(Error::setting("range", "its low end must be below its high end"));
        }
        self.blocks()?;
        self.problem.view.growth.iter().try_for_each(|entry| self.formulas.constant(&self.problem, entry).map(drop))?;
        self.shared_moment()?;
        self.comparison()?;
        self.swept_values()?.map(|(key, values)| self.points(key, &values)).transpose()?;
        if !self.events.is_empty() {
            self.check_events(0)?;
        }
        Ok(self)
    }

    pub(crate) fn written(&self) -> Written<'_> {
        Written::of(&self.units)
    }

    pub(crate) fn uses_seed(&self) -> bool {
        let is_scattered = self.problem.regions.iter().any(|region| region.equal_masses.is_some());
        self.method.has_stirring() || is_scattered || self.problem.mentions("random")
    }

    pub(crate) fn given(&self) -> Pairs {
        self.settings
            .iter()
            .filter(|setting| setting.given)
            .map(|setting| (setting.key.clone(), setting.value.clone()))
            .collect()
    }

    /// It is in code units.
    pub(crate) fn shared_moment(&self) -> Result<Option<SharedMoment>, Error> {
        let moment = SharedMoment::parse(&self.values.moment).map_err(|message| Error::setting("moment", message))?;
        Ok(moment.map(|moment| moment.in_code_units(self.written())))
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

    /// The key that all problems share, unless this problem has a parameter of its name.
    pub(crate) fn general_key(&self, name: &str) -> Option<&'static schema::Key> {
        schema::key(name).filter(|_| !self.problem.has_parameter(name))
    }

    /// Each key that all problems share, with its value, even if it is hidden.
    pub(crate) fn general_settings(&self) -> impl Iterator<Item = (&str, &str)> {
        keys::KEYS.iter().map(|key| (key.name, self.text_of(key.name)))
    }

    /// The text of a key that the user has named, and that this case has. Our own code reads `values` and `method`.
    pub(crate) fn value(&self, key: &str) -> &str {
        &self.settings.iter().find(|setting| setting.key == key).expect("the case has this key").value
    }

    /// One of our keys as a link would have it.
    pub(crate) fn text_of(&self, key: &str) -> &str {
        settings::text_of(&self.settings, &self.hidden, key)
    }
}

/// Whether a refused value is the beginning of one that would do.
fn is_cut_short(key: &str, value: &str) -> bool {
    let value = value.to_ascii_lowercase();
    let begins = |name: &str| name != value && name.starts_with(&value);
    match schema::key(key).map(|key| key.kind) {
        Some(schema::Kind::Choice { options }) => options.iter().any(|option| begins(option)),
        Some(_) => value.ends_with(['e', '-', '%', ':']),
        None => key == "problem" && catalogue::PROBLEMS.iter().any(|(name, _)| begins(name)),
    }
}
