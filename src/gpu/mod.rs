//! The GPU engine. The state stays on the device, which sorts, searches, iterates h and chooses
//! its own time step; the host only queues passes and reads reports.

mod buffers;
mod device;
mod dispatches;
pub mod layout;
pub mod picture;
pub mod shader;

use std::cell::Cell;
use std::rc::Rc;

pub use self::buffers::is_large;
use self::buffers::{Buffers, CALL_STRIDE, CALLS_PER_SUBMISSION};
pub use self::device::Gpu;
use self::dispatches::Dispatch;
use self::layout::{Control, TimeUnit};
use crate::Error;
use crate::engine::{Download, Engine, LOG_CAPACITY, Pass, Pending, Report, Start};

/// Threads to launch in one submission. One that runs for seconds can cost the device.
const THREADS_PER_SUBMISSION: u64 = 1 << 24;

pub struct GpuEngine {
    gpu: Rc<Gpu>,
    header: String,
    buffers: Buffers,
    bind_groups: [wgpu::BindGroup; 2],
    unit: TimeUnit,
    queued: Vec<Dispatch>,
    canvas: Option<picture::Canvas>,
    /// What the latest report said: samples logged, and the longest list that did not fit.
    seen: Rc<Cell<(u32, u32)>>,
}

impl GpuEngine {
    pub fn new(gpu: Rc<Gpu>, start: &Start) -> Result<Self, Error> {
        gpu.check()?;
        let unit = TimeUnit::near(start.clock.stable_dt);
        let buffers = Buffers::new(&gpu, start, unit)?;
        let bind_groups = buffers.bind_groups(&gpu);
        Ok(Self {
            header: shader::header(&start.method),
            gpu,
            buffers,
            bind_groups,
            unit,
            queued: Vec::new(),
            canvas: None,
            seen: Rc::default(),
        })
    }

    fn submit(&self, dispatches: &[Dispatch], bind_groups: &[wgpu::BindGroup]) {
        // The first call is all zeros, for dispatches that need none.
        let mut calls = vec![0; CALL_STRIDE as usize];
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        let mut bound = None;
        for dispatch in dispatches {
            let offset = dispatch.call.map_or(0, |call| {
                let offset = calls.len();
                calls.extend_from_slice(bytemuck::bytes_of(&call));
                calls.resize(offset + CALL_STRIDE as usize, 0);
                offset as u32
            });
            if bound.replace((dispatch.uses_kept, offset)) != Some((dispatch.uses_kept, offset)) {
                pass.set_bind_group(0, &bind_groups[usize::from(dispatch.uses_kept)], &[offset]);
            }
            pass.set_pipeline(&self.gpu.pipeline(&self.header, dispatch.entry));
            pass.dispatch_workgroups(dispatch.groups, 1, 1);
        }
        drop(pass);
        self.gpu.queue.write_buffer(&self.buffers.calls, 0, &calls);
        self.gpu.queue.submit([encoder.finish()]);
    }
}

impl Engine for GpuEngine {
    fn run(&mut self, pass: Pass) {
        let most =
            (THREADS_PER_SUBMISSION / u64::from(self.buffers.sizes.count)).min((CALLS_PER_SUBMISSION - 1).into());
        for dispatch in dispatches::of_pass(pass, &self.buffers.sizes, self.unit) {
            self.queued.push(dispatch);
            if self.queued.len() as u64 >= most {
                self.flush();
            }
        }
    }

    fn flush(&mut self) {
        if !self.queued.is_empty() {
            self.submit(&self.queued, &self.bind_groups);
            self.queued.clear();
        }
    }

    fn report(&mut self) -> Pending<Report> {
        self.flush();
        let bytes = self.gpu.read(&self.buffers.control, size_of::<Control>() as u64);
        let (unit, seen) = (self.unit, self.seen.clone());
        Box::pin(async move {
            let control: Control = bytemuck::pod_read_unaligned(&bytes.await?);
            let (read_before, _) = seen.replace((control.logged, control.longest_list));
            let samples =
                (read_before..control.logged).map(|index| control.samples[index as usize % LOG_CAPACITY].to_host(unit));
            let mut clock = control.clock.to_host(unit);
            if control.fault != 0 {
                clock.halt = layout::halt_of(control.fault);
            }
            Ok(Report { clock, samples: samples.collect() })
        })
    }

    fn download(&mut self) -> Pending<Download> {
        self.flush();
        let [particles, scratch] =
            [&self.buffers.particles, &self.buffers.scratches].map(|buffer| self.gpu.read(buffer, buffer.size()));
        Box::pin(async move {
            Ok(Download { particles: layout::unpack(&particles.await?), scratch: layout::unpack(&scratch.await?) })
        })
    }

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<crate::engine::Image>> {
        self.flush();
        let bytes = pollster::block_on(self.gpu.read(&self.buffers.lists, self.buffers.lists.size())).unwrap();
        let (lists, count) = (
            bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect::<Vec<_>>(),
            self.buffers.sizes.count as usize,
        );
        (0..count)
            .map(|a| (1..=lists[a] as usize).map(|k| crate::engine::Image(lists[k * count + a])).collect())
            .collect()
    }

    fn grow_lists(&mut self) -> Result<(), Error> {
        self.flush();
        self.buffers.grow_lists(&self.gpu, self.seen.get().1)?;
        self.bind_groups = self.buffers.bind_groups(&self.gpu);
        Ok(())
    }
}
