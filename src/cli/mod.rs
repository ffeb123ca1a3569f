//! The `psiwave` command.

mod analysis;
mod bench;
mod files;
mod run;
mod sweep;

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;
use crate::case::Case;
use crate::case::catalogue::problems;
use crate::case::keys::KEYS;
use crate::case::link::Pairs;
use crate::error::excerpt;

const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNSTABLE: u8 = 3;
const INTERRUPTED: u8 = 130;

/// Smoothed particle magnetohydrodynamics with constrained divergence cleaning.
#[derive(Parser)]
#[command(name = "psiwave", version, after_help = key_help())]
struct Command {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// List the built-in problems, or one problem's settings.
    List {
        /// A problem whose keys and defaults to list.
        problem: Option<String>,
    },
    /// Run a case.
    #[command(after_help = key_help())]
    Run(run::Arguments),
    /// Run a grid of cases into one table.
    Sweep(sweep::Arguments),
    /// Time each engine on a disordered vortex, pass by pass.
    Bench(bench::Arguments),
}

fn key_help() -> String {
    let mut help =
        "Keys (a problem may set other defaults, and have keys of its own; see `psiwave list PROBLEM`):\n".to_owned();
    for key in KEYS {
        let default = if key.default.is_empty() { String::new() } else { format!(" [default: {}]", key.default) };
        let _ = writeln!(help, "  {:<21} {}{default}\n  {:<21} {}", key.name, key.kind.describe(), "", key.help);
    }
    help
}

fn list(problem: Option<&str>) -> Result<ExitCode, Error> {
    let lines: Vec<String> = match problem {
        Some(name) => Case::problem(name)?
            .settings()
            .filter(|(_, value)| !value.is_empty())
            .map(|(key, value)| format!("{key}={value}"))
            .collect(),
        None => problems().into_iter().map(|problem| format!("{:<18} {}", problem.name, problem.summary)).collect(),
    };
    print(&lines.join("\n"))
}

/// Prints a line. A reader that has gone away, as `head` does, is no error.
fn print(line: &str) -> Result<ExitCode, Error> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Engine(format!("could not write the output: {error}")))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn parse_settings(arguments: &[String]) -> Result<Pairs, Error> {
    let pair = |argument: &String| match argument.split_once('=') {
        Some((key, value)) if !key.is_empty() && !value.is_empty() => {
            Ok((key.trim().to_ascii_lowercase(), value.to_owned()))
        }
        _ => Err(Error::Input(format!("\"{}\" is not of the form key=value", excerpt(argument)))),
    };
    arguments.iter().map(pair).collect()
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Command::parse().action {
        Action::List { problem } => list(problem.as_deref()),
        Action::Run(arguments) => pollster::block_on(run::run(&arguments)),
        Action::Bench(arguments) => pollster::block_on(bench::bench(&arguments)),
        Action::Sweep(arguments) => pollster::block_on(sweep::sweep(&arguments)),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(match error {
            Error::Unstable { .. } => UNSTABLE,
            Error::Engine(_) => FAILED,
            Error::Setting { .. } | Error::File { .. } | Error::Input(_) => BAD_INPUT,
        })
    })
}
