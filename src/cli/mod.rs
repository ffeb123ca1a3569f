//! The `psiwave` command.

mod allocator;
mod analysis;
mod bench;
mod claims;
mod combinations;
mod failures;
mod files;
mod findings;
mod interrupt;
mod needs;
mod outputs;
mod run;
mod series;
mod shaders;
mod shell;
mod source;
mod stepper;
mod sweep;
mod sweep_table;
mod tables;

use std::fmt::{Display, Write as _};
use std::io::Write as _;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub use self::allocator::Allocator;
use self::source::Source;
use crate::case::catalogue::problems;
use crate::case::keys::KEYS;
use crate::case::link::Pairs;
use crate::error::{Error, GpuTrouble, excerpt};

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
    /// List the built-in problems, or one case's settings.
    List {
        /// A problem's name, a link, a problem file or a particle file, whose keys and values to list.
        case: Option<String>,
    },
    /// Run a case.
    #[command(after_help = key_help())]
    Run(run::Arguments),
    /// Run a grid of cases into one table.
    Sweep(sweep::Arguments),
    /// Time each engine on a disordered vortex, pass by pass.
    Bench(bench::Arguments),
    /// Show the WGSL that the GPU runs for a case. Each generated line names the Rust that made it.
    Shaders(shaders::Arguments),
}

fn key_help() -> String {
    let mut help =
        "Keys (a problem may set other defaults, and have keys of its own; see `psiwave list CASE`):\n".to_owned();
    for key in KEYS {
        let default = if key.default.is_empty() { String::new() } else { format!(" [default: {}]", key.default) };
        let _ = writeln!(help, "  {:<21} {}{default}\n  {:<21} {}", key.name, key.kind.describe(), "", key.help);
    }
    help
}

async fn list(case: Option<&str>) -> Result<ExitCode, Error> {
    let lines: Vec<String> = match case {
        Some(argument) => {
            let source = Source::find(argument, None)?;
            let case = match source.case() {
                Some(case) => case.clone(),
                None => source.open(&Pairs::new()).await?.run.case,
            };
            case.settings()
                .filter(|(_, value)| !value.is_empty())
                .map(|(key, value)| format!("{key}={value}"))
                .collect()
        }
        None => problems().into_iter().map(|problem| format!("{:<18} {}", problem.name, problem.summary)).collect(),
    };
    print(&lines.join("\n"))
}

/// Writes a line to standard error. If that is full or closed there is nowhere to say so, and the results matter more.
fn say(line: impl Display) {
    _ = writeln!(std::io::stderr(), "{line}");
}

fn note(words: impl Display) {
    say(format_args!("note: {words}"));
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

/// Must come before any thread is started.
#[cfg(unix)]
fn prepare_process() {
    // A file that outgrows `ulimit -f` is then a failed write like any other, and not the end of the process.
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    // Mesa's layer for choosing a GPU asks Wayland which one has the screen, and with no session Wayland prints errors.
    let has_session = std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|path| std::path::Path::new(&path).is_absolute());
    let is_choosing = ["MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().any(|name| std::env::var_os(name).is_some());
    if !has_session && !is_choosing {
        // SAFETY: there is no other thread to be reading the environment.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

/// Runs the command that the process was started with. It must be the first thing that the process does.
pub fn main() -> ExitCode {
    #[cfg(unix)]
    prepare_process();
    let outcome = match Command::parse().action {
        Action::List { case } => pollster::block_on(list(case.as_deref())),
        Action::Run(arguments) => pollster::block_on(run::run(&arguments)),
        Action::Bench(arguments) => pollster::block_on(bench::bench(&arguments)),
        Action::Shaders(arguments) => pollster::block_on(shaders::shaders(&arguments)),
        Action::Sweep(arguments) => pollster::block_on(sweep::sweep(&arguments)),
    };
    outcome.unwrap_or_else(|error| {
        say(format_args!("error: {error}"));
        ExitCode::from(match error {
            Error::Unstable { .. } => UNSTABLE,
            Error::Gpu { trouble: GpuTrouble::Missing, .. } => BAD_INPUT,
            Error::Engine(_) | Error::Gpu { .. } => FAILED,
            Error::Setting { .. } | Error::File { .. } | Error::Input(_) => BAD_INPUT,
        })
    })
}
