//! Athena++'s solutions, in `../shared/reference/` beside the checkout.

use anyhow::{Context, Result};

use crate::lab::{Lab, Outcome, mean};

pub struct Table {
    names: Vec<String>,
    rows: Vec<Vec<f64>>,
}

impl Table {
    /// `None`, with a word to say so and a note in the record, where the folder is not there.
    pub fn read(lab: &mut Lab, name: &str) -> Result<Option<Self>> {
        let folder = crate::root().join("../shared/reference");
        if !folder.exists() {
            // The test runner hides what is printed in the usual way.
            let notice = format!("skipped: the comparison with {name}, as ../shared/reference is not there\n");
            std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes())?;
            lab.record.lacks_athena = true;
            return Ok(None);
        }
        let text = std::fs::read_to_string(folder.join(name)).with_context(|| name.to_owned())?;
        let mut lines = text.lines();
        let names = lines.next().context("the table is empty")?.split(',').map(String::from).collect();
        let rows = lines.map(|line| line.split(',').map(str::parse).collect()).collect::<Result<_, _>>()?;
        Ok(Some(Self { names, rows }))
    }

    pub fn column(&self, name: &str) -> Vec<f64> {
        let place =
            self.names.iter().position(|known| known == name).unwrap_or_else(|| panic!("the table has no {name}"));
        self.rows.iter().map(|row| row[place]).collect()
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
        let strengths = |x: Vec<f64>, y: Vec<f64>| x.iter().zip(y).map(|(x, y)| x.hypot(y)).collect::<Vec<_>>();
        map_error(
            run,
            low,
            &strengths(run.values("bx"), run.values("by")),
            &strengths(self.column("Bx"), self.column("By")),
        )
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
