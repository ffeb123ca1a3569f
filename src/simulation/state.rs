//! A run's particles or cells, off the engine. What is the same for both is done here, so that others need not ask.

use glam::DVec3;

use super::fit::Fit;
use super::{initial, memory};
use crate::Error;
use crate::case::Case;
use crate::case::keys::Precision;
use crate::engine::passes::cells::may_be_cold;
use crate::engine::{Clock, Download, Halt, cell_of_particle};
use crate::physics::cell::Cell;
use crate::physics::cold_flow::keeping;
use crate::physics::time_step::{StepTotals, step_totals};
use crate::physics::{Particle, Record, Reduction, Scratch, Sink};

/// Bytes for each particle or cell.
pub struct Sizes {
    /// The most that starting a run takes. Particles are first made in double precision.
    pub start: usize,
    pub state: usize,
    pub snapshot: usize,
}

impl Sizes {
    pub fn of(case: &Case) -> Self {
        Self::at(case.values.precision, case)
    }

    pub fn at(precision: Precision, case: &Case) -> Self {
        let [particle, cell] = [size_of::<Particle<f64>>(), size_of::<Cell<f64>>()];
        match case.method.is_grid() {
            true => Self { start: if precision == Precision::Double { 300 } else { 200 }, state: cell, snapshot: cell },
            false => Self { start: 2100, state: particle, snapshot: particle + size_of::<Scratch<f64>>() },
        }
    }
}

/// All that a run needs to go on exactly as it would have. Particles are in the engine's order,
/// since that is the order of its sums.
#[derive(Clone, Default)]
pub struct State {
    pub particles: Vec<Particle<f64>>,
    pub sinks: Vec<Sink<f64>>,
    /// A grid has these in place of particles.
    pub cells: Vec<Cell<f64>>,
    pub clock: Clock,
    pub events_done: usize,
    pub fit: Fit,
}

impl State {
    /// As the problem gives it.
    pub(super) async fn first(case: &Case) -> Result<Self, Error> {
        let Some(mesh) = &case.domain.mesh else {
            return Ok(Self { particles: initial::particles_of(case).await?, ..Self::default() });
        };
        memory::check(mesh.cells(), Sizes::of(case).start)?;
        Ok(Self { cells: case.first_cells(mesh)?, ..Self::default() })
    }

    /// A grid takes a particle for each of its cells, in their order.
    pub fn of_particles(case: &Case, particles: Vec<Particle<f64>>, sinks: Vec<Sink<f64>>) -> Self {
        let cells = particles.iter().map(|particle| cell_of_particle(&case.method, particle));
        match case.method.is_grid() {
            true => Self { cells: cells.collect(), ..Self::default() },
            false => Self { particles, sinks, ..Self::default() },
        }
    }

    /// Gives each cell this energy for each unit of its mass, beside what it has.
    pub fn with_unresolved(mut self, case: &Case, specific: &[f64]) -> Self {
        for (cell, specific) in self.cells.iter_mut().zip(specific).filter(|_| may_be_cold(&case.method)) {
            *cell = keeping(cell, specific * cell.rho);
        }
        self
    }

    pub(super) fn of(Download { particles, sinks, cells, clock, .. }: Download, events_done: usize, fit: Fit) -> Self {
        Self { particles, sinks, cells, clock: Clock { halt: Halt::Running, ..clock }, events_done, fit }
    }

    pub fn count(&self) -> usize {
        self.particles.len() + self.cells.len()
    }

    /// Each particle, or each cell as one.
    pub(super) fn each(&self, case: &Case) -> impl Iterator<Item = Particle<f64>> {
        let cells = self.cells.iter().enumerate();
        let of_cells = cells.filter_map(|(index, cell)| Some(case.domain.mesh?.particle(&case.method, cell, index)));
        self.particles.iter().copied().chain(of_cells)
    }

    /// What sets the first step, in the engine's frame.
    pub(super) fn step_totals(&self, case: &Case) -> StepTotals<f64> {
        let (frame, given) = (self.fit.frame, &case.method);
        let (method, mesh) = (&frame.method_in(given), frame.domain_in(given, &case.domain).mesh);
        let diffusivity = method.constants.ohmic.max(method.constants.shear_viscosity);
        let of_particles = self.particles.iter().map(frame.particle_in(given)).map(|particle| {
            // Signal speeds are not known yet.
            step_totals(method, &particle, &Scratch { signal: diffusivity / particle.h, ..Scratch::zeroed() })
        });
        let of_cells =
            self.cells.iter().map(frame.cell_in(given)).filter_map(|cell| Some(mesh?.step_totals(method, &cell)));
        of_particles.chain(of_cells).fold(StepTotals::zeroed(), Reduction::merge)
    }

    /// Whether energy may come in, from held particles or through a grid's open edges.
    pub(super) fn is_fed(&self, case: &Case) -> bool {
        self.particles.iter().any(|particle| particle.free != 1.0)
            || case.domain.mesh.is_some_and(|mesh| mesh.open_axes().count() > 0)
    }

    /// Changes each particle, or each cell as one. A cell that is left alone keeps its bits.
    pub(super) fn edit(&mut self, case: &Case, mut change: impl FnMut(&mut Particle<f64>)) {
        self.particles.iter_mut().for_each(&mut change);
        let Some(mesh) = &case.domain.mesh else { return };
        let editable = |particle: &Particle<f64>| {
            (DVec3::from(particle.v), DVec3::from(particle.b), particle.u, particle.chi, particle.dye)
        };
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let mut particle = mesh.particle(&case.method, cell, index);
            let before = editable(&particle);
            change(&mut particle);
            if editable(&particle) != before {
                *cell = keeping(&cell_of_particle(&case.method, &particle), cell.unresolved);
            }
        }
    }
}
