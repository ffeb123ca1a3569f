//! A case on a grid: its mesh, its first cells, and what a grid cannot do.

use glam::{DVec3, UVec3};

use super::Case;
use super::keys::key;
use super::lattice::Block;
use crate::Error;
use crate::engine::{Domain, Mesh, cell_of_particle};
use crate::formula::Point;
use crate::physics::cell::Cell;
use crate::physics::{Eos, Matter, Method, Particle};

/// The most cells in a run. A checkpoint of them can still be opened.
pub const MAX_CELLS: usize = if cfg!(target_arch = "wasm32") { 4_200_000 } else { 20_000_000 };
/// Points along each axis at which a box is looked at, to see quickly whether gas fills it.
const SAMPLES: u32 = 16;

/// `n` cells along x, and along the other axes as many as come nearest to cubes. Particles have no mesh.
pub fn mesh_of(method: &Method, domain: &Domain, [low, high]: [DVec3; 2], n: f64) -> Result<Option<Mesh>, Error> {
    let count = ((high - low) / (high - low).x * n).round().max(DVec3::ONE);
    match count.element_product() {
        _ if !method.is_grid() => Ok(None),
        cells if cells > MAX_CELLS as f64 => {
            Err(Error::setting("n", format!("{n} would make {cells:.3e} cells, and the limit is {MAX_CELLS}")))
        }
        _ => Ok(Some(Mesh::new(domain, high - low, count.as_uvec3()))),
    }
}

fn refusal(reason: &str) -> Error {
    Error::setting("solver", format!("grid {reason}"))
}

impl Case {
    pub(crate) fn has_moving_particles(&self) -> bool {
        !self.method.is_grid() && !self.method.fixed_particles
    }

    /// Whether self-gravity could be turned on, and sinks with it.
    pub(crate) fn solver_has_gravity(&self) -> bool {
        !self.method.is_grid()
    }

    /// Whether a run with a field is unstable without it.
    pub(crate) fn needs_cleaning(&self) -> bool {
        self.method.is_grid()
    }

    /// The keys that a dump's rows need beside them, to be put in their places again.
    pub(crate) fn keys_of_places(&self) -> &'static [&'static str] {
        if self.method.is_grid() { &[key!(solver), key!(n)] } else { &[] }
    }

    /// Why this problem cannot be solved on a grid, as far as a quick look can tell.
    pub(crate) fn why_no_grid(&self) -> Option<&'static str> {
        let mut regions = self.problem.regions.iter();
        match self.method {
            method if method.gravity => Some("has no self-gravity"),
            method if method.matter == Matter::Water => Some("is for a gas, and not for water"),
            method if method.eos == Eos::Barotropic => {
                Some("takes an adiabatic or isothermal gas, not a barotropic one")
            }
            _ if self.problem.regions.is_empty() => {
                (!self.problem.defaults.contains_key(key!(solver))).then_some("cannot take particles from a file")
            }
            _ if regions.any(|region| region.mass.is_some() || region.stretch.is_some()) => {
                Some("takes its density from rho, and cannot follow a region's mass or stretch")
            }
            _ => {
                let (blocks, size) = (self.blocks().ok()?, self.bounds[1] - self.bounds[0]);
                let count = UVec3::select(size.cmpgt(DVec3::ZERO), UVec3::splat(SAMPLES), UVec3::ONE);
                let coarse = Mesh::new(&self.domain, size, count);
                (0..coarse.cells())
                    .find_map(|index| self.block_at(&blocks, coarse.centre(coarse.place_of(index)), 0).err())
            }
        }
    }

    /// The last region that a point lies in.
    fn block_at<'a>(&self, blocks: &'a [Block], x: DVec3, id: usize) -> Result<&'a Block, &'static str> {
        // A cell's centre may lie just where two regions meet.
        let point = self.point_of(x + 1e-9 * (self.bounds[1] - self.bounds[0]), id);
        let holder = blocks.iter().rfind(|block| self.lies_in(block.corners, &block.inside, &point));
        holder.ok_or("has no vacuum, and this problem leaves part of its box empty")
    }

    /// Held gas that moves with its neighbours at an open edge only stands for more of the same, as the edge
    /// does. Anywhere else it is a wall, a piston or an obstacle.
    fn fits_open_edges(&self, blocks: &[Block], mesh: &Mesh, particle: &Particle<f64>) -> Result<bool, Error> {
        let (x, middle) = (DVec3::from(particle.x), self.bounds[0].midpoint(self.bounds[1]));
        let mut leads_to_edge = particle.free == 1.0;
        for axis in mesh.open_axes() {
            let outward = DVec3::AXES[axis] * mesh.width[axis].copysign((x - middle)[axis]);
            let point = Point { x: x + outward, ..self.point_of(x, particle.id as usize) };
            match self.block_at(blocks, point.x, particle.id as usize) {
                Ok(block) if block.held.at(&point) == 0.0 => {}
                Ok(block) if self.primitive(block, &point)?.v[axis] != DVec3::from(particle.v)[axis] => {
                    return Ok(false);
                }
                _ => leads_to_edge = true,
            }
        }
        Ok(leads_to_edge)
    }

    /// The problem's fields at each cell's centre.
    pub(crate) fn first_cells(&self, mesh: &Mesh) -> Result<Vec<Cell<f64>>, Error> {
        let (blocks, mut cells) = (self.blocks()?, Vec::with_capacity(mesh.cells()));
        let has_held = self.problem.regions.iter().any(|region| region.held.is_some());
        for index in 0..mesh.cells() {
            let x = mesh.centre(mesh.place_of(index));
            let block = self.block_at(&blocks, x, index).map_err(refusal)?;
            let mut particle = self.particle_at(block, &self.point_of(x, index), index)?;
            if has_held && !self.fits_open_edges(&blocks, mesh, &particle)? {
                return Err(refusal(
                    "cannot hold gas in place, as this problem's held particles do; it has walls for that",
                ));
            }
            if block.gives_pressure {
                particle.u /= (self.method.constants.gamma - 1.0) * particle.rho;
            }
            cells.push(cell_of_particle(&self.method, &particle));
        }
        Ok(cells)
    }
}
