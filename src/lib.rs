//! Smoothed particle magnetohydrodynamics with constrained divergence cleaning, on the CPU and on
//! WebGPU.
//!
//! A [`Case`] says what to run, in the words of a link. A [`Simulation`] runs it.
//!
//! ```
//! use psiwave::{Case, Simulation};
//!
//! let case = Case::from_link("?problem=advection&n=50&engine=cpu")?;
//! let mut simulation = Simulation::new(&case)?;
//! simulation.run_to(1.0)?;
//! let divergence = simulation.history()?.column("divb_mean").unwrap_or_default();
//! assert!(divergence[divergence.len() - 1] < 0.01 * divergence[0]);
//! # Ok::<(), psiwave::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod bench;
mod case;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
mod cpu;
mod engine;
mod error;
mod formula;
mod gpu;
mod io;
#[cfg(not(target_arch = "wasm32"))]
mod library;
mod physics;
#[cfg(any(target_arch = "wasm32", test))]
mod records;
mod render;
mod simulation;
mod snapshot;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "wasm32")]
mod web;

/// For the validation suite. It may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::analysis::growth::fit;
    pub use crate::analysis::statistics::{Average, NUMBERS, Statistics, artificial_diffusivities};
    pub use crate::bench::TRUE_ENOUGH;
}

pub use case::Case;
pub use error::{Error, GpuTrouble};
#[cfg(not(target_arch = "wasm32"))]
pub use {library::Simulation, simulation::Status, simulation::history::History, snapshot::Snapshot};
