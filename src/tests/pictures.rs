//! What pictures must get right, and that both engines draw the same one.

use super::*;
use crate::gpu::GpuEngine;
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::render::camera::Camera;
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
    let mut run = start("blast n=64 engine=cpu");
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

#[test]
fn the_gpu_draws_what_the_cpu_draws() {
    let every_quantity = Quantity::NAMES.iter().map(|name| format!("show={name}")).collect::<Vec<_>>();
    let views = [
        ("orszag-tang n=20 conductivity=gradient zoom=1.5 center=0.9:0.2", every_quantity),
        ("free-boundary n=20", vec!["show=b scale=log".into()]),
        (
            "advection-3d n=10 r0=0.5 turn=30 tilt=60",
            vec!["view=column".into(), "view=integral show=density".into(), "view=slice slice=0.3".into()],
        ),
    ];
    for (words, views) in views {
        let mut run = start(&format!("{words} engine=gpu"));
        block_on(run.run_to(0.15)).unwrap();
        let snapshot = block_on(run.snapshot()).unwrap();
        let Backend::Gpu(gpu) = run.backend.clone() else { unreachable!() };
        for settings in views {
            let view = run.case.with(pairs(&settings)).unwrap().view();
            let (camera, scale) =
                (Camera::new(&run.case, &view, 64), Scales::of(&snapshot).scale(&run.case, &view).unwrap());
            let on_cpu = scale.paint(&Raster::of(&snapshot, &snapshot.values(view.quantity), &camera));
            let engine: &mut dyn std::any::Any = &mut *run.engine;
            let colours = &engine.downcast_mut::<GpuEngine>().unwrap().draw(&camera, view.quantity, &scale).colours;
            let on_gpu = block_on(gpu.read(colours, colours.size())).unwrap();
            let premultiplied = on_cpu.chunks(4).flat_map(|pixel| {
                [pixel[0], pixel[1], pixel[2], 255].map(|byte| f64::from(byte) * f64::from(pixel[3]) / 255.0)
            });
            let difference = largest(premultiplied.zip(&on_gpu).map(|(cpu, gpu)| cpu - f64::from(*gpu)));
            assert!(
                difference < 8.0 && on_gpu.iter().any(|byte| *byte > 0),
                "{words} {settings}: colours differ by {difference}"
            );
        }
    }
}
