//! Checks that a problem fits its walls.

use glam::DVec3;

use super::Case;
use super::lattice::Block;
use super::mass_profile::Axis;
use crate::Error;
use crate::formula::Point;
use crate::physics::Choice;

/// Points along each side of a region at which its field is looked at.
const SAMPLES: u32 = 17;
/// A field across a wall is no more than rounding below this share of the strongest.
const SLIGHT: f64 = 1e-3;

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
            let field = self.primitive(block, &point).ok().filter(|_| block.inside.at(&point) != 0.0)?.b;
            Some((point.x, field))
        };
        (0..SAMPLES.pow(self.method.dimensions as u32)).filter_map(sample).collect()
    }

    /// A warning for each axis whose walls the first field goes through.
    pub(super) fn wall_notices(&self) -> Result<Vec<String>, Error> {
        if !self.method.walls {
            return Ok(Vec::new());
        }
        let samples: Vec<_> = self.blocks()?.iter().flat_map(|block| self.sampled_field(block)).collect();
        let strongest = samples.iter().map(|(_, b)| b.length()).fold(0.0, f64::max);
        let is_crossed = |axis: &usize| {
            let near = 1e-9 * self.domain.between_walls[*axis];
            let is_on_wall = |x: &DVec3| self.domain.walls().iter().any(|wall| (x[*axis] - wall[*axis]).abs() < near);
            samples.iter().any(|(x, b)| is_on_wall(x) && b[*axis].abs() > SLIGHT * strongest)
        };
        let notice = |axis: usize| {
            let name = Axis::NAMES[axis];
            format!(
                "The field goes through a wall along {name}. A conducting wall lets none through, so B{name} will \
                 count as divergence there, and the gas beside it cannot be trusted."
            )
        };
        Ok((0..3).filter(is_crossed).map(notice).collect())
    }
}
