//! A table whose rows are the cells of another code's mesh. Each has the mass that its density and its widths give.

use super::edges::simplest_between;
use crate::io::dataset::Dataset;
use crate::io::headings::{AXES, FIELD, VELOCITY};

/// Coordinates are the same if they differ by less than this share of the table's extent.
const SAME_PLACE: f64 = 1e-7;
/// Cells are even if rounding has moved none by more than this share of its width.
const EVEN: f64 = 0.04;
/// Particles sum to the wrong density in cells that are more than this many times as long as they are wide.
const MOST_OBLONG: f64 = 2.05;
/// A grid has from 4 to this many cells along x.
const MOST_CELLS: usize = 100_000;

struct Axis {
    /// The cells' faces, in rising order.
    faces: Vec<f64>,
    is_even: bool,
    /// Each row's cell.
    places: Vec<usize>,
}

impl Axis {
    fn of(values: &[f64], [low, high]: [f64; 2]) -> Self {
        let mut centres = values.to_vec();
        centres.sort_by(f64::total_cmp);
        centres.dedup_by(|next, first| *next - *first < SAME_PLACE * (high - low));
        let (count, width) = (centres.len(), (high - low) / (centres.len() - 1) as f64);
        let offsets = centres.iter().enumerate().map(|(cell, x)| (x - low - cell as f64 * width).abs());
        let rounding = offsets.fold(1e-9 * width, f64::max);
        let is_even = rounding < EVEN * width;
        let faces: Vec<f64> = if is_even {
            let [first, last] = [low - width / 2.0, high + width / 2.0]
                .map(|end| simplest_between(end - 2.0 * rounding, end + 2.0 * rounding));
            (0..=count).map(|face| first + (last - first) * (face as f64 / count as f64)).collect()
        } else {
            let between: Vec<_> = centres.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
            [&[2.0 * low - between[0]], &between[..], &[2.0 * high - between[count - 2]]].concat()
        };
        let places = values.iter().map(|x| centres.partition_point(|centre| centre <= x) - 1).collect();
        Self { faces, is_even, places }
    }

    fn count(&self) -> usize {
        self.faces.len() - 1
    }

    fn ends(&self) -> [f64; 2] {
        [self.faces[0], self.faces[self.count()]]
    }

    fn width(&self, row: usize) -> f64 {
        self.faces[self.places[row] + 1] - self.faces[self.places[row]]
    }
}

pub struct Cells {
    axes: Vec<Axis>,
    /// Each cell's row, with x varying fastest.
    rows: Vec<usize>,
}

impl Cells {
    /// There are some if the table has densities, nothing else that gives masses, and one row for each cell of a mesh.
    pub fn of(dataset: &Dataset) -> Option<Self> {
        if !dataset.has("rho") || dataset.has("m") || dataset.has("h") {
            return None;
        }
        let axis = |axis: usize| Axis::of(&dataset.columns[AXES[axis]], dataset.extent(axis));
        let axes: Vec<_> = (0..dataset.dimensions()).map(axis).collect();
        if axes.iter().try_fold(1, |cells: usize, axis| cells.checked_mul(axis.count())) != Some(dataset.len()) {
            return None;
        }
        let mut rows = vec![None; dataset.len()];
        for row in 0..dataset.len() {
            rows[axes.iter().rfold(0, |cell, axis| cell * axis.count() + axis.places[row])] = Some(row);
        }
        Some(Self { rows: rows.into_iter().collect::<Option<_>>()?, axes })
    }

    pub fn corners(&self) -> Vec<[f64; 2]> {
        self.axes.iter().map(Axis::ends).collect()
    }

    pub fn volume(&self, row: usize) -> f64 {
        self.axes.iter().map(|axis| axis.width(row)).product()
    }

    /// The `n` with which our grid has just these cells, if any does.
    fn grid_resolution(&self) -> Option<usize> {
        let (length, n) = (|axis: &Axis| axis.ends()[1] - axis.ends()[0], self.axes[0].count());
        let fits = |axis: &Axis| {
            axis.is_even && (length(axis) / length(&self.axes[0]) * n as f64).round() == axis.count() as f64
        };
        (self.axes.iter().all(fits) && (4..=MOST_CELLS).contains(&n)).then_some(n)
    }

    fn is_oblong(&self, row: usize) -> bool {
        let widths = || self.axes.iter().map(|axis| axis.width(row));
        widths().fold(0.0, f64::max) > MOST_OBLONG * widths().fold(f64::MAX, f64::min)
    }

    /// Whether the gas varies at the ends of an axis, and changes no more from one end to the other than it does there.
    fn joins_up(&self, dataset: &Dataset, axis: usize) -> bool {
        let (count, stride) = (self.axes[axis].count(), self.axes[..axis].iter().map(Axis::count).product::<usize>());
        let columns = [VELOCITY, FIELD, ["rho", "p", "u"]].into_iter().flatten();
        let changes = columns.filter_map(|name| dataset.columns.get(name)).filter(|_| count > 3).map(|values| {
            let change = |from: usize, to: usize| {
                let firsts = (0..self.rows.len()).filter(|cell| cell / stride % count == 0);
                let value = |cell: usize, place: usize| values[self.rows[cell + place * stride]];
                firsts.map(|cell| (value(cell, from) - value(cell, to)).abs()).sum::<f64>()
            };
            let rounding = 1e-5 * values.iter().map(|value| value.abs()).sum::<f64>() / count as f64;
            [change(count - 1, 0), change(0, 1) + change(count - 2, count - 1), rounding]
        });
        let changes: Vec<_> = changes.collect();
        changes.iter().all(|[across, beside, rounding]| *across <= beside + rounding)
            && changes.iter().any(|[_, beside, rounding]| beside > rounding)
    }

    /// Settles the edges that the file does not name, and the solver. Returns the grid's `n`, if it goes on as one.
    pub fn settle(&self, dataset: &mut Dataset) -> Option<usize> {
        let needs_particles =
            dataset.has_gravity || !dataset.sinks.is_empty() || dataset.columns["boundary"].contains(&1.0);
        let n = self.grid_resolution().filter(|_| !needs_particles);
        let counts: Vec<_> = self.axes.iter().map(|axis| axis.count().to_string()).collect();
        let solver = match n {
            Some(_) => "It is opened as a grid, or with solver=particles as particles",
            None => "It is opened as particles, which smooth its density over a few cells",
        };
        dataset.notices.push(format!(
            "Its rows are taken for the {} cells of a mesh, each with the mass of its cell. {solver}.",
            counts.join(" × ")
        ));
        if n.is_none() && (0..dataset.len()).any(|row| self.is_oblong(row)) {
            let reason = "its cells are over twice as long as they are wide, which suits neither the grid nor particles; interpolate it to square cells";
            dataset.view_only.get_or_insert(reason.into());
        }
        if dataset.periodic.iter().chain(&dataset.walls).all(Option::is_none) {
            let joined: Vec<_> = (0..self.axes.len()).filter(|axis| self.joins_up(dataset, *axis)).collect();
            joined.iter().for_each(|axis| dataset.periodic[*axis] = Some(self.axes[*axis].ends()));
            let names = joined.iter().map(|axis| AXES[*axis]).collect::<Vec<_>>().join(" and ");
            let edges = match joined.len() {
                0 => "they are open".into(),
                _ => format!("they are periodic only in {names}, where its values join up"),
            };
            dataset.notices.push(format!("The file names no edges, so {edges}; periodic_x=1 and the like set others."));
        }
        n
    }
}
