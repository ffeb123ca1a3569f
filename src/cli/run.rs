//! `psiwave run`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::analysis::{self, Analyses};
use super::files::{self, Source};
use super::{INTERRUPTED, parse_settings, print};
use crate::Error;
use crate::analysis::Reference;
use crate::case::units::Measure;
use crate::io::history::HistoryFormat;
use crate::io::open::Opened;
use crate::io::phantom::Series;
use crate::io::{self, Format};
use crate::physics::Choice;
use crate::render::figure;
use crate::render::scales::Scales;
use crate::simulation::{Run, warnings};

/// Particle-steps between looks at the progress bar and at Ctrl-C.
const WORK_PER_LOOK: usize = 400_000;
const BAR_LENGTH: f64 = 1000.0;

static WAS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
    /// Write the particles: .csv, .txt, .vtk, .npz (a checkpoint), .png, or no extension for a Phantom dump.
    #[arg(long, value_name = "FILE")]
    dump: Vec<PathBuf>,
    /// Write energies and errors against time: .csv or .ev.
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    #[command(flatten)]
    analyses: analysis::Arguments,
    /// Write each dump and grid at this interval, as NAME_00000, NAME_00001 and so on.
    #[arg(long, value_name = "DT", allow_negative_numbers = true)]
    every: Option<f64>,
    /// Print the result as one JSON object.
    #[arg(long)]
    json: bool,
}

struct Outputs<'a> {
    dumps: Vec<(&'a Path, Format)>,
    history: Option<(&'a Path, HistoryFormat)>,
    analyses: Analyses<'a>,
    interval: Option<f64>,
}

impl<'a> Outputs<'a> {
    fn check(arguments: &'a Arguments) -> Result<Self, Error> {
        let dumps = arguments
            .dump
            .iter()
            .map(|path| Ok((&**path, Format::parse(&files::extension(path))?)))
            .collect::<Result<_, Error>>()?;
        let history = arguments
            .history
            .as_deref()
            .map(|path| Ok::<_, Error>((path, HistoryFormat::parse(&files::extension(path))?)))
            .transpose()?;
        if let Some(path) =
            arguments.history.as_ref().filter(|path| arguments.every.is_none() && arguments.dump.contains(path))
        {
            return Err(Error::Input(format!("{} is named for both a dump and the history", path.display())));
        }
        arguments.dump.iter().chain(&arguments.history).try_for_each(|path| files::check_writable(path))?;
        let analyses = Analyses::check(&arguments.analyses)?;
        if arguments.every.is_some() && arguments.dump.is_empty() && analyses.is_empty() {
            return Err(Error::Input("--every needs a --dump, a --grid or an --analysis to write".into()));
        }
        Ok(Self { dumps, history, analyses, interval: arguments.every })
    }

    async fn write_dumps(&mut self, opened: &mut Opened, scales: Option<&Scales>, number: usize) -> Result<(), Error> {
        if self.dumps.is_empty() && self.analyses.is_empty() {
            return Ok(());
        }
        let snapshot = opened.snapshot().await?;
        for (path, format) in &self.dumps {
            let bytes = match (format, scales) {
                (Format::Png, Some(scales)) => figure::png(&opened.run.case, &snapshot, scales)?,
                _ => io::dump(&mut opened.run, &snapshot, *format, Series { number, interval: self.interval }).await?,
            };
            files::write(&files::numbered(path, self.interval.map(|_| number)), &bytes)?;
        }
        self.analyses.write(&opened.run.case, &snapshot, self.interval.map(|_| number))
    }

    async fn write_checkpoint(&self, opened: &mut Opened) -> Result<PathBuf, Error> {
        let named = self.dumps.iter().find(|(_, format)| *format == Format::Checkpoint);
        let path = named.map_or_else(files::spare_checkpoint_name, |(path, _)| path.to_path_buf());
        let snapshot = opened.snapshot().await?;
        files::write(&path, &io::checkpoint::write(&mut opened.run, &snapshot).await?)?;
        Ok(path)
    }
}

/// Looks for a particle that makes the run crawl: at the start, and whenever the steps have doubled. It says so once.
#[derive(Default)]
struct CrawlWatch {
    next_step: u32,
}

impl CrawlWatch {
    async fn look(&mut self, run: &mut Run, bar: &ProgressBar) -> Result<(), Error> {
        if run.clock.step >= self.next_step {
            let warning = run.crawl().await?;
            self.next_step = if warning.is_some() { u32::MAX } else { run.clock.step.saturating_mul(2).max(256) };
            warning.iter().for_each(|warning| bar.suspend(|| eprintln!("note: {warning}")));
        }
        Ok(())
    }
}

/// Runs to `time`, unless Ctrl-C comes first.
async fn run_to(
    opened: &mut Opened,
    time: f64,
    watch: &mut CrawlWatch,
    bar: &ProgressBar,
    progress: impl Fn(f64),
) -> Result<bool, Error> {
    let run = &mut opened.run;
    let steps = (WORK_PER_LOOK / run.count / (1 + (run.clock.iterations + run.clock.leaps) as usize / 4)).max(1) as u32;
    watch.look(run, bar).await?;
    while !run.advance(time, steps).await? {
        watch.look(run, bar).await?;
        progress(run.clock.time);
        if WAS_INTERRUPTED.load(Ordering::Relaxed) {
            return Ok(false);
        }
    }
    run.run_to(time).await?;
    Ok(!WAS_INTERRUPTED.load(Ordering::Relaxed))
}

pub async fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let settings = parse_settings(&arguments.settings)?;
    let source = Source::find(&arguments.case, arguments.columns.as_deref())?;
    let mut outputs = Outputs::check(arguments)?;
    // A second Ctrl-C does not wait for the checkpoint.
    let on_interrupt = || {
        if WAS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED.into());
        }
    };
    ctrlc::set_handler(on_interrupt).map_err(|cause| Error::Engine(format!("could not watch for Ctrl-C: {cause}")))?;
    let mut opened = source.open(&settings).await?;
    drop(source);
    opened.notices.iter().for_each(|notice| eprintln!("note: {notice}"));

    let case = opened.run.case.clone();
    crate::analysis::grid::count_cells(&case, opened.run.count)?;
    let moment = case.shared_moment()?.filter(|_| settings.iter().all(|(key, _)| key != "t_end"));
    let start = opened.run.clock.time;
    let end = moment.as_ref().map_or(case.t_end(), |moment| moment.time).max(start);
    outputs.interval = arguments.every.map(|interval| interval / case.written().measure(Measure::Time));
    let times = outputs.interval.map_or(Ok(vec![end]), |interval| io::series_times(start, end, interval))?;
    let wants_picture = outputs.dumps.iter().any(|(_, format)| *format == Format::Png);
    let first = if wants_picture { Some(opened.snapshot().await?) } else { None };
    let scales = first.map(|first| opened.scales(&first));

    let style = ProgressStyle::with_template("{bar:32} {percent:>3}%  {msg}  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_LENGTH as u64).with_style(style);
    let progress = |time: f64| {
        bar.set_position(((time - start) / (end - start) * BAR_LENGTH) as u64);
        bar.set_message(format!("t = {:.4}", case.written().time(time)));
    };
    let (mut outcome, mut watch) = (Ok(true), CrawlWatch::default());
    for (number, time) in times.into_iter().enumerate() {
        outcome = run_to(&mut opened, time, &mut watch, &bar, progress).await;
        if matches!(outcome, Ok(true) | Err(Error::Unstable { .. })) {
            outputs.write_dumps(&mut opened, scales.as_ref(), number).await?;
        }
        if outcome != Ok(true) {
            break;
        }
    }
    bar.finish_and_clear();
    if let Err(error @ (Error::Engine(_) | Error::Input(_) | Error::Setting { .. } | Error::File { .. })) = outcome {
        return Err(error);
    }
    if let Some((path, format)) = outputs.history {
        files::write(path, &format.write(&opened.run.history().await?, case.written()))?;
    }
    if outcome == Ok(false) {
        let path = outputs.write_checkpoint(&mut opened).await?;
        eprintln!(
            "interrupted at t = {:.5}; go on with: psiwave run {}",
            case.written().time(opened.run.clock.time),
            path.display()
        );
        return Ok(ExitCode::from(INTERRUPTED));
    }
    report(&mut opened, &outputs.analyses, moment.is_some(), arguments.json).await?;
    outcome.map(|_| ExitCode::SUCCESS)
}

async fn report(
    opened: &mut Opened,
    analyses: &Analyses<'_>,
    judge_moment: bool,
    as_json: bool,
) -> Result<ExitCode, Error> {
    let run = &mut opened.run;
    let status = run.status().await?;
    let verdict = match run.case.shared_moment()?.filter(|_| judge_moment) {
        Some(theirs) => Some(theirs.judge(&run.moment().await?)),
        None => None,
    };
    let (shown, reference) = (run.case.view().quantity, Reference::of(&run.case)?);
    let quantity = reference.as_ref().map_or(shown, |reference| reference.judged(shown));
    let error = match reference {
        Some(reference) => reference.error(&run.snapshot().await?, quantity),
        None => None,
    };
    if run.clock.capped_steps > 0 {
        eprintln!("note: cleaning reached its cap of iterations before its tolerance {} times", run.clock.capped_steps);
    }
    let history = run.history().await?;
    warnings::of_divergence(&history.rows, run.case.written()).iter().for_each(|warning| eprintln!("note: {warning}"));
    let summary = analyses.summary(&run.case, &history);
    if as_json {
        let mut object = serde_json::json!(status);
        if let Some(verdict) = verdict {
            object["reproduced"] = verdict.reproduced.into();
        }
        if let Some(error) = error {
            object["reference_error"] = error.into();
        }
        summary.into_iter().for_each(|(name, value)| object[name] = value.into());
        return print(&object.to_string());
    }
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
    lines.extend(error.map(|error| format!("error        {error:.2e} in {}, against the reference", quantity.name())));
    lines.extend(summary.into_iter().map(|(name, value)| format!("{name:<12} {value:.4e}")));
    lines.extend(verdict.map(|verdict| verdict.message));
    print(&lines.join("\n"))
}
