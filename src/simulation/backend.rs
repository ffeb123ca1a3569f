//! Chooses the engine that a case runs on.

use std::cell::RefCell;
use std::rc::Rc;

use crate::case::Case;
use crate::engine::{Engine, Start};
use crate::gpu::{self, Gpu, GpuEngine};
use crate::{Error, cpu};

#[derive(Clone)]
pub enum Backend {
    Cpu(cpu::Options),
    Gpu(Rc<Gpu>),
}

thread_local! {
    /// Opening a device is slow, and its compiled pipelines are worth keeping. The device is never
    /// dropped with the thread, as the driver's own thread-local state may be gone by then.
    static SHARED: std::mem::ManuallyDrop<RefCell<Option<Rc<Gpu>>>> = const { std::mem::ManuallyDrop::new(RefCell::new(None)) };
}

impl Backend {
    pub fn cpu(case: &Case) -> Self {
        Self::Cpu(cpu::Options {
            double_precision: case.value("precision") == "64",
            threads: case.number("threads") as usize,
        })
    }

    pub async fn choose(case: &Case, particles: usize) -> Result<Self, Error> {
        let insists = case.value("engine") == "gpu";
        // A moment from the CPU engine can be matched bit for bit, but only there.
        let was_shared_from_cpu = case.shared_moment()?.is_some_and(|moment| moment.engine == "cpu");
        if case.value("engine") == "cpu" || case.value("precision") == "64" || (was_shared_from_cpu && !insists) {
            return Ok(Self::cpu(case));
        }
        let is_large = gpu::is_large(&case.method, particles);
        let shared = SHARED
            .with(|shared| shared.borrow().clone())
            .filter(|gpu| gpu.check().is_ok() && (gpu.is_large || !is_large));
        let gpu = match shared {
            Some(gpu) => Ok(gpu),
            None => Gpu::open(insists, is_large).await.map(Rc::new),
        };
        match gpu {
            Ok(gpu) if insists || !gpu.is_software => {
                SHARED.with(|shared| shared.replace(Some(gpu.clone())));
                Ok(Self::Gpu(gpu))
            }
            Err(error) if insists => Err(Error::setting("engine", error.to_string())),
            _ => Ok(Self::cpu(case)),
        }
    }

    pub fn build(&self, start: &Start) -> Result<Box<dyn Engine>, Error> {
        match self {
            Self::Cpu(options) => cpu::build(start, *options),
            Self::Gpu(gpu) => Ok(Box::new(GpuEngine::new(gpu.clone(), start)?)),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Cpu(_) => "cpu",
            Self::Gpu(_) => "gpu",
        }
    }

    /// The engine, for people.
    pub fn describe(&self) -> String {
        match self {
            Self::Cpu(options) => {
                let threads = cpu::pool::usable_threads(options.threads);
                let plural = if threads == 1 { "" } else { "s" };
                format!("CPU, {}-bit, {threads} thread{plural}", if options.double_precision { 64 } else { 32 })
            }
            Self::Gpu(gpu) if gpu.is_software => "WebGPU, software adapter".into(),
            Self::Gpu(gpu) if gpu.name.is_empty() => "WebGPU".into(),
            Self::Gpu(gpu) => format!("WebGPU, {}", gpu.name),
        }
    }

    pub fn is_double(&self) -> bool {
        matches!(self, Self::Cpu(cpu::Options { double_precision: true, .. }))
    }
}
