//! Spectra and PDFs in a worker of their own, so that the run never waits for them. The particles
//! come over as plain numbers.

use wasm_bindgen::prelude::*;

use super::to_js;
use crate::Error;
use crate::analysis::grid::Grid;
use crate::analysis::statistics::{Average, Statistics};
use crate::case::Case;
use crate::engine::{Clock, Download};
use crate::io::grid::GridFormat;
use crate::physics::{Record, Scratch};
use crate::records::Findings;
use crate::snapshot::Snapshot;

/// The time and the number of particles, then each particle and its ∇·v, then each cell.
pub fn pack(snapshot: &Snapshot) -> Vec<f64> {
    let mut numbers = vec![snapshot.time, snapshot.particles.len() as f64];
    for (particle, scratch) in snapshot.particles.iter().zip(&snapshot.scratch) {
        particle.for_each(&mut |value| numbers.push(*value));
        numbers.push(scratch.div_v);
    }
    snapshot.cells.iter().for_each(|cell| cell.for_each(&mut |value| numbers.push(*value)));
    numbers
}

fn unpack(case: &Case, numbers: &[f64]) -> Snapshot {
    let mut numbers = numbers.iter().copied();
    let next = |numbers: &mut dyn Iterator<Item = f64>| numbers.next().unwrap_or_default();
    let (time, particles) = (next(&mut numbers), next(&mut numbers) as usize);
    let mut download = Download { clock: Clock { time, ..Clock::default() }, ..Download::default() };
    for _ in 0..particles {
        download.particles.push(Record::from_fn(&mut || next(&mut numbers)));
        download.scratch.push(Scratch { div_v: next(&mut numbers), ..Scratch::zeroed() });
    }
    while numbers.len() > 0 {
        download.cells.push(Record::from_fn(&mut || next(&mut numbers)));
    }
    Snapshot::new(download, case.method, case.domain, case.units.clone())
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Analyst {
    latest: Option<(Case, Snapshot, Statistics)>,
    average: Average,
}

#[wasm_bindgen]
impl Analyst {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Measures what `Panel.packed` gave, and returns that with the average so far.
    #[wasm_bindgen(unchecked_return_type = "Records.Findings")]
    pub fn measure(&mut self, link: &str, events_done: usize, packed: &[f64]) -> Result<JsValue, Error> {
        let case = Case::from_link(link)?;
        let case = case.after_events(events_done.min(case.events.len()))?;
        let snapshot = unpack(&case, packed);
        let (now, time) = (Statistics::of(&case, &snapshot)?, snapshot.time);
        if time >= case.values.average_from {
            self.average.add(time, &now);
        } else {
            self.average = Average::default();
        }
        let (case, _, now) = self.latest.insert((case, snapshot, now));
        let shown = |statistics: &Statistics| statistics.clone().converted(case.written(), case.written().shown());
        Ok(to_js(&Findings { time, now: shown(now), mean: self.average.span.map(|_| shown(&self.average.mean)) }))
    }

    /// The latest `spectra` or `pdfs` as a table, or the grid as `npy` or `vtk`.
    pub fn file(&self, what: &str) -> Result<Vec<u8>, Error> {
        let (case, snapshot, now) =
            self.latest.as_ref().ok_or_else(|| Error::Input("nothing has been measured yet".into()))?;
        let mean = if self.average.span.is_some() { &self.average.mean } else { now };
        Ok(match what {
            "spectra" => crate::io::analysis::spectra(now, mean),
            "pdfs" => crate::io::analysis::pdfs(now, mean),
            format => {
                let (written, dimensions) = (case.written(), case.method.dimensions);
                let grid = Grid::of(case, snapshot)?.written(written, dimensions);
                GridFormat::parse(format)?.write(&grid, dimensions, written.time(snapshot.time))
            }
        })
    }
}
