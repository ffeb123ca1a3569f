//! Particles as a file gave them: whichever columns it had, not yet trusted.

use std::collections::{BTreeMap, HashSet};

use glam::DVec3;

use super::dumps::Progress;
use super::headings::{AXES, VELOCITY, for_people};
use super::kinds::Kind;
use crate::Error;
use crate::case::lattice::check_enough;
use crate::case::units::{Measure, Units};
use crate::error::excerpt;
use crate::physics::{Choice, Record, Sink, Vec3};

/// No number may be larger, so that its cube still fits in double precision.
const LARGEST: f64 = 1e90;
/// Names that a note lists.
const MOST_LISTED: usize = 60;

/// One of the file's own columns or arrays, and what became of it.
pub struct Origin {
    pub heading: String,
    pub meaning: Option<&'static str>,
    pub unit: String,
    /// How `--columns` names it, if it is a table's.
    pub reference: Option<String>,
}

#[derive(Clone, Copy)]
pub struct FileSink {
    pub sink: Sink<f64>,
    /// Zero if the file gives none.
    pub radius: f64,
}

#[derive(Default)]
pub struct Dataset {
    /// Those of `headings::MEANINGS`, Phantom's `chi`, and `number`: a row's line, or a particle's place in a dump.
    pub columns: BTreeMap<&'static str, Vec<f64>>,
    pub origins: Vec<Origin>,
    pub is_dump: bool,
    pub time: Option<f64>,
    pub gamma: Option<f64>,
    /// Of an isothermal gas.
    pub sound_speed: Option<f64>,
    /// The size of the code units that its numbers are in.
    pub units: Option<Units>,
    /// Units that it names for a whole measure, and not for a column.
    pub stated_units: Vec<(Measure, String)>,
    pub has_gravity: bool,
    pub has_dust: bool,
    pub sinks: Vec<FileSink>,
    /// The ends of each axis that is said to be periodic.
    pub periodic: [Option<[f64; 2]>; 3],
    /// The same for those that end in walls.
    pub walls: [Option<[f64; 2]>; 3],
    /// Whether the other axes are known to be free.
    pub knows_box: bool,
    /// Whether it gives a box even for a run that had none.
    pub may_have_idle_box: bool,
    /// The case that wrote the file, if we did.
    pub link: Option<String>,
    /// How many rows we wrote, how far the run had got through its changes, and whether it had 64 bits.
    pub rows_written: Option<usize>,
    pub progress: Option<Progress>,
    pub was_double: bool,
    /// Whether it has no link, but comes from a release whose links had version 1.
    pub has_first_defaults: bool,
    /// The `then` of the changes that were still to come.
    pub changes_to_come: Option<String>,
    /// What the reader should be told was assumed or left out.
    pub notices: Vec<String>,
    /// The physics that its run had, and that ours will not. A conversion says these again.
    pub losses: Vec<String>,
    /// Why the run cannot be continued.
    pub view_only: Option<String>,
}

impl Dataset {
    /// Notes physics that the file's run had, and ours lacks.
    pub fn lose(&mut self, what: &str) {
        self.losses.push(format!("The run had {what}, which is lost."));
    }

    pub fn len(&self) -> usize {
        self.columns.get("x").map_or(0, Vec::len)
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.contains_key(column)
    }

    pub fn dimensions(&self) -> usize {
        AXES.iter().take_while(|axis| self.has(axis)).count()
    }

    pub fn value(&self, column: &str, row: usize) -> Option<f64> {
        self.columns.get(column).map(|values| values[row])
    }

    pub fn vector(&self, parts: [&str; 3], row: usize) -> DVec3 {
        DVec3::from(parts.map(|part| self.value(part, row).unwrap_or_default()))
    }

    /// A row, as its owner would find it in the file.
    pub fn particle(&self, row: usize) -> String {
        let number = self.columns["number"][row];
        if self.is_dump { format!("particle {number}") } else { format!("the particle on line {number}") }
    }

    pub fn origin(&self, column: &str) -> Option<&Origin> {
        self.origins.iter().find(|origin| origin.meaning == Some(column))
    }

    pub fn select(&mut self, rows: &[usize]) {
        self.columns.values_mut().for_each(|column| *column = rows.iter().map(|row| column[*row]).collect());
    }

    /// Returns how many it dropped.
    fn retain(&mut self, is_kept: impl Fn(&Self, usize) -> bool) -> usize {
        let rows: Vec<_> = (0..self.len()).filter(|row| is_kept(self, *row)).collect();
        let dropped = self.len() - rows.len();
        if dropped > 0 {
            self.select(&rows);
        }
        dropped
    }

    pub fn extent(&self, axis: usize) -> [f64; 2] {
        self.columns[AXES[axis]].iter().fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(*x), high.max(*x)])
    }

    /// Says which of the file's columns became what, and which were not used.
    pub fn account(&self) -> String {
        let list = |names: Vec<String>| match names.len().checked_sub(MOST_LISTED + 1) {
            Some(more) => format!("{} and {} more", names[..MOST_LISTED].join(", "), more + 1),
            None => names.join(", "),
        };
        let used = self.origins.iter().filter_map(|Origin { heading, meaning, unit, .. }| {
            let (heading, name) =
                (excerpt(heading), if *meaning == Some("chi") { "psi" } else { for_people((*meaning)?) });
            let read = if unit.is_empty() { name.to_owned() } else { format!("{name} [{unit}]") };
            Some(if heading == read { read } else { format!("{heading} as {read}") })
        });
        let unused: Vec<_> =
            self.origins.iter().filter(|own| own.meaning.is_none()).map(|own| excerpt(&own.heading)).collect();
        let rest = if unused.is_empty() { String::new() } else { format!(" Not used: {}.", list(unused)) };
        format!("{} read: {}.{rest}", if self.is_dump { "Arrays" } else { "Columns" }, list(used.collect()))
    }

    /// Takes out the sinks, and leaves only gas and its boundaries.
    pub fn sort_kinds(&mut self) -> Result<(), Error> {
        if self.columns.get("h").is_some_and(|h| h.iter().all(|h| *h <= 0.0)) {
            self.columns.remove("h");
            self.notices.push("No smoothing length in the file is above zero, so they were worked out afresh.".into());
        }
        let is = |dataset: &Self, kind: Kind, row| dataset.value("type", row) == Some(kind.code());
        // A negative mass marks a sink that has merged into another.
        for row in (0..self.len()).filter(|row| is(self, Kind::Sink, *row)).collect::<Vec<_>>() {
            let [x, v] = [AXES, VELOCITY].map(|parts| Vec3::of(self.vector(parts, row)));
            let m = self
                .value("sink_mass", row)
                .or(self.value("m", row))
                .ok_or_else(|| Error::file(format!("{} is a sink, and has no mass", self.particle(row))))?;
            let radius = self.value("h", row).unwrap_or_default().max(0.0);
            self.sinks.extend((m > 0.0).then_some(FileSink { sink: Sink { x, v, m, ..Sink::zeroed() }, radius }));
        }
        self.retain(|own, row| !is(own, Kind::Sink, row));
        // Phantom marks an accreted particle with h < 0, and a dead one with h = 0.
        let gone = self.retain(|own, row| {
            !is(own, Kind::Accreted, row) && own.value("h", row).is_none_or(|h| h > 0.0 || h.is_nan())
        });
        self.notices.extend((gone > 0).then(|| format!("{gone} accreted or dead particles are left out.")));
        for (kind, loss) in
            [(Kind::Dust, "their drag"), (Kind::Collisionless, "their gravity"), (Kind::Unknown, "all that they did")]
        {
            let count = self.retain(|own, row| !is(own, kind, row));
            let what = if kind == Kind::Unknown {
                "particles of unknown type".into()
            } else {
                format!("{} particles", kind.name())
            };
            self.losses
                .extend((count > 0).then(|| format!("{count} {what} are left out, and with them {loss} on the gas.")));
        }
        let is_held =
            |row| is(self, Kind::Boundary, row) || self.value("boundary", row).is_some_and(|flag| flag != 0.0);
        let held: Vec<f64> = (0..self.len()).map(|row| is_held(row).into()).collect();
        let count = held.iter().sum::<f64>();
        self.notices.extend((count > 0.0).then(|| format!("{count} boundary particles keep their state, and coast.")));
        self.columns.insert("boundary", held);
        self.columns.retain(|name, _| !["type", "sink_mass"].contains(name));
        if self.len() == 0 && self.origin("type").is_some_and(|origin| origin.reference.is_some()) {
            return Err(Error::file(
                "by their types, none of its particles is gas; --columns type=none takes all for gas",
            ));
        }
        Ok(())
    }

    /// Refuses what cannot be right, and removes what says nothing. `known` is the dimensions of its run, if they are.
    pub fn tidy(&mut self, known: Option<usize>) -> Result<(), Error> {
        for (name, values) in &self.columns {
            let fault = |value: f64| match *name {
                _ if !(-LARGEST..LARGEST).contains(&value) => Some("is not a number of any usable size"),
                "m" if value <= 0.0 => Some("must be above zero"),
                "u" | "p" if value < 0.0 => Some("must not be negative"),
                _ => None,
            };
            if let Some((row, fault)) = values.iter().enumerate().find_map(|(row, value)| Some((row, fault(*value)?))) {
                let (particle, name) = (self.particle(row), for_people(name));
                return Err(Error::file(format!("{particle} has {name} = {:e}, which {fault}", values[row])));
            }
        }
        for (FileSink { sink, radius }, number) in self.sinks.iter().zip(1..) {
            let mut is_sound = sink.m > 0.0 && (0.0..LARGEST).contains(radius);
            sink.for_each(&mut |value| is_sound &= value.abs() < LARGEST);
            if !is_sound {
                return Err(Error::file(format!(
                    "sink {number} has a mass, radius, place or velocity that cannot be used"
                )));
            }
        }
        let bits = |row: usize| {
            let columns = self.columns.iter().filter(|(name, _)| **name != "number");
            columns.flat_map(|(_, column)| column[row].to_le_bytes()).collect::<Vec<_>>()
        };
        let mut seen = HashSet::new();
        let are_first: Vec<bool> = (0..self.len()).map(|row| seen.insert(bits(row))).collect();
        let repeats = self.retain(|_, row| are_first[row]);
        self.notices.extend((repeats > 0).then(|| format!("{repeats} duplicate rows are left out.")));
        check_enough(self.len())?;
        // A run may be one cell or one particle thick.
        if known != Some(self.dimensions()) {
            self.drop_flat_axes()?;
        }
        if self.columns.get("rho").is_some_and(|values| values.iter().any(|value| *value <= 0.0)) {
            self.columns.remove("rho");
            self.notices.push("The file's rho is not always above zero, so it was worked out afresh.".into());
        }
        Ok(())
    }

    fn drop_flat_axes(&mut self) -> Result<(), Error> {
        for axis in (0..self.dimensions()).rev() {
            let ([low, high], name) = (self.extent(axis), AXES[axis]);
            if low == high && axis > 0 && axis + 1 == self.dimensions() {
                self.columns.remove(name);
                self.notices.push(format!("Every {name} is the same, so the particles are taken to be in {axis}D."));
            } else if low == high {
                return Err(Error::file(format!(
                    "every particle has the same {name}; for fewer dimensions, the coordinates that vary must be x, or x and y"
                )));
            }
        }
        Ok(())
    }
}
