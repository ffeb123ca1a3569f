//! What a case's growth rate is the rate of.

use super::Case;
use crate::physics::Drive;

#[derive(Clone, Copy, PartialEq)]
pub enum Growing {
    Velocity,
    Field,
    MagneticEnergy,
}

impl Case {
    /// A problem that gives a rate from linear theory has one mode, and the rate is its amplitude's. The mode shows
    /// in the velocity, as a uniform field would hide it in the magnetic energy, unless the flow is imposed.
    pub(crate) fn growing(&self) -> Growing {
        match (&self.problem.view.growth, self.method.drive) {
            (None, _) => Growing::MagneticEnergy,
            (Some(_), Drive::Flow) => Growing::Field,
            (Some(_), _) => Growing::Velocity,
        }
    }
}
