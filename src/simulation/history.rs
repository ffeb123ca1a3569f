//! The record of a run's energies and errors.

use crate::case::units::Written;
use crate::engine::Sample;

pub const COLUMNS: [&str; 33] = [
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
    "substeps",
    "mach",
    "alpha_b_mean",
    "mass",
    "angular_momentum",
    "sinks",
    "sink_mass",
    "work",
    "sink_energy",
];

/// One value for each of [`COLUMNS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row(pub [f64; COLUMNS.len()]);

impl Row {
    pub fn of(sample: &Sample) -> Self {
        let Sample { clock, energy, motion, spin, census, divergence } = sample;
        let [particles, gas_mass, mach_squared, alpha_b] = census.sum;
        let [particles, gas_mass] = [particles.max(1.0), gas_mass.max(f64::MIN_POSITIVE)];
        let [kinetic, magnetic, thermal, psi] = energy.sum;
        // Whatever gives the problem's acceleration has lost what the gas has gained.
        let potential = motion.sum[3] - clock.work;
        let [divb_mean, symmetric_mean, error_mean, divv_mean] = divergence.sum.map(|sum| sum / particles);
        let [divb_max, symmetric_max, error_max, divv_max] = divergence.max;
        Self([
            clock.time,
            kinetic,
            magnetic,
            thermal,
            psi,
            kinetic + magnetic + thermal + psi + potential,
            motion.vector().length(),
            divb_mean,
            divb_max,
            error_mean,
            error_max,
            symmetric_mean,
            symmetric_max,
            divv_mean,
            divv_max,
            1.0 / energy.max[1].max(f64::MIN_POSITIVE),
            energy.max[0],
            potential,
            clock.lost,
            clock.iterations.into(),
            clock.total_iterations.into(),
            clock.capped_steps.into(),
            clock.stable_dt,
            clock.step.into(),
            clock.leaps.max(1).into(),
            (mach_squared / gas_mass).sqrt(),
            alpha_b / particles,
            gas_mass + spin.sum[3],
            spin.vector().length(),
            spin.max[0],
            spin.sum[3],
            clock.work,
            clock.sink_energy,
        ])
    }

    pub fn get(&self, column: &str) -> Option<f64> {
        COLUMNS.iter().position(|name| *name == column).map(|index| self.0[index])
    }

    /// The row in the units that a history file has.
    pub fn written(&self, written: Written) -> Self {
        Self(std::array::from_fn(|index| self.0[index] * written.history(COLUMNS[index])))
    }

    pub fn step(&self) -> u32 {
        self.get("step").unwrap_or_default() as u32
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
