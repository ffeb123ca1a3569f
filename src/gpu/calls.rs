//! What each dispatch of a submission is asked to do. Each slot has a bind group of its own, as
//! Safari 26 refuses dynamic offsets that lie in shared memory (floooh/sokol issue 1357).

use super::Gpu;
use super::layout::Call;

pub const CALLS_PER_SUBMISSION: usize = 512;
/// WebGPU's default alignment for a uniform's offset.
const STRIDE: usize = 256;

pub struct Calls {
    buffer: wgpu::Buffer,
    groups: Vec<wgpu::BindGroup>,
}

impl Calls {
    pub fn new(gpu: &Gpu) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        Self { buffer: gpu.buffer((CALLS_PER_SUBMISSION * STRIDE) as u64, usage), groups: Vec::new() }
    }

    /// Fills the slots for the next submission, from the first on.
    pub fn send(&self, gpu: &Gpu, calls: impl Iterator<Item = Call>) {
        let mut bytes = Vec::new();
        for call in calls {
            bytes.resize(bytes.len().next_multiple_of(STRIDE), 0);
            bytes.extend_from_slice(bytemuck::bytes_of(&call));
        }
        if !bytes.is_empty() {
            gpu.queue.write_buffer(&self.buffer, 0, &bytes);
        }
    }

    /// The bind group that holds a slot. They must first be asked for in order.
    pub fn slot(&mut self, gpu: &Gpu, slot: usize) -> &wgpu::BindGroup {
        if self.groups.len() == slot {
            let size = wgpu::BufferSize::new(size_of::<Call>() as u64);
            let binding = wgpu::BufferBinding { buffer: &self.buffer, offset: (slot * STRIDE) as u64, size };
            self.groups.push(gpu.bind_group(&gpu.call_binding, [wgpu::BindingResource::Buffer(binding)]));
        }
        &self.groups[slot]
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        self.buffer.destroy();
    }
}
