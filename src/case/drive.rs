//! A problem's own acceleration or imposed flow.

use glam::DVec3;

use super::Case;
use super::problem::{Entry, Problem};
use super::settings::Formulas;
use crate::Error;
use crate::formula::VectorFormula;
use crate::physics::{Choice, Drive};

/// Each is evaluated for every particle at every step, and on the GPU is compiled first.
pub const MAX_DRIVE_OPERATIONS: usize = 1000;

impl Problem {
    /// Which of the two the file gives, and its formulas.
    pub fn drive(&self) -> (Drive, &[Entry]) {
        match (&self.physics.flow, &self.physics.acceleration) {
            (Some(flow), _) => (Drive::Flow, flow),
            (None, Some(acceleration)) => (Drive::Acceleration, acceleration),
            (None, None) => (Drive::None, &[]),
        }
    }
}

pub fn drive_of(problem: &Problem, formulas: &Formulas, dimensions: usize) -> Result<VectorFormula, Error> {
    let ((drive, entries), mut vector) = (problem.drive(), VectorFormula::default());
    let name = drive.name();
    if drive != Drive::None && ![dimensions, 3].contains(&entries.len()) {
        let or_three = if dimensions < 3 { ", or all three" } else { "" };
        let message = format!("{name} needs a formula for each of the {dimensions} dimensions{or_three}");
        return Err(entries.first().map_or_else(|| Error::file(&message), |entry| problem.fault(entry, &message)));
    }
    for (part, entry) in vector.0.iter_mut().zip(entries) {
        *part = formulas.compile(problem, entry)?;
        if part.is_random() {
            return Err(problem.fault(entry, format!("{name} depends on place and time alone, and cannot use random")));
        } else if part.operations() > MAX_DRIVE_OPERATIONS {
            return Err(
                problem.fault(entry, format!("{name} may have at most {MAX_DRIVE_OPERATIONS} operations a formula"))
            );
        }
    }
    Ok(vector)
}

impl Case {
    /// The acceleration or flow at the start, checked.
    pub(super) fn first_drive(&self, x: DVec3) -> Result<DVec3, Error> {
        let ((drive, entries), vector) = (self.problem.drive(), self.drive.at(x, 0.0));
        match entries.iter().zip(vector.to_array()).find(|(_, value)| !(-1e15..1e15).contains(value)) {
            Some((entry, value)) => Err(self.fault_at(entry, x, drive.name(), "must be finite and below 1e15", value)),
            None => Ok(vector),
        }
    }
}
