//! The record of a run's energies and errors.

use crate::case::units::{Measure, Unit, Written};
use crate::engine::Sample;
use crate::physics::quantity::Quantity;

/// Declares each column once, with its value and any unit.
macro_rules! columns {
    (|$clock:ident, $totals:ident, $written:ident| $($name:ident = $value:expr $(=> $unit:expr)?,)+) => {
        pub const COLUMNS: [&str; [$(stringify!($name)),+].len()] = [$(stringify!($name)),+];

        pub fn units($written: Written) -> [Unit; COLUMNS.len()] {
            [$(None$(.or(Some($unit)))?.unwrap_or_else(Unit::none)),+]
        }

        impl Row {
            pub fn of(Sample { clock: $clock, totals: $totals }: &Sample) -> Self {
                Self([$(f64::from($value)),+])
            }
        }
    };
}

columns! {
    |clock, totals, written|
    t = clock.time => written.unit(Measure::Time),
    kinetic = totals.kinetic => written.energy(),
    magnetic = totals.magnetic => written.energy(),
    thermal = totals.thermal => written.energy(),
    psi_energy = totals.psi => written.energy(),
    total = totals.kinetic + totals.magnetic + totals.thermal + totals.psi + (totals.potential - clock.work)
        => written.energy(),
    momentum = totals.momentum.length() => written.momentum(),
    divb_mean = totals.div_b / totals.particles.max(1.0) => written.unit_of(Quantity::DivB),
    divb_max = totals.largest_div_b => written.unit_of(Quantity::DivB),
    error_mean = totals.error / totals.particles.max(1.0),
    error_max = totals.largest_error,
    divb_symmetric_mean = totals.div_b_symmetric / totals.particles.max(1.0) => written.unit_of(Quantity::DivB),
    divb_symmetric_max = totals.largest_div_b_symmetric => written.unit_of(Quantity::DivB),
    divv_mean = totals.div_v / totals.particles.max(1.0) => written.unit_of(Quantity::DivV),
    divv_max = totals.largest_div_v => written.unit_of(Quantity::DivV),
    rho_min = 1.0 / totals.inverse_rho.max(f64::MIN_POSITIVE) => written.unit(Measure::Density),
    rho_max = totals.rho => written.unit(Measure::Density),
    // Whatever gives the problem's acceleration has lost what the gas has gained.
    potential = totals.potential - clock.work => written.energy(),
    psi_lost = clock.lost => written.energy(),
    iterations = clock.iterations,
    total_iterations = clock.total_iterations,
    capped_steps = clock.capped_steps,
    dt = clock.stable_dt => written.unit(Measure::Time),
    step = clock.step,
    substeps = clock.substeps.max(1),
    mach = (totals.mach_squared / totals.gas_mass.max(f64::MIN_POSITIVE)).sqrt(),
    alpha_b_mean = totals.alpha_b / totals.particles.max(1.0),
    mass = totals.gas_mass + totals.sink_mass => written.unit(Measure::Mass),
    angular_momentum = totals.angular_momentum.length() => written.angular_momentum(),
    sinks = totals.sinks,
    sink_mass = totals.sink_mass => written.unit(Measure::Mass),
    work = clock.work => written.energy(),
    sink_energy = clock.sink_energy => written.energy(),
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
        let units = units(written);
        Self(std::array::from_fn(|index| self.0[index] * units[index].factor))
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

impl History {
    /// One column, by the name that it has in a history file.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        self.rows.iter().map(|row| row.get(name)).collect()
    }
}
