//! `psiwave sweep`

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::ProgressBar;

use super::claims::Claims;
use super::combinations::{self, Combination};
use super::findings::Findings;
use super::source::Source;
use super::stepper::Stepper;
use super::sweep_table::SweepTable;
use super::{FAILED, UNSTABLE, files, note, parse_settings, print, shell};
use crate::Error;
use crate::case::Case;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem's name, a link, a problem file or a particle file.
    case: String,
    /// Settings. Those with several values are swept, in every combination.
    #[arg(value_name = "key=a,b,c", required = true)]
    settings: Vec<String>,
    /// Say what a table's columns mean: all in turn (x,y,none,m), or some by name or number ('u=vx,4=Bx[G]').
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<String>,
    /// Write the table here, not to standard output.
    #[arg(long, value_name = "FILE", conflicts_with = "print")]
    output: Option<PathBuf>,
    /// Print one `psiwave run` command a line, for GNU parallel or a Slurm array, and run nothing.
    #[arg(long)]
    print: bool,
}

impl Arguments {
    fn command_for(&self, combination: &Combination) -> String {
        let settings = combination.settings().into_iter().map(|(key, value)| shell::word(format!("{key}={value}")));
        let columns = self.columns.as_ref().map(|columns| format!("--columns {}", shell::word(columns)));
        let words: Vec<_> = [shell::path(Path::new(&self.case))].into_iter().chain(settings).chain(columns).collect();
        format!("psiwave run {} --json", words.join(" "))
    }
}

/// The case whose keys are swept. A particle file has one only once some combination has opened it.
async fn case_of(source: &Source, combinations: &[Combination]) -> Result<Case, Error> {
    if let Some(case) = source.case() {
        return Ok(case.clone());
    }
    let mut refusal = None;
    for combination in combinations {
        match source.open(&combination.asked).await {
            Ok(opened) => return Ok(opened.run.case),
            Err(error @ Error::Setting { .. }) => _ = refusal.get_or_insert(error),
            Err(error) => return Err(error),
        }
    }
    Err(refusal.expect("a sweep has a case"))
}

pub async fn sweep(arguments: &Arguments) -> Result<ExitCode, Error> {
    let mut combinations = combinations::all(&parse_settings(&arguments.settings)?)?;
    let source = Source::find(&arguments.case, arguments.columns.as_deref())?;
    if let Some(path) = &arguments.output {
        Claims::new(source.path()).add("--output", path)?;
        files::check_writable(path)?;
    }
    let case = case_of(&source, &combinations).await?;
    combinations::reconcile(&case, &mut combinations);
    combinations.iter().try_for_each(|combination| source.check(&combination.settings()))?;
    if arguments.print {
        return print(&combinations.iter().map(|own| arguments.command_for(own)).collect::<Vec<_>>().join("\n"));
    }
    // Some faults show only once the particles are made. The first case is about to show its own.
    for combination in &combinations[1..] {
        source.open(&combination.settings()).await?;
    }
    run_all(&source, &combinations, arguments.output.clone()).await
}

/// The settings in which a combination differs from others, to go before a note.
fn label(combination: &Combination, all: &[Combination]) -> String {
    let (first, last) = (&all[0].asked, &all[all.len() - 1].asked);
    let swept = combination.asked.iter().zip(first.iter().zip(last)).filter(|(own, ends)| ends != &(*own, *own));
    let words: Vec<_> = swept.map(|((key, value), _)| format!("{key}={value}")).collect();
    if words.is_empty() { String::new() } else { format!("{}: ", words.join(" ")) }
}

async fn run_all(source: &Source, combinations: &[Combination], output: Option<PathBuf>) -> Result<ExitCode, Error> {
    let mut table = SweepTable::new(combinations[0].asked.iter().map(|(key, _)| key.as_str()), output);
    let (bar, mut said, mut any_unstable) = (ProgressBar::new(combinations.len() as u64), HashSet::new(), false);
    for combination in combinations {
        let mut opened = source.open(&combination.settings()).await?;
        let mut notes: Vec<_> = combination.notes().chain(opened.notices.drain(..)).collect();
        // Many cases share these.
        notes.iter().filter(|own| said.insert(own.to_string())).for_each(|own| bar.suspend(|| note(own)));
        let mut warn = |warning: String| {
            bar.suspend(|| note(format_args!("{}{warning}", label(combination, combinations))));
            notes.push(warning);
        };
        let run = &mut opened.run;
        match Stepper::new().run_to(run, run.case.t_end().max(run.clock.time), &mut warn, |_| ()).await {
            Ok(_) | Err(Error::Unstable { .. }) => {}
            Err(error) => return Err(error),
        }
        let findings = Findings::of(run).await?;
        findings.notes.iter().chain(&findings.status.unstable).cloned().for_each(warn);
        any_unstable |= findings.status.unstable.is_some();
        bar.suspend(|| table.add(combination, &run.case, findings, &notes))?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    Ok(match (table.has_failed, any_unstable) {
        (true, _) => ExitCode::from(FAILED),
        (false, true) => ExitCode::from(UNSTABLE),
        (false, false) => ExitCode::SUCCESS,
    })
}
