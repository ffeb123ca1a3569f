//! What pictures must get right, and that both engines draw the same one.

use super::*;
use crate::gpu::{Gpu, GpuEngine};
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::render::camera::Camera;
use crate::render::colour::Scale;
use crate::render::on_gpu::framing::{Detail, Subject};
use crate::render::on_gpu::stages::{COLOURS, HALF, SINGLE, Stages};
use crate::render::on_gpu::{Easel, texture};
use crate::render::raster::Raster;
use crate::render::scales::Scales;

#[test]
fn periodic_edges_show_no_seam() {
    for words in [
        "orszag-tang n=32 center=1:1",
        "orszag-tang n=32",
        "advection-3d n=12 view=column",
        "advection-3d n=12 view=slice turn=30 tilt=50",
    ] {
        let mut run = start(&format!("{words} engine=cpu"));
        let snapshot = block_on(run.snapshot()).unwrap();
        // At the larger size, kernels are drawn on the coarser canvas.
        for size in [90, 500] {
            // An integral is not normalised, so this one shows the weights themselves.
            let camera = Camera { is_integral: true, ..Camera::new(&run.case, &run.case.view(), size) };
            let ones = vec![if camera.is_column { camera.depth.recip() } else { 1.0 }; snapshot.particles.len()];
            let camera = Camera { depth: if camera.is_column { camera.depth } else { 1.0 }, ..camera };
            let raster = Raster::of(&snapshot, &ones, &camera);
            assert!(largest(raster.pixels.iter().map(|(weight, _)| f64::from(*weight) - 1.0)) < 0.02, "{words}");
        }
    }
}

#[test]
fn a_coarse_canvas_keeps_the_mean() {
    let mut run = start("blast scheme=thesis n=64 engine=cpu");
    block_on(run.run_to(0.01)).unwrap();
    let snapshot = block_on(run.snapshot()).unwrap();
    let (pressures, volumes) = (snapshot.values(Quantity::Pressure), snapshot.particles.iter().map(|a| a.m / a.rho));
    let mean = pressures.iter().zip(volumes.clone()).map(|(p, volume)| p * volume).sum::<f64>() / volumes.sum::<f64>();
    for size in [8, 16, 200] {
        let raster = Raster::of(&snapshot, &pressures, &Camera::new(&run.case, &run.case.view(), size));
        let drawn = (0..size * size).map(|pixel| raster.value(pixel).unwrap()).sum::<f64>() / (size * size) as f64;
        assert!((drawn / mean - 1.0).abs() < 0.02, "{drawn} against {mean} at {size} pixels");
    }
}

const SIZE: u32 = 256;

fn bytes_of(gpu: &Gpu, texture: &wgpu::Texture) -> Vec<u8> {
    let buffer = gpu.buffer((4 * SIZE * SIZE).into(), wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE), ..Default::default() };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let place = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), place, texture.size());
    gpu.queue.submit([encoder.finish()]);
    block_on(gpu.read(&buffer, buffer.size())).unwrap()
}

/// A strip this thin has no coarse canvas, so each pixel is the sum itself.
fn exact_raster(snapshot: &crate::Snapshot, quantity: Quantity, camera: &Camera, scale: &Scale) -> Raster {
    // A gradient needs a row above and one below.
    let (margin, height) = if camera.is_schlieren { (1, 4) } else { (0, 8) };
    let strip = |top: usize| {
        let up = (camera.height as f64 - height as f64) / 2.0 - top as f64;
        let centre = camera.centre + camera.axes.y_axis * (up * camera.pixel);
        let rows = Raster::seen(snapshot, quantity, &Camera { centre, height: height + 2 * margin, ..*camera }, scale);
        rows.pixels[margin * camera.width..][..height * camera.width].to_vec()
    };
    Raster { pixels: (0..camera.height).step_by(height).flat_map(strip).collect() }
}

#[test]
fn the_gpu_draws_what_the_cpu_draws() {
    let every_quantity = Quantity::NAMES.iter().map(|name| format!("show={name}")).collect::<Vec<_>>();
    let list = |views: &[&str]| views.iter().map(|view| view.to_string()).collect::<Vec<_>>();
    let views = [
        ("orszag-tang n=20 conductivity=gradient zoom=1.5 center=0.9:0.2", every_quantity),
        (
            "orszag-tang n=20",
            list(&["zoom=0.25", "zoom=0.7 center=3:-2", "zoom=25 center=1:1", "zoom=100000", "view=schlieren"]),
        ),
        ("free-boundary n=20", list(&["show=b scale=log", "show=density range=0.9:1.1"])),
        (
            "advection-3d n=10 r0=0.5 turn=30 tilt=60",
            list(&[
                "view=column",
                "view=integral show=density",
                "view=slice slice=0.3",
                "view=slice zoom=0.4",
                "view=glow",
            ]),
        ),
        ("advection-3d n=10 r0=0.5", list(&["view=column zoom=0.5", "view=integral show=b scale=log zoom=8"])),
        ("rayleigh-taylor n=12", list(&["zoom=0.8", "show=density zoom=3 center=0:0.7"])),
        ("rayleigh-taylor n=12 solver=grid b0=0.1", list(&["zoom=0.8", "show=density", "show=current"])),
        ("cold-sphere n=10", list(&["follow=1", "zoom=30", "view=glow"])),
    ];
    let (mut stages, mut misses) = (None, Vec::new());
    for (words, views) in views {
        let mut run = start(&format!("{words} engine=gpu"));
        block_on(run.run_to(0.15)).unwrap();
        let snapshot = block_on(run.snapshot()).unwrap();
        let Backend::Gpu(gpu) = run.backend.clone() else { unreachable!() };
        let (scales, target) = (Scales::of(&snapshot), texture(&gpu, [SIZE; 2], COLOURS));
        for stages in stages.get_or_insert_with(|| [SINGLE, HALF].map(|format| Stages::new(&gpu, format))) {
            let mut easel = Easel::new(gpu.clone(), stages.clone(), run.count);
            for settings in &views {
                let view = run.case.with(pairs(settings)).unwrap().view().of(&run.case, &snapshot, &scales);
                let (camera, scale) =
                    (Camera::new(&run.case, &view, SIZE as usize), scales.scale(&run.case, &view).unwrap());
                let is_too_deep = !easel.can_show(&camera, &Scale { is_log: true, low: 1e-9, high: 1.0, ..scale });
                assert_eq!(is_too_deep, stages.format == HALF && !camera.is_glow);
                if !easel.can_show(&camera, &scale) {
                    assert!(camera.is_schlieren && stages.format == HALF);
                    continue;
                }
                let on_cpu = scale.paint(&exact_raster(&snapshot, view.quantity, &camera, &scale));
                let engine: &mut dyn std::any::Any = &mut *run.engine;
                let detail = Detail { pixels: SIZE, cells: SIZE };
                let subject = Subject { camera: &camera, quantity: view.quantity, scale: &scale, detail };
                easel.draw(engine.downcast_mut::<GpuEngine>().unwrap(), &subject, &target);
                let on_gpu = bytes_of(&gpu, target.texture());
                let premultiplied = on_cpu.chunks(4).flat_map(|pixel| {
                    [pixel[0], pixel[1], pixel[2], 255].map(|byte| f64::from(byte) * f64::from(pixel[3]) / 255.0)
                });
                let difference = largest(premultiplied.zip(&on_gpu).map(|(cpu, gpu)| cpu - f64::from(*gpu)));
                if difference >= 8.0 || on_gpu.iter().all(|byte| *byte == 0) {
                    misses.push(format!("{words} {settings} in {:?}: colours differ by {difference}", stages.format));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_real_gpu_draws_at_the_resolution_of_the_screen() {
    for spacings in [0.01, 80.0, 4000.0] {
        let Detail { pixels, cells } = Detail::choose(1400, spacings, 6400, false);
        assert!(pixels == 1400 && cells <= pixels && f64::from(cells) >= (5.0 * spacings).min(1400.0));
    }
}
