//! The CPU's engine for particles.

mod density;
mod gravity;
mod passes;
mod schedule;
mod sinks;
mod world;

use std::future::ready;

use super::lanes::Lanes;
use super::masses::Masses;
use super::store::Store;
use super::workers::Workers;
use crate::engine::waves::waves_of;
use crate::engine::{Clock, Download, Engine, Halt, Pass, Pending, Report, Sample, Start, Workload};
use crate::formula::VectorFormula;
use crate::physics::ewald::Wave;
use crate::physics::stirring::Mode;
use crate::physics::{Method, Record, Sink, Vec3};

pub struct ParticleEngine<V: Lanes> {
    method: Method,
    drive: VectorFormula,
    store: Store<V>,
    sinks: Vec<Sink<f64>>,
    clock: Clock,
    /// With the store's kept particles, the state that `Restore` returns to.
    kept: (Vec<Sink<f64>>, Clock),
    samples: Vec<Sample>,
    masses: Masses,
    waves: Vec<Wave<f64>>,
    /// The stirring's beat and pattern, and its mean over the mass.
    pattern: (Option<u32>, Vec<Mode<V>>),
    mean_stirring: Vec3<f64>,
}

impl<V: Lanes> ParticleEngine<V> {
    pub fn new(start: &Start, workers: Workers) -> Self {
        Self {
            method: start.method,
            drive: start.drive.clone(),
            store: Store::new(start.particles, start.domain, start.method, workers),
            sinks: start.sinks.to_vec(),
            clock: start.clock,
            kept: (start.sinks.to_vec(), start.clock),
            samples: Vec::new(),
            masses: Masses::default(),
            waves: waves_of(&start.method, start.domain.period),
            pattern: (None, Vec::new()),
            mean_stirring: Vec3::zeroed(),
        }
    }

    fn keep(&mut self) {
        self.store.keep();
        self.kept = (self.sinks.clone(), self.clock);
    }

    fn restore(&mut self) {
        self.store.restore();
        (self.sinks, self.clock) = self.kept.clone();
    }
}

impl<V: Lanes> Engine for ParticleEngine<V> {
    fn run(&mut self, pass: Pass) {
        match pass {
            Pass::Aim(target) => self.clock.aim(target),
            Pass::Restore => self.restore(),
            Pass::Rejoin if self.clock.halt == Halt::Met => self.clock.halt = Halt::Running,
            Pass::Rejoin => {}
            _ if self.clock.halt != Halt::Running => {}
            Pass::Shorten => self.clock.shorten(),
            Pass::Keep => self.keep(),
            Pass::Refresh => self.refresh(),
            Pass::Sort => self.store.sort(),
            Pass::BeginStep => self.clock.begin_step(),
            Pass::BeginShortStep => self.clock.begin_short_step(),
            Pass::BeginRest => self.clock.begin_rest(),
            Pass::Schedule => self.schedule(),
            Pass::Limit => self.limit(),
            Pass::Gravity => self.gravity(),
            Pass::Stir => self.stir(),
            Pass::FormSink => self.form_sink(),
            Pass::Accrete => self.accrete(),
            Pass::Drift => self.drift(),
            Pass::Density => self.density(),
            Pass::Drive => self.drive(),
            Pass::EndStep => self.end_step(),
            Pass::Log => self.log(),
            Pass::BeginIterations(convergence) => self.begin_iterations(convergence),
            _ if self.clock.settled && pass.is_iteration() => {}
            Pass::Turn { turn, turns } => self.turn(turn, turns),
            Pass::CleanField => self.clean_field(),
            Pass::Precondition => self.precondition(),
            Pass::Project => self.project(),
            Pass::CheckConvergence => self.check_convergence(),
            _ => self.run_declared(pass),
        }
    }

    fn report(&mut self) -> Pending<Report> {
        Box::pin(ready(Ok(Report { clock: self.clock, samples: std::mem::take(&mut self.samples) })))
    }

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<crate::engine::Image>> {
        (0..self.store.count).map(|index| self.store.lists[index / V::LEN].images().collect()).collect()
    }

    fn download(&mut self) -> Pending<Download> {
        let places = (0..self.store.count).map(|index| (&self.store.sites[index / V::LEN], index % V::LEN));
        Box::pin(ready(Ok(Download {
            particles: places.clone().map(|(site, lane)| site.particle.map(&mut |lanes| lanes.get(lane))).collect(),
            scratch: places.map(|(site, lane)| site.scratch.map(&mut |lanes| lanes.get(lane))).collect(),
            sinks: self.sinks.clone(),
            cells: Vec::new(),
            clock: self.clock,
        })))
    }

    fn workload(&mut self) -> Pending<Workload> {
        let lists = &self.store.lists;
        Box::pin(ready(Ok(Workload {
            bytes: (self.store.bytes() + self.masses.bytes()) as f64 / self.store.count as f64,
            listed: lists.iter().map(|list| list.images().count()).sum::<usize>() as f64 / lists.len() as f64,
            neighbours: self.store.count_neighbours(&self.method) as f64 / self.store.count as f64,
            on_device: None,
        })))
    }
}
