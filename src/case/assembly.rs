//! Makes a case from a problem and some settings, and checks that they go together.

use std::sync::Arc;

use super::built_in::{self, CUSTOM, FIRST_PROBLEM};
use super::first_version::name_first_defaults;
use super::keys::{Values, key};
use super::link::{self, IN_FILE_UNITS, Pairs, is_first_version};
use super::problem::Problem;
use super::settings::{self, Resolved};
use super::units::Written;
use super::{Case, drive, equations, events, mesh, rules};
use crate::Error;

impl Case {
    /// A built-in problem, with its defaults.
    pub fn problem(name: &str) -> Result<Self, Error> {
        Self::from_pairs(vec![("problem".into(), name.into())])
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
        let is_first = is_first_version(&changes);
        given.extend(changes.into_iter().filter(|pair| pair.0 != "v" && !names_problem(pair)));
        Self::assembled(&self.name, self.problem.clone(), given, is_first)
    }

    pub(super) fn from_pairs(mut pairs: Pairs) -> Result<Self, Error> {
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
                (name, Problem::parse(built_in::source(name)?)?)
            }
        };
        let is_first = is_first_version(&pairs);
        pairs.retain(|(key, _)| !["v", "problem", "file"].contains(&key.as_str()));
        pairs.retain(|(key, _)| problem.units.is_none() || key != IN_FILE_UNITS.0);
        Self::assembled(name, Arc::new(problem), pairs, is_first)
    }

    fn assembled(name: &str, problem: Arc<Problem>, mut given: Pairs, is_first_version: bool) -> Result<Self, Error> {
        if is_first_version {
            name_first_defaults(&problem, equations::dimensions_of(&problem)?, &mut given);
        }
        Self::unchecked(name, problem, &given)?.checked()
    }

    /// A case whose values are each valid, but may not go together.
    pub(super) fn unchecked(name: &str, problem: Arc<Problem>, given: &Pairs) -> Result<Self, Error> {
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

    pub(super) fn checked(self) -> Result<Self, Error> {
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
}
