//! The CPU engine of `solver=grid`. It runs the declarations of `engine::passes::cells` a tile at a time.

mod exchange;
mod pushes;
mod sheet;
mod stencil;
mod tiles;

use std::future::ready;
use std::sync::{Mutex, PoisonError};

use self::pushes::Cached;
use self::sheet::{Frame, Sheet};
use self::stencil::Cursor;
use self::tiles::{Tile, Tiled, Tiling};
use super::lanes::Lanes;
use super::loops::{in_lanes, merged};
use super::workers::Workers;
use crate::engine::passes::cells::{Shape, cell_totals};
use crate::engine::{Clock, Download, Engine, Halt, Mesh, Pass, Pending, Report, Sample, Start, Workload};
use crate::formula::VectorFormula;
use crate::physics::cell::{Cell, Gas, gas_of, mirrored_gas};
use crate::physics::cell_forces::cell_step_totals;
use crate::physics::{Method, Record, Vec3, record};

const OF_CELL: usize = Cell::<f64>::LEN;
/// All but the last, `unresolved`, which few runs need.
const OF_FLUX: usize = OF_CELL - 1;
const OF_GAS: usize = Gas::<f64>::LEN;
/// From this many cells on, the engine gives up its spare copy of them to make room for a download.
const MANY_CELLS: usize = 1 << 20;

record! {
    /// Above zero in a cell whose faces must take the safe flux.
    Mark { value, }
}

record! {
    /// In a unit of mass, or through a face.
    Unresolved { value, }
}

/// One thread's working memory.
struct Sheets<V: Lanes> {
    gas: Sheet<V, OF_GAS>,
    /// The gas half a step on.
    half: Sheet<V, OF_GAS>,
    /// Along one axis at a time.
    flux: Sheet<V, OF_FLUX>,
    unresolved_flux: Sheet<V, 1>,
    marks: Sheet<V, 1>,
    leans: Sheet<V, 3>,
    unresolved: Sheet<V, 1>,
}

pub struct GridEngine<V: Lanes> {
    method: Method,
    drive: VectorFormula,
    tiling: Tiling,
    cells: Tiled<Cell<V>>,
    /// Where a step leaves its result. Nothing in it outlives the step.
    next: Tiled<Cell<V>>,
    /// Whether any cell has had unresolved energy. Until then none need be carried.
    has_unresolved: bool,
    clock: Clock,
    /// The state that `Restore` returns to.
    kept: (Tiled<Cell<V>>, Clock),
    samples: Vec<Sample>,
    driving: Cached<V>,
    /// What `support::held_up` needs along each axis, if the gas leans on any wall.
    leaning: Cached<V>,
    stirring: Cached<V>,
    mean_stirring: Vec3<f64>,
    idle_sheets: Mutex<Vec<Sheets<V>>>,
}

impl<V: Lanes> GridEngine<V> {
    pub fn new(start: &Start, mesh: Mesh, workers: Workers) -> Self {
        let (tiling, given) = (Tiling::new(mesh, start.method.dimensions, workers), start.cells);
        let cells = tiling.fill::<V, Cell<V>>(&|places| in_lanes(|lane| given[mesh.index_of(places[lane])]));
        Self {
            method: start.method,
            drive: start.drive.clone(),
            tiling,
            kept: (cells.clone(), start.clock),
            cells,
            next: Vec::new(),
            has_unresolved: given.iter().any(|cell| cell.unresolved != 0.0),
            clock: start.clock,
            samples: Vec::new(),
            driving: Cached::none(),
            leaning: Cached::none(),
            stirring: Cached::none(),
            mean_stirring: Vec3::zeroed(),
            idle_sheets: Mutex::default(),
        }
    }

    /// Sheets that hold the gas in and around a tile.
    #[inline(always)]
    fn gathered(&self, tile: &Tile) -> (Frame, Sheets<V>) {
        let (frame, method) = (Frame::new(tile, self.method.dimensions), self.method);
        let idle = self.idle_sheets.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut sheets = idle.unwrap_or_else(|| Sheets {
            gas: Sheet::new(),
            half: Sheet::new(),
            flux: Sheet::new(),
            unresolved_flux: Sheet::new(),
            marks: Sheet::new(),
            leans: Sheet::new(),
            unresolved: Sheet::new(),
        });
        sheets.gas.gather(
            &self.tiling,
            &frame,
            &self.cells,
            #[inline(always)]
            |cell, mirror| mirrored_gas(&method, &gas_of(&method, cell), mirror),
        );
        (frame, sheets)
    }

    fn put_back(&self, sheets: Sheets<V>) {
        self.idle_sheets.lock().unwrap_or_else(PoisonError::into_inner).push(sheets);
    }

    fn keep(&mut self) {
        self.tiling.map::<V, _, _>(&mut self.kept.0, |tile, kept| kept.copy_from_slice(&self.cells[tile.number]));
        self.kept.1 = self.clock;
    }

    fn end_step(&mut self) {
        let (method, mesh, driving) = (self.method, &self.tiling.mesh, &self.driving);
        let totals = merged(self.tiling.map::<V, _, _>(
            &mut self.cells,
            #[inline(always)]
            |tile, cells| {
                let (inverse, volume) = (Vec3::of(mesh.inverse), V::of(mesh.volume));
                tile.reduce(
                    mesh,
                    #[inline(always)]
                    |spot, x| cell_step_totals(&method, &cells[spot.vector], x, driving.at(spot), inverse, volume),
                )
            },
        ));
        self.clock.end_step(&method, &totals, 0.0);
    }

    fn log(&mut self) {
        let (method, mesh) = (self.method, &self.tiling.mesh);
        let totals = merged(self.tiling.map::<V, _, _>(
            &mut vec![(); self.cells.len()],
            #[inline(always)]
            |tile, ()| {
                let (frame, sheets) = self.gathered(tile);
                let Sheets { gas, half, leans, .. } = &sheets;
                let totals = tile.reduce(
                    mesh,
                    #[inline(always)]
                    |spot, x| {
                        let cell = Cursor { gas, half, leans, strides: &frame.strides, at: frame.at(spot.within) };
                        let shape =
                            Shape { x, inverse: Vec3::of(mesh.inverse), volume: V::of(mesh.volume), h: V::of(mesh.h) };
                        let unresolved = self.cells[spot.tile][spot.vector].unresolved;
                        cell_totals(&method, cell, unresolved, &shape, V::of(self.clock.largest_field))
                    },
                );
                self.put_back(sheets);
                totals
            },
        ));
        self.samples.push(Sample { clock: self.clock, totals });
    }
}

impl<V: Lanes> Engine for GridEngine<V> {
    fn run(&mut self, pass: Pass) {
        match pass {
            Pass::Aim(target) => self.clock.aim(target),
            Pass::Restore => {
                self.cells.clone_from(&self.kept.0);
                self.clock = self.kept.1;
            }
            _ if self.clock.halt != Halt::Running => {}
            Pass::Shorten => self.clock.shorten(),
            Pass::Keep => self.keep(),
            Pass::BeginStep => self.clock.begin_step(),
            Pass::BeginShortStep => self.clock.begin_short_step(),
            Pass::BeginRest => self.clock.begin_rest(),
            Pass::Stir => self.stir(),
            Pass::PushFirst => self.push(false),
            Pass::Exchange => self.exchange(),
            Pass::PushLast => self.push(true),
            Pass::EndStep => self.end_step(),
            Pass::Log => self.log(),
            // Cells need no sorting or searching, and their derivatives are taken where they are used.
            _ => {}
        }
    }

    fn report(&mut self) -> Pending<Report> {
        Box::pin(ready(Ok(Report { clock: self.clock, samples: std::mem::take(&mut self.samples) })))
    }

    fn download(&mut self) -> Pending<Download> {
        let mesh = &self.tiling.mesh;
        if mesh.cells() >= MANY_CELLS {
            self.next = Vec::new();
        }
        let cell = |index: usize| {
            let (tile, vector, lane) = self.tiling.locate::<V>(mesh.place_of(index));
            self.cells[tile][vector].map(&mut |lanes| lanes.get(lane))
        };
        let cells = (0..mesh.cells()).map(cell).collect();
        Box::pin(ready(Ok(Download { cells, clock: self.clock, ..Download::default() })))
    }

    fn workload(&mut self) -> Pending<Workload> {
        fn bytes<T>(tiled: &Tiled<T>) -> usize {
            tiled.iter().map(|tile| size_of_val(&tile[..])).sum()
        }
        let sheets = self.idle_sheets.lock().unwrap_or_else(PoisonError::into_inner).len();
        let total = 3 * bytes(&self.cells)
            + bytes(&self.driving.vectors)
            + bytes(&self.leaning.vectors)
            + bytes(&self.stirring.vectors)
            + sheets * (Sheet::<V, { 2 * OF_GAS + OF_CELL + 5 }>::BYTES);
        let bytes = total as f64 / self.tiling.mesh.cells() as f64;
        Box::pin(ready(Ok(Workload { bytes, listed: 0.0, neighbours: 0.0, on_device: None })))
    }

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<crate::engine::Image>> {
        Vec::new()
    }
}
