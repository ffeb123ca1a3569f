//! Times a picture on the GPU against a step, for each preset of the gallery.

use std::any::Any;

use web_time::Instant;

use crate::Error;
use crate::case::Case;
use crate::case::catalogue::problems;
use crate::case::view::{Projection, View};
use crate::engine::Pass;
use crate::gpu::GpuEngine;
use crate::render::camera::Camera;
use crate::render::on_gpu::framing::{Detail, Subject};
use crate::render::on_gpu::stages::{COLOURS, Stages};
use crate::render::on_gpu::{Easel, texture};
use crate::render::scales::Scales;
use crate::simulation::Run;
use crate::simulation::backend::Backend;
use crate::simulation::step::SORT_INTERVAL;

pub const ZOOMS: [f64; 5] = [0.25, 1.0, 5.0, 25.0, 1000.0];
/// The picture's side on a laptop's screen.
const SCREEN: u32 = 1100;
const BATCHES: usize = 3;

/// The least time that `work` takes on the device, for each of the steps between two sorts.
async fn seconds_for(run: &mut Run, mut work: impl AsyncFnMut(&mut Run) -> Result<(), Error>) -> Result<f64, Error> {
    let mut best = f64::MAX;
    for _ in 0..BATCHES {
        let began = Instant::now();
        work(run).await?;
        best = best.min(began.elapsed().as_secs_f64() / f64::from(SORT_INTERVAL));
    }
    Ok(best)
}

/// Says a row for each preset that has a picture, and returns the largest time of a picture over that of a step.
pub async fn gallery(say: super::Say<'_>) -> Result<f64, Error> {
    let (mut worst, mut stages) = (0.0f64, None);
    for problem in problems() {
        // An individual step is many global ones, so this is the harder test.
        let changes = [("engine", "gpu"), ("timesteps", "global")].map(|(key, value)| (key.into(), value.into()));
        let case = Case::from_link(&problem.preset)?.adjusted(&changes)?;
        if case.view().projection == Projection::Profile {
            continue;
        }
        let mut run = Run::start(&case).await?;
        let Backend::Gpu(gpu) = run.backend.clone() else { continue };
        let snapshot = run.snapshot().await?;
        let scales = Scales::of(&snapshot);
        let step = seconds_for(&mut run, async |run| run.advance(f64::MAX, SORT_INTERVAL).await.map(drop)).await?;
        let mut easel = Easel::new(gpu.clone(), stages.get_or_insert_with(|| Stages::best(&gpu)).clone(), run.count);
        let mut row = format!("| {} | {} | {:.1} |", problem.name, run.count, 1e3 * step);
        for zoom in ZOOMS {
            let view = View { zoom, ..case.view() }.of(&case, &snapshot, &scales);
            let (camera, scale) = (Camera::new(&case, &view, 1), scales.scale(&case, &view)?);
            let detail = Detail::choose(SCREEN, camera.pixel / scales.spacing, run.count, gpu.is_software);
            let subject = Subject { camera: &camera, quantity: view.quantity, scale: &scale, detail };
            let target = texture(&gpu, [detail.pixels; 2], COLOURS);
            let draw = async |run: &mut Run| {
                for _ in 0..SORT_INTERVAL {
                    if view.quantity.is_measured(&case.method) {
                        run.engine.run(Pass::Measure);
                    }
                    if let Some(engine) = (&mut *run.engine as &mut dyn Any).downcast_mut::<GpuEngine>() {
                        easel.draw(engine, &subject, &target);
                    }
                }
                run.check().await
            };
            let share = seconds_for(&mut run, draw).await? / step;
            target.texture().destroy();
            worst = worst.max(share);
            row += &format!(" {share:.2} |");
        }
        say(&row)?;
    }
    Ok(worst)
}
