//! Physical units, for a problem that has them. G = 1 fixes the unit of time unless that is given, and μ₀ = 1 that of B.

use std::sync::Arc;

use super::unit_names::{self, AU, GAUSS, Powers, SOLAR_MASS, YEAR};
use crate::physics::quantity::Quantity;
use crate::physics::{Choice, choice};

/// G in cgs.
pub const GRAVITY: f64 = 6.674_3e-8;
const KILOMETRE: f64 = 1e5;

choice!(
    /// What a file may name a unit for. Heat is energy per mass.
    Measure {
        Length = "length",
        Mass = "mass",
        Time = "time",
        Speed = "speed",
        Density = "density",
        Pressure = "pressure",
        Heat = "heat",
        Field = "field",
    }
);

/// The name of each measure's unit. One that is empty follows from the others.
pub type Names = [String; Measure::ALL.len()];

impl Measure {
    fn powers(self) -> Powers {
        match self {
            Self::Length => unit_names::LENGTH,
            Self::Mass => unit_names::MASS,
            Self::Time => unit_names::TIME,
            Self::Speed => unit_names::SPEED,
            Self::Density => [-3.0, 1.0, 0.0],
            Self::Pressure => unit_names::PRESSURE,
            Self::Heat => [2.0, 0.0, -2.0],
            Self::Field => unit_names::FIELD,
        }
    }

    /// The size in cgs of a named unit, if it is one of this measure. In fewer than three dimensions the gas is
    /// one unit of length `deep`, so density and pressure may also be given for each area or length.
    pub fn size_of(self, name: &str, dimensions: usize, deep: f64) -> Option<f64> {
        // A header may have been put in capitals. Those of Mpc cannot be spared.
        let lower = Some(name.to_lowercase()).filter(|lower| !lower.contains("mpc"));
        self.exact_size_of(name, dimensions, deep).or_else(|| self.exact_size_of(&lower?, dimensions, deep))
    }

    pub fn exact_size_of(self, name: &str, dimensions: usize, deep: f64) -> Option<f64> {
        let (size, [length, mass, time]) = (unit_names::parse(name)?, self.powers());
        let missing = (3 - dimensions) as f64;
        let is_flat = matches!(self, Self::Density | Self::Pressure) && size.powers == [length + missing, mass, time];
        if is_flat {
            Some(size.cgs / libm::pow(deep, missing))
        } else {
            (size.powers == self.powers()).then_some(size.cgs)
        }
    }
}

/// The size in cgs of each measure's unit, or else the first measure whose name is not that of such a unit.
pub fn sizes_of(names: &Names, dimensions: usize) -> Result<[f64; Measure::ALL.len()], Measure> {
    let named = |measure: Measure, deep: f64, otherwise: f64| match names[measure.index()].as_str() {
        "" => Ok(otherwise),
        name => measure.size_of(name, dimensions, deep).ok_or(measure),
    };
    let length = named(Measure::Length, 1.0, 1.0)?;
    let size = |measure, otherwise| named(measure, length, otherwise);
    let volume = length * length * length;
    let (mass, time) =
        (size(Measure::Mass, size(Measure::Density, 1.0 / volume)? * volume)?, size(Measure::Time, 1.0)?);
    let (speed, density) = (size(Measure::Speed, length / time)?, size(Measure::Density, mass / volume)?);
    let (pressure, heat) = (size(Measure::Pressure, density * speed * speed)?, size(Measure::Heat, speed * speed)?);
    Ok([length, mass, time, speed, density, pressure, heat, size(Measure::Field, density.sqrt() * speed)?])
}

/// One code unit, in cm, g and s.
#[derive(Clone, Debug)]
pub struct Units {
    pub length: f64,
    pub mass: f64,
    pub time: f64,
    /// Those of the file that the particles came from. The run is then shown, written and timed in these.
    of_file: Option<Arc<[Unit; Measure::ALL.len()]>>,
}

/// How many of a named unit make one code unit.
#[derive(Clone, Debug, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Unit {
    pub factor: f64,
    pub name: String,
}

impl Unit {
    fn new(factor: f64, name: &str) -> Self {
        Self { factor, name: name.into() }
    }

    pub fn none() -> Self {
        Self::new(1.0, "")
    }

    /// A name is made only where both parts have one.
    fn joined(&self, joint: &str, other: &Self, factor: f64) -> Self {
        let is_named = !self.name.is_empty() && !other.name.is_empty();
        Self { factor, name: if is_named { [&self.name, joint, &other.name].concat() } else { String::new() } }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.joined(" ", other, self.factor * other.factor)
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        let below = Self::new(other.factor, &other.as_one_word().replace("years", "year"));
        self.joined("/", &below, self.factor / other.factor)
    }

    pub(super) fn squared(&self) -> Self {
        let name = if self.name.is_empty() { String::new() } else { format!("{}²", self.as_one_word()) };
        Self { factor: self.factor * self.factor, name }
    }

    fn as_one_word(&self) -> String {
        if self.name.contains([' ', '/', '^']) { format!("({})", self.name) } else { self.name.clone() }
    }
}

impl Units {
    pub fn new(length: f64, mass: f64, time: Option<f64>) -> Self {
        let time = time.unwrap_or((length * length * length / (GRAVITY * mass)).sqrt());
        Self { length, mass, time, of_file: None }
    }

    /// These code units, for a file that has its numbers in others.
    pub fn with_names(self, names: &Names, dimensions: usize) -> Result<Self, Measure> {
        let sizes = sizes_of(names, dimensions)?;
        let depth = libm::pow(sizes[Measure::Length.index()] / self.length, (3 - dimensions) as f64);
        let unit = |index: usize| {
            let measure = Measure::ALL[index];
            let factor = self.cgs(measure) / sizes[index] * if measure == Measure::Mass { depth } else { 1.0 };
            // Units that are the same but for round-off must change no number.
            Unit::new(if (factor - 1.0).abs() < 1e-14 { 1.0 } else { factor }, &names[index])
        };
        Ok(Self { of_file: Some(Arc::new(std::array::from_fn(unit))), ..self })
    }

    pub(super) fn are_of_file(&self) -> bool {
        self.of_file.is_some()
    }

    pub fn names(&self) -> Option<Names> {
        self.of_file.as_ref().map(|units| units.each_ref().map(|unit| unit.name.clone()))
    }

    fn cgs(&self, measure: Measure) -> f64 {
        let (speed, density) = (self.length / self.time, self.mass / self.length.powi(3));
        match measure {
            Measure::Length => self.length,
            Measure::Mass => self.mass,
            Measure::Time => self.time,
            Measure::Speed => speed,
            Measure::Density => density,
            Measure::Pressure => density * speed * speed,
            Measure::Heat => speed * speed,
            Measure::Field => density.sqrt() * speed,
        }
    }

    pub fn gauss(&self) -> f64 {
        (4.0 * std::f64::consts::PI * self.mass / self.length).sqrt() / self.time
    }

    /// The unit that a measure is shown in: the file's, or else the one that astronomers use.
    pub fn shown(&self, measure: Measure) -> Unit {
        if let Some(units) = &self.of_file {
            return units[measure.index()].clone();
        }
        let (size, name) = match measure {
            Measure::Length => (AU, "au"),
            Measure::Mass => (SOLAR_MASS, "M☉"),
            Measure::Time => (YEAR, "years"),
            Measure::Speed => (KILOMETRE, "km/s"),
            Measure::Density => (1.0, "g/cm³"),
            Measure::Pressure => (1.0, "dyn/cm²"),
            Measure::Heat => (1.0, "erg/g"),
            Measure::Field => (1e-6 * GAUSS, "μG"),
        };
        Unit::new(self.cgs(measure) / size, name)
    }

    pub fn of_gradient(&self, quantity: Quantity) -> Unit {
        let (plain, length) = (self.of(quantity, false), self.shown(Measure::Length));
        let name = if length.name.is_empty() { String::new() } else { format!("{} per {}", plain.name, length.name) };
        Unit::new(plain.factor / length.factor, name.trim())
    }

    /// Of a quantity, or of its integral along a line.
    pub fn of(&self, quantity: Quantity, is_integral: bool) -> Unit {
        let [length, time, field] = [Measure::Length, Measure::Time, Measure::Field].map(|own| self.shown(own));
        let plain = match quantity {
            Quantity::Density if is_integral && self.of_file.is_none() => {
                return Unit::new(self.cgs(Measure::Density) * self.length, "g/cm²");
            }
            Quantity::Density => self.shown(Measure::Density),
            Quantity::Pressure => self.shown(Measure::Pressure),
            Quantity::B | Quantity::Bx | Quantity::By | Quantity::Bz => field,
            Quantity::DivB | Quantity::DivBSymmetric | Quantity::Current => field.over(&length),
            Quantity::Psi => field.times(&self.shown(Measure::Speed)),
            Quantity::Speed | Quantity::Vx | Quantity::Vy | Quantity::Vz => self.shown(Measure::Speed),
            Quantity::DivV => Unit::new(1.0, "1").over(&time),
            Quantity::U => self.shown(Measure::Heat),
            Quantity::H => length.clone(),
            Quantity::Error | Quantity::Alpha | Quantity::AlphaB | Quantity::AlphaU | Quantity::Dye => {
                return if is_integral { length } else { Unit::none() };
            }
        };
        if is_integral { plain.times(&length) } else { plain }
    }
}
