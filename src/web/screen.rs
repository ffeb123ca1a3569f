//! Puts a GPU picture on an OffscreenCanvas without bringing it back from the device.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use web_sys::OffscreenCanvas;

use crate::Error;
use crate::gpu::Gpu;
use crate::gpu::picture::Canvas;

/// Frames that may be queued on the device. More would only make the controls lag.
const MOST_IN_FLIGHT: u32 = 3;

pub struct Screen {
    gpu: Rc<Gpu>,
    pub canvas: OffscreenCanvas,
    surface: wgpu::Surface<'static>,
    size: u32,
    in_flight: Arc<AtomicU32>,
}

fn unshown(cause: impl std::fmt::Debug) -> Error {
    Error::Engine(format!("the GPU's picture could not be shown: {cause:?}"))
}

impl Screen {
    pub fn new(gpu: Rc<Gpu>) -> Result<Self, Error> {
        let canvas = OffscreenCanvas::new(1, 1).map_err(unshown)?;
        let surface =
            gpu.instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas.clone())).map_err(unshown)?;
        Ok(Self { gpu, canvas, surface, size: 0, in_flight: Arc::default() })
    }

    pub fn is_busy(&self) -> bool {
        self.in_flight.load(Ordering::Relaxed) >= MOST_IN_FLIGHT && self.gpu.check().is_ok()
    }

    pub fn show(&mut self, picture: &Canvas, size: u32) -> Result<(), Error> {
        self.gpu.check()?;
        if std::mem::replace(&mut self.size, size) != size {
            let configuration = wgpu::SurfaceConfiguration {
                usage: wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::RENDER_ATTACHMENT,
                format: wgpu::TextureFormat::Rgba8Unorm,
                color_space: Default::default(),
                width: size,
                height: size,
                present_mode: wgpu::PresentMode::Fifo,
                desired_maximum_frame_latency: 2,
                alpha_mode: wgpu::CompositeAlphaMode::PreMultiplied,
                view_formats: Vec::new(),
            };
            self.surface.configure(&self.gpu.device, &configuration);
        }
        let frame = match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame) | wgpu::CurrentSurfaceTexture::Suboptimal(frame) => frame,
            other => return Err(unshown(other)),
        };
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(4 * picture.row_length),
            rows_per_image: None,
        };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer: &picture.colours, layout },
            frame.texture.as_image_copy(),
            frame.texture.size(),
        );
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.queue.present(frame);
        let in_flight = self.in_flight.clone();
        in_flight.fetch_add(1, Ordering::Relaxed);
        self.gpu.queue.on_submitted_work_done(move || {
            in_flight.fetch_sub(1, Ordering::Relaxed);
        });
        Ok(())
    }
}
