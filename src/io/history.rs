//! A run's history as a `.csv` table, or as an `.ev` file for SPLASH and Sarracen.

use super::table::{Digits, format_row};
use crate::Error;
use crate::case::units::Written;
use crate::error::excerpt;
use crate::simulation::history::{COLUMNS, History};

/// Each `.ev` label, with Phantom's name where it has one, and its column.
const EV_COLUMNS: [(&str, &str); 22] = [
    ("time", "t"),
    ("ekin", "kinetic"),
    ("etherm", "thermal"),
    ("emag", "magnetic"),
    ("epot", "potential"),
    ("etot", "total"),
    ("totmom", "momentum"),
    ("rho max", "rho_max"),
    ("dt", "dt"),
    ("divB max", "divb_max"),
    ("divB ave", "divb_mean"),
    ("hdivB/B max", "error_max"),
    ("hdivB/B ave", "error_mean"),
    ("epsi", "psi_energy"),
    ("epsi lost", "psi_lost"),
    ("divv ave", "divv_mean"),
    ("iterations", "iterations"),
    ("angtot", "angular_momentum"),
    ("rmsmach", "mach"),
    ("sink mass", "sink_mass"),
    ("work", "work"),
    ("sink energy", "sink_energy"),
];

#[derive(Clone, Copy)]
pub enum HistoryFormat {
    Csv,
    Ev,
}

impl HistoryFormat {
    pub fn parse(extension: &str) -> Result<Self, Error> {
        match extension.to_ascii_lowercase().as_str() {
            "csv" => Ok(Self::Csv),
            "ev" => Ok(Self::Ev),
            other => Err(Error::Input(format!("a history goes to a .csv or an .ev file, not \".{}\"", excerpt(other)))),
        }
    }

    pub fn write(self, history: &History, written: Written) -> Vec<u8> {
        let mut text = match self {
            Self::Csv => COLUMNS.join(","),
            Self::Ev => format!(
                "# {}",
                EV_COLUMNS
                    .iter()
                    .zip(1..)
                    .map(|((label, _), number)| format!("[{number:02} {label:>11}]"))
                    .collect::<Vec<_>>()
                    .join("   ")
            ),
        };
        text.push('\n');
        for row in history.rows.iter().map(|row| row.written(written)) {
            match self {
                Self::Csv => format_row(&mut text, row.0, Digits::Single),
                Self::Ev => {
                    text += &(EV_COLUMNS
                        .map(|(_, column)| format!("{:18.10e}", row.get(column).unwrap_or_default()))
                        .join(" ")
                        + "\n")
                }
            }
        }
        text.into_bytes()
    }
}
