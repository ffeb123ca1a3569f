//! Puts a GPU picture on an OffscreenCanvas without bringing it back from the device.

use std::cell::RefCell;
use std::rc::Rc;

use web_sys::OffscreenCanvas;

use super::sight::Sight;
use crate::error::{Error, GpuTrouble};
use crate::gpu::{Gpu, GpuEngine};
use crate::render::on_gpu::Easel;
use crate::render::on_gpu::framing::{Detail, Subject};
use crate::render::on_gpu::stages::{COLOURS, Stages};

thread_local! {
    /// The pipelines of the latest device, which all its panels share.
    static STAGES: RefCell<Option<(Rc<Gpu>, Rc<Stages>)>> = const { RefCell::new(None) };
}

pub struct Screen {
    gpu: Rc<Gpu>,
    canvas: OffscreenCanvas,
    surface: wgpu::Surface<'static>,
    easel: Easel,
    particles: usize,
}

fn unshown(cause: impl std::fmt::Debug) -> Error {
    GpuTrouble::Failed.because(format!("its picture could not be shown: {cause:?}"))
}

impl Screen {
    pub fn new(gpu: Rc<Gpu>, particles: usize) -> Result<Self, Error> {
        let canvas = OffscreenCanvas::new(1, 1).map_err(unshown)?;
        let surface =
            gpu.instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas.clone())).map_err(unshown)?;
        let stages = STAGES.with_borrow_mut(|latest| {
            latest.take_if(|(own, _)| !Rc::ptr_eq(own, &gpu));
            latest.get_or_insert_with(|| (gpu.clone(), Stages::best(&gpu))).1.clone()
        });
        Ok(Self { easel: Easel::new(gpu.clone(), stages, particles), gpu, canvas, surface, particles })
    }

    /// Resolves once the device has done all that it has been given.
    pub fn finished(&self) -> js_sys::Promise {
        let (sender, receiver) = futures_channel::oneshot::channel();
        // Nobody may be waiting any more.
        self.gpu.queue.on_submitted_work_done(move || sender.send(()).unwrap_or_default());
        wasm_bindgen_futures::future_to_promise(async move { Ok(receiver.await.is_ok().into()) })
    }

    /// Draws for a square of `screen` pixels, unless the device cannot show this colour scale.
    pub fn draw(
        &mut self,
        engine: &mut GpuEngine,
        sight: &Sight,
        screen: u32,
    ) -> Result<Option<OffscreenCanvas>, Error> {
        self.gpu.check()?;
        let scale = sight.scale.get();
        if !self.easel.can_show(&sight.camera, &scale) {
            return Ok(None);
        }
        let detail = Detail::choose(screen, sight.spacings(), self.particles, self.gpu.is_software);
        // Taking a picture from the canvas leaves it unconfigured in Firefox, so this is done for each.
        let configuration = wgpu::SurfaceConfiguration {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            format: COLOURS,
            color_space: Default::default(),
            width: detail.pixels,
            height: detail.pixels,
            present_mode: wgpu::PresentMode::Fifo,
            desired_maximum_frame_latency: 2,
            alpha_mode: wgpu::CompositeAlphaMode::PreMultiplied,
            view_formats: Vec::new(),
        };
        self.surface.configure(&self.gpu.device, &configuration);
        let frame = match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame) | wgpu::CurrentSurfaceTexture::Suboptimal(frame) => frame,
            other => return Err(unshown(other)),
        };
        let subject = Subject { camera: &sight.camera, quantity: sight.view.quantity, scale: &scale, detail };
        self.easel.draw(engine, &subject, &frame.texture.create_view(&Default::default()));
        self.gpu.queue.present(frame);
        Ok(Some(self.canvas.clone()))
    }
}
