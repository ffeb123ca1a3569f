//! The library's public face on a run. Natively there is no need to await anything.

use pollster::block_on;

use crate::Error;
use crate::analysis::Reference;
use crate::case::Case;
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::simulation::history::History;
use crate::simulation::{Run, Status};
use crate::snapshot::Snapshot;

/// A case being run.
pub struct Simulation(Run);

impl Simulation {
    /// Makes the case's particles, and starts the engine that it asks for.
    pub fn new(case: &Case) -> Result<Self, Error> {
        block_on(Run::start(case)).map(Self)
    }

    /// Runs to exactly `time`. Stopping on the way changes no later result. After
    /// [`Error::Unstable`] the simulation stands at its last good state.
    pub fn run_to(&mut self, time: f64) -> Result<(), Error> {
        self.0.check_target(time)?;
        block_on(self.0.run_to(time))
    }

    /// Takes this many whole steps.
    pub fn run_steps(&mut self, steps: u32) -> Result<(), Error> {
        block_on(self.0.advance(f64::MAX, steps)).map(drop)
    }

    /// The particles as they stand.
    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        block_on(self.0.snapshot())
    }

    /// Energies and errors from the start until now.
    pub fn history(&mut self) -> Result<History, Error> {
        block_on(self.0.history())
    }

    /// The time, the step count and the fingerprint.
    pub fn status(&mut self) -> Result<Status, Error> {
        block_on(self.0.status())
    }

    /// For the validation suite: statistics on the grid that `analysis` asks for. It may change in any release.
    #[doc(hidden)]
    pub fn statistics(&mut self, analysis: &Case) -> Result<crate::analysis::statistics::Statistics, Error> {
        let snapshot = self.snapshot()?;
        crate::analysis::statistics::Statistics::of(analysis, &snapshot)
    }

    /// For the validation suite: the case's view of the present state as a PNG, with its colours
    /// scaled by `first`. It may change in any release.
    #[doc(hidden)]
    pub fn picture(&mut self, view: &Case, first: &Snapshot) -> Result<Vec<u8>, Error> {
        crate::render::figure::png(view, &self.snapshot()?, &crate::render::scales::Scales::of(first))
    }

    /// The problem's reference solution at each particle, for any value of the `show` key that it covers.
    pub fn reference(&mut self, quantity: &str) -> Result<Option<Vec<f64>>, Error> {
        let snapshot = self.snapshot()?;
        let reference = Reference::of(&self.0.case)?;
        let quantity = Quantity::named(quantity);
        Ok(reference.zip(quantity).and_then(|(reference, quantity)| reference.at_particles(&snapshot, quantity)))
    }
}
