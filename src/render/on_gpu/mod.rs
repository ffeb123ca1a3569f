//! Draws a GPU engine's particles where they are, with no read-back. `shaders/picture/` says how.

pub mod framing;
pub mod stages;

use std::rc::Rc;

use wgpu::{BufferUsages as Usage, TextureUsages};

use self::framing::{Picture, Subject};
use self::stages::{HALF, SINGLE, Stages};
#[cfg(any(target_arch = "wasm32", test))]
use super::{camera::Camera, colour::Scale};
use crate::gpu::layout::{shared, zeroed};
use crate::gpu::{Gpu, GpuEngine};

pub const SPLAT_BYTES: u64 = 32;
/// Sums in half precision cannot show a log scale whose ends are further apart than this.
#[cfg(any(target_arch = "wasm32", test))]
const HALF_PRECISION_RANGE: f64 = 2e5;

shared! {
    /// What WebGPU reads for an indirect draw.
    Draw { vertices: u32, instances: u32, first_vertex: u32, first_instance: u32, }
    Drawing { single: Draw, repeated: Draw, end_level: u32, levels_down: u32, }
}

/// The memory in which one run's pictures are made.
pub struct Easel {
    gpu: Rc<Gpu>,
    stages: Rc<Stages>,
    particles: u32,
    picture: wgpu::Buffer,
    splats: wgpu::Buffer,
    drawing: wgpu::Buffer,
    sheets: Option<Sheets>,
}

/// The textures for pictures of one size: all the levels, and their total.
struct Sheets {
    sizes: [[u32; 2]; 2],
    views: [wgpu::TextureView; 2],
    /// For the three stages.
    groups: [wgpu::BindGroup; 3],
}

/// A texture to draw into.
pub fn texture(gpu: &Gpu, [width, height]: [u32; 2], format: wgpu::TextureFormat) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    gpu.device.create_texture(&descriptor).create_view(&Default::default())
}

fn begin<'a>(encoder: &'a mut wgpu::CommandEncoder, view: &wgpu::TextureView) -> wgpu::RenderPass<'a> {
    let target =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(target)], ..Default::default() })
}

impl Easel {
    pub fn new(gpu: Rc<Gpu>, stages: Rc<Stages>, particles: usize) -> Self {
        let written = Usage::STORAGE | Usage::COPY_DST;
        Self {
            picture: gpu.buffer(size_of::<Picture>() as u64, written | Usage::UNIFORM),
            splats: gpu.buffer(particles as u64 * SPLAT_BYTES, Usage::STORAGE),
            drawing: gpu.buffer(size_of::<Drawing>() as u64, written | Usage::INDIRECT),
            particles: particles as u32,
            sheets: None,
            gpu,
            stages,
        }
    }

    #[cfg(any(target_arch = "wasm32", test))]
    pub fn can_show(&self, camera: &Camera, scale: &Scale) -> bool {
        // A glow sums places on the scale, and a gradient is a small difference between sums.
        let is_too_deep = scale.is_log && !camera.is_glow && scale.high >= HALF_PRECISION_RANGE * scale.low;
        self.stages.format != HALF || !(is_too_deep || camera.is_schlieren)
    }

    fn sheets_of(&self, sizes: [[u32; 2]; 2]) -> Sheets {
        let views = [texture(&self.gpu, sizes[0], self.stages.format), texture(&self.gpu, sizes[1], SINGLE)];
        // The first stage reads no texture, and may be given any but its own.
        let groups = [(&self.splats, &views[1]), (&self.drawing, &views[0]), (&self.drawing, &views[1])].map(
            |(buffer, view)| {
                let texture = wgpu::BindingResource::TextureView(view);
                let resources = [self.picture.as_entire_binding(), buffer.as_entire_binding(), texture];
                self.gpu.bind_group(&self.stages.bindings, resources)
            },
        );
        Sheets { sizes, views, groups }
    }

    /// `Pass::Measure` must come first, if the quantity is a derivative. `target` has the detail's pixels each way.
    pub fn draw(&mut self, engine: &mut GpuEngine, subject: &Subject, target: &wgpu::TextureView) {
        let picture = Picture::of(subject, self.particles, self.stages.format == HALF, &engine.frame, &engine.method);
        let sizes = picture.texture_sizes();
        let sheets = self.sheets.take().filter(|sheets| sheets.sizes == sizes).unwrap_or_else(|| self.sheets_of(sizes));
        let no_splats = Drawing {
            single: Draw { instances: 1, ..zeroed() },
            repeated: Draw { first_vertex: 6 * self.particles, ..zeroed() },
            ..zeroed()
        };
        self.gpu.queue.write_buffer(&self.picture, 0, bytemuck::bytes_of(&picture));
        self.gpu.queue.write_buffer(&self.drawing, 0, bytemuck::bytes_of(&no_splats));
        engine.inner.place_splats([&self.splats, &self.picture, &self.drawing]);

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let Stages { splat, gather, paint, .. } = &*self.stages;
        let stages = [(splat, &sheets.views[0]), (gather, &sheets.views[1]), (paint, target)];
        for ((pipeline, view), group) in stages.into_iter().zip(&sheets.groups) {
            let mut pass = begin(&mut encoder, view);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, &[]);
            match pipeline == splat {
                true => (0..2).for_each(|draw| pass.draw_indirect(&self.drawing, draw * size_of::<Draw>() as u64)),
                false => pass.draw(0..3, 0..1),
            }
        }
        self.gpu.queue.submit([encoder.finish()]);
        self.sheets = Some(sheets);
    }
}

// A browser would free these only at its next garbage collection.
impl Drop for Easel {
    fn drop(&mut self) {
        self.splats.destroy();
    }
}

impl Drop for Sheets {
    fn drop(&mut self) {
        self.views.iter().for_each(|view| view.texture().destroy());
    }
}
