//! The GPU engine. The state stays on the device, which sorts, searches, iterates h and chooses
//! its own time step; the host only queues passes and reads reports.

pub mod access;
mod buffers;
mod calls;
mod device;
mod dispatches;
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "driver.rs")]
mod host;
pub mod layout;
mod lists;
pub mod packing;
mod pipelines;
pub mod shader;
mod stopwatch;
mod trace;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use self::access::Access;
use self::buffers::Buffers;
pub use self::buffers::{check_fit, is_large};
use self::calls::{CALLS_PER_SUBMISSION, Calls};
pub use self::device::{Gpu, bind_group_layout};
use self::dispatches::{Dispatch, Queue};
use self::layout::{Control, TimeUnit};
use self::packing::{Storage, unpack};
use self::shader::{Part, Shader, files};
use self::stopwatch::Stopwatch;
use crate::Error;
use crate::engine::{
    DeviceWorkload, Download, Engine, Framed, LOG_CAPACITY, Laps, Pass, Pending, Report, Start, Workload,
};
use crate::formula::VectorFormula;
use crate::physics::Method;

/// Threads to launch in one submission. One that runs for seconds can cost the device.
const THREADS_PER_SUBMISSION: u32 = 1 << 24;

pub const PLACE_SPLATS: Part = Part("place_splats", files::place);

/// Each shader that these passes run, by the names of its parts.
pub fn shaders_of(method: &Method, drive: &VectorFormula, passes: &[Pass]) -> BTreeMap<Vec<&'static str>, Shader> {
    let (mut dispatches, mut shaders) = (Vec::new(), BTreeMap::new());
    // Enough particles for every stage of a sort.
    let sizes = layout::Sizes { count: layout::WORKGROUP, ..layout::zeroed() };
    let mut queue = Queue { dispatches: &mut dispatches, method, sizes: &sizes, unit: TimeUnit(1.0) };
    passes.iter().for_each(|pass| queue.add(*pass));
    for dispatch in dispatches {
        shaders.entry(dispatch.names()).or_insert_with(|| shader::of_parts(method, drive, &dispatch.parts));
    }
    shaders
}

pub type GpuEngine = Framed<OnDevice>;

pub fn build(gpu: Rc<Gpu>, start: &Start) -> Result<GpuEngine, Error> {
    Framed::new(start, |start| OnDevice::new(gpu, start).map(Box::new))
}

pub struct OnDevice {
    gpu: Rc<Gpu>,
    method: Method,
    drive: VectorFormula,
    buffers: Buffers,
    bind_groups: BTreeMap<Access, wgpu::BindGroup>,
    unit: TimeUnit,
    queued: Vec<Dispatch>,
    /// Dispatches and read-backs so far.
    traffic: [u64; 2],
    calls: Calls,
    pipelines: BTreeMap<Vec<&'static str>, (wgpu::ComputePipeline, Access)>,
    /// What the latest report said: samples logged, and the blocks that lists spilled.
    seen: Rc<Cell<(u32, u32)>>,
    stopwatch: Option<Stopwatch>,
}

impl OnDevice {
    fn new(gpu: Rc<Gpu>, start: &Start) -> Result<Self, Error> {
        gpu.check()?;
        // Cold gas at rest has no step of its own, and a drive must still be followed.
        let unit = TimeUnit::near(start.clock.stable_dt.min(1.0));
        let buffers = Buffers::new(&gpu, start, unit)?;
        Ok(Self {
            method: start.method,
            drive: start.drive.clone(),
            calls: Calls::new(&gpu),
            gpu,
            buffers,
            bind_groups: BTreeMap::new(),
            traffic: [0; 2],
            unit,
            queued: Vec::new(),
            pipelines: BTreeMap::new(),
            seen: Rc::default(),
            stopwatch: None,
        })
    }

    fn read_control(&mut self) -> Pending<Box<Control>> {
        self.flush();
        self.traffic[1] += 1;
        let bytes = self.gpu.read(&self.buffers.control, size_of::<Control>() as u64);
        Box::pin(async move { Ok(Box::new(bytemuck::pod_read_unaligned(&bytes.await?))) })
    }

    /// The first stage of a picture, with its own buffers in place of the tree, the lists and the kept copy.
    pub fn place_splats(&mut self, buffers: [&wgpu::Buffer; 3]) {
        self.flush();
        self.submit(&[Dispatch::new(PLACE_SPLATS, self.buffers.sizes.groups)], Some(buffers));
    }

    /// Leaves the lists too little room for the next step.
    #[cfg(test)]
    pub fn cramp_lists(&mut self) {
        self.flush();
        self.buffers.set_list_room(&self.gpu, lists::ListRoom { capacity: 1, spill_room: 1 });
        self.bind_groups.clear();
    }

    fn submit(&mut self, dispatches: &[Dispatch], others: Option<[&wgpu::Buffer; 3]>) {
        let Self { gpu, method, drive, calls, pipelines, buffers, bind_groups, stopwatch, .. } = self;
        let bind_groups = if others.is_some() { &mut BTreeMap::new() } else { bind_groups };
        calls.send(gpu, dispatches.iter().filter_map(|dispatch| dispatch.call));
        let mut slot = 0;
        let mut record =
            |pass: &mut wgpu::ComputePass, dispatch @ &Dispatch { groups, call, .. }: &Dispatch, is_first: bool| {
                let (pipeline, access) = pipelines
                    .entry(dispatch.names())
                    .or_insert_with(|| gpu.pipeline(shader::of_parts(method, drive, &dispatch.parts)));
                let bound = bind_groups.entry(*access).or_insert_with(|| buffers.bind(gpu, *access, others));
                pass.set_bind_group(0, &*bound, &[]);
                // A dispatch that has no call reads none, but one must be bound in each pass.
                if is_first || call.is_some() {
                    pass.set_bind_group(1, calls.slot(gpu, slot), &[]);
                }
                slot += usize::from(call.is_some());
                pass.set_pipeline(pipeline);
                pass.dispatch_workgroups(groups, 1, 1);
            };
        if let Some(stopwatch) = stopwatch {
            return stopwatch.submit(gpu, dispatches, |pass, dispatch| record(pass, dispatch, true));
        }
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        dispatches.iter().enumerate().for_each(|(place, dispatch)| record(&mut pass, dispatch, place == 0));
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}

impl Engine for OnDevice {
    fn prepare(&mut self, passes: &[Pass]) -> Pending<()> {
        let shaders = shaders_of(&self.method, &self.drive, passes).into_values();
        let compiled = self.gpu.compile_ahead(shaders.collect());
        Box::pin(async move {
            compiled.await;
            Ok(())
        })
    }

    fn run(&mut self, pass: Pass) {
        let most = ((THREADS_PER_SUBMISSION / self.buffers.sizes.count) as usize).min(CALLS_PER_SUBMISSION - 1);
        Queue { dispatches: &mut self.queued, method: &self.method, sizes: &self.buffers.sizes, unit: self.unit }
            .add(pass);
        while self.queued.len() >= most {
            let full: Vec<_> = self.queued.drain(..most).collect();
            self.submit(&full, None);
            self.traffic[0] += most as u64;
        }
    }

    fn flush(&mut self) {
        if !self.queued.is_empty() {
            let queued = std::mem::take(&mut self.queued);
            self.submit(&queued, None);
            self.traffic[0] += queued.len() as u64;
        }
    }

    fn report(&mut self) -> Pending<Report> {
        let control = self.read_control();
        let (unit, seen) = (self.unit, self.seen.clone());
        Box::pin(async move {
            let control = control.await?;
            let (read_before, _) = seen.replace((control.logged, control.spilled));
            let samples =
                (read_before..control.logged).map(|index| control.samples[index as usize % LOG_CAPACITY].to_host(unit));
            Ok(Report { clock: control.host_clock(unit), samples: samples.collect() })
        })
    }

    fn download(&mut self) -> Pending<Download> {
        let (control, Buffers { particles, extras, scratches, .. }) = (self.read_control(), &self.buffers);
        let (read, unit) = (|buffer: &wgpu::Buffer| self.gpu.read(buffer, buffer.size()), self.unit);
        if self.method.is_grid() {
            let cells = read(particles);
            return Box::pin(async move {
                let clock = control.await?.host_clock(unit);
                Ok(Download { cells: unpack(&cells.await?), clock, ..Download::default() })
            });
        }
        let ([particles, extras, scratch], storage) =
            ([particles, extras, scratches].map(read), Storage::of(&self.method));
        Box::pin(async move {
            let control = control.await?;
            Ok(Download {
                particles: storage.unpack_particles(&particles.await?, &extras.await?),
                scratch: storage.scratch.unpack(&scratch.await?),
                sinks: control.sinks.to_host(),
                cells: Vec::new(),
                clock: control.host_clock(unit),
            })
        })
    }

    fn workload(&mut self) -> Pending<Workload> {
        self.flush();
        let (traffic, sizes) = (self.traffic, self.buffers.sizes);
        let bytes = self.buffers.bytes() as f64 / f64::from(sizes.count);
        if self.method.is_grid() {
            return Box::pin(std::future::ready(Ok(Workload { bytes, listed: 0.0, neighbours: 0.0, on_device: None })));
        }
        let [clear, count] = ["clear_counts", "count_search"].map(|name| Part(name, files::search));
        self.submit(&[Dispatch::new(clear, 1), Dispatch::new(count, sizes.groups)], None);
        let control = self.read_control();
        self.traffic = traffic;
        Box::pin(async move {
            let [boxes, sources, listed, neighbours] =
                control.await?.counts.map(|count| f64::from(count) / f64::from(sizes.count));
            let ([dispatches, read_backs], leaf) = (traffic, f64::from(layout::LEAF));
            let on_device = Some(DeviceWorkload { boxes, candidates: sources * leaf * leaf, dispatches, read_backs });
            Ok(Workload { bytes, listed, neighbours, on_device })
        })
    }

    fn start_stopwatch(&mut self) {
        self.flush();
        self.stopwatch = Stopwatch::on(&self.gpu);
    }

    fn stop_stopwatch(&mut self) -> Pending<Laps> {
        self.flush();
        self.stopwatch.take().unwrap_or_default().stop(&self.gpu)
    }

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<crate::engine::Image>> {
        self.flush();
        let bytes = pollster::block_on(self.gpu.read(&self.buffers.lists, self.buffers.lists.size())).unwrap();
        let lists: Vec<_> = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let count = self.buffers.sizes.count;
        (0..count).map(|a| self.buffers.list_room().read(&lists, count, a)).collect()
    }

    fn grow_lists(&mut self) -> Result<(), Error> {
        self.flush();
        self.buffers.grow_lists(&self.gpu, self.seen.get().1)?;
        self.bind_groups.clear();
        Ok(())
    }
}
