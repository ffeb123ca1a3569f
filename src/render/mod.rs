//! Particles to pixels. `on_gpu` draws the same picture on the GPU.

pub mod camera;
pub mod colour;
#[cfg(any(target_arch = "wasm32", test))]
pub mod difference;
#[cfg(not(target_arch = "wasm32"))]
pub mod figure;
pub mod follow;
pub mod labels;
pub mod on_gpu;
pub mod overlay;
pub mod raster;
pub mod scales;
