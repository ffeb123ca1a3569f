//! The memory that each output takes beside its run, in bytes, so that a run is not made for nothing.

use crate::analysis::grid::FIELDS;
use crate::io::Format;
use crate::simulation::Run;
use crate::simulation::state::Sizes;

/// The columns of a dump.
const COLUMNS: usize = 18;
const IN_COLUMNS: usize = COLUMNS * size_of::<f64>();
/// A buffer that grows may come to have this many times the room that it uses.
const SLACK: usize = 2;

pub fn of_snapshot(run: &Run) -> usize {
    run.count * Sizes::of(&run.case).snapshot
}

pub fn of_dump(run: &Run, format: Format) -> usize {
    let each = match format {
        Format::Csv => IN_COLUMNS + SLACK * COLUMNS * "-1.23456789e-1,".len(),
        Format::Text => IN_COLUMNS + SLACK * COLUMNS * "-1.2345678901234567e-1,".len(),
        Format::Vtk | Format::Phantom => SLACK * IN_COLUMNS,
        // The state is held as records, as numbers, as an array and in the archive.
        Format::Checkpoint => 4 * Sizes::of(&run.case).state + SLACK * IN_COLUMNS,
        Format::Png => 4 * size_of::<f64>(),
    };
    run.count * each
}

pub fn of_grid_file(cells: usize) -> usize {
    cells * FIELDS.len() * size_of::<f32>() * (1 + SLACK)
}

/// A spectrum takes the grid, and two complex numbers for each cell.
pub fn of_spectra(cells: usize) -> usize {
    cells * (FIELDS.len() + 4) * size_of::<f32>()
}
