//! A WebGPU device. Runs share one, so a restart compiles nothing.

use std::sync::{Arc, Mutex};

use futures_channel::oneshot;
use wgpu::{BindingType, BufferBindingType, ShaderStages};

use super::host;
use super::pipelines::{Pipelines, buffer_binding};
use crate::engine::Pending;
use crate::error::{Error, GpuTrouble};

pub(super) const ONLY_SOFTWARE: &str = "the only adapter is a software one, which is slower than the CPU engine";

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
    pub(super) call_binding: wgpu::BindGroupLayout,
    pub(super) pipelines: Pipelines,
    /// The first error that the device reported. After one, nothing from it is trusted.
    failure: Arc<Mutex<Option<Error>>>,
}

impl Gpu {
    /// Opens the best adapter, or says why there is none. A software adapter counts only if `take_software`.
    pub async fn open(take_software: bool, is_large: bool) -> Result<Self, String> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        let instance = wgpu::Instance::new(descriptor);
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter =
            host::answer("adapter", instance.request_adapter(&options)).await?.map_err(|_| host::NO_ADAPTER)?;
        let info = adapter.get_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        if is_software && !take_software {
            return Err(ONLY_SOFTWARE.into());
        }
        let mut required_limits = wgpu::Limits::defaults();
        if is_large {
            required_limits.max_buffer_size = adapter.limits().max_buffer_size;
            required_limits.max_storage_buffer_binding_size = adapter.limits().max_storage_buffer_binding_size;
        }
        // Only pictures and the benchmark use these, and they can do without.
        let required_features =
            adapter.features() & (wgpu::Features::FLOAT32_BLENDABLE | wgpu::Features::TIMESTAMP_QUERY);
        let request = wgpu::DeviceDescriptor { required_limits, required_features, ..Default::default() };
        let (device, queue) = host::answer("device", adapter.request_device(&request)).await?.map_err(host::reason)?;
        host::note_device();

        let failure = Arc::new(Mutex::new(None));
        let fail = |failure: &Mutex<Option<Error>>, error: Error| {
            failure.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).get_or_insert(error);
        };
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            let is_full = matches!(error, wgpu::Error::OutOfMemory { .. });
            fail(&on_error, if is_full { GpuTrouble::OutOfMemory } else { GpuTrouble::Failed }.because(error));
        }));
        device.set_device_lost_callback(move |_, message| fail(&on_loss, GpuTrouble::Lost.because(message)));

        let call_binding =
            bind_group_layout(&device, ShaderStages::COMPUTE, &[buffer_binding(BufferBindingType::Uniform)]);
        Ok(Self {
            #[cfg(target_arch = "wasm32")]
            instance,
            device,
            queue,
            name: info.name,
            is_software,
            is_large,
            call_binding,
            pipelines: Pipelines::default(),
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

    /// Binds `resources` in order, from 0.
    pub fn bind_group<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.into_iter().zip(0..).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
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
            // A lost device may refuse a read-back before it says that it is lost.
            let unread = |cause: &dyn std::fmt::Display| {
                GpuTrouble::Lost.because(format!("its results could not be read: {cause}"))
            };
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

fn check(failure: &Mutex<Option<Error>>) -> Result<(), Error> {
    let failure = failure.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    failure.clone().map_or(Ok(()), Err)
}

pub fn bind_group_layout(
    device: &wgpu::Device,
    visibility: ShaderStages,
    types: &[BindingType],
) -> wgpu::BindGroupLayout {
    let entry =
        |(ty, binding): (&BindingType, u32)| wgpu::BindGroupLayoutEntry { binding, visibility, ty: *ty, count: None };
    let entries: Vec<_> = types.iter().zip(0..).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}
