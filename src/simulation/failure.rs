//! When a run counts as having gone wrong, and how that is put into words.

use super::State;
use super::backend::Backend;
use crate::Error;
use crate::case::Case;
use crate::engine::{Clock, Halt};
use crate::physics::time_step::step_tally;
use crate::physics::{Cleaning, Drive, Particle, Record, Scratch, Tally};
use crate::snapshot::Snapshot;

/// A closed system whose energy has grown by this factor is blowing up.
const ENERGY_GROWTH: f64 = 2.0;
/// A time step this much shorter than the first will not get anywhere.
const STEP_COLLAPSE: f64 = 1e-4;
/// Under gravity it rightly shrinks by as much as the gas does.
const STEP_COLLAPSE_WITH_GRAVITY: f64 = 1e-6;

/// Gives the clock its wave speed and time step for this state, and the limits that stop a run.
pub fn set_limits(case: &Case, State { particles, cells, clock, .. }: &mut State) {
    let diffusivity = case.method.constants.ohmic.max(case.method.constants.shear_viscosity);
    let tally_of = |particle: &Particle<f64>| {
        // Signal speeds are not known yet. The flow's own speed stands in, for a gas too cold to have sound.
        let signal = particle.v.length() + diffusivity / particle.h;
        step_tally(&case.method, particle, &Scratch { signal, ..Scratch::zeroed() })
    };
    *clock = Clock { halt: Halt::Running, energy_limit: Clock::default().energy_limit, shortest_dt: 0.0, ..*clock };
    let (method, mesh) = (&case.method, case.domain.mesh.as_ref());
    let of_cells = cells.iter().filter_map(|cell| Some(mesh?.tally(method, cell)));
    clock.end_step(method, particles.iter().map(tally_of).chain(of_cells).fold(Tally::nothing(), Tally::merge), 0.0);
    let is_driven = method.has_body_force() || method.drive != Drive::None;
    let is_fed =
        particles.iter().any(|particle| particle.free != 1.0) || mesh.is_some_and(|mesh| mesh.open_axes().count() > 0);
    if method.has_heat() && !is_driven && !is_fed && clock.energy > 0.0 {
        clock.energy_limit = ENERGY_GROWTH * clock.energy;
    }
    // A cold gas at rest has no time step of its own to compare with, until something pulls on it.
    let densest = particles.iter().map(|particle| particle.rho).fold(0.0, f64::max);
    let first_dt = clock.finest_dt.min(if method.gravity { densest.sqrt().recip() } else { f64::MAX });
    if method.drive != Drive::None && !method.gravity {
        // A drive may soon have it moving far faster than sound.
        clock.shortest_dt = first_dt.min(case.t_end()) * STEP_COLLAPSE_WITH_GRAVITY;
    } else if clock.largest_speed > 0.0 || method.gravity {
        clock.shortest_dt = first_dt * if method.gravity { STEP_COLLAPSE_WITH_GRAVITY } else { STEP_COLLAPSE };
    }
}

fn cause(halt: Halt) -> &'static str {
    match halt {
        Halt::KernelTooWide => {
            "a particle's kernel spans more than three boxes, so the box needs more particles across it"
        }
        Halt::NoSmoothingLength => {
            "no smoothing length fits some particle, as happens when several lie in one place or all are far apart"
        }
        Halt::NegativeHeat => "a particle's thermal energy fell below zero",
        Halt::EnergyGrew => "the total energy has doubled, though nothing feeds it",
        Halt::StepCollapsed => "the time step has collapsed, and the run would get nowhere",
        Halt::OutOfRange | Halt::Running | Halt::Arrived | Halt::Met | Halt::ListFull => {
            "the gas's values grew beyond the range of numbers somewhere"
        }
    }
}

pub fn cannot_start(halt: Halt) -> Error {
    Error::Input(format!("this case cannot start: {}", cause(halt)))
}

/// The particles have been made in double precision by now, so single precision may be all that fails them.
pub fn cannot_start_on(backend: &Backend, halt: Halt) -> Error {
    let may_be_rounding = !backend.is_double() && matches!(halt, Halt::OutOfRange | Halt::NoSmoothingLength);
    let hint = if may_be_rounding { ". precision=64 has more digits and a wider range" } else { "" };
    Error::Input(format!("{}{hint}", cannot_start(halt)))
}

/// The particle whose heat has run out, in the state that halted a run.
pub fn coldest(snapshot: &Snapshot) -> Option<String> {
    let coldest = snapshot.particles.iter().min_by(|a, b| a.u.total_cmp(&b.u))?;
    Some(format!(
        "the thermal energy of particle {}, at {}, fell below zero",
        coldest.id + 1.0,
        snapshot.place_of(coldest)
    ))
}

/// `detail` takes the place of the halt's general cause.
pub fn unstable(case: &Case, halt: Halt, detail: Option<String>, time: f64) -> Error {
    let hint = match case.method.cleaning {
        Cleaning::Unconstrained => ". Unconstrained cleaning makes energy wherever particles are unevenly spaced",
        Cleaning::None if case.method.is_grid() => ". A grid needs cleaning wherever it has a field",
        _ if case.method.constants.courant > 0.4 => ". A lower courant may help",
        _ => "",
    };
    Error::Unstable { time: case.written().time(time), reason: detail.unwrap_or(cause(halt).into()) + hint }
}
