//! Particles to pixels. `on_gpu` draws the same picture on the GPU.

pub mod camera;
pub mod colour;
#[cfg(any(target_arch = "wasm32", test))]
pub mod difference;
pub mod effects;
#[cfg(any(target_arch = "wasm32", test))]
pub mod features;
#[cfg(not(target_arch = "wasm32"))]
pub mod figure;
pub mod follow;
pub mod labels;
pub mod lines;
pub mod on_gpu;
pub mod overlay;
pub mod plane;
pub mod raster;
pub mod scales;
pub mod texture;
mod ticks;
