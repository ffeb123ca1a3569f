//! Keeps lattices even. A kernel is round, so sites that are much closer along one axis than another give a wrong
//! density, and break up.

use std::cmp::Ordering;

use glam::{BVec3, DVec3, UVec3};

use super::Case;
use super::lattice::{Block, Lattice, MAX_PARTICLES};
use super::sections::Region;
use crate::Error;
use crate::physics::Choice;

/// A count that stretches the lattice by more than this gives way to an even one.
const MOST_STRETCH: f64 = 1.5;
/// Where there is no even one, this much still gives the density to 1%, and more is refused.
const BEARABLE_STRETCH: f64 = 2.25;

/// A square lattice in the plane, and a body-centred one in space, stay still up to this stretch. A cubic one never does.
const QUIET_STRETCH: [f64; 2] = [1.008, 1.16];
/// Even a quiet stretch makes waves err, and counts this many times as much as a wrong number of sites.
const STRETCH_COST: f64 = 4.0;
/// To find such a lattice, the cells along a side may become this many times more or fewer.
const LEEWAY: f64 = 1.15;
/// In a thin box it may take more, up to this many times more or fewer sites in all.
const MOST_SURPLUS: f64 = 1.6;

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

    /// A lattice on which still gas stays still, and its counts, with about as many sites as a square one of `asked`.
    pub(super) fn quiet_lattice(&self, [low, high]: [DVec3; 2], asked: DVec3) -> (Lattice, DVec3) {
        let (dimensions, size) = (self.method.dimensions, high - low);
        let lattice = if dimensions == 3 { Lattice::BodyCentred } else { Lattice::Square };
        let [repeat, _] = lattice.repeat();
        let whole = |cells: DVec3| cells.max(DVec3::ONE) * repeat;
        let nearest = whole((asked / libm::cbrt(repeat.z)).round());
        // Regions side by side must keep their rows in line.
        if dimensions == 1 || [low, high] != self.bounds {
            return (lattice, nearest);
        }
        let sides = &size.to_array()[..dimensions];
        let shortest = sides.iter().copied().fold(f64::MAX, f64::min);
        let sites = asked.element_product().min(2.0 * MAX_PARTICLES as f64);
        let crowding = sites / repeat.z * sides.iter().map(|side| shortest / side).product::<f64>();
        let across = libm::pow(crowding, 1.0 / dimensions as f64);
        let even = ((across / LEEWAY) as u32..=(across * LEEWAY).ceil() as u32)
            .map(|cells| size / shortest * f64::from(cells));
        let rounded = even.flat_map(|cells| {
            (0..8).map(move |way| {
                DVec3::select(BVec3::new(way & 1 > 0, way & 2 > 0, way & 4 > 0), cells.ceil(), cells.floor())
            })
        });
        let merit = |count: &DVec3| {
            let (stretch, surplus) = (self.stretch_of(lattice, size / *count), count.element_product() / sites);
            (stretch.max(QUIET_STRETCH[dimensions - 2]), libm::log(surplus).abs() + STRETCH_COST * libm::log(stretch))
        };
        let is_about = |count: &DVec3| (sites / MOST_SURPLUS..sites * MOST_SURPLUS).contains(&count.element_product());
        let better = |a: &DVec3, b: &DVec3| merit(a).partial_cmp(&merit(b)).unwrap_or(Ordering::Equal);
        let best = [nearest].into_iter().chain(rounded.map(whole).filter(is_about)).min_by(better);
        (lattice, best.filter(|_| sites == asked.element_product()).unwrap_or(nearest))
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
