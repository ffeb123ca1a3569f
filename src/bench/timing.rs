//! Times a run, as a whole and pass by pass.

use web_time::Instant;

use crate::Error;
use crate::engine::{Pass, Workload};
use crate::simulation::Run;
use crate::simulation::queue::MAX_BATCH;
use crate::simulation::step::{Plan, SORT_INTERVAL};

#[derive(Clone)]
pub struct Timing {
    pub particles: usize,
    /// Particle-steps a second, sorting and history included.
    pub rate: f64,
    /// Each pass's nanoseconds for one particle-step. On a GPU each includes a wait for the device.
    pub passes: Vec<(String, f64)>,
    pub workload: Workload,
    /// On a GPU: dispatches and read-backs a step.
    pub traffic: Option<[f64; 2]>,
}

impl Run {
    /// Moves the run on for about `seconds` of wall time. The machine's other work only ever slows a batch,
    /// so this gives the particle-steps a second of the best of `batches`, and the steps that fill one.
    pub(super) async fn rate(&mut self, seconds: f64, batches: u32) -> Result<(f64, u32), Error> {
        let mut steps = SORT_INTERVAL;
        let mut rate = 0.0;
        // The first batch compiles shaders, and finds out how many steps fill a batch.
        for batch in 0..=batches {
            let began = Instant::now();
            self.advance(f64::MAX, steps).await?;
            let elapsed = began.elapsed().as_secs_f64().max(1e-4);
            rate = if batch == 0 { 0.0 } else { (f64::from(steps) * self.count as f64 / elapsed).max(rate) };
            steps = ((f64::from(steps) * seconds / f64::from(batches) / elapsed) as u32)
                .clamp(1, 256)
                .next_multiple_of(SORT_INTERVAL);
        }
        Ok((rate, steps))
    }

    pub async fn time_steps(&mut self, seconds: f64, batches: u32) -> Result<Timing, Error> {
        let (rate, steps) = self.rate(seconds, batches).await?;
        let before = self.engine.workload().await?;
        let counted = steps.min(MAX_BATCH);
        if before.on_device.is_some() {
            self.advance(f64::MAX, counted).await?;
        }
        let workload = self.engine.workload().await?;
        let traffic = before.on_device.zip(workload.on_device).map(|(before, after)| {
            [after.dispatches - before.dispatches, after.read_backs - before.read_backs]
                .map(|count| count as f64 / f64::from(counted))
        });
        Ok(Timing { particles: self.count, rate, workload, traffic, passes: self.time_passes(batches).await? })
    }

    async fn time_passes(&mut self, batches: u32) -> Result<Vec<(String, f64)>, Error> {
        let passes = [&[Pass::Sort][..], &Plan::of(&self.in_force).evaluation(), &[Pass::EndStep]].concat();
        let mut best = vec![f64::MAX; passes.len()];
        for _ in 0..batches {
            self.engine.run(Pass::Keep);
            self.engine.run(Pass::BeginStep);
            self.engine.report().await?;
            for (pass, best) in passes.iter().zip(&mut best) {
                let began = Instant::now();
                self.engine.run(*pass);
                self.engine.report().await?;
                let share = if *pass == Pass::Sort { f64::from(SORT_INTERVAL).recip() } else { 1.0 };
                *best = best.min(began.elapsed().as_secs_f64() * 1e9 * share / self.count as f64);
            }
            self.check().await?;
        }
        Ok(passes.iter().map(|pass| format!("{pass:?}")).zip(best).collect())
    }
}
