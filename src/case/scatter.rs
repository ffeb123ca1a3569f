//! Scatters particles of equal mass over any density. Space is halved until each cell is light, and a particle
//! goes wherever the running total of the cells' masses passes its share. So every part of the region gets its
//! due to within a particle or so, and only neighbours need settle afterwards.

use glam::DVec3;
use xxhash_rust::xxh64::xxh64;

use super::Case;
use super::keys::LARGEST;
use super::lattice::Block;
use crate::Error;
use crate::formula::Point;

/// A cell is halved while it has more than this share of a particle's mass.
const HEAVIEST_CELL: f64 = 0.25;
/// Cells may be halved this many more times with each look at the density, and there are at most so many looks.
/// A peak that one look has missed then cannot make the next one endless.
const DEEPENING: u32 = 3;
const MOST_LOOKS: u32 = 12;

/// One look at a block's density.
struct Cells<'a> {
    case: &'a Case,
    block: &'a Block,
    /// The fewest and the most halvings.
    depths: [u32; 2],
    heaviest: f64,
}

impl Cells<'_> {
    /// Calls `each` with the corners and mass of every cell, near ones together.
    fn visit(&self, [low, high]: [DVec3; 2], depth: u32, each: &mut dyn FnMut([DVec3; 2], f64)) -> Result<(), Error> {
        let size = high - low;
        if depth >= self.depths[0] {
            let volume: f64 = size.to_array()[..self.case.method.dimensions].iter().product();
            let mass = volume * self.case.wanted_density(self.block, low.midpoint(high))?;
            if mass <= self.heaviest || depth >= self.depths[1] {
                each([low, high], mass);
                return Ok(());
            }
        }
        let (axis, mut first_end, mut second_start) = (size.max_position(), high, low);
        first_end[axis] = low[axis].midpoint(high[axis]);
        second_start[axis] = first_end[axis];
        self.visit([low, first_end], depth + 1, each)?;
        self.visit([second_start, high], depth + 1, each)
    }
}

impl Case {
    /// The density that a block asks for, which is zero where it has no particles.
    pub(crate) fn wanted_density(&self, block: &Block, x: DVec3) -> Result<f64, Error> {
        let point = Point { x: self.domain.wrap(x), ..Point::default() };
        match if self.has_gas(block, &point) { block.density().at(&point) } else { 0.0 } {
            rho if (0.0..LARGEST).contains(&rho) => Ok(rho),
            _ => self.primitive(block, &point).map(|fields| fields.rho),
        }
    }

    /// As many places as the block has sites, and the mass of each.
    pub(crate) fn scatter(&self, block: &Block) -> Result<(Vec<DVec3>, f64), Error> {
        let count = block.count.element_product();
        let mut cells = Cells { case: self, block, depths: [count.ilog2() + 3; 2], heaviest: f64::MAX };
        let mut m = 0.0;
        for look in 1..=MOST_LOOKS {
            let (mut total, mut heaviest) = (0.0, 0.0f64);
            cells.visit(block.corners, 0, &mut |_, mass| (total, heaviest) = (total + mass, heaviest.max(mass)))?;
            m = total / f64::from(count);
            if heaviest <= 1.2 * HEAVIEST_CELL * m || look == MOST_LOOKS {
                break;
            }
            (cells.depths[1], cells.heaviest) = (cells.depths[1] + DEEPENING, HEAVIEST_CELL * m);
        }
        if m == 0.0 {
            return Err(Error::file("a region with equal_masses has no mass: rho or inside is zero all over it"));
        }
        let (mut places, mut total, seed) = (Vec::new(), 0.0, u64::from(self.values.seed));
        cells.visit(block.corners, 0, &mut |[low, high], mass| {
            total += mass;
            while (places.len() as f64 + 0.5) * m < total {
                let bits = xxh64(&(places.len() as u64).to_le_bytes(), seed);
                let share = DVec3::from([0, 16, 32].map(|shift| (f64::from((bits >> shift) as u16) + 0.5) / 65536.0));
                let x = low + (high - low) * share;
                places.push(if self.wanted_density(block, x).is_ok_and(|rho| rho > 0.0) {
                    x
                } else {
                    low.midpoint(high)
                });
            }
        })?;
        Ok((places, m))
    }
}
