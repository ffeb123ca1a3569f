//! Particles as a file gave them: whichever columns it had, not yet trusted.

use std::collections::{BTreeMap, HashSet};

use glam::DVec3;

use crate::Error;
use crate::case::lattice::check_enough;
use crate::case::units::Units;
use crate::cpu::order::{Placed, arrange};
use crate::physics::density::ETA;
use crate::physics::{Particle, Record, Sink, Vec3};

/// Particles from whose extent a first h is guessed.
const GUESS_GROUP: usize = 32;
/// A file's h is used as the first guess if it is within this factor of ours.
const TRUSTED_H: f64 = 2.5;
const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Default)]
pub struct Dataset {
    pub columns: BTreeMap<&'static str, Vec<f64>>,
    pub time: Option<f64>,
    pub gamma: Option<f64>,
    /// Of an isothermal gas.
    pub sound_speed: Option<f64>,
    pub units: Option<Units>,
    pub sinks: Vec<Sink<f64>>,
    pub sink_radius: f64,
    /// The ends of each axis that is known to be periodic.
    pub periodic: [Option<[f64; 2]>; 3],
    /// The same for those that end in walls.
    pub walls: [Option<[f64; 2]>; 3],
    /// Whether the other axes are known to be free.
    pub knows_box: bool,
    /// The case that wrote the file, if we did.
    pub link: Option<String>,
    /// What the reader should be told was assumed or left out.
    pub notices: Vec<String>,
    /// Why the run cannot be continued.
    pub view_only: Option<String>,
}

impl Dataset {
    pub fn len(&self) -> usize {
        self.columns.get("x").map_or(0, Vec::len)
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.contains_key(column)
    }

    pub fn dimensions(&self) -> usize {
        AXES.iter().take_while(|axis| self.has(axis)).count()
    }

    pub fn select(&mut self, rows: &[usize]) {
        self.columns.values_mut().for_each(|column| *column = rows.iter().map(|row| column[*row]).collect());
    }

    fn keep(&mut self, rows: &[usize], others: &str) {
        if rows.len() < self.len() {
            self.notices.push(format!("{} {others} are left out.", self.len() - rows.len()));
            self.select(rows);
        }
    }

    pub fn drop_rows(&mut self, column: &str, unwanted: impl Fn(f64) -> bool, what: &str) {
        if let Some(values) = self.columns.get(column) {
            self.keep(&(0..values.len()).filter(|row| !unwanted(values[*row])).collect::<Vec<_>>(), what);
        }
    }

    pub fn extent(&self, axis: usize) -> [f64; 2] {
        self.columns[AXES[axis]].iter().fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(*x), high.max(*x)])
    }

    /// Refuses what cannot be right, and removes what says nothing.
    pub fn tidy(&mut self) -> Result<(), Error> {
        if !self.has("x") || (self.has("z") && !self.has("y")) {
            return Err(Error::file("positions need x, or x and y, or x, y and z"));
        }
        for (name, values) in &self.columns {
            let is_bad = |value: &f64| {
                !(-1e30..1e30).contains(value)
                    || (*name == "m" && *value <= 0.0)
                    || (["u", "p"].contains(name) && *value < 0.0)
            };
            if let Some(row) = values.iter().position(is_bad) {
                return Err(Error::file(format!(
                    "particle {} has {name} = {:e}, which cannot be used",
                    row + 1,
                    values[row]
                )));
            }
        }
        let mut seen = HashSet::new();
        let first_of_each = (0..self.len())
            .filter(|row| seen.insert(self.columns.values().map(|column| column[*row].to_bits()).collect::<Vec<_>>()));
        self.keep(&first_of_each.collect::<Vec<_>>(), "duplicate rows");
        check_enough(self.len())?;
        for axis in (0..self.dimensions()).rev() {
            let [low, high] = self.extent(axis);
            if low == high && axis > 0 && axis + 1 == self.dimensions() {
                self.columns.remove(AXES[axis]);
                self.notices
                    .push(format!("Every {} is the same, so the particles are taken to be in {axis}D.", AXES[axis]));
            } else if low == high {
                return Err(Error::file(format!("every particle has the same {}", AXES[axis])));
            }
        }
        for name in ["h", "rho"] {
            if self.columns.get(name).is_some_and(|values| values.iter().any(|value| *value <= 0.0)) {
                self.columns.remove(name);
                self.notices.push(format!("The file's {name} is not always above zero, so it was worked out afresh."));
            }
        }
        Ok(())
    }

    /// `volume` is the box's, from which masses are guessed if nothing gives them.
    fn masses(&mut self, volume: f64) -> Vec<f64> {
        let dimensions = self.dimensions() as f64;
        match (self.columns.get("m"), self.columns.get("h"), self.columns.get("rho")) {
            (Some(masses), ..) => masses.clone(),
            (None, Some(h), Some(rho)) => {
                h.iter().zip(rho).map(|(h, rho)| rho * libm::pow(h / ETA, dimensions)).collect()
            }
            (None, _, rho) => {
                let mass = volume / rho.map_or(self.len() as f64, |rho| rho.iter().map(|rho| rho.recip()).sum());
                self.notices.push("The file gives no masses, so equal ones were assumed.".into());
                self.view_only.get_or_insert("it gives no masses".into());
                vec![mass; self.len()]
            }
        }
    }

    /// Particles with a safe first guess at h. One that is far too large would make every particle
    /// every other's neighbour.
    pub fn particles(&mut self, volume: f64) -> Vec<Particle<f64>> {
        let masses = self.masses(volume);
        let value = |name: &str, row: usize| self.columns.get(name).map(|column| column[row]);
        let vector =
            |names: [&str; 3], row| Vec3::of(DVec3::from(names.map(|name| value(name, row).unwrap_or_default())));
        let particle = |(row, m): (usize, f64)| Particle {
            x: vector(AXES, row),
            v: vector(["vx", "vy", "vz"], row),
            b: vector(["bx", "by", "bz"], row),
            m,
            h: value("h", row).unwrap_or_default(),
            rho: value("rho", row).unwrap_or(1.0),
            omega: 1.0,
            u: value("u", row).unwrap_or_default(),
            chi: value("chi", row).unwrap_or_default(),
            alpha: value("alpha", row).unwrap_or_default(),
            free: value("free", row).unwrap_or(1.0),
            id: row as f64,
            dye: value("dye", row).unwrap_or_default(),
            ..Particle::zeroed()
        };
        let mut particles: Vec<_> = masses.into_iter().enumerate().map(particle).collect();
        let mut order: Vec<_> =
            particles.iter().enumerate().map(|(index, particle)| Placed { x: particle.x.into(), index }).collect();
        arrange(&mut order);
        let across = |count: usize| libm::pow(count as f64, 1.0 / self.dimensions() as f64);
        let overall = ETA * libm::pow(volume, 1.0 / self.dimensions() as f64) / across(particles.len());
        for group in order.chunks(GUESS_GROUP) {
            let (low, high) = group
                .iter()
                .fold((DVec3::MAX, DVec3::MIN), |(low, high), placed| (low.min(placed.x), high.max(placed.x)));
            let guess = Some(ETA * (high - low).max_element() / across(group.len()))
                .filter(|guess| *guess > 0.0)
                .unwrap_or(overall);
            for placed in group {
                let h = &mut particles[placed.index].h;
                if !(guess / TRUSTED_H..guess * TRUSTED_H).contains(h) {
                    *h = guess.min(overall);
                }
            }
        }
        particles
    }
}
