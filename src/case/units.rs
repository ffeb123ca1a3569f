//! The one place that takes numbers between code units and the user's.

use glam::DVec3;

use super::keys::key;
pub use super::measures::{GRAVITY, Measure, Names, Unit, Units, sizes_of};
use crate::error::short;
use crate::physics::Choice;
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::quantity::Quantity;

/// What takes a number from code units to those that keys and files have it in. It is 1 unless the particles came
/// from a file in other units.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    units: Option<&'a Units>,
    is_converted: bool,
}

impl<'a> Written<'a> {
    /// Changes nothing.
    pub const CODE: Self = Self { units: None, is_converted: false };

    pub fn of(units: &'a Option<Units>) -> Self {
        Self { units: units.as_ref(), is_converted: units.as_ref().is_some_and(Units::are_of_file) }
    }

    /// The units of pictures, plots and messages. They differ only for a problem with a `length_unit`.
    pub fn shown(self) -> Self {
        Self { is_converted: true, ..self }
    }

    fn converted(self, unit: impl FnOnce(&Units) -> Unit) -> Unit {
        self.units.filter(|_| self.is_converted).map_or_else(Unit::none, unit)
    }

    pub fn unit(self, measure: Measure) -> Unit {
        self.converted(|units| units.shown(measure))
    }

    pub fn measure(self, measure: Measure) -> f64 {
        self.unit(measure).factor
    }

    pub fn unit_of(self, quantity: Quantity) -> Unit {
        self.converted(|units| units.of(quantity, false))
    }

    /// Of one of a snapshot's columns.
    fn unit_of_column(self, name: &str) -> Unit {
        match (name, Quantity::named(name)) {
            ("x" | "y" | "z", _) => self.unit(Measure::Length),
            ("m", _) => self.unit(Measure::Mass),
            (UNRESOLVED, _) => self.unit(Measure::Heat),
            (_, Some(quantity)) => self.unit_of(quantity),
            (_, None) => Unit::none(),
        }
    }

    pub fn column(self, name: &str) -> f64 {
        self.unit_of_column(name).factor
    }

    pub fn energy(self) -> Unit {
        self.unit(Measure::Mass).times(&self.unit(Measure::Speed).squared())
    }

    pub fn momentum(self) -> Unit {
        self.unit(Measure::Mass).times(&self.unit(Measure::Speed))
    }

    pub fn angular_momentum(self) -> Unit {
        self.unit(Measure::Mass).times(&self.unit(Measure::Length)).times(&self.unit(Measure::Speed))
    }

    /// Of one of the keys that all problems share.
    pub fn unit_of_key(self, key: &str) -> Unit {
        match key {
            key!(t_end) | key!(average_from) => self.unit(Measure::Time),
            key!(center) | key!(cut) => self.unit(Measure::Length),
            key!(ohmic) | key!(shear_viscosity) => self.unit(Measure::Length).squared().over(&self.unit(Measure::Time)),
            _ => Unit::none(),
        }
    }

    /// A time, less the round-off that its way into code units and back has added.
    pub fn time(self, time: f64) -> f64 {
        match self.measure(Measure::Time) {
            1.0 => time,
            factor => tidied(time * factor),
        }
    }

    /// A time for a key, which a run that stands at `time` has reached.
    pub fn exact_time(self, time: f64) -> f64 {
        reversible(time, self.measure(Measure::Time))
    }

    /// A number for a message, as it is shown and with the name of its unit.
    pub fn say(self, value: f64, measure: Measure) -> String {
        let Unit { factor, name } = self.shown().unit(measure);
        format!("{} {name}", short(value * factor)).trim_end().into()
    }

    /// Likewise a position.
    pub fn say_place(self, place: DVec3, dimensions: usize) -> String {
        let Unit { factor, name } = self.shown().unit(Measure::Length);
        format!("({}) {name}", (place * factor).to_array().map(short)[..dimensions].join(", ")).trim_end().into()
    }
}

fn tidied(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The product, to the last bit that dividing by `factor` undoes. Where no number does that, it errs low.
pub fn reversible(value: f64, factor: f64) -> f64 {
    let product = value * factor;
    let near = [tidied(product), product, product.next_up(), product.next_down()];
    near.into_iter().find(|own| own / factor == value).unwrap_or(product.next_down())
}
