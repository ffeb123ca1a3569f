//! Checkpoints: an `.npz` with the case, the whole state and the history. Tables are stored with
//! their column names, so a later version can add columns and still read this one's.

use std::collections::BTreeMap;

use glam::DVec3;

use super::archive::{Archive, extract};
use super::npy;
use super::table::columns_of;
use crate::Error;
use crate::case::lattice::{MAX_PARTICLES, check_enough};
use crate::case::{Case, migrations};
use crate::engine::{Clock, Frame};
use crate::physics::cell::Cell;
use crate::physics::individual_steps::TICKS;
use crate::physics::sink::MAX_SINKS;
use crate::physics::{Choice, Particle, Record, Sink};
use crate::render::scales::Scales;
use crate::simulation::fit::{Fit, Strain};
use crate::simulation::history::{COLUMNS, Row};
use crate::simulation::{Run, State};
use crate::snapshot::Snapshot;

const VERSION: f64 = 7.0;

const FRAME_COLUMNS: [&str; 11] =
    ["origin.x", "origin.y", "origin.z", "bulk.x", "bulk.y", "bulk.z", "length", "speed", "density", "grain", "strain"];

const CLOCK_COLUMNS: [&str; 18] = [
    "time",
    "step",
    "stable_dt",
    "largest_speed",
    "largest_field",
    "energy",
    "lost",
    "energy_limit",
    "shortest_dt",
    "iterations",
    "total_iterations",
    "capped_steps",
    "events_done",
    // The substeps of the latest step.
    "leaps",
    "finest_dt",
    "work",
    "power",
    "sink_energy",
];

pub struct Checkpoint {
    pub case: Case,
    /// At the last whole step.
    pub state: State,
    pub rows: Vec<Row>,
    /// Where the run stood, which may be a shortened step later.
    pub time: f64,
    /// The sizes of things in the first state, by name. Versions before 5 have none.
    pub scales: BTreeMap<String, f64>,
}

fn values_of<T: Record<f64>>(records: &[T]) -> Vec<f64> {
    let mut values = Vec::with_capacity(records.len() * T::LEN);
    records.iter().for_each(|record| record.for_each(&mut |value| values.push(*value)));
    values
}

fn read_records<T: Record<f64>>(file: &[u8], name: &str, version: f64) -> Result<Vec<T>, String> {
    Ok(read_table(file, name, &T::paths(), version)?.chunks(T::LEN).map(T::from_numbers).collect())
}

/// For a run that no file or command has opened, and whose first colours are therefore unknown.
#[cfg(test)]
pub async fn write(run: &mut Run, snapshot: &Snapshot) -> Result<Vec<u8>, Error> {
    let state = run.state().await?;
    bytes_of(run, &Scales::of(snapshot), state, &run.rows, snapshot)
}

/// `rows` is the history up to `state`.
pub fn bytes_of(run: &Run, scales: &Scales, state: State, rows: &[Row], snapshot: &Snapshot) -> Result<Vec<u8>, Error> {
    let State { particles, sinks, cells, clock, events_done, fit } = state;
    let (case, mut archive) = (&run.case, Archive::new());
    archive.add("version.npy", &npy::numbers(&[], [VERSION]))?;
    archive.add("link.npy", &npy::string(&case.link()))?;
    archive.add("time.npy", &npy::numbers(&[], [snapshot.time]))?;
    // With these columns too, the largest grids would make a file too large to open.
    for (heading, name) in columns_of(snapshot).filter(|_| snapshot.count() <= MAX_PARTICLES) {
        archive.add(&format!("{heading}.npy"), &npy::numbers(&[snapshot.count()], snapshot.written_column(name)))?;
    }
    let mut table = |name: &str, columns: String, values: Vec<f64>| {
        let width = columns.split(',').count();
        archive.add(&format!("{name}_columns.npy"), &npy::string(&columns))?;
        archive.add(&format!("{name}.npy"), &npy::numbers(&[values.len() / width, width], values))
    };
    if case.method.is_grid() {
        table("cells", Cell::<f64>::paths().join(","), values_of(&cells))?;
    } else {
        table("state", Particle::<f64>::paths().join(","), values_of(&particles))?;
    }
    table("sinks", Sink::<f64>::paths().join(","), values_of(&sinks))?;
    let Clock { time, stable_dt, largest_speed, largest_field, energy, lost, energy_limit, shortest_dt, .. } = clock;
    let counts = [clock.iterations, clock.total_iterations, clock.capped_steps, events_done as u32, clock.substeps]
        .map(f64::from);
    let numbers =
        [time, clock.step.into(), stable_dt, largest_speed, largest_field, energy, lost, energy_limit, shortest_dt];
    table(
        "clock",
        CLOCK_COLUMNS.join(","),
        [&numbers[..], &counts, &[clock.finest_dt, clock.work, clock.power, clock.sink_energy]].concat(),
    )?;
    let Frame { origin, bulk, length, speed, density, grain } = fit.frame;
    let sizes = [length, speed, density, grain, fit.strain.index() as f64];
    table("frame", FRAME_COLUMNS.join(","), [&origin.to_array()[..], &bulk.to_array(), &sizes].concat())?;
    table("history", COLUMNS.join(","), rows.iter().flat_map(|row| row.0).collect())?;
    let (names, sizes): (Vec<_>, _) = scales.clone().numbers().into_iter().map(|(name, size)| (name, *size)).unzip();
    table("scales", names.join(","), sizes)?;
    archive.finish()
}

fn read_numbers(file: &[u8], name: &str) -> Result<Vec<f64>, String> {
    let values = npy::read_numbers(&extract(file, &format!("{name}.npy"))?)
        .ok_or_else(|| format!("{name} is not an array of doubles"))?;
    if values.iter().all(|value| value.is_finite()) {
        Ok(values)
    } else {
        Err(format!("{name} holds a NaN or an infinity"))
    }
}

fn read_string(file: &[u8], name: &str) -> Result<String, String> {
    npy::read_string(&extract(file, &format!("{name}.npy"))?).ok_or_else(|| format!("{name} is not a string"))
}

/// A table's values, row by row, with its columns in the order wanted.
fn read_table(file: &[u8], name: &str, wanted: &[impl AsRef<str>], version: f64) -> Result<Vec<f64>, String> {
    let (columns, values) = (read_string(file, &format!("{name}_columns"))?, read_numbers(file, name)?);
    let columns: Vec<&str> = columns.split(',').collect();
    let place = |column: &str| match columns.iter().position(|stored| *stored == column) {
        None if !migrations::lacks_column(version, column) => Err(format!("{name} has no column {column}")),
        place => Ok(place),
    };
    let places = wanted.iter().map(|column| place(column.as_ref())).collect::<Result<Vec<_>, _>>()?;
    if (values.is_empty() && name != "sinks") || !values.len().is_multiple_of(columns.len()) {
        return Err(format!("{name} does not fit its columns"));
    }
    Ok(values
        .chunks(columns.len())
        .flat_map(|row| places.iter().map(|place| place.map_or(0.0, |place| row[place])))
        .collect())
}

fn check_particles(particles: &[Particle<f64>], has_sinks: bool) -> Result<(), String> {
    if particles.len() > MAX_PARTICLES {
        return Err(format!("it has {} particles, and the limit is {MAX_PARTICLES}", particles.len()));
    }
    check_enough(particles.len()).map_err(|error| error.to_string())?;
    let mut seen = vec![false; particles.len()];
    for particle in particles {
        let is_new =
            particle.id >= 0.0 && seen.get_mut(particle.id as usize).is_some_and(|seen| !std::mem::replace(seen, true));
        let is_accreted = has_sinks && particle.m == 0.0 && particle.free == 0.0;
        if !is_new || particle.h.min(particle.rho) <= 0.0 || (particle.m <= 0.0 && !is_accreted) {
            return Err(format!("particle {} has a repeated number, or no h, mass or density", particle.id));
        }
    }
    Ok(())
}

fn read_scales(file: &[u8], version: f64) -> Result<BTreeMap<String, f64>, String> {
    if version < 5.0 {
        return Ok(BTreeMap::new());
    }
    let (names, sizes) = (read_string(file, "scales_columns")?, read_numbers(file, "scales")?);
    Ok(names.split(',').map(String::from).zip(sizes).collect())
}

fn read_fit(file: &[u8], version: f64) -> Result<Fit, String> {
    if version < 5.0 {
        return Ok(Fit::default());
    }
    let [x, y, z, vx, vy, vz, length, speed, density, grain, strain] =
        read_table(file, "frame", &FRAME_COLUMNS, version)?[..]
    else {
        return Err("its frame has more than one row".into());
    };
    let are_units = [length, speed, density].iter().all(|unit| unit.is_normal() && *unit > 0.0) && grain >= 0.0;
    let strain = *Strain::ALL.get(strain as usize).filter(|_| are_units).ok_or("its frame has no units")?;
    let (origin, bulk) = (DVec3::new(x, y, z), DVec3::new(vx, vy, vz));
    Ok(Fit { frame: Frame { origin, bulk, length, speed, density, grain }, strain })
}

pub fn read(file: &[u8]) -> Result<Checkpoint, Error> {
    read_parts(file).map_err(|cause| Error::file(format!("this is not a checkpoint that psiwave can open: {cause}")))
}

fn read_parts(file: &[u8]) -> Result<Checkpoint, String> {
    let scalar = |name: &str| read_numbers(file, name)?.first().copied().ok_or_else(|| format!("{name} is empty"));
    let version = scalar("version")?;
    if version > VERSION {
        return Err(format!("it has version {version}, and needs a newer psiwave"));
    }
    let case = Case::from_link(&read_string(file, "link")?).map_err(|error| error.to_string())?;
    let sinks: Vec<Sink<f64>> = if version < 2.0 { Vec::new() } else { read_records(file, "sinks", version)? };
    if sinks.len() > if case.method.has_sinks() { MAX_SINKS } else { 0 } || sinks.iter().any(|sink| sink.m <= 0.0) {
        return Err("its sinks do not fit its case".into());
    }
    let (mut particles, mut cells) = (Vec::new(), Vec::<Cell<f64>>::new());
    if let Some(mesh) = case.domain.mesh {
        cells = read_records(file, "cells", version)?;
        if cells.len() != mesh.cells() || cells.iter().any(|cell| cell.rho <= 0.0) {
            return Err(format!("its case needs {} cells, each with a density above zero", mesh.cells()));
        }
    } else {
        particles = read_records(file, "state", version)?;
        check_particles(&particles, !sinks.is_empty())?;
    }
    let [
        time,
        step,
        stable_dt,
        largest_speed,
        largest_field,
        energy,
        lost,
        energy_limit,
        shortest_dt,
        iterations,
        total,
        capped,
        events_done,
        substeps,
        finest_dt,
        work,
        power,
        sink_energy,
    ] = read_table(file, "clock", &CLOCK_COLUMNS, version)?[..]
    else {
        return Err("its clock has more than one row".into());
    };
    let shown_time = scalar("time")?;
    if stable_dt <= 0.0
        || events_done as usize > case.events.len()
        || !(time..=time + 2.0 * stable_dt).contains(&shown_time)
        || step > 4e9
    {
        return Err("its clock does not fit its case".into());
    }
    let in_force = case.after_events(events_done as usize).map_err(|error| error.to_string())?;
    migrations::upgrade_particles(version, &in_force.method, &mut particles);
    let clock = Clock {
        time,
        step: step as u32,
        finest_dt: if finest_dt > 0.0 { finest_dt } else { stable_dt },
        substeps: (substeps as u32).min(TICKS),
        stable_dt,
        largest_speed,
        largest_field,
        energy,
        lost,
        work,
        power,
        sink_energy,
        energy_limit,
        shortest_dt,
        iterations: iterations as u32,
        total_iterations: total as u32,
        capped_steps: capped as u32,
        ..Clock::default()
    };
    let rows = read_table(file, "history", &COLUMNS, version)?.as_chunks().0.iter().copied().map(Row).collect();
    Ok(Checkpoint {
        case,
        state: State {
            particles,
            sinks,
            cells,
            clock,
            events_done: events_done as usize,
            fit: read_fit(file, version)?,
        },
        rows,
        time: shown_time,
        scales: read_scales(file, version)?,
    })
}
