//! The CPU engine: one body of code for every dimension, precision and instruction set.

mod gather;
mod grid;
pub mod lanes;
mod list;
mod loops;
mod masses;
mod mirrors;
pub mod order;
mod passes;
#[cfg_attr(all(target_arch = "wasm32", not(target_feature = "atomics")), path = "no_pool.rs")]
pub mod pool;
mod store;
mod tree;
mod workers;

use std::future::ready;

use fearless_simd::{Simd, f32x4, f64x4};

use self::grid::GridEngine;
use self::lanes::{Baseline, Lanes, Vector, Wide, token};
use self::masses::Masses;
use self::store::Store;
use self::workers::Workers;
use crate::Error;
use crate::engine::waves::waves_of;
use crate::engine::{Clock, Download, Engine, Framed, Halt, Pass, Pending, Report, Sample, Start, Workload};
use crate::formula::VectorFormula;
use crate::physics::ewald::Wave;
use crate::physics::stirring::Mode;
use crate::physics::{Method, Record, Sink, Vec3};

#[derive(Clone, Copy)]
pub struct Options {
    pub double_precision: bool,
    /// 0 asks for one thread a core.
    pub threads: usize,
}

pub fn build(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    let frame = if options.double_precision { start.frame.for_double_precision() } else { start.frame };
    Ok(Box::new(Framed::new(&Start { frame, ..*start }, |start| build_widest(start, options))?))
}

/// For the widest instruction set that this processor has.
fn build_widest(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    #[cfg(all(target_arch = "x86_64", avx512_engine))]
    if let Some(avx512) = fearless_simd::Level::new().as_avx512() {
        return build_for::<_, fearless_simd::f32x16<_>, fearless_simd::f64x8<_>>(avx512, start, options);
    }
    #[cfg(all(target_arch = "x86_64", avx2_engine))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return build_for::<_, fearless_simd::f32x8<_>, f64x4<_>>(avx2, start, options);
    }
    if cfg!(baseline_engine) {
        return build_for::<_, f32x4<_>, f64x4<_>>(token::<Baseline>(), start, options);
    }
    Err(Error::Engine(
        "this build for testing is for another kind of processor: build it again here, or with --release".into(),
    ))
}

/// Engines with as many lanes as wasm has, and as AVX-512 has, whatever this processor's own width.
/// Lanes are handled alike in either precision, and an engine takes long to compile, so these have only single.
#[cfg(test)]
pub fn of_other_widths(start: &Start) -> [Box<dyn Engine>; 2] {
    use fearless_simd::f32x16;
    let workers = || Workers::new(1, 0).unwrap();
    // The narrower the vectors that make up its 16 lanes, the longer this one takes to compile: minutes, with SSE2's.
    let widest = || {
        #[cfg(all(target_arch = "x86_64", avx512_engine))]
        if fearless_simd::Level::new().as_avx512().is_some() {
            return build_with::<Wide<fearless_simd::Avx512, f32x16<_>>>(start, workers());
        }
        #[cfg(all(target_arch = "x86_64", avx2_engine))]
        if fearless_simd::Level::new().as_avx2().is_some() {
            return build_with::<Wide<fearless_simd::Avx2, f32x16<_>>>(start, workers());
        }
        if cfg!(baseline_engine) {
            return build_with::<Wide<Baseline, f32x16<_>>>(start, workers());
        }
        panic!("this build for testing is for another kind of processor")
    };
    [build_with::<lanes::Narrow>(start, workers()), widest()]
}

fn build_for<S: Simd, Single: Vector<S>, Double: Vector<S>>(
    _proof: S,
    start: &Start,
    options: Options,
) -> Result<Box<dyn Engine>, Error> {
    let workers = Workers::new(options.threads, start.particles.len() + start.cells.len())?;
    let build = if options.double_precision { build_with::<Wide<S, Double>> } else { build_with::<Wide<S, Single>> };
    Ok(build(start, workers))
}

fn build_with<V: Lanes>(start: &Start, workers: Workers) -> Box<dyn Engine> {
    match start.domain.mesh {
        None => Box::new(CpuEngine::<V>::new(start, workers)),
        Some(mesh) => Box::new(GridEngine::<V>::new(start, mesh, workers)),
    }
}

struct CpuEngine<V: Lanes> {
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

impl<V: Lanes> CpuEngine<V> {
    fn new(start: &Start, workers: Workers) -> Self {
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

impl<V: Lanes> Engine for CpuEngine<V> {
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
