//! Reference solutions, and the statistics of a flow: grids, spectra, PDFs and growth rates.

mod curve;
pub mod drop;
mod exact_riemann;
mod finite_volume;
pub mod grid;
pub mod growth;
pub mod pdf;
pub mod profile;
mod reference;
pub mod spectrum;
pub mod statistics;

pub use reference::Reference;
