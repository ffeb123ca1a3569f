//! The particles at one time, ready to be drawn, measured or written.

use glam::DVec3;
use xxhash_rust::xxh64::{Xxh64, xxh64};

use crate::case::units::{Units, Written};
use crate::engine::{Domain, Download};
use crate::physics::cell::Cell;
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::quantity::{Largest, Quantity, value_of};
use crate::physics::time_step::{own_speed, wave_rate};
use crate::physics::volumes::{OVERWEIGHT, have_equal_masses};
use crate::physics::{Choice, CleaningSpeed, Method, Particle, Record, Scratch, Sink, Vec3};

/// The particles of a run at one time, in order of their lasting numbers, less any that sinks have taken.
/// A grid's cells count as particles at their centres.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) time: f64,
    pub(crate) method: Method,
    pub(crate) domain: Domain,
    pub(crate) units: Option<Units>,
    pub(crate) largest: Largest<f64>,
    /// These two are empty for a grid, which has `cells`. [`Self::each`] serves for both.
    pub(crate) particles: Vec<Particle<f64>>,
    pub(crate) scratch: Vec<Scratch<f64>>,
    pub(crate) sinks: Vec<Sink<f64>>,
    pub(crate) cells: Vec<Cell<f64>>,
}

impl Snapshot {
    /// In the engine's order, which is all that a picture needs.
    pub(crate) fn new(download: Download, method: Method, domain: Domain, units: Option<Units>) -> Self {
        let Download { mut particles, mut scratch, mut sinks, cells, clock } = download;
        if !sinks.is_empty() {
            let mut are_alive = particles.iter().map(Particle::is_alive);
            scratch.retain(|_| are_alive.next() == Some(true));
            particles.retain(Particle::is_alive);
        }
        for particle in &mut particles {
            let x = particle.x + std::mem::replace(&mut particle.remainder, Vec3::zeroed());
            particle.x = Vec3::of(domain.wrap(x.into()));
        }
        sinks
            .iter_mut()
            .filter(|_| method.periodic_gravity)
            .for_each(|sink| sink.x = Vec3::of(domain.wrap(sink.x.into())));
        let largest = Largest { speed: clock.largest_speed, field: clock.largest_field };
        Self { time: clock.time, method, domain, units, largest, particles, scratch, sinks, cells }
    }

    pub(crate) fn count(&self) -> usize {
        self.particles.len() + self.cells.len()
    }

    /// Each particle, or each cell as one. A particle has four times a cell's size, so those are never all made at once.
    pub(crate) fn each(&self) -> impl Iterator<Item = Particle<f64>> + Clone {
        (0..self.count()).map(|index| match &self.domain.mesh {
            Some(mesh) => mesh.particle(&self.method, &self.cells[index], index),
            None => self.particles[index],
        })
    }

    pub(crate) fn in_order(mut self) -> Self {
        let mut places = vec![0; self.particles.iter().map(|particle| particle.id as usize + 1).max().unwrap_or(0)];
        self.particles.iter().for_each(|particle| places[particle.id as usize] = 1);
        places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        for place in 0..self.particles.len() {
            // Each swap puts one particle in its own place for good.
            while places[self.particles[place].id as usize] != place {
                let own = places[self.particles[place].id as usize];
                self.particles.swap(place, own);
                self.scratch.swap(place, own);
            }
        }
        self
    }

    /// One value for each particle: `x`, `y`, `z`, `m`, or any value of the `show` key.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let each = |pick: fn(&Particle<f64>) -> f64| Some(self.each().map(|particle| pick(&particle)).collect());
        match name {
            "x" => each(|particle| particle.x.x),
            "y" => each(|particle| particle.x.y),
            "z" => each(|particle| particle.x.z),
            "m" => each(|particle| particle.m),
            OVERWEIGHT => each(|particle| particle.overweight),
            UNRESOLVED if self.has_unresolved() => {
                Some(self.cells.iter().map(|cell| cell.unresolved / cell.rho).collect())
            }
            name => Quantity::named(name).map(|quantity| self.values(quantity)),
        }
    }

    pub(crate) fn known_column(&self, name: &str) -> Vec<f64> {
        self.column(name).expect("writers ask only for columns that exist")
    }

    pub(crate) fn written(&self) -> Written<'_> {
        Written::of(&self.units)
    }

    /// A column in the units that tables have.
    pub(crate) fn written_column(&self, name: &str) -> Vec<f64> {
        let factor = self.written().column(name);
        self.known_column(name).into_iter().map(|value| value * factor).collect()
    }

    pub(crate) fn values(&self, quantity: Quantity) -> Vec<f64> {
        let scratch = |index: usize| match &self.domain.mesh {
            Some(mesh) if quantity.is_measured(&self.method) => mesh.scratch(&self.method, &self.cells, index),
            Some(_) => Scratch::zeroed(),
            None => self.scratch[index],
        };
        let value = |(index, particle)| value_of(&self.method, quantity, &particle, &scratch(index), self.largest);
        self.each().enumerate().map(value).collect()
    }

    /// Where a particle lies, for a message.
    pub(crate) fn place_of(&self, particle: &Particle<f64>) -> String {
        self.written().say_place(particle.x.into(), self.method.dimensions)
    }

    /// A particle's number, as tables count. A cell is known by its place.
    pub(crate) fn particle_number(&self, gas: &Particle<f64>) -> Option<f64> {
        self.domain.mesh.is_none().then_some(gas.id + 1.0)
    }

    /// The speed of the fastest signal. Through a cell, the flow's own counts too.
    pub(crate) fn signal_speed(&self, gas: &Particle<f64>) -> f64 {
        own_speed(&self.method, gas) + self.domain.mesh.map_or(0.0, |_| gas.v.length())
    }

    /// 1/Δt for the waves of this gas alone.
    pub(crate) fn wave_rate(&self, gas: &Particle<f64>) -> f64 {
        let inverse_h = self.domain.mesh.map_or(gas.h.recip(), |mesh| mesh.inverse.element_sum());
        wave_rate(&self.method, self.signal_speed(gas), inverse_h)
    }

    /// Whether the fastest signal anywhere must be followed where h is least. Cells are all of one size.
    pub(crate) fn shares_signal_speed(&self) -> bool {
        self.domain.mesh.is_none() && self.method.cleaning_speed == CleaningSpeed::Global
    }

    pub(crate) fn has_unresolved(&self) -> bool {
        self.cells.iter().any(|cell| cell.unresolved != 0.0)
    }

    /// Whether a file must say what weights its particles have, lest others be chosen for them.
    pub(crate) fn needs_weights(&self) -> bool {
        self.method.has_matrix() && !have_equal_masses(&self.particles)
    }

    pub(crate) fn has_dye(&self) -> bool {
        self.method.dye || self.each().any(|particle| particle.dye != 0.0)
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = DVec3> {
        self.each().map(|particle| particle.x.into())
    }

    /// A hash of the time and of every number of every particle, sink and cell.
    pub(crate) fn fingerprint(&self) -> String {
        let parts = [self.time.to_bits(), hash_of(&self.particles), hash_of(&self.sinks), hash_of(&self.cells)];
        format!("{:016x}", xxh64(parts.map(u64::to_le_bytes).as_flattened(), 0))
    }
}

/// A field that is zero throughout is left out, so that a new one changes the hash of no run that has no use for it.
pub fn hash_of<T: Record<f64>>(records: &[T]) -> u64 {
    let mut hash = Xxh64::new(0);
    let mut is_used = vec![false; T::LEN];
    for record in records {
        let mut flags = is_used.iter_mut();
        record.for_each(&mut |value| flags.next().into_iter().for_each(|flag| *flag |= *value != 0.0));
    }
    T::paths().iter().zip(&is_used).filter(|(_, is_used)| **is_used).for_each(|(name, _)| hash.update(name.as_bytes()));
    for record in records {
        let mut flags = is_used.iter();
        // Adding zero turns −0 into +0.
        record.for_each(&mut |value| {
            if flags.next() == Some(&true) {
                hash.update(&(value + 0.0).to_le_bytes());
            }
        });
    }
    hash.digest()
}

/// Zero if there are no values.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
