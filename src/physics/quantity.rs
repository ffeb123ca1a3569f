//! The quantities that can be drawn.

use super::cleaning::wave_cleaning_speed;
use super::diagnostics::divergence_error;
use super::eos::pressure;
use super::time_step::own_speed;
use super::{Method, MethodOf, Particle, Real, Scratch, choice, record};

choice!(Quantity {
    DivB = "divb",
    Psi = "psi",
    Density = "density",
    Pressure = "pressure",
    B = "b",
    Bx = "bx",
    By = "by",
    Bz = "bz",
    Current = "current",
    Speed = "speed",
    Vx = "vx",
    Vy = "vy",
    Vz = "vz",
    DivV = "divv",
    DivBSymmetric = "divb_symmetric",
    Error = "error",
    U = "u",
    H = "h",
    Alpha = "alpha",
    AlphaB = "alpha_b",
    AlphaU = "alpha_u",
    Dye = "dye",
});

impl Quantity {
    /// Whether it is known only after `Pass::Measure`.
    pub fn is_measured(self, method: &Method) -> bool {
        matches!(self, Self::DivB | Self::Current | Self::DivV | Self::DivBSymmetric | Self::Error)
            || (self == Self::Psi && method.cleans_by_step())
    }
}

record! {
    /// The largest wave speed and field in the box.
    Largest { speed, field, }
}

/// c_h for a particle between steps.
pub fn present_cleaning_speed<R: Real>(
    method: &MethodOf<R>,
    particle: &Particle<R>,
    scratch: &Scratch<R>,
    largest: Largest<R>,
) -> R {
    if method.cleans_by_step() {
        scratch.ch
    } else {
        wave_cleaning_speed(method, own_speed(method, particle), largest.speed)
    }
}

pub fn value_of<R: Real>(
    method: &MethodOf<R>,
    quantity: Quantity,
    particle: &Particle<R>,
    scratch: &Scratch<R>,
    largest: Largest<R>,
) -> R {
    match quantity {
        Quantity::DivB => scratch.div_b,
        Quantity::Psi => present_cleaning_speed(method, particle, scratch, largest) * particle.chi,
        Quantity::Density => particle.rho,
        Quantity::Pressure => pressure(method, particle.rho, particle.u),
        Quantity::B => particle.b.length(),
        Quantity::Bx => particle.b.x,
        Quantity::By => particle.b.y,
        Quantity::Bz => particle.b.z,
        Quantity::Current => scratch.current,
        Quantity::Speed => particle.v.length(),
        Quantity::Vx => particle.v.x,
        Quantity::Vy => particle.v.y,
        Quantity::Vz => particle.v.z,
        Quantity::DivV => scratch.div_v,
        Quantity::DivBSymmetric => scratch.div_b_symmetric,
        Quantity::Error => divergence_error(particle, scratch.div_b, largest.field),
        Quantity::U => particle.u,
        Quantity::H => particle.h,
        Quantity::Alpha => particle.alpha,
        Quantity::AlphaB => particle.alpha_b,
        Quantity::AlphaU => particle.alpha_u,
        Quantity::Dye => particle.dye,
    }
}
