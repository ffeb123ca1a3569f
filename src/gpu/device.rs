//! A WebGPU device, and the pipelines compiled for it. Runs share one, so a restart compiles nothing.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use futures_channel::oneshot;

use super::layout::Call;
use super::shader;
use crate::Error;
use crate::engine::Pending;

const UNIFORM_BINDINGS: u32 = 3;
const STORAGE_BINDINGS: u32 = 8;
/// Compiled methods to keep before starting afresh.
const CACHED_MODULES: usize = 12;

struct Module {
    module: wgpu::ShaderModule,
    pipelines: HashMap<&'static str, wgpu::ComputePipeline>,
}

pub struct Gpu {
    #[cfg(target_arch = "wasm32")]
    pub instance: wgpu::Instance,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub name: String,
    /// Whether the adapter is a program that runs on the CPU.
    pub is_software: bool,
    /// Whether the device has all that its adapter offers, not just WebGPU's default limits.
    pub is_large: bool,
    pub bindings: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    modules: RefCell<HashMap<String, Module>>,
    /// The first error that the device reported. After one, nothing from it is trusted.
    failure: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// Opens the best adapter, if there is one. A software adapter counts only if `take_software`.
    pub async fn open(take_software: bool, is_large: bool) -> Result<Self, Error> {
        let missing = |why: &str| Error::Engine(format!("no GPU engine: {why}"));
        #[cfg(target_arch = "wasm32")]
        if !wgpu::util::is_browser_webgpu_supported().await {
            return Err(missing("this browser offers no WebGPU adapter here"));
        }
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        let instance = wgpu::Instance::new(descriptor);
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await.map_err(|_| missing("no WebGPU adapter was found"))?;
        let info = adapter.get_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        if is_software && !take_software {
            return Err(missing("the only adapter is a software one, which is slower than the CPU engine"));
        }
        let mut required_limits = wgpu::Limits::defaults();
        if is_large {
            required_limits.max_buffer_size = adapter.limits().max_buffer_size;
            required_limits.max_storage_buffer_binding_size = adapter.limits().max_storage_buffer_binding_size;
        }
        let request = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = adapter.request_device(&request).await.map_err(|cause| missing(&cause.to_string()))?;

        let failure = Arc::new(Mutex::new(None));
        let fail = |failure: &Mutex<Option<String>>, message: String| {
            failure.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).get_or_insert(message);
        };
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| fail(&on_error, format!("the GPU failed: {error}"))));
        device
            .set_device_lost_callback(move |_, message| fail(&on_loss, format!("the GPU device was lost: {message}")));

        let bindings = bind_group_layout(&device);
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        Ok(Self {
            #[cfg(target_arch = "wasm32")]
            instance,
            device,
            queue,
            name: info.name,
            is_software,
            is_large,
            bindings,
            layout,
            modules: RefCell::default(),
            failure,
        })
    }

    pub fn check(&self) -> Result<(), Error> {
        check(&self.failure)
    }

    pub fn largest_binding(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
    }

    pub fn buffer(&self, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    /// Compiles an entry point the first time that a method needs it.
    pub fn pipeline(&self, header: &str, entry: &'static str) -> wgpu::ComputePipeline {
        let mut modules = self.modules.borrow_mut();
        if !modules.contains_key(header) {
            if modules.len() >= CACHED_MODULES {
                modules.clear();
            }
            let source = wgpu::ShaderSource::Wgsl(shader::source(header).into());
            let module = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            modules.insert(header.to_owned(), Module { module, pipelines: HashMap::new() });
        }
        let Module { module, pipelines } = modules.get_mut(header).expect("inserted above");
        let compile = || {
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(&self.layout),
                module,
                entry_point: Some(entry),
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        };
        pipelines.entry(entry).or_insert_with(compile).clone()
    }

    /// The first `size` bytes of a buffer, as they are after all that has been submitted.
    pub fn read(&self, source: &wgpu::Buffer, size: u64) -> Pending<Vec<u8>> {
        let staging = self.buffer(size, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(source, 0, &staging, 0, size);
        self.queue.submit([encoder.finish()]);
        let (sender, receiver) = oneshot::channel();
        // Nobody may be waiting any more.
        staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let (device, failure) = (self.device.clone(), self.failure.clone());
        Box::pin(async move {
            let unread =
                |cause: &dyn std::fmt::Display| Error::Engine(format!("the GPU's results could not be read: {cause}"));
            // A browser drives its own queue.
            if cfg!(not(target_arch = "wasm32")) {
                device.poll(wgpu::PollType::wait_indefinitely()).map_err(|cause| unread(&cause))?;
            }
            let mapped = receiver.await;
            check(&failure)?;
            mapped.map_err(|cause| unread(&cause))?.map_err(|cause| unread(&cause))?;
            let bytes = staging.get_mapped_range(..).map_err(|cause| unread(&cause))?.to_vec();
            staging.destroy();
            Ok(bytes)
        })
    }
}

fn check(failure: &Mutex<Option<String>>) -> Result<(), Error> {
    let failure = failure.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    failure.clone().map_or(Ok(()), |message| Err(Error::Engine(message)))
}

fn bind_group_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let entry = |binding| {
        let is_call = binding == UNIFORM_BINDINGS - 1;
        let ty = if binding < UNIFORM_BINDINGS {
            wgpu::BufferBindingType::Uniform
        } else {
            wgpu::BufferBindingType::Storage { read_only: false }
        };
        let min_binding_size = wgpu::BufferSize::new(if is_call { size_of::<Call>() as u64 } else { 0 });
        let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: is_call, min_binding_size };
        wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None }
    };
    let entries: Vec<_> = (0..UNIFORM_BINDINGS + STORAGE_BINDINGS).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}
