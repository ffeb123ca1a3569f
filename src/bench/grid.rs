//! The grid solver's speed and size.

use super::{Bench, GPU, ONE_THREAD};
use crate::Error;
use crate::case::Case;
use crate::cpu::pool::usable_threads;
use crate::simulation::Run;

/// Athena++'s cell-steps a second in 2D, on one core of a machine like the one in the manual.
pub const QUOTED_ATHENA: f64 = 2.65e6;

impl Bench<'_> {
    /// Writes a table, and leaves its targets for the later one. A grid's step costs the same however smooth its gas is.
    pub(super) async fn grid(&mut self) -> Result<(), Error> {
        self.table("Grid | Cells | Cell-steps/s | Bytes a cell", &[])?;
        let others = [Some("precision=64&threads=1"), (usable_threads(2) == 2).then_some("engine=cpu&threads=2")];
        let engines = [Some(ONE_THREAD)]
            .into_iter()
            .chain(others)
            .chain([(self.has_gpu && !self.options.is_small).then_some(GPU)])
            .flatten();
        for (label, problem, n) in [("Vortex, 2D", "orszag-tang", 256), ("Stirred, 3D", "turbulence", 64)] {
            let n = if self.options.is_small { n / 4 } else { n };
            for settings in engines.clone() {
                let mut run =
                    Run::start(&Case::from_link(&format!("problem={problem}&n={n}&solver=grid&{settings}"))?).await?;
                let timing = run.time_steps(self.options.seconds, if self.options.is_small { 1 } else { 5 }).await?;
                let (engine, rate, bytes) = (run.backend.describe(), timing.rate, timing.workload.bytes);
                (self.say)(&format!("| {label}, {engine} | {} | {rate:.2e} | {bytes:.0} |", run.count))?;
                if settings == ONE_THREAD && run.case.method.dimensions == 2 && cfg!(not(target_arch = "wasm32")) {
                    self.target("2D grid: f32 on one core, over Athena++", rate / self.options.athena, [3.0, f64::MAX]);
                } else if settings == ONE_THREAD && !self.options.is_small {
                    self.target(&format!("{}D grid: bytes a cell", run.case.method.dimensions), bytes, [0.0, 200.0]);
                }
            }
        }
        Ok(())
    }
}
