//! Particles to pixels. `shaders/passes/picture.wgsl` draws the same picture on the GPU.

pub mod camera;
pub mod colour;
#[cfg(not(target_arch = "wasm32"))]
pub mod figure;
pub mod follow;
pub mod labels;
pub mod overlay;
pub mod raster;
pub mod scales;
