//! `psiwave bench`

use std::process::ExitCode;

use super::print;
use crate::Error;
use crate::case::Case;
use crate::simulation::Run;
use crate::simulation::timing::Timing;

/// Each vortex, and when it has become disordered.
const VORTICES: [(&str, &str, f64); 2] =
    [("2D", "problem=orszag-tang&n=128", 0.4), ("3D", "problem=orszag-tang-3d&n=68", 0.3)];
const PATHS: [(&str, &str); 4] = [
    ("CPU f32, one thread", "engine=cpu&threads=1"),
    ("CPU f64, one thread", "precision=64&threads=1"),
    ("CPU f32, two threads", "engine=cpu&threads=2"),
    ("GPU", "engine=gpu"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Wall time to spend on each row.
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
    /// Use a quarter of the resolution, to see quickly that every path works.
    #[arg(long)]
    small: bool,
}

fn row(label: &str, timing: &Timing) -> String {
    let passes: String = timing.passes.iter().map(|(_, nanoseconds)| format!(" {nanoseconds:>11.0} |")).collect();
    format!("| {label:<38} | {:>9} | {:>16.3e} |{passes}", timing.particles, timing.rate)
}

pub async fn bench(arguments: &Arguments) -> Result<ExitCode, Error> {
    if !(0.0..=600.0).contains(&arguments.seconds) {
        return Err(Error::Input("--seconds must be from 0 to 600".into()));
    }
    let mut has_heading = false;
    for (dimensions, link, time) in VORTICES {
        let full = Case::from_link(link)?;
        let n = (full.number("n") / if arguments.small { 4.0 } else { 1.0 }).round().to_string();
        let case = |settings: &str| {
            full.with(settings.split('&').filter_map(|pair| pair.split_once('=')).chain([("n", n.as_str())]))
        };
        let mut evolving = Run::start(&case("engine=cpu")?).await?;
        evolving.run_to(time).await?;
        let particles = evolving.snapshot().await?.particles;
        for (path, settings) in PATHS {
            let mut run = match Run::from_particles(&case(settings)?, particles.clone(), time).await {
                Err(Error::Setting { message, .. }) => {
                    eprintln!("note: {message}");
                    continue;
                }
                run => run?,
            };
            let timing = run.time_steps(arguments.seconds).await?;
            if !std::mem::replace(&mut has_heading, true) {
                let names: String = timing.passes.iter().map(|(name, _)| format!(" {name:>11} |")).collect();
                print("Times for passes are nanoseconds a particle-step.\n")?;
                print(&format!(
                    "| {:<38} | Particles | Particle-steps/s |{names}\n|{}",
                    "Path",
                    "---|".repeat(3 + timing.passes.len())
                ))?;
            }
            let path = if run.backend.name() == "gpu" { run.backend.describe() } else { path.into() };
            print(&row(&format!("{dimensions}, {path}"), &timing))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
