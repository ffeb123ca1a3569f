//! Chooses the engine that a case runs on.

use std::cell::RefCell;
use std::rc::Rc;

use super::fit::Strain;
use super::state::Sizes;
use crate::case::Case;
use crate::case::keys::{Precision, Processor};
use crate::engine::{Engine, Start};
use crate::error::GpuTrouble;
use crate::gpu::{self, Gpu};
use crate::physics::Choice;
use crate::{Error, cpu};

#[derive(Clone)]
pub enum Backend {
    /// With why it is not the GPU.
    Cpu(cpu::Options, Rc<str>),
    Gpu(Rc<Gpu>),
}

thread_local! {
    /// Opening a device is slow, and its compiled pipelines are worth keeping. The device is never
    /// dropped with the thread, as the driver's own thread-local state may be gone by then.
    static SHARED: std::mem::ManuallyDrop<RefCell<Option<Rc<Gpu>>>> = const { std::mem::ManuallyDrop::new(RefCell::new(None)) };
}

impl Backend {
    pub fn cpu(case: &Case) -> Self {
        Self::cpu_because(case, "the link asks for engine=cpu")
    }

    fn cpu_because(case: &Case, reason: &str) -> Self {
        Self::Cpu(Self::options(case), reason.into())
    }

    fn options(case: &Case) -> cpu::Options {
        cpu::Options {
            double_precision: case.values.precision == Precision::Double,
            threads: case.values.threads as usize,
        }
    }

    /// What single precision would lose, if that is why `precision=auto` takes double.
    pub fn why_double(case: &Case, strain: Strain) -> Option<&'static str> {
        let of_tolerance = case.has_fine_tolerance().then_some("so fine a tolerance");
        (strain != Strain::None)
            .then(|| strain.name())
            .or(of_tolerance)
            .filter(|_| case.values.precision == Precision::Auto)
    }

    /// For a run whose first state has this `strain`.
    pub async fn choose_for(case: &Case, particles: usize, strain: Strain) -> Result<Self, Error> {
        if Self::why_double(case, strain).is_none() {
            return Self::choose(case, particles).await;
        }
        super::memory::check(particles, Sizes::at(Precision::Double, case).start)?;
        let options = cpu::Options { double_precision: true, ..Self::options(case) };
        Ok(Self::Cpu(options, "this case needs double precision, and WebGPU has none".into()))
    }

    pub async fn choose(case: &Case, particles: usize) -> Result<Self, Error> {
        let insists = case.values.engine == Processor::Gpu;
        // A moment from the CPU engine can be matched bit for bit, but only there.
        let was_shared_from_cpu = case.shared_moment()?.is_some_and(|moment| moment.engine == "cpu");
        if case.values.precision == Precision::Double {
            return Ok(Self::cpu_because(case, "WebGPU has no double precision"));
        } else if case.values.engine == Processor::Cpu {
            return Ok(Self::cpu(case));
        } else if was_shared_from_cpu && !insists {
            return Ok(Self::cpu_because(
                case,
                "this moment was shared from the CPU engine, whose bits only it can match",
            ));
        }
        let is_large = gpu::is_large(&case.method, particles);
        let shared = SHARED
            .with(|shared| shared.borrow().clone())
            .filter(|gpu| gpu.check().is_ok() && (gpu.is_large || !is_large) && (insists || !gpu.is_software));
        let gpu = match shared {
            Some(gpu) => Ok(gpu),
            None => Gpu::open(insists, is_large).await.map(Rc::new),
        };
        match gpu {
            Ok(gpu) if !insists && gpu::check_fit(&gpu, &case.method, particles as u32).is_err() => {
                Ok(Self::cpu_because(case, "this run is too large for it"))
            }
            Ok(gpu) => {
                SHARED.with(|shared| shared.replace(Some(gpu.clone())));
                Ok(Self::Gpu(gpu))
            }
            Err(reason) if insists => Err(GpuTrouble::Missing.because(reason)),
            Err(reason) => Ok(Self::cpu_because(case, &reason)),
        }
    }

    pub fn build(&self, start: &Start) -> Result<Box<dyn Engine>, Error> {
        match self {
            Self::Cpu(options, _) => cpu::build(start, *options),
            Self::Gpu(gpu) => Ok(Box::new(gpu::build(gpu.clone(), start)?)),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Cpu(..) => "cpu",
            Self::Gpu(_) => "gpu",
        }
    }

    /// The engine, for people.
    pub fn describe(&self) -> String {
        match self {
            Self::Cpu(options, _) => {
                let threads = cpu::pool::usable_threads(options.threads);
                let plural = if threads == 1 { "" } else { "s" };
                format!("CPU, {}-bit, {threads} thread{plural}", if options.double_precision { 64 } else { 32 })
            }
            Self::Gpu(gpu) if gpu.is_software => "WebGPU, software adapter".into(),
            Self::Gpu(gpu) if gpu.name.is_empty() => "WebGPU".into(),
            Self::Gpu(gpu) => format!("WebGPU, {}", gpu.name),
        }
    }

    pub fn why_not_gpu(&self) -> Option<&str> {
        match self {
            Self::Cpu(_, reason) => Some(reason),
            Self::Gpu(_) => None,
        }
    }

    pub fn is_double(&self) -> bool {
        matches!(self, Self::Cpu(cpu::Options { double_precision: true, .. }, _))
    }
}
