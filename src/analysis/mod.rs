//! Reference solutions, and how far a run is from them.

pub mod drop;
mod exact_riemann;
mod finite_volume;
mod hlld;
pub mod profile;
mod reference;

pub use reference::Reference;
