//! The kinds of value that a key can take, and how each is read from text.

use serde::Serialize;

use crate::error::{excerpt, suggestion};

const MAX_PROSE_BYTES: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Group {
    /// The problem's size, length and own parameters.
    Problem,
    Engine,
    Method,
    Cleaning,
    Dissipation,
    /// How the picture is drawn.
    View,
    /// How spectra and PDFs are taken.
    Analysis,
    /// What the page does with the case.
    Page,
}

impl Group {
    pub fn is_of_the_equations(self) -> bool {
        matches!(self, Self::Method | Self::Cleaning | Self::Dissipation)
    }

    pub fn affects_result(self) -> bool {
        !matches!(self, Self::View | Self::Analysis | Self::Page)
    }
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Kind {
    Choice {
        options: &'static [&'static str],
    },
    Flag,
    Integer {
        min: f64,
        max: f64,
    },
    Number {
        min: f64,
        max: f64,
    },
    /// A number, or `off`.
    Tolerance {
        min: f64,
        max: f64,
    },
    /// This many numbers with colons between, or `auto`.
    Numbers {
        count: usize,
    },
    /// Text that its own module reads.
    Text,
    /// Text for people, which keeps its capitals.
    Prose,
}

/// A key's one declaration. Links, the page's controls, `--help` and the manual derive from it.
pub struct Key {
    pub name: &'static str,
    pub group: Group,
    pub kind: Kind,
    pub default: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// Without each of these the key has no effect. The first that is lacking is the reason given.
    pub needs: &'static [Need],
}

/// What a case must have for a key to have any effect. `rules.rs` says what each means.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Particles,
    Gas,
    Motion,
    Forces,
    Waves,
    Projection,
    SharedStep,
    Viscosity,
    ResistiveSwitch,
    Heat,
    Gravity,
    FreeLattice,
    Cpu,
    FixedView,
    Slice,
    Depth,
    Picture,
    /// Only a run can tell whether it has one, so no key is refused for this. The page hides them.
    Field,
}

/// The shortest text that reads back as the same number.
pub fn format_number(value: f64) -> String {
    let plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    if plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}

pub fn parse_number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("\"{}\" is not a number", excerpt(text)))
}

pub fn parse_numbers(text: &str) -> Result<Vec<f64>, String> {
    text.split([':', ',']).map(parse_number).collect()
}

pub fn check_range(value: f64, min: f64, max: f64) -> Result<f64, String> {
    if (min..=max).contains(&value) {
        return Ok(value);
    }
    Err(format!("{} is outside the range {} to {}", format_number(value), format_number(min), format_number(max)))
}

impl Kind {
    /// The one spelling of a value that links are written with.
    pub fn canonical(self, text: &str) -> Result<String, String> {
        let (as_given, text) = (text.trim(), text.trim().to_ascii_lowercase());
        let in_range = |min, max| check_range(parse_number(&text)?, min, max);
        match self {
            Self::Choice { options } if options.contains(&text.as_str()) => Ok(text),
            Self::Choice { options } if text == "rho" && options.contains(&"density") => Ok("density".into()),
            Self::Choice { options } => Err(format!(
                "\"{}\" is not one of {}{}",
                excerpt(&text),
                options.join(", "),
                suggestion(&text, options.iter().copied())
            )),
            Self::Flag => match text.as_str() {
                "1" | "true" => Ok("1".into()),
                "0" | "false" => Ok("0".into()),
                _ => Err(format!("\"{}\" is neither 0 nor 1", excerpt(&text))),
            },
            Self::Integer { min, max } => match in_range(min, max)? {
                value if value.fract() == 0.0 => Ok(format_number(value)),
                value => Err(format!("{value} is not a whole number")),
            },
            Self::Tolerance { .. } if text == "off" || parse_number(&text) == Ok(0.0) => Ok("off".into()),
            Self::Number { min, max } | Self::Tolerance { min, max } => in_range(min, max).map(format_number),
            Self::Numbers { .. } if text == "auto" => Ok(text),
            Self::Numbers { count } => match parse_numbers(&text)? {
                numbers if numbers.len() == count => {
                    Ok(numbers.into_iter().map(format_number).collect::<Vec<_>>().join(":"))
                }
                _ => Err(format!("expected auto, or {count} numbers with colons between")),
            },
            Self::Text => Ok(text),
            Self::Prose if as_given.len() > MAX_PROSE_BYTES => Err(format!("may have at most {MAX_PROSE_BYTES} bytes")),
            Self::Prose => Ok(as_given.into()),
        }
    }

    /// The values allowed, for help.
    pub fn describe(self) -> String {
        let span = |min, max| format!("{} to {}", format_number(min), format_number(max));
        match self {
            Self::Choice { options } => options.join(", "),
            Self::Flag => "0, 1".into(),
            Self::Integer { min, max } | Self::Number { min, max } => span(min, max),
            Self::Tolerance { min, max } => format!("off, or {}", span(min, max)),
            Self::Numbers { count } => format!("auto, or {count} numbers"),
            Self::Text | Self::Prose => "text".into(),
        }
    }
}
