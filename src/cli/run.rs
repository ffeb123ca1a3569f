//! `psiwave run`

use std::path::Path;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};

use super::analysis::Analyses;
use super::findings::Findings;
use super::outputs::{self, Outputs};
use super::series::Frame;
use super::source::Source;
use super::stepper::{Stepper, Stop};
use super::{FAILED, INTERRUPTED, interrupt, note, parse_settings, print, say, shell};
use crate::Error;
use crate::case::moment::{SharedMoment, Verdict};
use crate::case::units::Measure;
use crate::error::short;
use crate::io::open::Opened;
use crate::physics::Choice;
use crate::simulation::Run;
use crate::simulation::history::History;

const BAR_LENGTH: f64 = 1000.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem's name, a link, a problem file or a particle file.
    case: String,
    /// Settings, as in a link.
    #[arg(value_name = "key=value")]
    settings: Vec<String>,
    /// Say what a table's columns mean: all in turn (x,y,none,m), or some by name or number ('u=vx,4=Bx[G]').
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<String>,
    #[command(flatten)]
    outputs: outputs::Arguments,
    /// Print the result as one JSON object.
    #[arg(long)]
    json: bool,
}

impl Arguments {
    /// The command that goes on from a checkpoint, which has the settings.
    fn command_from(&self, checkpoint: &Path) -> String {
        let words = [shell::path(checkpoint)].into_iter().chain(self.outputs.words());
        format!("psiwave run {}", words.chain(self.json.then(|| "--json".into())).collect::<Vec<_>>().join(" "))
    }
}

pub async fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    interrupt::watch()?;
    let settings = parse_settings(&arguments.settings)?;
    let source = Source::find(&arguments.case, arguments.columns.as_deref())?;
    let mut outputs = Outputs::check(&arguments.outputs, &source)?;
    source.check(&settings)?;
    let mut opened = source.open(&settings).await?;
    drop(source);
    opened.notices.iter().for_each(note);

    let (case, start) = (&opened.run.case, opened.run.clock.time);
    let moment = case.shared_moment()?.filter(|_| settings.iter().all(|(key, _)| key != "t_end"));
    let end = moment.as_ref().map_or(case.t_end(), |moment| moment.time).max(start);
    let frames = outputs.plan(&opened.run, end)?;
    interrupt::defer();
    let (last, stop) = run_through(&mut opened, &mut outputs, &frames).await;
    let outcome = match stop {
        Ok(Stop::Interrupted) => stop_early(&mut opened, &mut outputs, arguments).await,
        Ok(Stop::Arrived) | Err(Error::Unstable { .. }) => {
            let has_moved = opened.run.clock.time > start;
            let report = finish(&mut opened, &mut outputs, last, moment, arguments.json).await;
            if has_moved && outputs.has_lost_work() {
                match outputs.save_spare(&mut opened).await {
                    Ok(path) => say(format_args!("the last state is saved in {}", shell::path(&path))),
                    Err(error) => say(format_args!("error: the last state is not saved, as {error}")),
                }
            }
            report.and_then(|report| print(&report)).and_then(|code| stop.map(|_| code))
        }
        Err(error) => {
            write_logged_history(&opened.run, &mut outputs);
            Err(error)
        }
    };
    // Every other status promises that the outputs are there.
    match outcome {
        _ if !outputs.failures.any() => outcome,
        Ok(_) => Ok(ExitCode::from(FAILED)),
        Err(error) => Err(Error::Engine(error.to_string())),
    }
}

/// Runs to the last frame, or until something stops it, and writes those on the way. Returns the frame that is due.
async fn run_through(opened: &mut Opened, outputs: &mut Outputs<'_>, frames: &[Frame]) -> (Frame, Result<Stop, Error>) {
    let (last, earlier) = frames.split_last().expect("a run has an end");
    let (case, start) = (opened.run.case.clone(), opened.run.clock.time);
    let style = ProgressStyle::with_template("{bar:32} {percent:>3}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    // The bar clears itself when it is dropped.
    let (bar, mut stepper) = (ProgressBar::new(BAR_LENGTH as u64).with_style(style), Stepper::new());
    let warn = |warning: String| bar.suspend(|| note(warning));
    let progress = |time: f64| {
        bar.set_position(((time - start) / (last.time - start) * BAR_LENGTH) as u64);
        bar.set_message(format!("t = {:.4}", case.written().time(time)));
    };
    for frame in earlier {
        let stop = match stepper.run_to(&mut opened.run, frame.time, warn, progress).await {
            Ok(Stop::Arrived) => outputs.write_frame(opened, *frame).await.map(|()| Stop::Arrived),
            stop => stop,
        };
        if stop != Ok(Stop::Arrived) {
            return (*frame, stop);
        }
        progress(frame.time);
    }
    (*last, stepper.run_to(&mut opened.run, last.time, warn, progress).await)
}

/// With the engine lost, the samples that it has reported are all that is left.
fn write_logged_history(run: &Run, outputs: &mut Outputs<'_>) {
    outputs.write_history(run, &History { rows: run.rows.clone() });
}

async fn stop_early(opened: &mut Opened, outputs: &mut Outputs<'_>, arguments: &Arguments) -> Result<ExitCode, Error> {
    let saved = outputs.save(opened).await;
    match opened.run.history().await {
        Ok(history) => outputs.write_history(&opened.run, &history),
        Err(_) => write_logged_history(&opened.run, outputs),
    }
    let (path, time) = saved.map_err(|error| Error::Engine(format!("the interrupted run is not saved, as {error}")))?;
    let time = opened.run.case.written().say(time, Measure::Time);
    say(format_args!("interrupted at t = {time}; go on with: {}", arguments.command_from(&path)));
    Ok(ExitCode::from(INTERRUPTED))
}

/// Writes the last frame and the history, and returns the report.
async fn finish(
    opened: &mut Opened,
    outputs: &mut Outputs<'_>,
    frame: Frame,
    moment: Option<SharedMoment>,
    as_json: bool,
) -> Result<String, Error> {
    // These come first, as a checkpoint leaves the run at its last whole step.
    let findings = Findings::of(&mut opened.run).await;
    let verdict = match moment {
        Some(theirs) => opened.run.moment().await.map(|ours| Some(theirs.judge(&ours))),
        None => Ok(None),
    };
    match &findings {
        Ok(findings) => outputs.write_history(&opened.run, &findings.history),
        Err(_) => write_logged_history(&opened.run, outputs),
    }
    outputs.write_frame(opened, frame).await?;
    let (findings, verdict) = (findings?, verdict?);
    findings.notes.iter().for_each(note);
    let report = if as_json { json } else { lines };
    Ok(report(&opened.run, &findings, &outputs.analyses, verdict))
}

fn json(run: &Run, findings: &Findings, analyses: &Analyses<'_>, verdict: Option<Verdict>) -> String {
    let mut object = serde_json::json!(findings.status);
    if let Some(verdict) = verdict {
        object["reproduced"] = verdict.reproduced.into();
    }
    if let Some((error, _)) = findings.error {
        object["reference_error"] = error.into();
    }
    analyses.means().for_each(|(name, value)| object[name] = value.into());
    if let Some(growth) = analyses.growth(&run.case, &findings.history) {
        (object["growth_rate"], object["growth_of"]) = (growth.rate.into(), growth.of.into());
        growth.theory.into_iter().for_each(|theory| object["growth_theory"] = theory.into());
    }
    object.to_string()
}

fn lines(run: &Run, findings: &Findings, analyses: &Analyses<'_>, verdict: Option<Verdict>) -> String {
    let status = &findings.status;
    let mut lines = vec![
        format!(
            "t = {} after {} steps of {} {}, in {:.2} s ({})",
            status.time,
            status.steps,
            status.particles,
            run.case.method.solver.elements(),
            status.seconds,
            run.backend.describe()
        ),
        format!("link         {}", status.link),
        format!("fingerprint  {}", status.fingerprint),
    ];
    if let Some((error, quantity)) = findings.error {
        lines.push(format!("error        {error:.2e} in {}, against the reference", quantity.name()));
    }
    lines.extend(analyses.means().map(|(name, value)| format!("{name:<12} {value:.4e}")));
    if let Some(growth) = analyses.growth(&run.case, &findings.history) {
        let theory = growth.theory.map(|theory| format!("; in theory {}", short(theory))).unwrap_or_default();
        lines.push(format!("growth_rate  {:.4e} of the {}{theory}", growth.rate, growth.of));
    }
    lines.extend(verdict.map(|verdict| verdict.message));
    lines.join("\n")
}
