//! The time to a true picture: the vortex at t = 0.5, with a |B| error of at most 0.12.

use web_time::Instant;

use super::{Bench, ONE_THREAD};
use crate::Error;
use crate::case::Case;
use crate::simulation::Run;

/// The settings that reach that error with particles and with a grid. The validation test case `error-for-time` holds them to it.
pub const TRUE_ENOUGH: [&str; 2] = ["scheme=sharp&n=49", "solver=grid&n=56"];
/// Athena++ reaches it on 48² cells, in 148 steps.
const ATHENA_CELL_STEPS: f64 = 48.0 * 48.0 * 148.0;

impl Bench<'_> {
    /// Each time is the best of several whole runs, with their setting up.
    pub(super) async fn accuracy(&mut self) -> Result<(), Error> {
        self.table("To an error of 0.12, on one thread | Steps | Seconds", &[])?;
        let targets = if cfg!(target_arch = "wasm32") { [Some(5.0), None] } else { [Some(2.0), Some(0.6)] };
        for (settings, target) in TRUE_ENOUGH.into_iter().zip(targets) {
            let case = Case::from_link(&format!("problem=orszag-tang&t_end=0.5&{settings}&{ONE_THREAD}"))?;
            let (mut seconds, mut steps) = (f64::MAX, 0);
            for _ in 0..if self.options.is_small { 1 } else { 7 } {
                let began = Instant::now();
                let mut run = Run::start(&case).await?;
                run.run_to(case.t_end()).await?;
                (seconds, steps) = (seconds.min(began.elapsed().as_secs_f64()), run.clock.step);
            }
            (self.say)(&format!("| `{settings}` | {steps} | {seconds:.3} |"))?;
            if let Some(most) = target {
                let what = format!("Time to that error with {}, over Athena++'s", case.method.solver.elements());
                self.target(&what, seconds * self.options.athena / ATHENA_CELL_STEPS, [0.0, most]);
            }
        }
        Ok(())
    }
}
