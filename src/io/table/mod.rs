//! Text tables, written as SPLASH and Sarracen want them.

mod number;
mod read;

use std::fmt::Write;

pub use self::read::read;
use crate::case::Case;
use crate::physics::Sink;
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

#[derive(Clone, Copy)]
pub enum Digits {
    /// Enough for any `f32`, in the 15 characters that SPLASH reads of each field in a `.csv`.
    Single,
    Double,
}

/// The tools take the dimension from the coordinate columns, so there is no column of zeros.
pub fn columns_of(snapshot: &Snapshot) -> impl Iterator<Item = (&'static str, &'static str)> {
    COLUMNS[..snapshot.method.dimensions]
        .iter()
        .chain(&COLUMNS[3..])
        .copied()
        .chain(snapshot.has_dye().then_some(("dye", "dye")))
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

pub fn write(case: &Case, snapshot: &Snapshot, digits: Digits) -> Vec<u8> {
    let mut text = String::new();
    for (value, name) in [(snapshot.time, "time"), (snapshot.method.constants.gamma, "gamma")] {
        text += "# ";
        format_number(&mut text, value, digits);
        text += &format!(" {name}\n");
    }
    let domain = &snapshot.domain;
    for (kind, lengths) in [("periodic", domain.period), ("walls", domain.between_walls)] {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate().filter(|(axis, _)| lengths[*axis] > 0.0) {
            text +=
                &format!("# {kind} {name} from {:e} to {:e}\n", domain.origin[axis], (domain.origin + lengths)[axis]);
        }
    }
    if let Some(units) = snapshot.units {
        text += &format!(
            "# units of {:e} cm; {:e} g; {:e} s; {:e} gauss\n",
            units.length,
            units.mass,
            units.seconds(),
            units.gauss()
        );
    }
    for Sink { x, v, m, .. } in &snapshot.sinks {
        text +=
            &format!("# sink of mass {m:e} at {:e} {:e} {:e} moving {:e} {:e} {:e}\n", x.x, x.y, x.z, v.x, v.y, v.z);
    }
    let link = super::link_of(case);
    for (number, piece) in link.as_bytes().chunks(LONGEST_PIECE).enumerate() {
        text +=
            &format!("# {} {}\n", if number == 0 { "psiwave" } else { "continued" }, String::from_utf8_lossy(piece));
    }
    let (headings, columns): (Vec<_>, Vec<_>) =
        columns_of(snapshot).map(|(heading, name)| (heading, snapshot.known_column(name))).unzip();
    text += &(headings.join(",") + "\n");
    (0..snapshot.count()).for_each(|row| format_row(&mut text, columns.iter().map(|column| column[row]), digits));
    text.into_bytes()
}
