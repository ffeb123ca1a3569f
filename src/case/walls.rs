//! How a problem fits its walls and its other edges.

use glam::DVec3;

use super::Case;
use super::equations::per_axis;
use super::lattice::{Axis, Block};
use super::sections::PhysicsEntry;
use crate::Error;
use crate::formula::Point;
use crate::physics::Choice;

/// Points along each side of a region at which its field is looked at.
const SAMPLES: u32 = 17;
/// A part of the field on a wall counts for nothing below this share of the strongest.
const SLIGHT: f64 = 0.01;

impl Case {
    pub(crate) fn check_within_walls(&self, x: DVec3) -> Result<(), Error> {
        let [low, high] = self.domain.walls();
        // A file's single precision may have rounded it just outside.
        let slack = 1e-6 * low.abs().max(high.abs());
        match (0..3).find(|axis| !((low - slack)[*axis]..=(high + slack)[*axis]).contains(&x[*axis])) {
            Some(axis) => Err(Error::file(format!(
                "a particle lies at {} = {}, beyond the walls at {} and {}",
                Axis::NAMES[axis],
                x[axis],
                low[axis],
                high[axis]
            ))),
            None => Ok(()),
        }
    }

    /// The field at points spread over a block, its sides included.
    fn sampled_field(&self, block: &Block) -> Vec<(DVec3, DVec3)> {
        let [low, high] = block.corners;
        let sample = |number: u32| {
            let share = DVec3::from([0, 1, 2].map(|axis| f64::from(number / SAMPLES.pow(axis) % SAMPLES)))
                / f64::from(SAMPLES - 1);
            let point = Point { x: low * (1.0 - share) + high * share, ..Point::default() };
            let field = self.primitive(block, &point).ok().filter(|_| self.has_gas(block, &point))?.b;
            Some((point.x, field))
        };
        (0..SAMPLES.pow(self.method.dimensions as u32)).filter_map(sample).collect()
    }

    /// For each axis, whether the first field has a part across its walls, and whether it has one along them.
    fn field_on_walls(&self) -> Result<[[bool; 2]; 3], Error> {
        let blocks = if self.method.walls { self.blocks()? } else { Vec::new() };
        let samples: Vec<_> = blocks.iter().flat_map(|block| self.sampled_field(block)).collect();
        let slight = SLIGHT * samples.iter().map(|(_, b)| b.length()).fold(0.0, f64::max);
        Ok([0, 1, 2].map(|axis| {
            let near = 1e-9 * self.domain.between_walls[axis];
            let is_on_wall = |x: &DVec3| self.domain.walls().iter().any(|wall| (x[axis] - wall[axis]).abs() < near);
            let fields = || samples.iter().filter(|(x, _)| is_on_wall(x)).map(|(_, b)| b);
            [
                fields().any(|b| b[axis].abs() > slight),
                fields().any(|b| b.reject_from_normalized(DVec3::AXES[axis]).length() > slight),
            ]
        }))
    }

    /// The axes whose walls the field crosses.
    pub(super) fn crossed_walls(&self) -> Result<[bool; 3], Error> {
        match self.problem.bounds.as_ref().and_then(|bounds| bounds.crossed.as_ref()) {
            Some(entries) => {
                per_axis(&self.problem, entries, "crossed", |own| self.formulas.flag(&self.problem, own, "crossed"))
            }
            // What is wrong with the regions is said later, after what is wrong with the settings.
            None => Ok(self.field_on_walls().unwrap_or_default().map(|[across, along]| across && !along)),
        }
    }

    /// Refuses a field or a gravity that the box's edges cannot honour.
    pub(crate) fn check_edges(&self) -> Result<(), Error> {
        let (problem, crossed) = (&self.problem, self.method.crossed_walls());
        let on_walls = self.field_on_walls()?;
        if let Some(axis) = (0..3).find(|axis| on_walls[*axis][usize::from(crossed[*axis])]) {
            let walls = problem.bounds.as_ref().and_then(|bounds| bounds.walls.as_ref()).expect("the box has walls");
            let name = Axis::NAMES[axis];
            let message = format!(
                "the field meets the walls along {name} at a slant, or not as crossed says. On both of them it must \
                 either lie along the wall, with b{name} = 0, or cross it upright, with only b{name}"
            );
            return Err(problem.fault(&walls[axis], message));
        }
        let (physics, is_open) = (&problem.physics, self.domain.period == DVec3::ZERO && !self.method.walls);
        let is_isolated = physics
            .get(PhysicsEntry::Isolated)
            .map_or(Ok(false), |own| self.formulas.flag(problem, own, "isolated"))?;
        if let Some(gravity) = physics.get(PhysicsEntry::Gravity).filter(|_| self.method.gravity)
            && !(self.method.periodic_gravity || is_open || is_isolated)
        {
            let message = "gravity needs a box that is periodic along all axes, or free along all. With isolated = true \
                           the gas pulls on itself alone, whatever the box";
            return Err(problem.fault(gravity, message));
        }
        Ok(())
    }
}
