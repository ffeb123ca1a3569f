//! The CPU engine: one body of code for every dimension, precision and instruction set.

mod lanes;
pub mod order;
mod passes;
mod store;
mod tree;
mod workers;

use std::future::ready;

use fearless_simd::{Level, Simd, f32x4, f64x4};
#[cfg(target_arch = "x86_64")]
use fearless_simd::{f32x8, f32x16, f64x8};

use self::lanes::{Lanes, Vector, Wide};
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
    match (Level::new().as_avx512(), Level::new().as_avx2()) {
        (Some(avx512), _) => return build_for::<_, f32x16<_>, f64x8<_>>(avx512, start, options),
        (_, Some(avx2)) => return build_for::<_, f32x8<_>, f64x4<_>>(avx2, start, options),
        _ => {}
    }
    build_baseline(start, options)
}

/// Builds the engine for the 128-bit vectors that every processor of this kind has.
pub fn build_baseline(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    #[cfg(target_arch = "x86_64")]
    let token = Level::new().as_sse2();
    #[cfg(target_arch = "aarch64")]
    let token = Level::new().as_neon();
    #[cfg(target_arch = "wasm32")]
    let token = Level::new().as_wasm_simd128();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "wasm32")))]
    let token = Some(fearless_simd::Fallback::new());
    let token = token.ok_or_else(|| Error::Engine("this processor has no SIMD instructions".into()))?;
    build_for::<_, f32x4<_>, f64x4<_>>(token, start, options)
}

fn build_for<S: Simd, Single: Vector<S>, Double: Vector<S>>(
    _proof: S,
    start: &Start,
    options: Options,
) -> Result<Box<dyn Engine>, Error> {
    let workers = Workers::new(options.threads)?;
    Ok(if options.double_precision {
        Box::new(CpuEngine::<Wide<S, Double>>::new(start, workers))
    } else {
        Box::new(CpuEngine::<Wide<S, Single>>::new(start, workers))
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

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<crate::engine::Image>> {
        (0..self.store.count).map(|index| self.store.lists[index / V::LEN].clone()).collect()
    }

    fn download(&mut self) -> Pending<Download> {
        Box::pin(ready(Ok(self.store.download())))
    }
}
