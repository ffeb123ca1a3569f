//! Pure formulas for one particle, pair, cell or face. The CPU runs them on SIMD lanes, and the GPU's shaders are
//! generated from them.
//!
//! Units have μ₀ = 1. Vectors always have three components; along an axis that the problem
//! lacks, every position is zero.

pub mod cell;
pub mod cell_diffusion;
pub mod cell_forces;
pub mod cleaning;
pub mod cold_flow;
pub mod conductivity;
pub mod density;
pub mod derivatives;
pub mod diagnostics;
pub mod diffusion;
pub mod drive;
pub mod eos;
pub mod euler_potential;
pub mod ewald;
pub mod freezing;
pub mod gradients;
pub mod gravity;
pub mod ideal_mhd;
pub mod individual_steps;
pub mod kernel;
pub mod leapfrog;
pub mod matrix;
pub mod matrix_gradients;
pub mod monopoles;
pub mod muscl_hancock;
pub mod pair;
pub mod projection;
pub mod quantity;
pub mod resistivity;
pub mod riemann;
pub mod sensing;
pub mod shearing_box;
pub mod sink;
pub mod slopes;
pub mod stirring;
pub mod support;
pub mod time_step;
pub mod viscosity;
pub mod volumes;
pub mod walls;
pub mod water;

mod choice;
mod halt;
mod method;
mod particle;
mod real;
pub(crate) mod record;
mod reduction;
mod vector;

pub use choice::Choice;
pub(crate) use choice::choice;
pub use halt::Halt;
pub use method::*;
pub use pair::Pair;
pub use particle::{Fluid, Particle, Scratch, Site, clear_unused};
pub use real::{Coefficient, LARGEST_VALUE, Real, TINY};
pub use record::Record;
pub(crate) use record::record;
pub use reduction::Reduction;
pub(crate) use reduction::reduction;
pub use sink::Sink;
pub use vector::Vec3;
