//! What a column's heading says, taken alone: a name, a component of a vector, and a unit.

use crate::case::unit_names;
use crate::case::units::Measure;
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::volumes::OVERWEIGHT;

/// Each column that can be used: its name inside, its name for people, and its measure.
pub const MEANINGS: [(&str, &str, Option<Measure>); 26] = [
    ("x", "x", Some(Measure::Length)),
    ("y", "y", Some(Measure::Length)),
    ("z", "z", Some(Measure::Length)),
    ("vx", "vx", Some(Measure::Speed)),
    ("vy", "vy", Some(Measure::Speed)),
    ("vz", "vz", Some(Measure::Speed)),
    ("bx", "Bx", Some(Measure::Field)),
    ("by", "By", Some(Measure::Field)),
    ("bz", "Bz", Some(Measure::Field)),
    ("h", "h", Some(Measure::Length)),
    ("m", "m", Some(Measure::Mass)),
    ("rho", "rho", Some(Measure::Density)),
    ("u", "u", Some(Measure::Heat)),
    ("p", "P", Some(Measure::Pressure)),
    ("psi", "psi", None),
    ("alpha", "alpha", None),
    ("alpha_b", "alpha_B", None),
    ("alpha_u", "alpha_u", None),
    (POTENTIAL, POTENTIAL, None),
    ("dye", "dye", None),
    (OVERWEIGHT, OVERWEIGHT, None),
    (UNRESOLVED, UNRESOLVED, Some(Measure::Heat)),
    ("time", "time", Some(Measure::Time)),
    ("type", "type", None),
    ("sink_mass", "sink_mass", Some(Measure::Mass)),
    ("boundary", "boundary", None),
];

/// The Euler potential that particles carry. `Az` would pass for an acceleration.
pub const POTENTIAL: &str = "euler_potential";
pub const AXES: [&str; 3] = ["x", "y", "z"];
pub const VELOCITY: [&str; 3] = ["vx", "vy", "vz"];
pub const FIELD: [&str; 3] = ["bx", "by", "bz"];

/// These are in lower case, without punctuation.
const SCALARS: [(&str, &str); 17] = [
    ("h", "h smoothinglength smoothinglengths hsml hsmooth sml"),
    ("m", "m mass masses particlemass pmass"),
    ("rho", "rho ρ density densities dens gasdensity massdensity"),
    ("u", "u utherm uint eint sie internalenergy internalenergies specificinternalenergy thermalenergy"),
    ("p", "p pr prs pres press pressure pressures gaspressure"),
    ("psi", "psi ψ"),
    ("alpha", "alpha α"),
    ("alpha_b", "alphab"),
    ("alpha_u", "alphau"),
    (POTENTIAL, "eulerpotential"),
    ("dye", "dye"),
    (OVERWEIGHT, OVERWEIGHT),
    (UNRESOLVED, UNRESOLVED),
    ("time", "time"),
    ("type", "type itype ptype parttype particletype kind iphase"),
    ("boundary", "boundary held"),
    ("sink_mass", "sinkmass"),
];
/// What may stand before or after a component's letter or number.
const STEMS: [([&str; 3], &str); 3] = [
    (AXES, "x r pos position positions coord coords coordinate coordinates points"),
    (VELOCITY, "v u vx vel velocity velocities"),
    (FIELD, "b bx bcc mag magn bfield bfld bfields magfield magnetic magneticfield magneticfluxdensities field"),
];

pub fn measure_of(column: &str) -> Option<Measure> {
    MEANINGS.iter().find(|(name, ..)| *name == column)?.2
}

pub fn for_people(column: &str) -> &str {
    MEANINGS.iter().find(|(name, ..)| *name == column).map_or(column, |(_, name, _)| name)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Name {
    Known(&'static str),
    /// A vector's component, by a number that may count from 0 or from 1.
    Numbered([&'static str; 3], usize),
    Unknown,
}

#[derive(Clone)]
pub struct Heading {
    pub text: String,
    /// The name in lower case, without its unit or its punctuation.
    pub plain: String,
    pub name: Name,
    pub unit: String,
}

fn plain(name: &str) -> String {
    let letters = name.replace("\\dx", "x").replace("\\dy", "y").replace("\\dz", "z").to_lowercase();
    letters.chars().filter(|c| c.is_ascii_alphanumeric() || ('α'..='ω').contains(c)).collect()
}

fn name_of(text: &str) -> Name {
    // A name such as |B| or B^2 is another quantity. SPLASH's \psi is Phantom's ψ/c_h, under a unit that is wrong for it.
    if text.contains(['|', '^', '/', '²', '*']) || text.trim() == "\\psi" {
        return Name::Unknown;
    }
    let plain = plain(text);
    let is_among = |names: &str, word: &str| names.split(' ').any(|name| name == word);
    if let Some((meaning, _)) = SCALARS.iter().find(|(_, names)| is_among(names, &plain)) {
        return Name::Known(meaning);
    }
    let vector_of = |stem: &str| match stem {
        "" => Some(AXES),
        stem => STEMS.iter().find(|(_, stems)| is_among(stems, stem)).map(|(vector, _)| *vector),
    };
    let lettered = (0..3).find_map(|axis| {
        let stems = [plain.strip_suffix(AXES[axis]), plain.strip_prefix(AXES[axis])];
        // vxy and xx would be parts of a tensor.
        let is_stem = |stem: &&str| !stem.ends_with('x') && (stem.len() != 1 || plain.starts_with(stem));
        Some(Name::Known(stems.into_iter().flatten().filter(is_stem).find_map(vector_of)?[axis]))
    });
    // Athena++ calls the centres of its cells x1v, x2v and x3v.
    let numbered = |number: usize| {
        let stem = plain.strip_suffix('v').unwrap_or(&plain).strip_suffix(["0", "1", "2", "3"][number])?;
        Some(Name::Numbered(vector_of(stem).filter(|_| !stem.is_empty())?, number))
    };
    lettered.or_else(|| (0..4).find_map(numbered)).unwrap_or(Name::Unknown)
}

/// Cuts `B(1) [G]` into `B1` and `G`.
pub fn split_unit(text: &str) -> (String, String) {
    let Some(opening) = text.find(['[', '(']) else { return (text.into(), String::new()) };
    let (name, rest) = (&text[..opening], &text[opening + 1..]);
    let closing = if text[opening..].starts_with('[') { ']' } else { ')' };
    match rest.split_once(closing) {
        // After a space, [1] is the unit of a pure number.
        Some((part @ ("0" | "1" | "2" | "3" | "x" | "y" | "z"), after)) if !name.ends_with(' ') => {
            let (_, unit) = after.split_once(['[', '(']).unwrap_or_default();
            (format!("{name}{part}"), unit.trim_end().trim_end_matches(')').into())
        }
        _ => (name.into(), rest.trim_end().strip_suffix(closing).unwrap_or(rest).into()),
    }
}

/// Cuts `x / cm` or `vx_kms` into a name and a unit, where they fit each other.
fn split_bare_unit(text: &str) -> Option<(String, String)> {
    text.match_indices(['/', '_', ' ']).take(4).find_map(|(place, _)| {
        let (name, unit) = (&text[..place], text[place + 1..].trim_start_matches(['/', ' ']));
        let meaning = match name_of(name) {
            Name::Known(meaning) => meaning,
            Name::Numbered(vector, _) => vector[0],
            Name::Unknown => return None,
        };
        measure_of(meaning)?.size_of(&unit_names::tidy(unit), 3, 1.0).map(|_| (name.into(), unit.into()))
    })
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = text.trim_matches(['\0', ' ']);
        let (name, unit) = match split_unit(text) {
            (name, unit) if unit.is_empty() && name_of(&name) == Name::Unknown => {
                split_bare_unit(&name).unwrap_or((name, unit))
            }
            split => split,
        };
        Self { text: text.into(), plain: plain(&name), name: name_of(&name), unit: unit_names::tidy(&unit) }
    }

    pub fn has_unit_of(&self, measure: Measure) -> bool {
        measure.size_of(&self.unit, 3, 1.0).is_some()
    }

    /// Whether this may be part of a field, though not in a form that can be used.
    pub fn seems_a_field(&self) -> bool {
        let rest = self.plain.strip_prefix('b').filter(|rest| rest.len() < 9);
        let is_other = |rest: &str| {
            ["eta", "al", "ound", "in", "irth", "orn", "ox", "lock", "ody"].iter().any(|end| rest.starts_with(end))
        };
        self.has_unit_of(Measure::Field)
            || rest.is_some_and(|rest| !is_other(rest))
            || ["magnet", "magf", "bfield"].iter().any(|part| self.plain.contains(part))
    }

    /// Whether it is the size of a vector, or its square.
    pub fn seems_a_size(&self) -> bool {
        let ends = ["mag", "abs", "tot", "norm", "magnitude", "strength"];
        self.text.contains(['|', '^']) || self.plain.len() == 1 || ends.iter().any(|end| self.plain.ends_with(end))
    }

    /// Whether this may be part of a velocity.
    pub fn seems_a_velocity(&self) -> bool {
        let rest = self.plain.strip_prefix("vel").or(self.plain.strip_prefix('v'));
        rest.is_some_and(|rest| {
            ["", "r", "rad", "p", "phi", "φ", "t", "theta", "θ", "tan", "rot", "perp", "par"].contains(&rest)
        })
    }
}
