//! What acts on cells from outside, for half a step at each end of it. Cells never move, so a pattern of
//! stirring or a steady formula is worked out once.

use glam::DVec3;

use super::GridEngine;
use super::tiles::{Spot, Tiled};
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{in_lanes, merged};
use crate::engine::passes::cells::push;
use crate::physics::cell_forces::outer_force;
use crate::physics::stirring::{Mode, Stirring, beats_at, mean_stirring, pattern_at, stirring_force};
use crate::physics::support::lean_of;
use crate::physics::{Drive, Record, Vec3};

/// A vector for each cell, or none at all, and the time or the beat that they hold for.
pub struct Cached<V> {
    made_for: f64,
    pub vectors: Tiled<Vec3<V>>,
}

impl<V: Lanes> Cached<V> {
    pub fn none() -> Self {
        Self { made_for: f64::NAN, vectors: Vec::new() }
    }

    #[inline(always)]
    pub fn at(&self, spot: &Spot) -> Vec3<V> {
        if self.vectors.is_empty() { Vec3::zeroed() } else { self.vectors[spot.tile][spot.vector] }
    }
}

impl<V: Lanes> GridEngine<V> {
    /// Brings the stirring up to date, and finds its mean over the mass.
    pub(super) fn stir(&mut self) {
        let (method, mesh, beat) = (&self.method, &self.tiling.mesh, beats_at(&self.method, self.clock.time) as u32);
        let is_stale = std::mem::replace(&mut self.stirring.made_for, beat.into()) != f64::from(beat);
        let pattern = if is_stale { pattern_at(method, beat) } else { Vec::new() };
        let modes: Vec<Mode<V>> = pattern.iter().map(|mode| mode.map(&mut |value| V::of(*value))).collect();
        self.stirring.vectors.resize_with(self.cells.len(), Vec::new);
        let total = merged(self.tiling.map::<V, _, _>(
            &mut self.stirring.vectors,
            #[inline(always)]
            |tile, accelerations| {
                accelerations.resize(tile.vectors::<V>(), Vec3::zeroed());
                tile.reduce(
                    mesh,
                    #[inline(always)]
                    |spot, x| {
                        let mut acceleration = if is_stale { Vec3::zeroed() } else { accelerations[spot.vector] };
                        for mode in &modes {
                            acceleration += stirring_force(method, mode, x);
                        }
                        accelerations[spot.vector] = acceleration;
                        let rho = self.cells[spot.tile][spot.vector].rho;
                        Stirring { force: acceleration * rho, mass: rho }
                    },
                )
            },
        ));
        self.mean_stirring = mean_stirring(&total);
    }

    /// Forces are those of the step's middle. A flow is too, until the step `has_ended`.
    pub(super) fn push(&mut self, has_ended: bool) {
        let (method, mesh, half) = (self.method, &self.tiling.mesh, 0.5 * self.clock.dt);
        let time = self.clock.time - if has_ended && method.drive == Drive::Flow { 0.0 } else { half };
        let time = if self.drive.is_steady() { 0.0 } else { time };
        if method.drive != Drive::None && self.driving.made_for != time {
            let vectors = self.tiling.fill::<V, _>(&|places| {
                in_lanes(|lane| Vec3::<f64>::of(self.drive.at(mesh.centre(places[lane]), time)))
            });
            self.driving = Cached { made_for: time, vectors };
        }
        if method.leans_on_walls() && self.leaning.made_for != time {
            let lean_at = |place| {
                let (sides, x) = (mesh.wall_sides(place), mesh.centre(place));
                let drive = if sides == DVec3::ZERO { DVec3::ZERO } else { self.drive.at(x, time) };
                let force = outer_force::<f64>(&method, Vec3::of(x), Vec3::of(drive));
                lean_of(force, Vec3::of(mesh.width), Vec3::of(sides))
            };
            let vectors = self.tiling.fill::<V, _>(&|places| in_lanes(|lane| lean_at(places[lane])));
            self.leaning = Cached { made_for: time, vectors };
        }
        let (driving, stirring, mean) = (&self.driving, &self.stirring, DVec3::from(self.mean_stirring));
        let total = merged(self.tiling.map::<V, _, _>(
            &mut self.cells,
            #[inline(always)]
            |tile, cells| {
                let (dt, mean) = (V::of(half), Vec3::of(mean));
                tile.reduce(
                    mesh,
                    #[inline(always)]
                    |spot, x| push(&method, &mut cells[spot.vector], x, driving.at(spot), stirring.at(spot) - mean, dt),
                )
            },
        ));
        self.clock.work += total.work * mesh.volume;
    }
}
