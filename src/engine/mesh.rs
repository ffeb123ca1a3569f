//! A grid's cells: where they lie, what is beyond the last of them, and how each looks as a particle.

use glam::{DVec3, IVec3, UVec3};

use super::Domain;
use super::passes::cells::derivatives_of;
use crate::physics::cell::{Cell, Gas, as_particle, cell_of, gas_of, mirrored_gas};
use crate::physics::cell_forces::cell_step_totals;
use crate::physics::density::ETA;
use crate::physics::eos::pressure;
use crate::physics::time_step::StepTotals;
use crate::physics::{Method, Particle, Record, Scratch, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Periodic,
    Wall,
    /// The last cell goes on for ever, so gas flows freely out or in.
    Open,
}

/// Cells are numbered with x varying fastest.
#[derive(Clone, Copy, Debug)]
pub struct Mesh {
    pub origin: DVec3,
    pub count: UVec3,
    /// A cell's widths, and one over each. Along an axis that the problem lacks, both are zero.
    pub width: DVec3,
    pub inverse: DVec3,
    pub edges: [Edge; 3],
    pub volume: f64,
    /// That of particles on the same lattice, so that σ and the divergence error mean the same for both solvers.
    pub h: f64,
}

impl Mesh {
    pub fn new(domain: &Domain, size: DVec3, count: UVec3) -> Self {
        let (exists, width) = (size.cmpgt(DVec3::ZERO), size / count.as_dvec3());
        let volume = DVec3::select(exists, width, DVec3::ONE).element_product();
        let edge = |axis: usize| match () {
            () if domain.period[axis] > 0.0 => Edge::Periodic,
            () if domain.between_walls[axis] > 0.0 => Edge::Wall,
            () => Edge::Open,
        };
        Self {
            origin: domain.origin,
            count,
            width,
            inverse: DVec3::select(exists, width.recip(), DVec3::ZERO),
            edges: [0, 1, 2].map(edge),
            volume,
            h: ETA * libm::pow(volume, f64::from(exists.bitmask().count_ones()).recip()),
        }
    }

    pub fn cells(&self) -> usize {
        self.count.element_product() as usize
    }

    pub fn open_axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|axis| self.width[*axis] > 0.0 && self.edges[*axis] == Edge::Open)
    }

    pub fn place_of(&self, index: usize) -> UVec3 {
        let (index, count) = (index as u32, self.count);
        UVec3::new(index % count.x, index / count.x % count.y, index / (count.x * count.y))
    }

    pub fn index_of(&self, place: UVec3) -> usize {
        ((place.z * self.count.y + place.y) * self.count.x + place.x) as usize
    }

    #[inline(always)]
    pub fn centre(&self, place: UVec3) -> DVec3 {
        self.origin + (place.as_dvec3() + 0.5) * self.width
    }

    /// Along each axis: 1 if a wall lies just before this cell, −1 if one lies just after it, and else 0.
    pub fn wall_sides(&self, place: UVec3) -> DVec3 {
        let side = |axis: usize| f64::from(place[axis] == 0) - f64::from(place[axis] + 1 == self.count[axis]);
        DVec3::from([0, 1, 2].map(|axis| if self.edges[axis] == Edge::Wall { side(axis) } else { 0.0 }))
    }

    /// The cell that a place along an axis stands for, which may be beyond an edge, and −1 if it is its mirror image.
    pub fn source_along(&self, axis: usize, place: i32) -> (u32, f64) {
        let count = self.count[axis] as i32;
        let (source, sign) = match self.edges[axis] {
            _ if (0..count).contains(&place) => (place, 1.0),
            Edge::Periodic => (place.rem_euclid(count), 1.0),
            Edge::Wall if place.div_euclid(count) % 2 == 0 => (place.rem_euclid(count), 1.0),
            Edge::Wall => (count - 1 - place.rem_euclid(count), -1.0),
            Edge::Open => (place.clamp(0, count - 1), 1.0),
        };
        (source as u32, sign)
    }

    /// The same along all axes.
    pub fn source(&self, place: IVec3) -> (UVec3, DVec3) {
        let [x, y, z] = [0, 1, 2].map(|axis| self.source_along(axis, place[axis]));
        (UVec3::new(x.0, y.0, z.0), DVec3::new(x.1, y.1, z.1))
    }

    #[inline]
    pub fn particle(&self, method: &Method, cell: &Cell<f64>, index: usize) -> Particle<f64> {
        let x = Vec3::of(self.centre(self.place_of(index)));
        Particle { id: index as f64, ..as_particle(method, &gas_of(method, cell), x, self.volume, self.h) }
    }

    /// What a cell asks of the step, but for forces from outside.
    pub fn step_totals(&self, method: &Method, cell: &Cell<f64>) -> StepTotals<f64> {
        cell_step_totals(method, cell, Vec3::zeroed(), Vec3::zeroed(), Vec3::of(self.inverse), self.volume)
    }

    /// A cell's derivatives, by central differences.
    pub fn scratch(&self, method: &Method, cells: &[Cell<f64>], index: usize) -> Scratch<f64> {
        derivatives_of(method, Vec3::of(self.inverse), |axis, along| {
            let (source, mirror) = self.source(self.place_of(index).as_ivec3() + IVec3::AXES[axis] * along);
            mirrored_gas(method, &gas_of(method, &cells[self.index_of(source)]), Vec3::of(mirror))
        })
    }
}

/// The inverse of [`Mesh::particle`].
pub fn cell_of_particle(method: &Method, particle: &Particle<f64>) -> Cell<f64> {
    let Particle { v, rho, b, u, chi, dye, .. } = *particle;
    cell_of(method, &Gas { v, rho, b, p: pressure(method, rho, u), chi, dye })
}
