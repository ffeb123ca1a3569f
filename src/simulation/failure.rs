//! When a run counts as having gone wrong, and how that is put into words.

use super::State;
use super::backend::Backend;
use crate::Error;
use crate::case::Case;
use crate::engine::{Clock, Halt};
use crate::physics::Cleaning;
use crate::snapshot::Snapshot;

/// A closed system whose energy has grown by this factor is blowing up.
const ENERGY_GROWTH: f64 = 2.0;
/// A time step this much shorter than the first will not get anywhere.
const STEP_COLLAPSE: f64 = 1e-4;
/// It rightly shrinks further under gravity or a drive, and in an isothermal shock, which squeezes by the square of its
/// Mach number.
const STEP_COLLAPSE_IF_SQUEEZED: f64 = 1e-6;
/// In one dimension h takes all of that squeezing.
const STEP_COLLAPSE_IF_ISOTHERMAL_IN_1D: f64 = 1e-9;

/// Gives the clock its wave speed and time step for this state, and the limits that stop a run.
pub fn set_limits(case: &Case, state: &mut State) {
    let (frame, given) = (state.fit.frame, &case.method);
    let method = &frame.method_in(given);
    let mut clock = frame.clock_in(given, &state.clock);
    (clock.halt, clock.energy_limit, clock.shortest_dt) = (Halt::Running, Clock::default().energy_limit, 0.0);
    clock.end_step(method, &state.step_totals(case), 0.0);
    if method.has_heat() && !method.is_forced() && !state.is_fed(case) && clock.energy > 0.0 {
        clock.energy_limit = ENERGY_GROWTH * clock.energy;
    }
    // A cold gas at rest has no time step of its own to compare with, and the frame's unit of time stands in.
    let collapse = match method.has_heat() {
        true if !method.is_forced() => STEP_COLLAPSE,
        false if method.dimensions == 1 => STEP_COLLAPSE_IF_ISOTHERMAL_IN_1D,
        _ => STEP_COLLAPSE_IF_SQUEEZED,
    };
    clock.shortest_dt = clock.finest_dt.min(1.0 / 256.0) * collapse;
    state.clock = frame.clock_out(given, &clock);
}

fn cause(halt: Halt) -> &'static str {
    match halt {
        Halt::KernelTooWide => {
            "a particle's kernel spans more than three boxes, so the box needs more particles across it"
        }
        Halt::NoSmoothingLength => {
            "no smoothing length fits some particle, as happens when several lie in one place or all are far apart"
        }
        Halt::Leak => {
            "gas is leaking through the held particles, which cannot stop so fast a flow. End the run sooner, put them further away, or for a wall that reflects give walls = [true, …] under [box]"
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
        _ if halt == Halt::Leak => "",
        Cleaning::Unconstrained => ". Unconstrained cleaning makes energy wherever particles are unevenly spaced",
        Cleaning::None if case.needs_cleaning() => ". A grid needs cleaning wherever it has a field",
        _ if case.method.constants.courant > 0.4 => ". A lower courant may help",
        _ => "",
    };
    Error::Unstable { time: case.written().time(time), reason: detail.unwrap_or(cause(halt).into()) + hint }
}
