//! A problem's own acceleration or imposed flow.

use glam::{DMat3, DVec3};

use super::Case;
use super::keys::LARGEST;
use super::lattice::Primitive;
use super::problem::Problem;
use super::sections::PhysicsEntry;
use super::settings::Formulas;
use crate::Error;
use crate::formula::VectorFormula;
use crate::physics::{Choice, Drive};

/// Each is evaluated for every particle at every step, and on the GPU is compiled first.
pub const MAX_DRIVE_OPERATIONS: usize = 1000;

/// Places at which a flow and its gas are looked at.
const SAMPLES: usize = 256;
/// Nothing keeps carried particles evenly spaced. They still hold a field after this many e-folds of stretching.
const BEARABLE_STRAIN: f64 = 2.0;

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
    /// Places that fill the box evenly however many are taken (Roberts 2018), and line up with no pattern.
    pub(crate) fn scattered_places(&self, count: usize) -> impl Iterator<Item = DVec3> + use<> {
        const STRIDES: DVec3 = DVec3::new(0.819_172_513_396_164, 0.671_043_606_703_789, 0.549_700_477_901_97);
        let [low, high] = self.bounds;
        (1..=count).map(move |number| low + (high - low) * (0.5 + STRIDES * number as f64).fract())
    }

    /// The gas at some places in the box.
    fn first_samples(&self) -> Vec<(DVec3, Primitive)> {
        let blocks = self.blocks().unwrap_or_default();
        let gas_at = |x: DVec3| {
            let point = self.point_of(x, 0);
            let block = blocks.iter().rfind(|block| self.lies_in(block.corners, &block.inside, &point))?;
            Some((x, self.primitive(block, &point).ok()?))
        };
        self.scattered_places(SAMPLES).filter_map(gas_at).collect()
    }

    /// For a flow that would carry a field: how fast it stretches the particles' order, and whether carrying them
    /// changes nothing else, as the gas is the same everywhere and nothing squeezes it.
    fn strain_of_field(&self) -> Option<(f64, bool)> {
        let method = &self.method;
        let is_carried = method.drive == Drive::Flow && self.has_moving_particles();
        let samples = if is_carried { self.first_samples() } else { Vec::new() };
        let step = 1e-5 * (self.bounds[1] - self.bounds[0]).max_element();
        let (mut strain, mut squeeze) = (0.0f64, 0.0f64);
        for (number, (x, _)) in samples.iter().enumerate() {
            let t = self.t_end * number as f64 / samples.len() as f64;
            let along =
                |axis: DVec3| (self.drive.at(x + axis * step, t) - self.drive.at(x - axis * step, t)) / (2.0 * step);
            let exists = DVec3::from([0, 1, 2].map(|axis| f64::from(axis < method.dimensions)));
            let gradient =
                DMat3::from_cols(along(DVec3::X) * exists, along(DVec3::Y) * exists, along(DVec3::Z) * exists);
            let symmetric = (gradient + gradient.transpose()).to_cols_array();
            strain = symmetric.into_iter().fold(strain, |most, part| most.max(0.5 * part.abs()));
            squeeze = squeeze.max(gradient.diagonal().element_sum().abs());
        }
        let has_field = samples.iter().any(|(_, gas)| gas.b != DVec3::ZERO);
        let is_plain = !method.dye && !method.has_heat() && samples.iter().all(|(_, gas)| gas.rho == samples[0].1.rho);
        let is_needless = is_plain && samples.len() == SAMPLES && squeeze < 1e-6 * strain;
        (has_field && method.dimensions > 1).then_some((strain, is_needless))
    }

    /// Refuses a field on particles that a flow carries out of their order.
    pub(crate) fn check_carry(&self) -> Result<(), Error> {
        let message = "this flow would shear carried particles so far out of their order that the field would be \
                       wrong. Use solver=grid, or take carry out, or leave out the field";
        let scrambles = self.strain_of_field().filter(|(strain, _)| strain * self.t_end > BEARABLE_STRAIN);
        match scrambles.and(self.problem.physics.get(PhysicsEntry::Carry)) {
            Some(entry) => Err(self.problem.fault(entry, message)),
            None => Ok(()),
        }
    }

    /// What the method can know only from the problem's formulas.
    pub(super) fn complete_method(&mut self) -> Result<(), Error> {
        let crossed = self.crossed_walls()?.map(f64::from);
        self.method.fixed_particles |= self.strain_of_field().is_some_and(|(_, is_needless)| is_needless);
        // Such a gas has no sound, but ψ-waves need a speed, and it must follow the case's units.
        if self.method.fixed_particles && !self.problem.physics.has(PhysicsEntry::SoundSpeed) {
            let squares = self.scattered_places(SAMPLES).map(|x| self.drive.at(x, 0.0).length_squared());
            let speed = (squares.sum::<f64>() / SAMPLES as f64).sqrt();
            self.method.constants.sound_speed = if speed.is_normal() { speed } else { 1.0 };
        }
        let constants = &mut self.method.constants;
        [constants.crossed_x, constants.crossed_y, constants.crossed_z] = crossed;
        Ok(())
    }

    /// The acceleration or flow at the start, checked.
    pub(super) fn first_drive(&self, x: DVec3) -> Result<DVec3, Error> {
        let ((drive, entries), vector) = (self.problem.drive(), self.drive.at(x, 0.0));
        match entries.iter().zip(vector.to_array()).find(|(_, value)| !(-LARGEST..LARGEST).contains(value)) {
            Some((entry, value)) => Err(self.fault_at(entry, x, drive.name(), "must be finite and below 1e100", value)),
            None => Ok(vector),
        }
    }
}
