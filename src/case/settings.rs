//! Gives every key its value: the one asked for, else the problem's default, else the general one.

use super::entry::{Entry, find};
use super::keys::{KEYS, LARGEST, LINK_KEYS, Scheme, key, key_named};
use super::link::Pairs;
use super::problem::Problem;
use super::schema::{Group, Key, Kind, Need, check_range, format_number, parse_number};
use super::sections::PhysicsEntry;
use crate::Error;
use crate::error::{excerpt, suggestion};
use crate::formula::{Expression, Fault, Scope};
use crate::physics::{Choice, Evolve, Matter, Solver};

/// A grid is stable up to 1.
const GRID_COURANT: &str = "0.8";

pub const GRAVITY_HINT: &str = "It turns on self-gravity. A uniform gravity is a list with a number for each axis, such as acceleration = [0, -1].";

#[derive(Clone)]
pub struct Setting {
    pub key: String,
    pub value: String,
    pub default: String,
    /// Whether the value was asked for, and so goes into the link.
    pub given: bool,
    pub group: Group,
    pub kind: Kind,
    pub label: String,
    pub help: String,
}

/// A problem's named formulas, with its parameters set.
#[derive(Clone)]
pub struct Formulas {
    scope: Scope,
    /// The parameters whose values came from a link, and not from the file.
    given: Vec<String>,
}

impl Formulas {
    pub fn compile(&self, problem: &Problem, entry: &Entry) -> Result<Expression, Error> {
        problem.check_not_flag(entry)?;
        self.condition(problem, entry)
    }

    /// A formula that may also be `true` or `false`.
    pub fn condition(&self, problem: &Problem, entry: &Entry) -> Result<Expression, Error> {
        self.scope.compile(&entry.text).map_err(|fault| self.blame(problem, entry, fault))
    }

    /// The value of a formula that may not depend on position.
    pub fn constant(&self, problem: &Problem, entry: &Entry) -> Result<f64, Error> {
        match self.compile(problem, entry)?.constant() {
            Some(value) if value.is_finite() => Ok(value),
            Some(value) => Err(problem.fault(entry, format!("\"{}\" comes to {value}", excerpt(&entry.text)))),
            None => Err(problem.fault(entry, format!("\"{}\" must be the same everywhere", excerpt(&entry.text)))),
        }
    }

    /// `true`, `false`, or a formula that comes to 1 or 0.
    pub fn flag(&self, problem: &Problem, entry: &Entry, name: &str) -> Result<bool, Error> {
        match self.condition(problem, entry)?.constant() {
            Some(value) if value == 0.0 || value == 1.0 => Ok(value == 1.0),
            _ => {
                let hint = if name == "gravity" { format!(". {GRAVITY_HINT}") } else { String::new() };
                Err(problem.fault(entry, format!("{name} is true or false, not \"{}\"{hint}", excerpt(&entry.text))))
            }
        }
    }

    /// The number that a setting comes to. Parameters and `t_end` may be formulas, such as `r0=h`.
    pub fn value(&self, problem: &Problem, key: &str) -> Result<f64, Error> {
        let expression = self.scope.compile(key).map_err(|fault| self.blame(problem, &Entry::unplaced(key), fault))?;
        expression
            .constant()
            .filter(|value| value.is_finite())
            .ok_or_else(|| Error::setting(key, "must come to one finite number"))
    }

    /// These and more named formulas, but for any whose name is taken.
    pub fn with_names<'a>(&self, named: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut formulas = self.clone();
        named.for_each(|(name, text)| formulas.scope.define_if_new(name, text));
        formulas
    }

    fn blame(&self, problem: &Problem, outer: &Entry, fault: Fault) -> Error {
        let name = fault.within.unwrap_or_default();
        if self.given.contains(&name) {
            return Error::setting(&name, fault.message);
        }
        let entry = find(&problem.define, &name).or(default_entry(problem, &name)).unwrap_or(outer);
        problem.fault(entry, format!("in \"{}\": {}", excerpt(&entry.text), fault.message))
    }
}

/// Where the problem's file gives a key its default.
fn default_entry<'a>(problem: &'a Problem, key: &str) -> Option<&'a Entry> {
    let parameter = problem.parameters.iter().find(|parameter| parameter.key.text.eq_ignore_ascii_case(key));
    find(&problem.defaults, key).or(parameter.map(|parameter| &parameter.default))
}

/// A key's default, which may depend on the keys before it. Where a parameter hides the key, what the file
/// says of that name is not said of the key.
fn default_of(problem: &Problem, dimensions: usize, key: &Key, before: &[Setting]) -> Result<String, Error> {
    let earlier = |name: &str| before.iter().find(|setting| setting.key == name);
    let is_hidden = problem.has_parameter(key.name);
    let scheme = earlier(key!(scheme)).and_then(|scheme| Scheme::named(&scheme.value));
    let part = scheme.and_then(|scheme| scheme.part(key.name));
    let stands = |own: &&Entry| {
        part.is_none() || scheme.is_some_and(|scheme| scheme.keeps(key.name, &own.text, problem.named_scheme()))
    };
    let of_thesis = find(&problem.thesis_defaults, key.name).filter(|_| scheme == Some(Scheme::Thesis));
    let entry = find(&problem.defaults, key.name).filter(stands).or(of_thesis).filter(|_| !is_hidden);
    entry.filter(|_| !matches!(key.kind, Kind::Flag)).map_or(Ok(()), |entry| problem.check_not_flag(entry))?;
    let of_problem = match entry {
        Some(formula) if key.name == key!(t_end) => Some(formula.text.clone()),
        Some(entry) => Some(
            key.kind
                .canonical(&entry.text)
                .map_err(|message| problem.fault(entry, format!("{}: {message}", key.name)))?,
        ),
        None => None,
    };
    let grid = earlier(key!(solver)).filter(|solver| solver.value == Solver::Grid.name());
    // What a problem chooses for its particles says nothing of a grid.
    let is_for_particles = grid.is_some_and(|solver| solver.value != solver.default);
    let matter = find(&problem.physics.entries, "matter");
    let is_water = matter.is_some_and(|own| own.text.trim().eq_ignore_ascii_case(Matter::Water.name()));
    let default = match (key.name, of_problem.as_deref().or(part)) {
        // A grid has no use for any part of the sharp scheme.
        (key!(scheme), _) if grid.is_some() => Scheme::Thesis.name(),
        _ if grid.is_some() && key.needs.contains(&Need::Particles) => {
            Scheme::Thesis.part(key.name).unwrap_or(key.default)
        }
        (key!(courant), _) if is_for_particles || (grid.is_some() && of_problem.is_none()) => GRID_COURANT,
        (key!(cleaning), Some(own)) if is_for_particles && own != "none" => key.default,
        (key!(cleaning) | key!(resistivity), _) if earlier(key!(field)).is_some_and(|field| field.value == "euler") => {
            "none"
        }
        (key!(ohmic), _) if earlier(key!(field)).is_some_and(|field| field.value == "euler") => "0",
        (_, Some(default)) => default,
        (key!(scheme), None) if is_water => Scheme::Thesis.name(),
        (key!(evolve), None) => Evolve::suited_to(problem.physics.has(PhysicsEntry::SinkRadius)).name(),
        (key!(sigma), None) if dimensions == 3 => "1",
        (key!(view), None) => ["profile", "map", "slice"][dimensions - 1],
        _ => key.default,
    };
    Ok(default.into())
}

/// Every key with its value.
pub struct Resolved {
    /// Those that a link can set, the problem's parameters included.
    pub settings: Vec<Setting>,
    /// Our keys whose names the parameters have taken. They stay at their defaults.
    pub hidden: Vec<Setting>,
    pub formulas: Formulas,
}

/// The text of one of our keys, even if it is hidden.
pub fn text_of<'a>(settings: &'a [Setting], hidden: &'a [Setting], key: &str) -> &'a str {
    &hidden.iter().chain(settings).find(|setting| setting.key == key).expect("every key has a setting").value
}

pub fn resolve(problem: &Problem, dimensions: usize, given: &Pairs) -> Result<Resolved, Error> {
    let asked = |key: &str| given.iter().rev().find(|(name, _)| name == key).map(|(_, value)| value.as_str());
    let parameters: Vec<String> =
        problem.parameters.iter().map(|parameter| parameter.key.text.to_ascii_lowercase()).collect();
    let known = || KEYS.iter().map(|key| key.name).chain(parameters.iter().map(String::as_str));
    let unknown = |key: &str| known().all(|name| !name.eq_ignore_ascii_case(key));
    if let Some((key, _)) = given.iter().find(|(key, _)| unknown(key)) {
        return Err(Error::setting(
            key,
            format!("this problem has no such key{}", suggestion(key, known().chain(LINK_KEYS))),
        ));
    }
    if let Some((key, entry)) = problem.defaults.iter().find(|(key, _)| unknown(key)) {
        return Err(problem.fault(entry, format!("there is no key \"{}\"{}", excerpt(key), suggestion(key, known()))));
    }
    for (name, entry) in &problem.thesis_defaults {
        let Some(key) = key_named(name).filter(|key| Scheme::Thesis.part(key.name).is_some()) else {
            let parts = Scheme::parts().map(|part| format!("`{part}`")).collect::<Vec<_>>().join(", ");
            return Err(problem.fault(entry, format!("`{}` is not one of a scheme's keys: {parts}", excerpt(name))));
        };
        key.kind.canonical(&entry.text).map_err(|message| problem.fault(entry, format!("{name}: {message}")))?;
    }

    let mut settings: Vec<Setting> = Vec::new();
    for key in KEYS {
        let default = default_of(problem, dimensions, key, &settings)?;
        let value = asked(key.name)
            .filter(|_| !problem.has_parameter(key.name))
            .map(|text| key.kind.canonical(text))
            .transpose()
            .map_err(|message| Error::setting(key.name, message))?;
        settings.push(Setting {
            key: key.name.into(),
            given: value.is_some(),
            value: value.unwrap_or_else(|| default.clone()),
            default,
            group: key.group,
            kind: key.kind,
            label: key.label.into(),
            help: key.help.into(),
        });
    }
    let own = problem.parameters.iter().zip(&parameters).map(|(parameter, key)| {
        let tidy = |text: &str| parse_number(text).map_or_else(|_| text.trim().to_ascii_lowercase(), format_number);
        let default = tidy(&find(&problem.defaults, key).unwrap_or(&parameter.default).text);
        Setting {
            key: key.clone(),
            value: asked(key).map_or_else(|| default.clone(), tidy),
            default,
            given: asked(key).is_some(),
            group: Group::Problem,
            kind: Kind::Number { min: parameter.min.unwrap_or(-LARGEST), max: parameter.max.unwrap_or(LARGEST) },
            label: parameter.label.clone().unwrap_or_else(|| key.clone()),
            help: parameter.help.clone(),
        }
    });
    let hidden = settings.extract_if(.., |setting| problem.has_parameter(&setting.key)).collect();
    let after_general = settings.iter().take_while(|setting| setting.group == Group::Problem).count();
    settings.splice(after_general..after_general, own);

    let formulas = formulas_of(problem, &settings)?;
    Ok(Resolved { settings, hidden, formulas })
}

/// Makes the numeric problem settings available to formulas, and checks each against its range.
fn formulas_of(problem: &Problem, settings: &[Setting]) -> Result<Formulas, Error> {
    let numeric =
        || settings.iter().filter(|setting| setting.group == Group::Problem && !matches!(setting.kind, Kind::Text));
    let mut formulas = Formulas {
        scope: Scope::default(),
        given: numeric().filter(|setting| setting.given).map(|setting| setting.key.clone()).collect(),
    };
    // A file's own definition of either name comes later, and so stands.
    for setting in
        settings.iter().filter(|setting| [key!(ohmic), key!(shear_viscosity)].contains(&setting.key.as_str()))
    {
        formulas.scope.define(&setting.key, &setting.value);
    }
    problem.define.iter().for_each(|(name, entry)| formulas.scope.define(name, &entry.text));
    numeric().for_each(|setting| formulas.scope.define(&setting.key, &setting.value));
    for setting in numeric() {
        let (Kind::Number { min, max } | Kind::Integer { min, max }) = setting.kind else { continue };
        let value = formulas.value(problem, &setting.key)?;
        check_range(value, min, max).map_err(|message| match default_entry(problem, &setting.key) {
            // Where the file's default is a formula, it may be another setting that has put it out of range.
            Some(entry) if !setting.given && parse_number(&entry.text).is_ok() => {
                problem.fault(entry, format!("{}: {message}", setting.key))
            }
            _ => Error::setting(&setting.key, message),
        })?;
    }
    problem.define.values().try_for_each(|entry| formulas.condition(problem, entry).map(drop))?;
    Ok(formulas)
}
