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
    /// Time pictures on the GPU instead, against steps, for each opening of the gallery.
    #[arg(long)]
    drawing: bool,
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
    let Arguments { seconds, small, drawing, ndspmhd, phantom, athena } = *arguments;
    if !(0.0..=600.0).contains(&seconds) {
        return Err(Error::Input("--seconds must be from 0 to 600".into()));
    }
    if ![ndspmhd, phantom, athena].iter().all(|rate| (1.0..1e12).contains(rate)) {
        return Err(Error::Input("a peer's rate must be from 1 to 1e12".into()));
    }
    let say = &mut |line: &str| print(line).map(drop);
    match drawing {
        true => bench::drawing(say).await?,
        false => bench::run(&Options { seconds, is_small: small, peers: [ndspmhd, phantom], athena }, say).await?,
    }
    Ok(ExitCode::SUCCESS)
}
