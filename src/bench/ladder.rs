//! The GPU engine on ever larger cases, dispatch by dispatch.

use super::states::State;
use super::{GPU, Say};
use crate::Error;
use crate::case::Case;
use crate::engine::Laps;
use crate::simulation::Run;

/// Particles or cells, roughly.
const RUNGS: [f64; 4] = [1e4, 1e5, 1e6, 4e6];
/// A dispatch with a smaller share of the device's time is not named.
const NAMED_SHARE: f64 = 0.02;

const HEADINGS: &str = "| Case | Particles or cells | Their steps a second | A step, in ms | The device's time on each dispatch, in µs a step |\n|---|---|---|---|---|";

/// The seconds a step that a device spends on each dispatch, over so many steps.
async fn time_dispatches(run: &mut Run, steps: u32) -> Result<Laps, Error> {
    run.engine.start_stopwatch();
    run.advance(f64::MAX, steps).await?;
    let laps = run.engine.stop_stopwatch().await?;
    Ok(laps.into_iter().map(|(entry, seconds)| (entry, seconds / f64::from(steps))).collect())
}

async fn row(label: &str, run: &mut Run, seconds: f64, say: Say<'_>) -> Result<(), Error> {
    let (rate, steps) = run.rate(seconds, 3).await?;
    let mut laps: Vec<_> = time_dispatches(run, steps).await?.into_iter().collect();
    laps.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    let total: f64 = laps.iter().map(|(_, seconds)| seconds).sum();
    let named = laps.iter().filter(|(_, seconds)| *seconds > NAMED_SHARE * total);
    let named: Vec<_> = named.map(|(entry, seconds)| format!("`{entry}` {:.0}", 1e6 * seconds)).collect();
    let laps =
        if laps.is_empty() { "no timestamps".into() } else { format!("{:.0}: {}", 1e6 * total, named.join(", ")) };
    say(&format!("| {label} | {} | {rate:.2e} | {:.3} | {laps} |", run.count, 1e3 * run.count as f64 / rate))
}

/// The vortex in both schemes, and the grid, on each rung up to `most` particles or cells.
pub async fn ladder(most: f64, seconds: f64, say: Say<'_>) -> Result<(), Error> {
    let rungs = RUNGS.into_iter().filter(|rung| *rung <= most);
    let adapter = Run::start(&Case::from_link(&format!("problem=orszag-tang&n=8&{GPU}"))?).await?.backend.describe();
    say(&format!("On {adapter}.\n\n{HEADINGS}"))?;
    for dimensions in [2, 3] {
        let tile = State::tile(dimensions).await?;
        for rung in rungs.clone() {
            let state = tile.tiled_to(rung)?;
            for scheme in ["thesis", "sharp"] {
                let mut run = state.start(&format!("{GPU}&scheme={scheme}")).await?;
                row(&format!("{dimensions}D, {scheme}"), &mut run, seconds, say).await?;
            }
        }
    }
    for (dimensions, problem) in [(2, "orszag-tang"), (3, "turbulence")] {
        for rung in rungs.clone() {
            let n = libm::pow(rung, 1.0 / f64::from(dimensions)).round();
            let mut run = Run::start(&Case::from_link(&format!("problem={problem}&n={n}&solver=grid&{GPU}"))?).await?;
            row(&format!("{dimensions}D, grid"), &mut run, seconds, say).await?;
        }
    }
    Ok(())
}

/// Runs each link to its end, and times the steps that would come next.
pub async fn links(links: &[String], seconds: f64, say: Say<'_>) -> Result<(), Error> {
    let cases = links.iter().map(|link| Case::from_link(link)).collect::<Result<Vec<_>, _>>()?;
    say(HEADINGS)?;
    for case in cases {
        let mut run = Run::start(&case).await?;
        run.run_to(case.t_end()).await?;
        row(&format!("`{}`, {}", case.link(), run.backend.describe()), &mut run, seconds, say).await?;
    }
    Ok(())
}
