//! What each section of a problem file may hold.

use std::collections::BTreeMap;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::entry::{Entries, Entry};
use crate::physics::{Choice, choice};

choice!(PhysicsEntry {
    Acceleration = "acceleration",
    Flow = "flow",
    Carry = "carry",
    Matter = "matter",
    Eos = "eos",
    Gamma = "gamma",
    SoundSpeed = "sound_speed",
    RestDensity = "rest_density",
    WarmDensity = "warm_density",
    OpaqueDensity = "opaque_density",
    Spring = "spring",
    Orbit = "orbit",
    Shear = "shear",
    Gravity = "gravity",
    Isolated = "isolated",
    SinkDensity = "sink_density",
    SinkRadius = "sink_radius",
    StirAcceleration = "stir_acceleration",
    StirTime = "stir_time",
    Solenoidal = "solenoidal",
    LengthUnit = "length_unit",
    MassUnit = "mass_unit",
    TimeUnit = "time_unit",
});

#[derive(Clone, Default)]
pub struct Physics {
    pub acceleration: Option<Vec<Entry>>,
    pub flow: Option<Vec<Entry>>,
    /// The rest, each a number or a word.
    pub entries: Entries,
}

impl Physics {
    pub fn get(&self, entry: PhysicsEntry) -> Option<&Entry> {
        self.entries.get(entry.name())
    }

    pub fn has(&self, entry: PhysicsEntry) -> bool {
        self.get(entry).is_some()
    }
}

// By hand, as `serde(flatten)` would lose each entry's place in the file.
impl<'de> Deserialize<'de> for Physics {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Physics {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a table")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut table: M) -> Result<Self, M::Error> {
        while let Some(name) = table.next_key::<String>()? {
            match name.as_str() {
                "acceleration" => self.acceleration = Some(table.next_value()?),
                "flow" => self.flow = Some(table.next_value()?),
                _ => drop(self.entries.insert(name, table.next_value()?)),
            }
        }
        Ok(self)
    }
}

#[derive(Clone, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields)]
pub struct Note {
    /// Where in the sky this happens.
    pub sky: String,
    pub watch: String,
    pub physics: String,
    pub artefact: String,
    pub source: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub key: Entry,
    pub default: Entry,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub label: Option<String>,
    #[serde(default)]
    pub help: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bounds {
    pub min: Vec<Entry>,
    pub max: Vec<Entry>,
    pub periodic: Option<Vec<Entry>>,
    pub walls: Option<Vec<Entry>>,
    /// Whether the field crosses each axis's walls. Unless it is given, the first field shows that.
    pub crossed: Option<Vec<Entry>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    pub lattice: Option<Entry>,
    pub min: Option<Vec<Entry>>,
    pub max: Option<Vec<Entry>>,
    pub count: Option<Vec<Entry>>,
    pub inside: Option<Entry>,
    pub held: Option<Entry>,
    /// The whole region's, shared equally.
    pub mass: Option<Entry>,
    /// A factor for each site's position.
    pub stretch: Option<Entry>,
    /// An axis along which the sites are moved, so that all have the same mass.
    pub equal_along: Option<Entry>,
    /// Whether particles of one mass are scattered and settled, in place of a lattice.
    pub equal_masses: Option<Entry>,
    #[serde(default)]
    pub fields: Entries,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Euler {
    pub az: Entry,
    pub background: Option<[Entry; 2]>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    /// The settings that the gallery opens the problem with, as in a link.
    #[serde(rename = "opening")]
    pub preset: String,
    /// The settings that the page keeps in view.
    pub controls: Vec<Entry>,
    /// What the first plot shows.
    pub plot: Option<Entry>,
    /// The horizontal axis of a profile.
    pub along: Option<Entry>,
    /// The rate at which linear theory says that the velocity grows, or with an imposed flow the field.
    pub growth: Option<Entry>,
    pub ranges: BTreeMap<String, [Entry; 2]>,
    /// Ready comparisons: a title, and a value for the `compare` key.
    pub comparisons: BTreeMap<String, String>,
    /// Ready cases: a title, and settings as in a link.
    pub showpieces: BTreeMap<String, String>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    pub kind: Entry,
    /// What the error is taken in, whatever is drawn.
    pub quantity: Option<Entry>,
    /// Times, each with the true value of what the file measures.
    #[serde(default)]
    pub curve: Vec<[f64; 2]>,
    #[serde(default)]
    pub fields: Entries,
}

pub const FIELDS: [&str; 9] = ["rho", "p", "vx", "vy", "vz", "bx", "by", "bz", "dye"];

pub fn canonical_field(name: &str) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "density" => Some("rho"),
        "pressure" | "u" => Some("p"),
        name => FIELDS.into_iter().find(|field| *field == name),
    }
}
