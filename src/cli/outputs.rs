//! The files that `psiwave run` writes. None replaces the input or another, and one that fails costs no other.

use std::path::{Path, PathBuf};

use super::analysis::Analyses;
use super::claims::{Claims, are_one_file};
use super::failures::Failures;
use super::series::{self, Frame};
use super::source::Source;
use super::{files, needs, note, shell};
use crate::Error;
use crate::case::units::Measure;
use crate::io::grid::GridFormat;
use crate::io::history::HistoryFormat;
use crate::io::open::Opened;
use crate::io::phantom::Series;
use crate::io::{self, Format};
use crate::render::figure;
use crate::simulation::history::History;
use crate::simulation::{Run, memory};
use crate::snapshot::Snapshot;

#[derive(clap::Args)]
#[group(id = "outputs")]
pub struct Arguments {
    /// Write the particles: .csv, .txt, .vtk, .npz (a checkpoint), .png, or no extension for a Phantom dump.
    #[arg(long, value_name = "FILE")]
    dump: Vec<PathBuf>,
    /// Write energies and errors against time: .csv or .ev.
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Write density, velocity and field on a grid: .npy or .vtk.
    #[arg(long, value_name = "FILE")]
    grid: Vec<PathBuf>,
    /// Write NAME-spectra.csv, NAME-pdfs.csv and NAME-numbers.csv, with averages over the times of --every.
    #[arg(long, value_name = "NAME")]
    analysis: Option<PathBuf>,
    /// Write each dump and grid at this interval, as NAME_00000, NAME_00001 and so on.
    #[arg(long, value_name = "DT", allow_negative_numbers = true)]
    every: Option<f64>,
}

impl Arguments {
    /// The outputs that are written for each frame, with their options.
    fn of_frames(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        self.dump.iter().map(|path| ("--dump", &**path)).chain(self.grid.iter().map(|path| ("--grid", &**path)))
    }

    fn all(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let others = [("--history", &self.history), ("--analysis", &self.analysis)];
        self.of_frames().chain(others.into_iter().filter_map(|(option, path)| Some((option, path.as_deref()?))))
    }

    /// These options, for a shell.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let every = self.every.map(|interval| format!("--every {interval}"));
        self.all().map(|(option, path)| format!("{option} {}", shell::path(path))).chain(every)
    }
}

pub struct Outputs<'a> {
    arguments: &'a Arguments,
    dumps: Vec<(&'a Path, Format)>,
    history: Option<(&'a Path, HistoryFormat)>,
    pub analyses: Analyses<'a>,
    claims: Claims,
    input: Option<PathBuf>,
    /// In code units.
    interval: Option<f64>,
    /// Whether this is a series that began in an earlier run, whose tables keep their rows.
    goes_on: bool,
    /// The latest frame, and whether a checkpoint has it.
    latest: Option<(Snapshot, bool)>,
    pub failures: Failures,
}

fn with_formats<'a, F>(
    paths: impl IntoIterator<Item = &'a PathBuf>,
    parse: fn(&str) -> Result<F, Error>,
) -> Result<Vec<(&'a Path, F)>, Error> {
    paths.into_iter().map(|path| Ok((&**path, parse(&files::extension(path))?))).collect()
}

impl<'a> Outputs<'a> {
    /// Refuses all that can be refused before the case is open.
    pub fn check(arguments: &'a Arguments, source: &Source) -> Result<Self, Error> {
        let dumps = with_formats(&arguments.dump, Format::parse)?;
        let history = with_formats(&arguments.history, HistoryFormat::parse)?.pop();
        let analyses = Analyses::new(with_formats(&arguments.grid, GridFormat::parse)?, arguments.analysis.as_deref());
        if arguments.every.is_some() && dumps.is_empty() && analyses.is_empty() {
            return Err(Error::Input("--every needs a --dump, a --grid or an --analysis to write".into()));
        }
        // A checkpoint may be brought up to date, as the later one holds its case and its history.
        let is_updated = |input: &&Path| {
            let is_input =
                |(path, format): &(&Path, Format)| *format == Format::Checkpoint && are_one_file(path, input);
            arguments.every.is_none() && dumps.iter().any(is_input) && source.is_checkpoint()
        };
        let mut claims = Claims::new(source.path().filter(|input| !is_updated(input)));
        let tables = analyses.tables().into_iter().map(|path| ("--analysis", path));
        for (option, path) in tables.chain(history.map(|(path, _)| ("--history", path.into()))) {
            claims.add(option, &path)?;
            files::check_writable(&path)?;
        }
        for (option, path) in arguments.of_frames() {
            if arguments.every.is_some() {
                files::check_writable(&series::numbered(path, 0))?;
            } else {
                claims.add(option, path)?;
                files::check_writable(path)?;
            }
        }
        Ok(Self {
            arguments,
            dumps,
            history,
            analyses,
            claims,
            input: source.path().map(PathBuf::from),
            interval: None,
            goes_on: false,
            latest: None,
            failures: Failures::default(),
        })
    }

    /// The frames of a run to `end`. It refuses the rest of what could go wrong with them.
    pub fn plan(&mut self, run: &Run, end: f64) -> Result<Vec<Frame>, Error> {
        let start = run.clock.time;
        self.check_memory(run)?;
        self.interval = self.arguments.every.map(|interval| interval / run.case.written().measure(Measure::Time));
        let Some(interval) = self.interval else { return Ok(vec![Frame::only(end)]) };
        let names: Vec<_> = self.arguments.of_frames().map(|(_, name)| name).collect();
        let frames = series::frames(start, end, interval, self.input.as_deref(), &names)?;
        for (option, name) in self.arguments.of_frames() {
            frames.iter().filter_map(|frame| frame.path(name)).try_for_each(|path| self.claims.add(option, &path))?;
        }
        self.goes_on = start > 0.0;
        let first_file = names.first().and_then(|name| frames.iter().find_map(|frame| frame.path(name)));
        if let Some(path) = first_file.filter(|_| frames[0].number != Some(0)) {
            note(format_args!("The series goes on with {}.", path.display()));
        }
        Ok(frames)
    }

    fn check_memory(&self, run: &Run) -> Result<(), Error> {
        let dumps = self.dumps.iter().map(|(path, format)| (path.to_path_buf(), needs::of_dump(run, *format)));
        for (path, bytes) in dumps.chain(self.analyses.needs(run)?) {
            memory::check_for(needs::of_snapshot(run) + bytes, &format!("writing {}", path.display()))?;
        }
        Ok(())
    }

    /// Writes the frame at which the run stands. A checkpoint leaves the run at its last whole step.
    pub async fn write_frame(&mut self, opened: &mut Opened, frame: Frame) -> Result<(), Error> {
        if self.dumps.is_empty() && self.analyses.is_empty() {
            return Ok(());
        }
        self.latest = None;
        let (snapshot, mut is_saved) = (opened.snapshot().await?, false);
        let series = Series { number: frame.number.unwrap_or_default(), interval: self.interval };
        self.dumps.sort_by_key(|(_, format)| *format == Format::Checkpoint);
        for (name, format) in &self.dumps {
            let Some(path) = frame.path(name) else { continue };
            let bytes = match format {
                Format::Png => figure::png(&opened.run.case, &snapshot, &opened.scales),
                Format::Checkpoint => checkpoint(opened, &snapshot).await,
                _ => io::dump(opened, &snapshot, *format, series).await,
            };
            let is_written = self.failures.heed(name, bytes.and_then(|bytes| files::write(&path, &bytes)));
            is_saved |= is_written && *format == Format::Checkpoint;
        }
        self.analyses.write(&opened.run.case, &snapshot, frame, self.goes_on, &mut self.failures);
        self.latest = Some((snapshot, is_saved));
        Ok(())
    }

    pub fn write_history(&mut self, run: &Run, history: &History) {
        let Some((path, format)) = self.history else { return };
        let table = String::from_utf8_lossy(&format.write(history, run.case.written())).into_owned();
        let table = if self.goes_on { series::after_earlier_rows(path, table) } else { Ok(table) };
        self.failures.heed(path, table.and_then(|table| files::write(path, table.as_bytes())));
    }

    /// Whether an output has failed, and no checkpoint has the last frame to make it from.
    pub fn has_lost_work(&self) -> bool {
        self.failures.any() && !matches!(self.latest, Some((_, true)))
    }

    /// Saves an interrupted run: in the checkpoint that was named, or else in a spare one. Returns where, and its time.
    pub async fn save(&mut self, opened: &mut Opened) -> Result<(PathBuf, f64), Error> {
        let (bytes, time) = self.latest_checkpoint(opened).await?;
        // A series has asked only for its numbered files to be replaced.
        let named = self.dumps.iter().find(|(path, format)| {
            *format == Format::Checkpoint && (self.interval.is_none() || path.symlink_metadata().is_err())
        });
        match named {
            Some((path, _)) if self.failures.heed(path, files::write(path, &bytes)) => Ok((path.into(), time)),
            _ => Ok((self.write_spare(&bytes)?, time)),
        }
    }

    pub async fn save_spare(&mut self, opened: &mut Opened) -> Result<PathBuf, Error> {
        let (bytes, _) = self.latest_checkpoint(opened).await?;
        self.write_spare(&bytes)
    }

    /// The last whole step may lie before the latest frame, which a run that goes on must not write again.
    async fn latest_checkpoint(&mut self, opened: &mut Opened) -> Result<(Vec<u8>, f64), Error> {
        let snapshot = match self.latest.take().filter(|(frame, _)| frame.time > opened.run.clock.time) {
            Some((frame, _)) => frame,
            None => opened.snapshot().await?,
        };
        Ok((checkpoint(opened, &snapshot).await?, snapshot.time))
    }

    /// It goes in the first of these that takes it: this folder, those of the outputs, and the temporary one.
    fn write_spare(&self, bytes: &[u8]) -> Result<PathBuf, Error> {
        let names = || (1_u32..).map(|number| format!("psiwave-interrupted-{number}.npz"));
        let beside_outputs = self.arguments.all().map(|(_, path)| files::folder_of(path).to_owned());
        let others = beside_outputs.chain([std::env::temp_dir()]);
        others.fold(files::write_new(Path::new("."), names(), bytes), |written, folder| {
            written.or_else(|first| files::write_new(&folder, names(), bytes).map_err(|_| first))
        })
    }
}

/// A checkpoint holds the last whole step. Staying there saves taking the shortened one a second time.
async fn checkpoint(opened: &mut Opened, snapshot: &Snapshot) -> Result<Vec<u8>, Error> {
    opened.run.back_to_whole_step().await?;
    io::dump(opened, snapshot, Format::Checkpoint, Series::default()).await
}
