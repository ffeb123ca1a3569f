//! Opens any file that we can read, by what it holds and not by its name.

mod resume;

use super::dataset::Dataset;
use super::import::{Imported, fed_until, import};
use super::table::{Table, comment};
use super::{checkpoint, foreign, phantom, text};
use crate::Error;
use crate::case::Case;
use crate::case::link::Pairs;
use crate::error::short;
use crate::physics::sink::MAX_SINKS;
use crate::physics::{Particle, Sink};
use crate::render::scales::Scales;
use crate::simulation::{Run, State};
use crate::snapshot::Snapshot;

/// The largest file. A browser must hold it twice over, beside the run.
pub const MAX_FILE_BYTES: u64 = if cfg!(target_arch = "wasm32") { 512 << 20 } else { 2 << 30 };

/// A run, and what its file has to say for itself.
pub struct Opened {
    pub run: Run,
    /// What was assumed or left out.
    pub notices: Vec<String>,
    /// The sizes of things at the run's start, which fix its pictures' colours.
    pub scales: Scales,
    as_read: Vec<Particle<f64>>,
    /// Sinks that take no part in the run, and their radius. They are shown and written again.
    sinks: (Vec<Sink<f64>>, f64),
}

pub fn check_size(bytes: u64) -> Result<(), Error> {
    match bytes {
        0 => Err(Error::file("the file is empty")),
        1..=MAX_FILE_BYTES => Ok(()),
        _ => Err(Error::file(format!("the file has {} MiB, and the limit is {}", bytes >> 20, MAX_FILE_BYTES >> 20))),
    }
}

/// A table has rows of numbers where a problem file has `key = value` and `[section]`.
fn is_problem_file(text: &str) -> bool {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && comment(line).is_none()).take(40);
    let votes = lines.map(|line| {
        // A spreadsheet may put a cell in quotes, and an = before those.
        let is_row =
            line.trim_start_matches(['"', '\'', '=']).starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        if is_row { -1 } else { i32::from(line.contains('=') || line.starts_with('[')) }
    });
    votes.sum::<i32>() > 0
}

/// What a file holds.
pub enum Content {
    Checkpoint,
    Dump,
    Problem(String),
    Table(String),
}

impl Content {
    pub fn of(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let unless = |refusal: Option<String>| refusal.map_or(Ok(()), |message| Err(Error::file(message)));
        check_size(bytes.len() as u64)?;
        if bytes.starts_with(b"PK\x03\x04") {
            return unless(foreign::of_zip(bytes)).map(|()| Self::Checkpoint);
        } else if phantom::is_dump(bytes) {
            return Ok(Self::Dump);
        }
        unless(foreign::of_bytes(bytes))?;
        let text = text::decode(bytes);
        unless(foreign::of_text(&text))?;
        if !name.to_ascii_lowercase().ends_with(".toml") && !is_problem_file(&text) {
            return Ok(Self::Table(text));
        }
        text::check_read(&text, |line| line.chars().take_while(|c| *c != '#').any(|c| c == text::UNREAD))?;
        Ok(Self::Problem(text))
    }
}

/// The reason may have come in a stranger's link.
fn only_viewed(reason: &str) -> String {
    format!("can be viewed, cleaned and converted, but not continued: {}", reason.replace(char::is_control, " "))
}

fn notice_of_view(case: &Case) -> Option<String> {
    case.problem.view_only.as_deref().map(|reason| format!("This file {}.", only_viewed(reason)))
}

fn borrowed(settings: &Pairs) -> impl Iterator<Item = (&str, &str)> {
    settings.iter().map(|(key, value)| (key.as_str(), value.as_str()))
}

/// Before any step, the file's own numbers stand in for the engine's, which may be rounded to
/// single precision. Converting a file then changes nothing in it.
async fn snapshot_of(run: &mut Run, as_read: &[Particle<f64>]) -> Result<Snapshot, Error> {
    let mut snapshot = run.snapshot().await?;
    let (is_unmoved, is_untouched) = (run.clock.step == 0, run.events_done == 0);
    for (particle, read) in snapshot.particles.iter_mut().zip(as_read).filter(|_| is_unmoved) {
        (particle.x, particle.m, particle.h, particle.rho) = (read.x, read.m, read.h, read.rho);
        if is_untouched {
            (particle.v, particle.b, particle.u) = (read.v, read.b, read.u);
        }
    }
    Ok(snapshot)
}

impl Opened {
    pub async fn case(case: &Case) -> Result<Self, Error> {
        let notices = case.notices()?;
        Self::new(Run::start(case).await?, notices, Vec::new()).await
    }

    async fn new(mut run: Run, mut notices: Vec<String>, as_read: Vec<Particle<f64>>) -> Result<Self, Error> {
        notices.extend(run.notice_of_precision());
        let mut scales = Scales::of(&snapshot_of(&mut run, &as_read).await?);
        scales.density = run.rows.first().and_then(|row| row.get("rho_max")).unwrap_or(scales.density);
        Ok(Self { run, notices, scales, as_read, sinks: (Vec::new(), 0.0) })
    }

    /// `settings` are applied on top of whatever the file gives. `columns` is what the user has said of a table's.
    pub async fn file(name: &str, bytes: &[u8], settings: &Pairs, columns: Option<&str>) -> Result<Self, Error> {
        let opened = match Content::of(name, bytes)? {
            Content::Table(text) => Self::dataset(name, Table::of(&text)?.read(columns)?, settings).await?,
            _ if columns.is_some() => return Err(Error::Input("--columns is for a table, and this is none".into())),
            Content::Checkpoint => Self::checkpoint(checkpoint::read(bytes)?, settings).await?,
            Content::Dump => Self::dataset(name, phantom::read(bytes)?, settings).await?,
            Content::Problem(text) => Self::case(&Case::from_problem_file(&text)?.with(borrowed(settings))?).await?,
        };
        opened.check_can_reach(opened.run.case.t_end())?;
        Ok(opened)
    }

    async fn dataset(name: &str, mut dataset: Dataset, settings: &Pairs) -> Result<Self, Error> {
        let Imported { case, particles, as_read, unresolved } = import(name, &mut dataset, settings).await?;
        let mut sinks: Vec<_> = dataset.sinks.iter().map(|own| own.sink).collect();
        let takes_sinks = case.method.has_sinks() && sinks.len() <= MAX_SINKS;
        let active = if takes_sinks { std::mem::take(&mut sinks) } else { Vec::new() };
        let state = State::of_particles(&case, particles, active).with_unresolved(&case, &unresolved);
        let run = Run::from_state_at(&case, state, dataset.time.unwrap_or_default()).await?;
        let radius = dataset.sinks.iter().map(|own| own.radius).fold(0.0, f64::max);
        dataset.notices.splice(..0, notice_of_view(&case));
        Ok(Self { sinks: (sinks, radius), ..Self::new(run, dataset.notices, as_read).await? })
    }

    /// Refuses to move particles whose file lacks what that takes. Cleaning needs none of it.
    pub fn check_can_reach(&self, time: f64) -> Result<(), Error> {
        let case = &self.run.case;
        match (&case.problem.view_only, fed_until(case)) {
            _ if time <= self.run.clock.time || case.method.frozen => Ok(()),
            (Some(reason), _) => Err(Error::Input(format!("this file {}", only_viewed(reason)))),
            (_, Some(end)) if time > end => Err(Error::Input(format!(
                "the gas that waits to flow in at this file's ends runs out at t = {}; to go on longer, give the later t_end to its problem, or to a checkpoint",
                short(case.written().time(end))
            ))),
            _ => Ok(()),
        }
    }

    pub async fn snapshot(&mut self) -> Result<Snapshot, Error> {
        let snapshot = snapshot_of(&mut self.run, &self.as_read).await?;
        Ok(self.sink_adder()(snapshot))
    }

    /// Puts the file's sinks, if it had any, into a snapshot.
    pub fn sink_adder(&self) -> impl FnOnce(Snapshot) -> Snapshot + use<> {
        let (sinks, radius) = self.sinks.clone();
        move |mut snapshot| {
            if !sinks.is_empty() {
                (snapshot.sinks, snapshot.method.constants.sink_radius) = (sinks, radius);
            }
            snapshot
        }
    }
}
