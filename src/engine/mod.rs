//! What the simulation asks of an engine. The CPU and GPU engines know only this, and physics.

mod clock;
mod domain;
mod frame;
mod framed;
mod mesh;
pub mod passes;
pub mod waves;

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

pub use clock::{Clock, RETRIED_SHARE, Sample, Slot, TOLERANCE_MARGIN};
pub use domain::{Domain, Image, MAX_IMAGES, SEARCH_SLACK};
pub use frame::Frame;
pub use framed::Framed;
pub use mesh::{Mesh, cell_of_particle};

use crate::Error;
use crate::formula::VectorFormula;
pub use crate::physics::Halt;
use crate::physics::cell::Cell;
use crate::physics::{Method, Particle, Scratch, Sink};

/// One piece of work on every particle or cell, or on the clock. While the clock is halted, every pass
/// but `Restore`, `Aim` and `Rejoin` does nothing, so work can be queued without waiting for results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    /// Sets the time that steps may not pass, and lifts the halt from reaching the last one.
    Aim(f64),
    /// Copies the particles and the clock aside.
    Keep,
    /// Returns to the kept copy. `Refresh` must follow.
    Restore,
    /// Rebuilds the neighbour lists and all else that follows from the particles.
    Refresh,
    /// Wraps positions into the box, and reorders particles so that near ones are stored together.
    /// It reads the kept copy, so no particle may have changed since `Keep` or `Restore`.
    Sort,
    /// Starts a whole step, or halts if it would pass the target time.
    BeginStep,
    /// Starts a step that ends on the target time.
    BeginShortStep,
    /// Starts a step of no length, which evaluates rates and changes nothing else.
    BeginRest,
    /// Individual steps: gives each active particle its next step, cuts short those that must wake,
    /// and finds the next tick at which any ends. After the last it halts the clock with `Met`.
    Schedule,
    /// Individual steps: particles demand steps of their neighbours that are not much longer than theirs.
    Limit,
    /// Lifts the halt of `Met`.
    Rejoin,
    /// Cuts the next step of the run short, after it has failed at its full length.
    Shorten,
    /// The first kick, the drift and the prediction.
    Drift,
    /// The neighbour search, and the solve for h and ρ.
    Density,
    /// Gives each particle its `Gradients`, if the method has any use for them. `Refresh` and `Derivatives` do so too.
    Gradients,
    EulerField,
    /// Sets the switches of `physics::sensing`. It reads the last step's accelerations, so it comes before any new ones.
    Sense,
    /// The pull of gas and sinks on each other, and the sinks' second kick.
    Gravity,
    Stir,
    /// Derivatives, switches and the step in χ.
    Derivatives,
    /// Rates, and the second kick.
    Forces,
    /// Fits each particle's `Swirl`, for `Diffuse`.
    Swirl,
    /// Adds Ohmic diffusion and shear viscosity to the rates and the second kick.
    Diffuse,
    /// Adds likewise the field that an imposed flow brings past fixed particles.
    Advect,
    /// Adds the problem's acceleration likewise and counts its work, or imposes its flow.
    Drive,
    /// A grid: half a step of the forces from outside, before and after `Exchange`.
    PushFirst,
    PushLast,
    /// A grid: a step of the fluxes through its faces.
    Exchange,
    /// Makes a sink of the densest particle, if it qualifies.
    FormSink,
    Accrete,
    /// Starts sub-cycling or projection.
    BeginIterations(Convergence),
    /// Individual steps: activates the particles that clean in this turn of a sub-cycle. Turn `turns` ends it, and activates all.
    Turn {
        turn: u32,
        turns: u32,
    },
    /// The first half of a frozen step: advances χ.
    CleanPsi,
    /// The second half of a frozen step: advances B. It counts an iteration, unless a last `Turn` does that.
    CleanField,
    /// Prepares the projection. With a warm start it is also an iteration, along the φ of the projection before.
    Precondition,
    /// One iteration of conjugate gradients.
    Project,
    /// Measures ∇·B, and ends the iterations if they have converged or reached their cap.
    CheckConvergence,
    /// Marks gas that is leaking through held particles, for `EndStep` to halt on.
    FindLeaks,
    /// Chooses the next time step, and halts a run that has gone wrong.
    EndStep,
    /// Measures derivatives of the present state, for output.
    Measure,
    /// Logs a sample for the history. `Measure` must come first.
    Log,
}

impl Pass {
    /// Whether it has nothing to do once the clock has `settled`.
    pub fn is_iteration(self) -> bool {
        use Pass::{CheckConvergence, CleanField, CleanPsi, Precondition, Project, Turn};
        matches!(self, Turn { .. } | CleanPsi | CleanField | Precondition | Project | CheckConvergence)
    }
}

/// When an iteration ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Convergence {
    /// The mean divergence error to get below.
    pub tolerance: f64,
    pub cap: u32,
}

/// What an engine is built from. Its first pass must be `Refresh`, or `Sort` and then `Refresh`.
pub struct Start<'a> {
    pub frame: Frame,
    pub method: Method,
    pub domain: Domain,
    /// The acceleration or the flow, as `method.drive` says.
    pub drive: &'a VectorFormula,
    pub particles: &'a [Particle<f64>],
    pub sinks: &'a [Sink<f64>],
    /// A grid has these in place of particles.
    pub cells: &'a [Cell<f64>],
    pub clock: Clock,
}

/// A result on its way from an engine. It borrows nothing, so more passes can be queued meanwhile.
pub type Pending<T> = Pin<Box<dyn Future<Output = Result<T, Error>>>>;

/// Takes a result, if it has come. The CPU engine's always have.
pub fn if_ready<T>(pending: &mut Option<Pending<T>>) -> Option<Result<T, Error>> {
    let Poll::Ready(result) = pending.as_mut()?.as_mut().poll(&mut Context::from_waker(Waker::noop())) else {
        return None;
    };
    *pending = None;
    Some(result)
}

/// Samples that an engine can hold between two reports.
pub const LOG_CAPACITY: usize = 128;

/// The clock, and the samples logged since the last report.
pub struct Report {
    pub clock: Clock,
    pub samples: Vec<Sample>,
}

/// The particles in the engine's own order, or a grid's cells.
#[derive(Clone, Default)]
pub struct Download {
    pub particles: Vec<Particle<f64>>,
    pub scratch: Vec<Scratch<f64>>,
    pub sinks: Vec<Sink<f64>>,
    pub cells: Vec<Cell<f64>>,
    pub clock: Clock,
}

/// What an engine's work comes to, by counting and not by timing.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    /// Bytes held for each particle.
    pub bytes: f64,
    /// For each particle: the pairs that it sums over, and those among them that a kernel reaches.
    pub listed: f64,
    pub neighbours: f64,
    pub on_device: Option<DeviceWorkload>,
}

#[derive(Clone, Copy, Debug)]
pub struct DeviceWorkload {
    /// For each particle: the boxes and particles that its search tests.
    pub boxes: f64,
    pub candidates: f64,
    /// Since the engine started.
    pub dispatches: u64,
    pub read_backs: u64,
}

/// The seconds that a device has spent on each of its programs.
pub type Laps = std::collections::BTreeMap<&'static str, f64>;

pub trait Engine: std::any::Any {
    /// Gets ready to run these passes in this order. Any other can still be run, after a delay.
    fn prepare(&mut self, _passes: &[Pass]) -> Pending<()> {
        Box::pin(std::future::ready(Ok(())))
    }

    fn run(&mut self, pass: Pass);

    /// Starts the queued passes without waiting for them.
    fn flush(&mut self) {}

    fn report(&mut self) -> Pending<Report>;

    fn download(&mut self) -> Pending<Download>;

    /// Counts the work of the latest search. Call it between steps.
    fn workload(&mut self) -> Pending<Workload>;

    /// Has a device time its own work from now on, if it can.
    fn start_stopwatch(&mut self) {}

    fn stop_stopwatch(&mut self) -> Pending<Laps> {
        Box::pin(std::future::ready(Ok(Laps::new())))
    }

    /// The neighbours listed for each particle.
    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<Image>>;

    /// Makes room after [`Halt::ListFull`]. An engine whose lists grow as they fill never needs it.
    fn grow_lists(&mut self) -> Result<(), Error> {
        Ok(())
    }
}
