//! Keeps lattices even. A kernel is round, so sites that are much closer along one axis than another give a wrong
//! density, and break up.

use glam::{DVec3, UVec3};

use super::Case;
use super::lattice::{Block, Lattice};
use super::sections::Region;
use crate::Error;
use crate::physics::Choice;

/// A count that stretches the lattice by more than this gives way to an even one.
const MOST_STRETCH: f64 = 1.5;
/// Where there is no even one, this much still gives the density to 1%, and more is refused.
const BEARABLE_STRETCH: f64 = 2.25;

impl Case {
    /// The widest spacing of a lattice over its narrowest, with each in units of an even lattice's.
    fn stretch_of(&self, lattice: Lattice, cell: DVec3) -> f64 {
        let [repeat, length] = lattice.repeat();
        let spacings = &(cell * repeat / length).to_array()[..self.method.dimensions];
        spacings.iter().copied().fold(0.0, f64::max) / spacings.iter().copied().fold(f64::MAX, f64::min)
    }

    /// `asked`, unless it stretches the lattice or leaves a seam at a periodic edge. The count along x always stands.
    pub(super) fn even_count(&self, region: &Region, lattice: Lattice, [low, high]: [DVec3; 2], asked: DVec3) -> DVec3 {
        let (size, [repeat, _]) = (high - low, lattice.repeat());
        if region.equal_masses.is_some() {
            return asked;
        } else if region.equal_along.is_none() && self.stretch_of(lattice, size / asked) > MOST_STRETCH {
            return lattice.counts_for(size * asked.x / size.x);
        }
        let meets_itself = self.domain.period.cmpgt(DVec3::ZERO) & size.cmpge(self.domain.period * (1.0 - 1e-9));
        DVec3::select(meets_itself, (asked / repeat).ceil() * repeat, asked)
    }

    /// Refuses a block in which more than a tenth of the sites have such `cells`.
    pub(super) fn check_spacing(
        &self,
        block: &Block,
        cells: impl ExactSizeIterator<Item = DVec3>,
    ) -> Result<(), Error> {
        let count = cells.len();
        if 10 * cells.filter(|cell| self.stretch_of(block.lattice, *cell) > BEARABLE_STRETCH).count() <= count {
            return Ok(());
        }
        let size = block.corners[1] - block.corners[0];
        let thinnest = (size / block.lattice.repeat()[1]).to_array()[..self.method.dimensions]
            .iter()
            .fold(f64::MAX, |a, b| a.min(*b));
        Err(Error::file(match block.equal_along {
            Some(axis) => format!(
                "equal_along = \"{}\" would stretch the lattice too far to give the density. Take it out, or use \
                 equal_masses = true",
                axis.name()
            ),
            None => format!(
                "a region is too thin for {} particles along x: it needs at least {}, or a wider box",
                block.count.x,
                (size.x / thinnest).ceil()
            ),
        }))
    }

    pub(super) fn lattice_notices(&self) -> Result<Vec<String>, Error> {
        let written = |count: UVec3| format!("{:?}", &count.to_array()[..self.method.dimensions]);
        let notice = |block: &Block| {
            let [asked, taken] = [block.asked_count, block.count].map(written);
            format!("count = {asked} would make an uneven lattice, so {taken} was taken.")
        };
        Ok(self.blocks()?.iter().filter(|block| block.count != block.asked_count).map(notice).collect())
    }
}
