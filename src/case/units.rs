//! Physical units, for a problem that has them. G = 1 fixes the unit of time, and μ₀ = 1 that of B.

use crate::physics::quantity::Quantity;

/// G in cgs.
const GRAVITY: f64 = 6.674_3e-8;
const AU: f64 = 1.495_978_707e13;
const YEAR: f64 = 3.155_76e7;
const KILOMETRE: f64 = 1e5;
#[cfg(any(target_arch = "wasm32", test))]
const SOLAR_MASS: f64 = 1.988_41e33;

/// One code unit, in cm and g.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    pub length: f64,
    pub mass: f64,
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
}

impl Units {
    pub fn seconds(&self) -> f64 {
        (self.length * self.length * self.length / (GRAVITY * self.mass)).sqrt()
    }

    pub fn gauss(&self) -> f64 {
        (4.0 * std::f64::consts::PI * self.mass / self.length).sqrt() / self.seconds()
    }

    pub fn of_time(&self) -> Unit {
        Unit::new(self.seconds() / YEAR, "years")
    }

    pub fn of_length(&self) -> Unit {
        Unit::new(self.length / AU, "au")
    }

    #[cfg(any(target_arch = "wasm32", test))]
    pub fn of_mass(&self) -> Unit {
        Unit::new(self.mass / SOLAR_MASS, "M☉")
    }

    pub fn of_gradient(&self, quantity: Quantity) -> Unit {
        let plain = self.of(quantity, false);
        Unit::new(plain.factor / self.of_length().factor, format!("{} per au", plain.name).trim())
    }

    /// Of a quantity, or of its integral along a line.
    pub fn of(&self, quantity: Quantity, is_integral: bool) -> Unit {
        let (speed, density) = (self.length / self.seconds(), self.mass / self.length.powi(3));
        let (field, length) = (1e6 * self.gauss(), self.of_length().factor);
        let plain = match quantity {
            Quantity::Density if is_integral => return Unit::new(density * self.length, "g/cm²"),
            Quantity::Density => Unit::new(density, "g/cm³"),
            Quantity::Pressure => Unit::new(density * speed * speed, "dyn/cm²"),
            Quantity::B | Quantity::Bx | Quantity::By | Quantity::Bz => Unit::new(field, "μG"),
            Quantity::DivB | Quantity::DivBSymmetric | Quantity::Current => Unit::new(field / length, "μG/au"),
            Quantity::Psi => Unit::new(field * speed / KILOMETRE, "μG km/s"),
            Quantity::Speed | Quantity::Vx | Quantity::Vy | Quantity::Vz => Unit::new(speed / KILOMETRE, "km/s"),
            Quantity::DivV => Unit::new(self.of_time().factor.recip(), "1/year"),
            Quantity::U => Unit::new(speed * speed, "erg/g"),
            Quantity::H => self.of_length(),
            Quantity::Error | Quantity::Alpha | Quantity::AlphaB | Quantity::AlphaU | Quantity::Dye => Unit::none(),
        };
        if is_integral { Unit::new(plain.factor * length, format!("{} au", plain.name).trim()) } else { plain }
    }
}
