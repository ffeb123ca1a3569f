//! The grids, spectra and PDFs that `psiwave run` writes.

use std::path::{Path, PathBuf};

use super::files;
use crate::Error;
use crate::analysis::grid::Grid;
use crate::analysis::growth;
use crate::analysis::statistics::{Average, NUMBERS, Statistics};
use crate::case::Case;
use crate::io::grid::GridFormat;
use crate::io::table::{Digits, format_row};
use crate::simulation::history::History;
use crate::snapshot::Snapshot;

#[derive(clap::Args)]
#[group(id = "analyses")]
pub struct Arguments {
    /// Write density, velocity and field on a grid: .npy or .vtk.
    #[arg(long, value_name = "FILE")]
    grid: Vec<PathBuf>,
    /// Write NAME-spectra.csv, NAME-pdfs.csv and NAME-numbers.csv, with averages over the times of --every.
    #[arg(long, value_name = "NAME")]
    analysis: Option<PathBuf>,
}

pub struct Analyses<'a> {
    grids: Vec<(&'a Path, GridFormat)>,
    name: Option<&'a Path>,
    average: Average,
    /// A row for each time.
    numbers: String,
}

fn named(name: &Path, table: &str) -> PathBuf {
    let mut name = name.as_os_str().to_owned();
    name.push(format!("-{table}.csv"));
    name.into()
}

impl<'a> Analyses<'a> {
    pub fn check(arguments: &'a Arguments) -> Result<Self, Error> {
        let grids = arguments.grid.iter().map(|path| Ok((&**path, GridFormat::parse(&files::extension(path))?)));
        let (grids, name) = (grids.collect::<Result<_, Error>>()?, arguments.analysis.as_deref());
        arguments
            .grid
            .iter()
            .cloned()
            .chain(name.map(|name| named(name, "spectra")))
            .try_for_each(|path| files::check_writable(&path))?;
        Ok(Self { grids, name, average: Average::default(), numbers: format!("t,{}\n", NUMBERS.join(",")) })
    }

    pub fn is_empty(&self) -> bool {
        self.grids.is_empty() && self.name.is_none()
    }

    /// `number` is the place in a series, if there is one. Each table is up to date after every call.
    pub fn write(&mut self, case: &Case, snapshot: &Snapshot, number: Option<usize>) -> Result<(), Error> {
        if !self.grids.is_empty() {
            let grid = Grid::of(case, snapshot)?.written(case.written(), case.method.dimensions);
            for (path, format) in &self.grids {
                files::write(
                    &files::numbered(path, number),
                    &format.write(&grid, case.method.dimensions, case.written().time(snapshot.time)),
                )?;
            }
        }
        let Some(name) = self.name else { return Ok(()) };
        let now = Statistics::of(case, snapshot)?;
        if snapshot.time >= case.number("average_from") {
            self.average.add(snapshot.time, &now);
        }
        let mean = if self.average.span.is_some() { &self.average.mean } else { &now };
        format_row(&mut self.numbers, [snapshot.time].into_iter().chain(now.numbers.iter().copied()), Digits::Single);
        files::write(&named(name, "spectra"), &crate::io::analysis::spectra(&now, mean))?;
        files::write(&named(name, "pdfs"), &crate::io::analysis::pdfs(&now, mean))?;
        files::write(&named(name, "numbers"), self.numbers.as_bytes())
    }

    /// The time averages, and the magnetic energy's growth rate, where they have a meaning.
    pub fn summary(&self, case: &Case, history: &History) -> Vec<(&'static str, f64)> {
        let column = |name: &str| history.column(name).unwrap_or_default();
        let growth = growth::of_run(case, case.number("average_from"), column).filter(|_| self.name.is_some());
        let means = NUMBERS.into_iter().zip(self.average.mean.numbers.iter().copied());
        means.chain(growth.map(|growth| ("growth_rate", growth.rate))).filter(|(_, value)| value.is_finite()).collect()
    }
}
