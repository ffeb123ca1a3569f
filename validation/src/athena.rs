//! Athena++'s solutions, in `tests/reference/athena/`.

use anyhow::{Context, Result};

use crate::lab::Outcome;
use crate::numbers::{checked, mean};

pub struct Table {
    names: Vec<String>,
    rows: Vec<Vec<f64>>,
}

impl Table {
    pub fn read(name: &str) -> Result<Self> {
        let path = crate::root().join("tests/reference/athena").join(name);
        let text = std::fs::read_to_string(path).with_context(|| name.to_owned())?;
        let mut lines = text.lines();
        let names = lines.next().context("the table is empty")?.split(',').map(String::from).collect();
        let rows = lines.map(|line| line.split(',').map(str::parse).collect()).collect::<Result<_, _>>()?;
        Ok(Self { names, rows })
    }

    pub fn column(&self, name: &str) -> Vec<f64> {
        let place = self.names.iter().position(|known| known == name);
        checked(name, place.map(|place| self.rows.iter().map(|row| row[place]).collect()))
    }

    /// A tube's value in the cell that each of `x` lies in.
    pub fn along(&self, name: &str, x: &[f64]) -> Vec<f64> {
        let values = self.column(name);
        x.iter().map(|x| values[cell(x + 0.5, values.len())]).collect()
    }

    pub fn density_map_error(&self, run: &Outcome, low: f64) -> f64 {
        map_error(run, low, &run.values("density"), &self.column("rho"))
    }

    /// In the strength of the field in the plane.
    pub fn field_map_error(&self, run: &Outcome, low: f64) -> f64 {
        let strengths: Vec<_> = run.values("bx").iter().zip(run.values("by")).map(|(x, y)| x.hypot(y)).collect();
        map_error(run, low, &strengths, &self.column("B"))
    }
}

/// Each particle's value against that of its cell in a unit square from `low`, over the mean value.
fn map_error(run: &Outcome, low: f64, ours: &[f64], cells: &[f64]) -> f64 {
    let side = cells.len().isqrt();
    let places = run.values("x").into_iter().zip(run.values("y"));
    let theirs: Vec<f64> = places.map(|(x, y)| cells[cell(y - low, side) * side + cell(x - low, side)]).collect();
    mean(ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs).abs())) / mean(theirs)
}

fn cell(fraction: f64, cells: usize) -> usize {
    ((fraction * cells as f64) as usize).min(cells - 1)
}
