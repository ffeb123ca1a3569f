//! The passes, which connect the formulas of `physics` to the stored particles.
//! `shaders/passes/X.wgsl` does the same job on the GPU.

mod density;
mod derivatives;
mod diffusion;
mod drive;
mod forces;
mod frozen;
mod gravity;
mod measure;
mod motion;
mod projection;
mod schedule;
mod sensing;
mod sinks;
mod stirring;
