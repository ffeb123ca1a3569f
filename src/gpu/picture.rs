//! Draws on the device, into a buffer of colours that a canvas can copy.

use wgpu::BufferUsages as Usage;

use super::GpuEngine;
use super::dispatches::Dispatch;
use super::layout::{WORKGROUP, shared};
use crate::engine::Engine;
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::render::camera::Camera;
use crate::render::colour::{PALETTE_SIZE, Scale};

shared! {
    Picture {
        centre: [f32; 3],
        pixel: f32,
        right: [f32; 3],
        width: u32,
        up: [f32; 3],
        height: u32,
        toward: [f32; 3],
        sight: u32,
        first_image: [i32; 3],
        depth: f32,
        last_image: [i32; 3],
        quantity: u32,
        offset: f32,
        slope: f32,
        is_log: u32,
        row_length: u32,
        palette: [[u8; 4]; PALETTE_SIZE],
    }
}

/// The buffers for pictures of one size.
pub struct Canvas {
    size: [u32; 2],
    picture: wgpu::Buffer,
    sums: wgpu::Buffer,
    /// Premultiplied RGBA, in rows of `row_length` pixels.
    pub colours: wgpu::Buffer,
    pub row_length: u32,
}

impl GpuEngine {
    /// `Pass::Measure` must come first, if the quantity is a derivative.
    pub fn draw(&mut self, camera: &Camera, quantity: Quantity, scale: &Scale) -> &Canvas {
        let [width, height] = [camera.width as u32, camera.height as u32];
        self.flush();
        let canvas = self.canvas.take().filter(|canvas| canvas.size == [width, height]).unwrap_or_else(|| {
            let row_length = width.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
            Canvas {
                size: [width, height],
                picture: self.gpu.buffer(size_of::<Picture>() as u64, Usage::STORAGE | Usage::COPY_DST),
                sums: self.gpu.buffer(8 * u64::from(width * height), Usage::STORAGE),
                colours: self.gpu.buffer(4 * u64::from(row_length * height), Usage::STORAGE | Usage::COPY_SRC),
                row_length,
            }
        });
        let [offset, slope] = scale.offset_and_slope();
        let picture = Picture {
            centre: camera.centre.as_vec3().to_array(),
            pixel: camera.pixel as f32,
            right: camera.axes.x_axis.as_vec3().to_array(),
            width,
            up: camera.axes.y_axis.as_vec3().to_array(),
            height,
            toward: camera.axes.z_axis.as_vec3().to_array(),
            sight: u32::from(camera.is_column) + u32::from(camera.is_integral),
            first_image: camera.images[0].to_array(),
            depth: camera.depth as f32,
            last_image: camera.images[1].to_array(),
            quantity: quantity.index() as u32,
            offset,
            slope,
            is_log: scale.is_log.into(),
            row_length: canvas.row_length,
            palette: scale.palette(),
        };
        self.gpu.queue.write_buffer(&canvas.picture, 0, bytemuck::bytes_of(&picture));
        let dispatches = [
            Dispatch::new("rasterise", self.buffers.sizes.groups),
            Dispatch::new("paint", (width * height).div_ceil(WORKGROUP)),
        ];
        self.submit(&dispatches, &self.buffers.bind(&self.gpu, [&canvas.picture, &canvas.sums, &canvas.colours]));
        self.canvas.insert(canvas)
    }
}
