//! The particles at one time, ready to be drawn, measured or written.

use glam::DVec3;
use xxhash_rust::xxh64::Xxh64;

use crate::engine::{Clock, Domain, Download};
use crate::physics::quantity::{Largest, Quantity, value_of};
use crate::physics::{Choice, Method, Particle, Record, Scratch, Vec3};

/// The particles of a run at one time, in order of their lasting numbers.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) time: f64,
    pub(crate) method: Method,
    pub(crate) domain: Domain,
    pub(crate) largest: Largest,
    pub(crate) particles: Vec<Particle<f64>>,
    pub(crate) scratch: Vec<Scratch<f64>>,
}

impl Snapshot {
    pub(crate) fn new(download: Download, clock: &Clock, method: Method, domain: Domain) -> Self {
        let Download { mut particles, mut scratch } = download;
        for place in 0..particles.len() {
            // Each swap puts one particle in its own place for good.
            while particles[place].id as usize != place {
                let own = particles[place].id as usize;
                particles.swap(place, own);
                scratch.swap(place, own);
            }
        }
        particles.iter_mut().for_each(|particle| particle.x = Vec3::of(domain.wrap(particle.x.into())));
        let largest = Largest { speed: clock.largest_speed, field: clock.largest_field };
        Self { time: clock.time, method, domain, largest, particles, scratch }
    }

    /// One value for each particle: `x`, `y`, `z`, `m`, or any value of the `show` key.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let each = |pick: fn(&Particle<f64>) -> f64| Some(self.particles.iter().map(pick).collect());
        match name {
            "x" => each(|particle| particle.x.x),
            "y" => each(|particle| particle.x.y),
            "z" => each(|particle| particle.x.z),
            "m" => each(|particle| particle.m),
            name => Quantity::named(name).map(|quantity| self.values(quantity)),
        }
    }

    pub(crate) fn known_column(&self, name: &str) -> Vec<f64> {
        self.column(name).expect("writers ask only for columns that exist")
    }

    pub(crate) fn values(&self, quantity: Quantity) -> Vec<f64> {
        let value = |(particle, scratch)| value_of(&self.method, quantity, particle, scratch, self.largest);
        self.particles.iter().zip(&self.scratch).map(value).collect()
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = DVec3> {
        self.particles.iter().map(|particle| particle.x.into())
    }

    /// A hash of the time and of every number of every particle.
    pub(crate) fn fingerprint(&self) -> String {
        let mut hash = Xxh64::new(0);
        hash.update(&self.time.to_le_bytes());
        for particle in &self.particles {
            // Adding zero turns −0 into +0.
            particle.for_each(&mut |value| hash.update(&(value + 0.0).to_le_bytes()));
        }
        format!("{:016x}", hash.digest())
    }
}
