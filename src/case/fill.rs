//! Fills a region with particles. Each has its pressure in place of `u`, which must wait for the summed density.

use glam::DVec3;

use super::Case;
use super::keys::LARGEST;
use super::lattice::{Block, Primitive};
use crate::Error;
use crate::formula::Point;
use crate::physics::density::ETA;
use crate::physics::{Choice, Drive, Particle, Record, Vec3};

impl Case {
    pub(super) fn point_of(&self, x: DVec3, id: usize) -> Point {
        Point { x: self.domain.wrap(x), t: 0.0, lot: u64::from(self.values.seed) << 32 | id as u64 }
    }

    /// All but its mass and h.
    pub(super) fn particle_at(&self, block: &Block, point: &Point, id: usize) -> Result<Particle<f64>, Error> {
        self.check_within_walls(point.x)?;
        let (Primitive { rho, p, v, b }, drive) = (self.primitive(block, point)?, self.first_drive(point.x)?);
        Ok(Particle {
            x: Vec3::of(point.x),
            v: Vec3::of(if self.method.drive == Drive::Flow { drive } else { v }),
            b: Vec3::of(b),
            u: p,
            rho,
            omega: 1.0,
            az: block.az.at(point),
            free: (block.held.at(point) == 0.0).into(),
            id: id as f64,
            dye: block.dye().at(point),
            ..Particle::zeroed()
        })
    }

    fn h_of(&self, volume: f64) -> f64 {
        ETA * libm::pow(volume, 1.0 / self.method.dimensions as f64)
    }

    /// Far out on a tail the density says that h is huge, when the kernel would in fact reach back to the crowd.
    pub(crate) fn guess_h(&self, block: &Block, m: f64, rho: f64) -> f64 {
        let sides = (block.corners[1] - block.corners[0]).to_array();
        let widest = sides[..self.method.dimensions].iter().fold(f64::MAX, |least, side| least.min(0.5 * side));
        self.h_of(m / rho).min(widest)
    }

    /// Particles at these places, numbered from `first`. Each has the mass `m`, unless the block gives its own.
    pub(crate) fn fill_at(
        &self,
        block: &Block,
        first: usize,
        places: &[DVec3],
        m: f64,
    ) -> Result<Vec<Particle<f64>>, Error> {
        let each = places.iter().zip(first..).map(|(x, id)| self.particle_at(block, &self.point_of(*x, id), id));
        let mut particles = each.collect::<Result<Vec<_>, _>>()?;
        for particle in &mut particles {
            particle.m = block.mass.map_or(m, |mass| mass / places.len() as f64);
            particle.h = self.guess_h(block, particle.m, particle.rho);
        }
        Ok(particles)
    }

    /// Particles at the `sites` of the block's lattice, numbered from `first`. Each has its cell's mass. The
    /// number that goes with each site is returned for those that have gas.
    pub(crate) fn fill(
        &self,
        block: &Block,
        first: usize,
        sites: &[(DVec3, f64)],
    ) -> Result<(Vec<Particle<f64>>, Vec<f64>), Error> {
        let dimensions = self.method.dimensions;
        let cell = block.cell();
        let volume: f64 = cell.to_array()[..dimensions].iter().product();
        let h = self.h_of(volume);
        let profile = block.equal_along.map(|axis| self.mass_profile(block, axis)).transpose()?;
        let (mut particles, mut widenings, mut rooms) = (Vec::new(), Vec::new(), Vec::new());
        for &(site, room) in sites {
            let id = first + particles.len();
            let (site, widening) = profile.as_ref().map_or((site, 1.0), |profile| profile.moved(site));
            let mut point = self.point_of(site, id);
            if !self.has_gas(block, &point) {
                continue;
            }
            if let Some(stretch) = &block.stretch {
                point.x *= stretch.at(&point);
                if !point.x.abs().cmplt(DVec3::splat(LARGEST)).all() {
                    return Err(Error::file("a region's stretch must be finite at every site"));
                }
            }
            let particle = self.particle_at(block, &point, id)?;
            let h = h * libm::pow(widening, 1.0 / dimensions as f64);
            particles.push(Particle { h, m: particle.rho * volume * widening, ..particle });
            rooms.push(room);
            widenings.push(widening);
        }
        let along = block.equal_along.map_or(DVec3::ZERO, |axis| DVec3::AXES[axis.index()]);
        self.check_spacing(block, widenings.into_iter().map(|widening| cell * (1.0 + along * (widening - 1.0))))?;
        if let Some(mass) = block.mass {
            let m = mass / particles.len() as f64;
            for particle in &mut particles {
                (particle.m, particle.h) = (m, self.h_of(m / particle.rho));
            }
        }
        Ok((particles, rooms))
    }
}
