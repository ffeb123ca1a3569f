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
    /// Those of the next submission.
    bytes: Vec<u8>,
}

impl Calls {
    pub fn new(gpu: &Gpu) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        Self {
            buffer: gpu.buffer((CALLS_PER_SUBMISSION * STRIDE) as u64, usage),
            groups: Vec::new(),
            bytes: Vec::new(),
        }
    }

    /// Adds a call to the next submission, and gives the bind group that holds it.
    pub fn add(&mut self, gpu: &Gpu, call: Call) -> &wgpu::BindGroup {
        let offset = self.bytes.len();
        self.bytes.extend_from_slice(bytemuck::bytes_of(&call));
        self.bytes.resize(offset + STRIDE, 0);
        if self.groups.len() == offset / STRIDE {
            let size = wgpu::BufferSize::new(size_of::<Call>() as u64);
            let slot = wgpu::BufferBinding { buffer: &self.buffer, offset: offset as u64, size };
            self.groups.push(gpu.bind_group(&gpu.call_binding, [wgpu::BindingResource::Buffer(slot)]));
        }
        &self.groups[offset / STRIDE]
    }

    pub fn send(&mut self, gpu: &Gpu) {
        gpu.queue.write_buffer(&self.buffer, 0, &self.bytes);
        self.bytes.clear();
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        self.buffer.destroy();
    }
}
