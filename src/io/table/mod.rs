//! Text tables, written as SPLASH and Sarracen want them.

mod comments;
mod gamma;
mod header;
mod layout;
mod marks;
mod meanings;
mod number;
mod read;
mod stated_units;
mod types;

use std::fmt::Write;

pub use self::layout::comment;
pub use self::read::Table;
use super::dumps::{Progress, bits_of, extra_columns, held_of, link_of, potential_of, progress_of};
use super::headings::POTENTIAL;
use crate::case::units::{Measure, Units};
use crate::physics::{Choice, Sink};
use crate::simulation::Run;
use crate::snapshot::Snapshot;

/// Each heading, and its name in a snapshot.
const COLUMNS: [(&str, &str); 17] = [
    ("x", "x"),
    ("y", "y"),
    ("z", "z"),
    ("vx", "vx"),
    ("vy", "vy"),
    ("vz", "vz"),
    ("Bx", "bx"),
    ("By", "by"),
    ("Bz", "bz"),
    ("h", "h"),
    ("m", "m"),
    ("rho", "density"),
    ("u", "u"),
    ("P", "pressure"),
    ("psi", "psi"),
    ("divB", "divb"),
    ("alpha", "alpha"),
];

/// SPLASH reads a line into a fixed buffer, so a longer link goes on over several comments.
const LONGEST_PIECE: usize = 1000;

/// Starts the comment by which a table that is cut short is known.
const ROWS_WRITTEN: &str = "rows written";

#[derive(Clone, Copy)]
pub enum Digits {
    /// Enough for any `f32`, in the 15 characters that SPLASH reads of each field in a `.csv`.
    Single,
    Double,
}

/// The tools take the dimension from the coordinate columns, so there is no column of zeros.
pub fn columns_of(snapshot: &Snapshot) -> impl Iterator<Item = (&'static str, &'static str)> {
    COLUMNS[..snapshot.method.dimensions].iter().chain(&COLUMNS[3..]).copied().chain(extra_columns(snapshot))
}

fn format_number(text: &mut String, value: f64, digits: Digits) {
    let _ = match digits {
        Digits::Single => write!(text, "{:.8e}", if value.abs() < 1e-99 { 0.0 } else { value }),
        Digits::Double => write!(text, "{:.16e}", value + 0.0),
    };
}

pub fn format_row(text: &mut String, values: impl IntoIterator<Item = f64>, digits: Digits) {
    for value in values {
        format_number(text, value, digits);
        text.push(',');
    }
    text.pop();
    text.push('\n');
}

/// The comments that give the units, the box and the sinks.
fn surroundings(snapshot: &Snapshot) -> String {
    let (mut text, domain, written) = (String::new(), &snapshot.domain, snapshot.written());
    let [length, mass, speed] = [Measure::Length, Measure::Mass, Measure::Speed].map(|own| written.measure(own));
    for (kind, sides) in [("periodic", domain.period), ("walls", domain.between_walls)] {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate().filter(|(axis, _)| sides[*axis] > 0.0) {
            let [low, high] = [domain.origin, domain.origin + sides].map(|corner| corner[axis] * length);
            text += &format!("# {kind} {name} from {low:e} to {high:e}\n");
        }
    }
    match snapshot.units.as_ref().map(|units| (units, units.names())) {
        Some((_, Some(names))) => {
            for (measure, name) in Measure::NAMES.iter().zip(names).filter(|(_, name)| !name.is_empty()) {
                text += &format!("# {measure} in {name}\n");
            }
        }
        Some((units @ Units { length, mass, time, .. }, None)) => {
            text += &format!("# units of {length:e} cm; {mass:e} g; {time:e} s; {:e} gauss\n", units.gauss());
        }
        None => {}
    }
    let radius = snapshot.method.constants.sink_radius * length;
    for Sink { x, v, m, spin, born, .. } in &snapshot.sinks {
        let [x, v, spin] = [*x * length, *v * speed, *spin * written.angular_momentum().factor]
            .map(|vector| format!("{:e} {:e} {:e}", vector.x, vector.y, vector.z));
        let (m, born) = (m * mass, written.time(*born));
        text += &format!(
            "# sink of mass {m:e} at {x} moving {v} with radius {radius:e} and spin {spin} born at {born:e}\n"
        );
    }
    text
}

pub fn write(run: &Run, snapshot: &Snapshot, digits: Digits) -> Vec<u8> {
    let mut text = String::new();
    for (value, name) in [(snapshot.written().time(snapshot.time), "time"), (snapshot.method.constants.gamma, "gamma")]
    {
        text += "# ";
        format_number(&mut text, value, digits);
        text += &format!(" {name}\n");
    }
    text += &surroundings(snapshot);
    text += &format!("# {ROWS_WRITTEN} {}\n# precision {} bits\n", snapshot.count(), bits_of(run));
    if let Some(Progress { changes, step }) = progress_of(run) {
        text += &format!("# changes made {changes} by step {step}\n");
    }
    let link = link_of(run);
    for (number, piece) in link.as_bytes().chunks(LONGEST_PIECE).enumerate() {
        text +=
            &format!("# {} {}\n", if number == 0 { "psiwave" } else { "continued" }, String::from_utf8_lossy(piece));
    }
    let columns = columns_of(snapshot).map(|(heading, name)| (heading, snapshot.written_column(name)));
    let boundary = held_of(&run.case, snapshot).map(|held| ("boundary", held.into_iter().map(f64::from).collect()));
    let potential = potential_of(snapshot).map(|values| (POTENTIAL, values));
    let (headings, columns): (Vec<_>, Vec<_>) = columns.chain(potential).chain(boundary).unzip();
    text += &(headings.join(",") + "\n");
    (0..snapshot.count()).for_each(|row| format_row(&mut text, columns.iter().map(|column| column[row]), digits));
    text.into_bytes()
}
