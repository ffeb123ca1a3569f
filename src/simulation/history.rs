//! The record of a run's energies and errors.

use crate::case::units::Written;
use crate::engine::Sample;

/// Declares each column once, with its value.
macro_rules! columns {
    (|$clock:ident, $totals:ident| $($name:ident = $value:expr,)+) => {
        pub const COLUMNS: [&str; [$(stringify!($name)),+].len()] = [$(stringify!($name)),+];

        impl Row {
            pub fn of(Sample { clock: $clock, totals: $totals }: &Sample) -> Self {
                Self([$(f64::from($value)),+])
            }
        }
    };
}

columns! {
    |clock, totals|
    t = clock.time,
    kinetic = totals.kinetic,
    magnetic = totals.magnetic,
    thermal = totals.thermal,
    psi_energy = totals.psi,
    total = totals.kinetic + totals.magnetic + totals.thermal + totals.psi + (totals.potential - clock.work),
    momentum = totals.momentum.length(),
    divb_mean = totals.div_b / totals.particles.max(1.0),
    divb_max = totals.largest_div_b,
    error_mean = totals.error / totals.particles.max(1.0),
    error_max = totals.largest_error,
    divb_symmetric_mean = totals.div_b_symmetric / totals.particles.max(1.0),
    divb_symmetric_max = totals.largest_div_b_symmetric,
    divv_mean = totals.div_v / totals.particles.max(1.0),
    divv_max = totals.largest_div_v,
    rho_min = 1.0 / totals.inverse_rho.max(f64::MIN_POSITIVE),
    rho_max = totals.rho,
    // Whatever gives the problem's acceleration has lost what the gas has gained.
    potential = totals.potential - clock.work,
    psi_lost = clock.lost,
    iterations = clock.iterations,
    total_iterations = clock.total_iterations,
    capped_steps = clock.capped_steps,
    dt = clock.stable_dt,
    step = clock.step,
    substeps = clock.leaps.max(1),
    mach = (totals.mach_squared / totals.gas_mass.max(f64::MIN_POSITIVE)).sqrt(),
    alpha_b_mean = totals.alpha_b / totals.particles.max(1.0),
    mass = totals.gas_mass + totals.sink_mass,
    angular_momentum = totals.angular_momentum.length(),
    sinks = totals.sinks,
    sink_mass = totals.sink_mass,
    work = clock.work,
    sink_energy = clock.sink_energy,
}

/// One value for each of [`COLUMNS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row(pub [f64; COLUMNS.len()]);

impl Row {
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
