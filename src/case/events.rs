//! What was done to a run on the way: the `then` key, such as `40:inject:0.3:0.5:0.1:0,t1:clean`.

use std::fmt;

use glam::DVec3;

use super::keys::{LARGEST, LATEST_TIME, key, key_named};
use super::schema::{self, format_number, parse_number};
use super::units::{Measure, Written};
use crate::error::excerpt;
use crate::physics::{Choice, choice};

pub const MAX_EVENTS: usize = 10_000;

choice!(Brush { Inject = "inject", Stir = "stir", Heat = "heat", Dye = "dye" });

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    /// After this many steps.
    Step(u32),
    /// At this time, which a shortened step reaches.
    Time(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Projects ∇·B away once.
    Clean,
    /// Changes settings together. A value of `default` returns a key to its default.
    Set(Vec<(String, String)>),
    /// One dab of a brush. `push` is the velocity added; for the other brushes its x is the field or heat added,
    /// or the value that dye takes.
    Stroke { brush: Brush, centre: DVec3, radius: f64, push: DVec3 },
}

/// Its numbers are in the units of the keys. `Case::moment_of` and `Case::action_of` give them in code units.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub moment: Moment,
    pub action: Action,
}

impl Moment {
    /// The step, or the time.
    pub fn number(self) -> f64 {
        match self {
            Self::Step(step) => step.into(),
            Self::Time(time) => time,
        }
    }

    /// Whether a run that has got this far has passed the moment.
    pub fn is_before(self, step: u32, time: f64) -> bool {
        match self {
            Self::Step(own) => own < step,
            Self::Time(own) => own < time,
        }
    }

    pub(super) fn in_code_units(self, written: Written) -> Self {
        match self {
            Self::Step(_) => self,
            Self::Time(time) => Self::Time(time / written.measure(Measure::Time)),
        }
    }
}

impl Action {
    /// This with its numbers converted. Settings are left, as a case converts its own.
    pub fn converted(self, convert: impl Fn(f64, Measure) -> f64) -> Self {
        let Self::Stroke { brush, centre, radius, push } = self else { return self };
        let vector = |vector: DVec3, measure| vector.map(|value| convert(value, measure));
        let push = match brush {
            Brush::Inject => vector(push, Measure::Field),
            Brush::Stir => vector(push, Measure::Speed),
            Brush::Heat => vector(push, Measure::Heat),
            Brush::Dye => push,
        };
        Self::Stroke { brush, centre: vector(centre, Measure::Length), radius: convert(radius, Measure::Length), push }
    }
}

/// Whether a run can go on from its present particles after this key changes.
pub fn can_change_midway(key: &str) -> bool {
    let in_equations = key_named(key).is_some_and(|key| key.group.is_of_the_equations());
    in_equations && ![key!(solver), key!(lattice), key!(kernel), key!(field), key!(timesteps)].contains(&key)
}

pub fn cannot_change(key: &str) -> String {
    format!("\"{}\" cannot change during a run", excerpt(key))
}

/// Reads `key:value:key:value…`.
pub fn parse_settings(words: &[&str]) -> Result<Vec<(String, String)>, String> {
    match words.as_chunks::<2>() {
        (pairs @ [_, ..], []) => {
            Ok(pairs.iter().map(|[key, value]| ((*key).to_owned(), (*value).to_owned())).collect())
        }
        _ => Err(format!("expected key:value at \"{}\"", excerpt(&words.join(":")))),
    }
}

pub fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').filter(|entry| !entry.is_empty())
}

pub fn parse(text: &str) -> Result<Vec<Event>, String> {
    if entries(text).count() > MAX_EVENTS {
        return Err(format!("a case may have at most {MAX_EVENTS} changes"));
    }
    entries(text).map(parse_event).collect()
}

fn parse_event(entry: &str) -> Result<Event, String> {
    let words: Vec<&str> = entry.split(':').collect();
    let moment = match words[0].strip_prefix('t') {
        Some(time) => Moment::Time(schema::check_range(parse_number(time)?, 0.0, LATEST_TIME)?),
        None => Moment::Step(
            words[0].parse().map_err(|_| format!("\"{}\" is neither a step nor t and a time", excerpt(words[0])))?,
        ),
    };
    let action = match &words[1..] {
        ["clean"] => Action::Clean,
        [name, numbers @ ..] if Brush::named(name).is_some() => {
            let numbers = numbers.iter().map(|number| parse_number(number)).collect::<Result<Vec<_>, _>>()?;
            let (Some(brush), [x, y, z, radius, push @ ..]) = (Brush::named(name), &numbers[..]) else {
                return Err(format!("{name} needs x:y:z:radius and a push; the link may have been cut off"));
            };
            let push = <[f64; 3]>::try_from(push)
                .map(DVec3::from)
                .map_err(|_| format!("{name} needs a push of three numbers"))?;
            if *radius <= 0.0 || push.length() > LARGEST {
                return Err(format!("{name} needs a radius above 0 and a push of at most {LARGEST:e}"));
            }
            Action::Stroke { brush, centre: DVec3::new(*x, *y, *z), radius: *radius, push }
        }
        settings => {
            let settings = parse_settings(settings)?;
            if let Some((key, _)) = settings.iter().find(|(key, _)| !can_change_midway(key)) {
                return Err(cannot_change(key));
            }
            Action::Set(settings)
        }
    };
    Ok(Event { moment, action })
}

impl fmt::Display for Event {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.moment {
            Moment::Step(step) => write!(out, "{step}")?,
            Moment::Time(time) => write!(out, "t{}", format_number(time))?,
        }
        match &self.action {
            Action::Clean => write!(out, ":clean"),
            Action::Set(settings) => settings.iter().try_for_each(|(key, value)| write!(out, ":{key}:{value}")),
            Action::Stroke { brush, centre, radius, push } => {
                write!(out, ":{}", brush.name())?;
                let mut numbers = centre.to_array().into_iter().chain([*radius]).chain(push.to_array());
                numbers.try_for_each(|number| write!(out, ":{}", format_number(number)))
            }
        }
    }
}

pub fn format(events: &[Event]) -> String {
    events.iter().map(Event::to_string).collect::<Vec<_>>().join(",")
}
