//! The grids, spectra and PDFs that `psiwave run` writes.

use std::path::{Path, PathBuf};

use super::failures::Failures;
use super::series::Frame;
use super::tables::Tables;
use super::{files, needs};
use crate::Error;
use crate::analysis::grid::{Grid, count_cells};
use crate::analysis::growth::{self, GrowthRate};
use crate::analysis::statistics::NUMBERS;
use crate::case::Case;
use crate::io::grid::GridFormat;
use crate::simulation::Run;
use crate::simulation::history::History;
use crate::snapshot::Snapshot;

pub struct Analyses<'a> {
    grids: Vec<(&'a Path, GridFormat)>,
    tables: Option<Tables>,
}

impl<'a> Analyses<'a> {
    pub fn new(grids: Vec<(&'a Path, GridFormat)>, name: Option<&Path>) -> Self {
        Self { grids, tables: name.map(Tables::named) }
    }

    pub fn is_empty(&self) -> bool {
        self.grids.is_empty() && self.tables.is_none()
    }

    pub fn tables(&self) -> Vec<PathBuf> {
        self.tables.iter().flat_map(|own| [&own.spectra, &own.pdfs, &own.numbers.path]).cloned().collect()
    }

    /// The memory that each file takes. It refuses a grid with too many cells.
    pub fn needs(&self, run: &Run) -> Result<Vec<(PathBuf, usize)>, Error> {
        let cells = count_cells(&run.case, run.count)?.element_product() as usize;
        let grids = self.grids.iter().map(|(path, _)| (path.into(), needs::of_grid_file(cells)));
        Ok(grids.chain(self.tables.iter().map(|own| (own.spectra.clone(), needs::of_spectra(cells)))).collect())
    }

    /// Each table is up to date after every call. If the series `goes_on`, the tables take up where its earlier runs stopped.
    pub fn write(&mut self, case: &Case, snapshot: &Snapshot, frame: Frame, goes_on: bool, failures: &mut Failures) {
        let (written, dimensions, mut grid) = (case.written(), case.method.dimensions, None);
        for (name, format) in &self.grids {
            let Some(path) = frame.path(name) else { continue };
            let grid =
                grid.get_or_insert_with(|| Grid::of(case, snapshot).map(|grid| grid.written(written, dimensions)));
            let write = |grid| files::write(&path, &format.write(grid, dimensions, written.time(snapshot.time)));
            failures.heed(name, grid.as_ref().map_err(Error::clone).and_then(write));
        }
        drop(grid);
        if let Some(tables) = &mut self.tables {
            let outcome = tables.write(case, snapshot, goes_on, failures);
            failures.heed(&tables.numbers.path, outcome);
        }
    }

    /// The time averages, where they have a meaning.
    pub fn means(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let means = self.tables.iter().flat_map(|tables| tables.average.mean.numbers.iter().copied());
        NUMBERS.into_iter().zip(means).filter(|(_, value)| value.is_finite())
    }

    pub fn growth(&self, case: &Case, history: &History) -> Option<GrowthRate> {
        let column = |name: &str| history.column(name).unwrap_or_default();
        let growth = growth::of_run(case, case.values.average_from, column);
        growth.filter(|growth| self.tables.is_some() && growth.rate.is_finite())
    }
}
