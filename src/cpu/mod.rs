//! The CPU engine: one body of code for every dimension, precision and instruction set.

mod lanes;
pub mod order;
mod passes;
mod store;
mod tree;
mod workers;

use std::future::ready;

use fearless_simd::{Level, Simd};

use self::lanes::{Double, Lanes, Single};
use self::store::Store;
use self::workers::Workers;
use crate::Error;
use crate::engine::{Clock, Download, Engine, Halt, Pass, Pending, Report, Sample, Start};
use crate::physics::{Method, Particle};

#[derive(Clone, Copy)]
pub struct Options {
    pub double_precision: bool,
    /// 0 asks for one thread a core.
    pub threads: usize,
}

/// Builds the engine for the widest instruction set that this processor has.
pub fn build(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Level::new().as_avx2() {
        return build_for(avx2, start, options);
    }
    build_baseline(start, options)
}

/// Builds the engine for the instruction set that every processor of this kind has.
pub fn build_baseline(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    #[cfg(target_arch = "x86_64")]
    let token = Level::new().as_sse2();
    #[cfg(target_arch = "aarch64")]
    let token = Level::new().as_neon();
    #[cfg(target_arch = "wasm32")]
    let token = Level::new().as_wasm_simd128();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "wasm32")))]
    let token = Some(fearless_simd::Fallback::new());
    build_for(token.ok_or_else(|| Error::Engine("this processor has no SIMD instructions".into()))?, start, options)
}

fn build_for<S: Simd>(_proof: S, start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    let workers = Workers::new(options.threads)?;
    Ok(if options.double_precision {
        Box::new(CpuEngine::<Double<S>>::new(start, workers))
    } else {
        Box::new(CpuEngine::<Single<S>>::new(start, workers))
    })
}

struct CpuEngine<V: Lanes> {
    method: Method,
    store: Store<V>,
    clock: Clock,
    kept: (Vec<Particle<V>>, Clock),
    samples: Vec<Sample>,
}

impl<V: Lanes> CpuEngine<V> {
    fn new(start: &Start, workers: Workers) -> Self {
        let store = Store::new(start.particles, start.domain, workers);
        Self {
            method: start.method,
            kept: (store.particles(), start.clock),
            store,
            clock: start.clock,
            samples: Vec::new(),
        }
    }

    fn restore(&mut self) {
        for (site, particle) in self.store.sites.iter_mut().zip(&self.kept.0) {
            site.particle = *particle;
        }
        self.clock = self.kept.1;
    }
}

impl<V: Lanes> Engine for CpuEngine<V> {
    fn run(&mut self, pass: Pass) {
        match pass {
            Pass::Aim(target) => self.clock.aim(target),
            Pass::Restore => self.restore(),
            _ if self.clock.halt != Halt::Running => {}
            Pass::Keep => self.kept = (self.store.particles(), self.clock),
            Pass::Refresh => self.refresh(),
            Pass::Sort => self.store.sort(),
            Pass::BeginStep => self.clock.begin_step(),
            Pass::BeginShortStep => self.clock.begin_short_step(),
            Pass::BeginRest => self.clock.begin_rest(),
            Pass::Drift => self.drift(),
            Pass::Density => self.density(),
            Pass::EulerField => self.euler_field(),
            Pass::Derivatives => self.derivatives(),
            Pass::Forces => self.forces(),
            Pass::EndStep => self.end_step(),
            Pass::Measure => self.measure(),
            Pass::Log => self.log(),
            Pass::BeginIterations(convergence) => self.begin_iterations(convergence),
            _ if self.clock.settled => {}
            Pass::CleanPsi => self.clean_psi(),
            Pass::CleanField => self.clean_field(),
            Pass::Precondition => self.precondition(),
            Pass::Project => self.project(),
            Pass::CheckConvergence => self.check_convergence(),
        }
    }

    fn report(&mut self) -> Pending<Report> {
        Box::pin(ready(Ok(Report { clock: self.clock, samples: std::mem::take(&mut self.samples) })))
    }

    fn download(&mut self) -> Pending<Download> {
        Box::pin(ready(Ok(self.store.download())))
    }
}
