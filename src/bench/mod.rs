//! The benchmark, for the command line and the page. It writes Markdown as it goes.

mod accuracy;
#[cfg(not(target_arch = "wasm32"))]
mod drawing;
mod grid;
#[cfg(not(target_arch = "wasm32"))]
pub mod ladder;
mod states;
mod timing;

pub use self::accuracy::TRUE_ENOUGH;
pub use self::grid::QUOTED_ATHENA;
use self::states::State;
use self::timing::Timing;
use crate::cpu::pool::usable_threads;
use crate::error::{Error, GpuTrouble};
use crate::physics::quantity::Quantity;
use crate::simulation::Run;

/// ndspmhd's rate in 2D and Phantom's in 3D, on one core of a machine like the one in the manual.
pub const QUOTED_PEERS: [f64; 2] = [2.4e5, 5.9e4];
const PEERS: [&str; 2] = ["ndspmhd", "Phantom"];
const ONE_THREAD: &str = "engine=cpu&threads=1";
const GPU: &str = "engine=gpu";
/// The GPU may differ from the CPU in double precision by this much of a field's largest value.
const AGREEMENT: f64 = 1e-3;

/// Takes a line of the report.
pub type Say<'a> = &'a mut dyn FnMut(&str) -> Result<(), Error>;

pub struct Options {
    /// Wall time to spend on each row.
    pub seconds: f64,
    /// A quarter of the resolution and one batch a row, to see quickly that every path works.
    pub is_small: bool,
    pub peers: [f64; 2],
    pub athena: f64,
}

struct Bench<'a> {
    options: &'a Options,
    say: Say<'a>,
    /// Rows of the later tables, which wait for the first to end.
    targets: Vec<String>,
    counts: Vec<String>,
    has_gpu: bool,
}

impl Bench<'_> {
    async fn time(&mut self, label: &str, state: &State, settings: &str) -> Result<Option<Timing>, Error> {
        let mut run = match state.start(settings).await {
            Err(Error::Gpu { trouble: GpuTrouble::Missing, .. }) => return Ok(None),
            run => run?,
        };
        self.has_gpu |= settings == GPU;
        let timing = run.time_steps(self.options.seconds, if self.options.is_small { 1 } else { 5 }).await?;
        let passes: String = timing.passes.iter().map(|(_, nanoseconds)| format!(" {nanoseconds:.0} |")).collect();
        (self.say)(&format!(
            "| {label}, {} | {} | {:.2e} | {:.0}% |{passes}",
            run.backend.describe(),
            timing.particles,
            timing.rate,
            100.0 * timing.workload.neighbours / timing.workload.listed
        ))?;
        Ok(Some(timing))
    }

    /// A target of `least` to `most`.
    fn target(&mut self, what: &str, value: f64, [least, most]: [f64; 2]) {
        let target = if least > 0.0 { format!("≥ {least:.3}") } else { format!("≤ {most:.3}") };
        let verdict = if (least..=most).contains(&value) { "met" } else { "missed" };
        let value = if value < 0.01 { format!("{value:.1e}") } else { format!("{value:.2}") };
        self.targets
            .push(format!("| {what} | {} | {value} | {verdict} |", target.trim_end_matches('0').trim_end_matches('.')));
    }

    async fn vortex(&mut self, dimensions: usize) -> Result<(), Error> {
        let (state, label) = (State::vortex(dimensions, self.options.is_small).await?, format!("{dimensions}D"));
        let (peer, peer_rate) = (PEERS[dimensions - 2], self.options.peers[dimensions - 2]);
        let is_native = cfg!(not(target_arch = "wasm32"));
        let Some(single) = self.time(&label, &state, ONE_THREAD).await? else { return Ok(()) };
        self.target(
            &format!("{label}: f32 on one core, over {peer}"),
            single.rate / peer_rate,
            [if is_native { [14.0, 12.0][dimensions - 2] } else { 6.0 }, f64::MAX],
        );
        if let Some(double) = self.time(&label, &state, "precision=64&threads=1").await?.filter(|_| is_native) {
            self.target(
                &format!("{label}: f64 on one core, over {peer}"),
                double.rate / peer_rate,
                [[7.0, 6.0][dimensions - 2], f64::MAX],
            );
        }
        if usable_threads(2) == 2
            && let Some(two) = self.time(&label, &state, "engine=cpu&threads=2").await?
        {
            self.target(&format!("{label}: two threads over one"), two.rate / single.rate, [1.7, f64::MAX]);
        }
        let gpu = self.time(&label, &state, GPU).await?;
        if let Some(gpu) = &gpu {
            self.target(&format!("{label}: GPU over f32 on one core"), gpu.rate / single.rate, [0.25, f64::MAX]);
            self.target(
                &format!("{label}: GPU against CPU f64 after four steps"),
                disagreement(&state).await?,
                [0.0, AGREEMENT],
            );
            self.count(&label, gpu);
        }
        for (engine, settings, base) in [("CPU", ONE_THREAD, Some(&single)), ("GPU", GPU, gpu.as_ref())] {
            let Some(base) = base else { continue };
            if let Some(sharp) =
                self.time(&format!("{label}, sharp"), &state, &format!("{settings}&scheme=sharp")).await?
            {
                self.target(&format!("{label}, {engine}: time of a sharp step"), base.rate / sharp.rate, [0.0, 1.5]);
            }
            if dimensions == 3 {
                self.target(&format!("3D, {engine}: bytes a particle"), base.workload.bytes, [0.0, 600.0]);
                continue;
            }
            // These use no further shaders, and would take most of a quick check on a software adapter.
            if self.options.is_small && settings == GPU {
                continue;
            }
            for (what, other, most) in [
                ("ten times the particles", state.tiled([5, 2, 1])?, 1.3),
                ("h varying 30-fold", state.graded().await?, 2.0),
            ] {
                if let Some(timing) = self.time(&format!("2D, {what}"), &other, settings).await? {
                    self.target(&format!("2D, {engine}: time with {what}"), base.rate / timing.rate, [0.0, most]);
                }
            }
        }
        Ok(())
    }

    fn count(&mut self, label: &str, timing: &Timing) {
        if let (Some(device), Some([dispatches, read_backs])) = (timing.workload.on_device, timing.traffic) {
            let [boxes, candidates, listed] = [device.boxes, device.candidates, timing.workload.listed]
                .map(|count| count / timing.workload.neighbours);
            self.counts.push(format!(
                "| {label} | {read_backs:.3} | {dispatches:.1} | {:.1} | {boxes:.2} | {candidates:.2} | {listed:.2} |",
                timing.workload.neighbours
            ));
        }
    }

    fn table(&mut self, headings: &str, rows: &[String]) -> Result<(), Error> {
        (self.say)(&format!("\n| {headings} |\n|{}", "---|".repeat(headings.split('|').count())))?;
        rows.iter().try_for_each(|row| (self.say)(row))
    }
}

/// The largest difference in any of a few fields, relative to that field's largest value.
async fn disagreement(state: &State) -> Result<f64, Error> {
    let (mut cpu, mut gpu): (Run, Run) = (state.start("precision=64").await?, state.start(GPU).await?);
    cpu.advance(f64::MAX, 4).await?;
    gpu.run_to(cpu.clock.time).await?;
    let (cpu, gpu) = (cpu.snapshot().await?, gpu.snapshot().await?);
    let difference = |quantity: Quantity| {
        let (ours, theirs) = (cpu.values(quantity), gpu.values(quantity));
        let largest =
            |values: &mut dyn Iterator<Item = f64>| values.map(f64::abs).max_by(f64::total_cmp).unwrap_or_default();
        largest(&mut ours.iter().zip(theirs).map(|(ours, theirs)| ours - theirs)) / largest(&mut ours.iter().copied())
    };
    Ok([Quantity::Density, Quantity::Vx, Quantity::By, Quantity::U]
        .map(difference)
        .into_iter()
        .max_by(f64::total_cmp)
        .unwrap_or_default())
}

/// The time of a picture on the GPU over that of a step. It takes a few minutes on a software adapter.
#[cfg(not(target_arch = "wasm32"))]
pub async fn drawing(say: Say<'_>) -> Result<(), Error> {
    let zooms: String = drawing::ZOOMS.iter().map(|zoom| format!(" Zoom {zoom} |")).collect();
    say(&format!("| Preset | Particles | A step, in ms |{zooms}\n|{}", "---|".repeat(3 + drawing::ZOOMS.len())))?;
    let worst = drawing::gallery(say).await?;
    let verdict = if worst < 1.0 { "met" } else { "missed" };
    say(&format!("\nA picture takes at most {worst:.2} of a step's time. The target of 1 is {verdict}."))
}

pub async fn run(options: &Options, say: Say<'_>) -> Result<(), Error> {
    let mut bench = Bench { options, say, targets: Vec::new(), counts: Vec::new(), has_gpu: false };
    bench.accuracy().await?;
    (bench.say)(
        "\nTimes for passes are nanoseconds a particle-step. A lane is of use when it holds a true neighbour.",
    )?;
    bench.table(
        "Path | Particles | Particle-steps/s | Lanes of use | Sort | Drift | Density | Derivatives | Forces | EndStep",
        &[],
    )?;
    bench.vortex(2).await?;
    bench.vortex(3).await?;
    bench.grid().await?;
    let (targets, counts) = (std::mem::take(&mut bench.targets), std::mem::take(&mut bench.counts));
    bench.table("Figure | Target | Measured | Verdict", &targets)?;
    let source =
        if options.peers == QUOTED_PEERS { "as quoted for another machine, and not timed here" } else { "as given" };
    (bench.say)(&format!(
        "\nndspmhd is taken at {:.2e} particle-steps/s and Phantom at {:.2e}, {source}.",
        options.peers[0], options.peers[1]
    ))?;
    let source = if options.athena == QUOTED_ATHENA { "as quoted for another machine" } else { "as given" };
    (bench.say)(&format!("Athena++ is taken at {:.2e} cell-steps/s, {source}.", options.athena))?;
    if !bench.has_gpu {
        return (bench.say)("There is no WebGPU adapter here, so the GPU engine was not timed or checked.");
    }
    bench.table("GPU | Read-backs a step | Dispatches a step | Neighbours | Boxes tested for each | Particles tested for each | Listed for each", &counts)
}
