//! `psiwave bench`

use std::process::ExitCode;

use super::print;
use crate::Error;
use crate::bench::{self, Options, QUOTED_ATHENA, QUOTED_PEERS};

#[derive(clap::Args)]
pub struct Arguments {
    /// Wall time to spend on each row.
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
    /// Use a quarter of the resolution, to see quickly that every path works.
    #[arg(long)]
    small: bool,
    /// Time pictures on the GPU instead, against steps, for each preset of the gallery.
    #[arg(long)]
    drawing: bool,
    /// Time the GPU engine instead, dispatch by dispatch, from 1e4 particles or cells up to this many. The top is 4e6.
    #[arg(long, value_name = "MOST", conflicts_with_all = ["drawing", "small"])]
    ladder: Option<f64>,
    /// Run this link to its end instead, and time the steps that would come next. Give it once for each link.
    #[arg(long, conflicts_with_all = ["drawing", "small", "ladder"])]
    link: Vec<String>,
    /// ndspmhd's particle-steps a second on one core of this machine, in 2D.
    #[arg(long, value_name = "RATE", default_value_t = QUOTED_PEERS[0], requires = "phantom")]
    ndspmhd: f64,
    /// Phantom's, in 3D.
    #[arg(long, value_name = "RATE", default_value_t = QUOTED_PEERS[1], requires = "ndspmhd")]
    phantom: f64,
    /// Athena++'s cell-steps a second, in 2D.
    #[arg(long, value_name = "RATE", default_value_t = QUOTED_ATHENA)]
    athena: f64,
}

pub async fn bench(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { seconds, small, drawing, ladder, ref link, ndspmhd, phantom, athena } = *arguments;
    if !(0.0..=600.0).contains(&seconds) {
        return Err(Error::Input("--seconds must be from 0 to 600".into()));
    }
    if ![ndspmhd, phantom, athena].iter().all(|rate| (1.0..1e12).contains(rate)) {
        return Err(Error::Input("a peer's rate must be from 1 to 1e12".into()));
    }
    let say = &mut |line: &str| print(line).map(drop);
    match ladder {
        Some(most @ 1e4..) => bench::ladder::ladder(most, seconds, say).await?,
        Some(_) => return Err(Error::Input("--ladder must be 1e4 or more".into())),
        None if !link.is_empty() => bench::ladder::links(link, seconds, say).await?,
        None if drawing => bench::drawing(say).await?,
        None => bench::run(&Options { seconds, is_small: small, peers: [ndspmhd, phantom], athena }, say).await?,
    }
    Ok(ExitCode::SUCCESS)
}
