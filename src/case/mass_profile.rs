//! Moves a lattice's sites along one axis, so that particles of equal mass make up a given density.

use glam::DVec3;

use super::Case;
use super::lattice::{Axis, Block};
use crate::Error;
use crate::formula::Point;
use crate::physics::Choice;

const SLICES: usize = 1 << 14;

pub struct MassProfile {
    axis: usize,
    ends: [f64; 2],
    /// The sum of the densities of the slices before each edge.
    masses: Vec<f64>,
}

impl Case {
    /// From the density along a line through the middle of the block.
    pub(super) fn mass_profile(&self, block: &Block, axis: Axis) -> Result<MassProfile, Error> {
        let (axis, [low, high]) = (axis.index(), block.corners);
        let mut masses = vec![0.0];
        for slice in 0..SLICES {
            let mut x = low.midpoint(high);
            x[axis] = low[axis] + (high[axis] - low[axis]) * (slice as f64 + 0.5) / SLICES as f64;
            masses.push(
                masses[slice] + self.primitive(block, &Point { x: self.domain.wrap(x), ..Point::default() })?.rho,
            );
        }
        Ok(MassProfile { axis, ends: [low[axis], high[axis]], masses })
    }
}

impl MassProfile {
    /// Where a site goes, and the factor by which its cell widens there.
    pub fn moved(&self, mut site: DVec3) -> (DVec3, f64) {
        let ([low, high], total) = (self.ends, self.masses[SLICES]);
        let wanted = total * (site[self.axis] - low) / (high - low);
        let slice = self.masses.partition_point(|mass| *mass <= wanted).clamp(1, SLICES) - 1;
        let density = self.masses[slice + 1] - self.masses[slice];
        site[self.axis] = low + (high - low) * (slice as f64 + (wanted - self.masses[slice]) / density) / SLICES as f64;
        (site, total / SLICES as f64 / density)
    }
}
