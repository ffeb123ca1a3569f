//! Opens any file that we can read, by what it holds and not by its name.

use super::checkpoint::{self, Checkpoint};
use super::dataset::Dataset;
use super::import::import;
use super::{phantom, table, text};
use crate::Error;
use crate::case::Case;
use crate::case::events::{Action, Event, Moment, can_change_midway};
use crate::case::link::Pairs;
use crate::case::schema::{self, Group};
use crate::physics::{Particle, Sink};
use crate::render::scales::Scales;
use crate::simulation::Run;
use crate::simulation::backend::Backend;
use crate::snapshot::Snapshot;

/// The largest file. A browser must hold it twice over, beside the run.
pub const MAX_FILE_BYTES: u64 = if cfg!(target_arch = "wasm32") { 512 << 20 } else { 2 << 30 };

/// A run, and what its file has to say for itself.
pub struct Opened {
    pub run: Run,
    /// What was assumed or left out.
    pub notices: Vec<String>,
    /// Why the run cannot go on from here, if it cannot.
    view_only: Option<String>,
    as_read: Vec<Particle<f64>>,
    /// A dump's sinks and their radius. They are shown and written again, and take no part in the run.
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
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).take(40);
    let votes = lines.map(|line| {
        if line.contains('=') || line.starts_with('[') {
            1
        } else {
            -i32::from(line.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)))
        }
    });
    votes.sum::<i32>() > 0
}

fn borrowed(settings: &Pairs) -> impl Iterator<Item = (&str, &str)> {
    settings.iter().map(|(key, value)| (key.as_str(), value.as_str()))
}

impl Opened {
    pub async fn case(case: &Case) -> Result<Self, Error> {
        Ok(Self { notices: case.wall_notices()?, ..Self::plain(Run::start(case).await?) })
    }

    fn plain(run: Run) -> Self {
        Self { run, notices: Vec::new(), view_only: None, as_read: Vec::new(), sinks: (Vec::new(), 0.0) }
    }

    /// `settings` are applied on top of whatever the file gives.
    pub async fn file(name: &str, bytes: &[u8], settings: &Pairs) -> Result<Self, Error> {
        check_size(bytes.len() as u64)?;
        if bytes.starts_with(b"PK\x03\x04") {
            return Self::checkpoint(checkpoint::read(bytes)?, settings).await;
        }
        if phantom::is_dump(bytes) {
            return Self::dataset(name, phantom::read(bytes)?, settings).await;
        }
        let text = text::decode(bytes);
        if name.to_ascii_lowercase().ends_with(".toml") || is_problem_file(&text) {
            return Self::case(&Case::from_problem_file(&text)?.with(borrowed(settings))?).await;
        }
        Self::dataset(name, table::read(&text)?, settings).await
    }

    async fn dataset(name: &str, mut dataset: Dataset, settings: &Pairs) -> Result<Self, Error> {
        let imported = import(name, &mut dataset, settings).await?;
        let run = Run::from_particles(&imported.case, imported.particles, Vec::new(), dataset.time.unwrap_or_default())
            .await?;
        let view_only =
            dataset
                .view_only
                .or((!dataset.sinks.is_empty())
                    .then(|| "it has sink particles; only a checkpoint carries those on".into()));
        let sinks = (dataset.sinks, dataset.sink_radius);
        let opened = Self { run, notices: dataset.notices, view_only, as_read: imported.as_read, sinks };
        opened.check_can_reach(imported.case.t_end())?;
        Ok(opened)
    }

    /// A changed equation takes effect from the checkpoint on, and the link says so.
    async fn checkpoint(checkpoint: Checkpoint, settings: &Pairs) -> Result<Self, Error> {
        let Checkpoint { case: saved, state, rows, time } = checkpoint;
        let (midway, others): (Pairs, Pairs) = settings.iter().cloned().partition(|(key, _)| can_change_midway(key));
        // Settings that come with a list of changes describe the start, as a link's do.
        let has_changes = others.iter().any(|(key, _)| key == "then");
        let present = saved.after_events(if has_changes { 0 } else { state.events_done })?;
        let midway: Pairs = midway.into_iter().filter(|(key, value)| present.value(key) != value).collect();
        let mut case = saved.with(borrowed(&others))?;
        let is_free = |key: &str| {
            key == "t_end"
                || schema::key(key).is_some_and(|key| key.group == Group::Engine || !key.group.affects_result())
        };
        let adds_events = case.events.starts_with(&saved.events[..state.events_done]);
        let fixed = saved
            .settings()
            .zip(case.settings())
            .find(|(old, new)| old != new && !is_free(old.0) && !(old.0 == "then" && adds_events));
        if let Some(((key, _), _)) = fixed.filter(|((key, _), _)| others.iter().any(|(given, _)| given == key)) {
            return Err(Error::setting(key, "is fixed by the checkpoint's particles"));
        }
        if !midway.is_empty() {
            let changed = case.after_events(state.events_done)?.adjusted(&midway)?;
            let canonical = midway
                .into_iter()
                .map(|(key, _)| (changed.value(&key).to_owned(), key))
                .map(|(value, key)| (key, value));
            let mut events = case.events.clone();
            events.insert(
                state.events_done,
                Event { moment: Moment::Time(time), action: Action::Set(canonical.collect()) },
            );
            case = case.with_events(&events)?;
        }
        let backend = Backend::choose(&case, state.count()).await?;
        let mut run = Run::resume(&case, backend, &state, rows).await?;
        run.run_to(time).await?;
        Ok(Self::plain(run))
    }

    /// Refuses to move particles whose file lacks what that takes. Cleaning needs none of it.
    pub fn check_can_reach(&self, time: f64) -> Result<(), Error> {
        match &self.view_only {
            Some(reason) if time > self.run.clock.time && !self.run.case.flag("frozen") => Err(Error::Input(format!(
                "this file can be viewed, cleaned and converted, but not continued: {reason}"
            ))),
            _ => Ok(()),
        }
    }

    /// Before any step, the file's own numbers stand in for the engine's, which may be rounded to
    /// single precision. Converting a file then changes nothing in it.
    pub async fn snapshot(&mut self) -> Result<Snapshot, Error> {
        let mut snapshot = self.run.snapshot().await?;
        let (is_unmoved, is_untouched) = (self.run.clock.step == 0, self.run.events_done == 0);
        for (particle, read) in snapshot.particles.iter_mut().zip(&self.as_read).filter(|_| is_unmoved) {
            (particle.x, particle.m, particle.h, particle.rho) = (read.x, read.m, read.h, read.rho);
            if is_untouched {
                (particle.v, particle.b, particle.u) = (read.v, read.b, read.u);
            }
        }
        Ok(self.sink_adder()(snapshot))
    }

    /// The sizes of things now, and the density at the start of the history.
    pub fn scales(&self, snapshot: &Snapshot) -> Scales {
        let mut scales = Scales::of(snapshot);
        scales.density = self.run.rows.first().and_then(|row| row.get("rho_max")).unwrap_or(scales.density);
        scales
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
