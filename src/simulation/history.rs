//! The record of a run's energies and errors.

use glam::DVec3;

use crate::engine::Sample;

pub const COLUMNS: [&str; 24] = [
    "t",
    "kinetic",
    "magnetic",
    "thermal",
    "psi_energy",
    "total",
    "momentum",
    "divb_mean",
    "divb_max",
    "error_mean",
    "error_max",
    "divb_symmetric_mean",
    "divb_symmetric_max",
    "divv_mean",
    "divv_max",
    "rho_min",
    "rho_max",
    "potential",
    "psi_lost",
    "iterations",
    "total_iterations",
    "capped_steps",
    "dt",
    "step",
];

/// One value for each of [`COLUMNS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row(pub [f64; COLUMNS.len()]);

impl Row {
    pub fn of(sample: &Sample, particles: usize) -> Self {
        let Sample { clock, energy, motion, divergence } = sample;
        let [kinetic, magnetic, thermal, psi] = energy.sum;
        let [x, y, z, potential] = motion.sum;
        let [divb_mean, symmetric_mean, error_mean, divv_mean] = divergence.sum.map(|sum| sum / particles as f64);
        let [divb_max, symmetric_max, error_max, divv_max] = divergence.max;
        Self([
            clock.time,
            kinetic,
            magnetic,
            thermal,
            psi,
            kinetic + magnetic + thermal + psi + potential,
            DVec3::new(x, y, z).length(),
            divb_mean,
            divb_max,
            error_mean,
            error_max,
            symmetric_mean,
            symmetric_max,
            divv_mean,
            divv_max,
            1.0 / energy.max[1],
            energy.max[0],
            potential,
            clock.lost,
            clock.iterations.into(),
            clock.total_iterations.into(),
            clock.capped_steps.into(),
            clock.stable_dt,
            clock.step.into(),
        ])
    }

    pub fn get(&self, column: &str) -> Option<f64> {
        COLUMNS.iter().position(|name| *name == column).map(|index| self.0[index])
    }

    pub fn step(&self) -> u32 {
        self.0[COLUMNS.len() - 1] as u32
    }
}

/// A run's energies and errors against time, from its start to where it stands.
#[derive(Clone, Default)]
pub struct History {
    pub(crate) rows: Vec<Row>,
}

#[cfg(not(target_arch = "wasm32"))]
impl History {
    /// One column, by the name that it has in a history file.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        self.rows.iter().map(|row| row.get(name)).collect()
    }
}
