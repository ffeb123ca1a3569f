//! One run's memory on the device.

use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::layout::{self, Call, Control, LEAF, LEAVES_PER_GROUP, Sizes, Tally, TimeUnit, WORKGROUP, record_bytes};
use crate::Error;
use crate::engine::{SEARCH_SLACK, Start};
use crate::physics::density::ETA;
use crate::physics::kernel::{kernel_radius, to_the_dimension};
use crate::physics::{Fluid, Method, Particle, Scratch};

/// WebGPU's default alignment for a uniform's dynamic offset.
pub const CALL_STRIDE: u32 = 256;
pub const CALLS_PER_SUBMISSION: u32 = 512;
const DEFAULT_BINDING_BYTES: u64 = 128 << 20;
const STORAGE: Usage = Usage::STORAGE.union(Usage::COPY_SRC).union(Usage::COPY_DST);
const UNIFORM: Usage = Usage::UNIFORM.union(Usage::COPY_DST);

/// Neighbours to make room for at first: those of a uniform gas, and two thirds more.
fn first_capacity(method: &Method) -> u32 {
    let ball = [2.0, std::f64::consts::PI, 4.0 / 3.0 * std::f64::consts::PI][method.dimensions - 1];
    (ball * to_the_dimension(method, ETA * kernel_radius(method) * SEARCH_SLACK) * 1.63).ceil() as u32
}

/// Whether a run might outgrow WebGPU's default limits.
pub fn is_large(method: &Method, particles: usize) -> bool {
    2 * list_bytes(particles as u32, first_capacity(method)) > DEFAULT_BINDING_BYTES
}

fn list_bytes(count: u32, capacity: u32) -> u64 {
    u64::from(count) * u64::from(capacity + 1) * 4
}

fn too_big(gpu: &Gpu, what: &str, bytes: u64) -> Error {
    let limit = gpu.largest_binding() >> 20;
    Error::Engine(format!(
        "{what} need {} MiB in one buffer, and this GPU allows {limit}; lower n, or use engine=cpu",
        bytes.div_ceil(1 << 20)
    ))
}

pub struct Buffers {
    pub sizes: Sizes,
    pub calls: wgpu::Buffer,
    pub particles: wgpu::Buffer,
    pub scratches: wgpu::Buffer,
    pub control: wgpu::Buffer,
    pub lists: wgpu::Buffer,
    constants: wgpu::Buffer,
    sizes_uniform: wgpu::Buffer,
    fluids: wgpu::Buffer,
    tree: wgpu::Buffer,
    keys: wgpu::Buffer,
    sorting: wgpu::Buffer,
    kept: wgpu::Buffer,
}

impl Buffers {
    pub fn new(gpu: &Gpu, start: &Start, unit: TimeUnit) -> Result<Self, Error> {
        let count = start.particles.len() as u32;
        let each = |bytes: u64| u64::from(count) * bytes;
        let particle_bytes = each(record_bytes::<Particle<f64>>());
        let capacity = first_capacity(&start.method);
        for (what, bytes) in [("the particles", particle_bytes), ("the neighbour lists", list_bytes(count, capacity))] {
            if bytes > gpu.largest_binding() {
                return Err(too_big(gpu, what, bytes));
            }
        }
        let leaves = count.div_ceil(LEAF).max(LEAVES_PER_GROUP).next_power_of_two();
        let sizes = Sizes {
            origin: start.domain.origin.as_vec3().to_array(),
            count,
            period: start.domain.period.as_vec3().to_array(),
            capacity,
            groups: count.div_ceil(WORKGROUP),
            depth: leaves.ilog2().div_ceil(2),
            time_unit: unit.0 as f32,
            padding: 0,
        };
        let filled = |size: u64, usage, bytes: &[u8]| {
            let buffer = gpu.buffer(size.max(bytes.len() as u64), usage);
            gpu.queue.write_buffer(&buffer, 0, bytes);
            buffer
        };
        let clock = layout::Clock::from_host(&start.clock, unit);
        let partial_bytes = 3 * u64::from(sizes.groups) * size_of::<Tally>() as u64;
        let particles = layout::pack(start.particles);
        let nodes = (4u64.pow(sizes.depth + 1) - 1) / 3;
        Ok(Self {
            sizes,
            calls: gpu.buffer(u64::from(CALLS_PER_SUBMISSION * CALL_STRIDE), UNIFORM),
            particles: filled(0, STORAGE, bytemuck::cast_slice(&particles)),
            scratches: gpu.buffer(each(record_bytes::<Scratch<f64>>()), STORAGE),
            control: filled(
                size_of::<Control>() as u64 + partial_bytes,
                STORAGE,
                bytemuck::cast_slice(&[clock, clock]),
            ),
            lists: gpu.buffer(list_bytes(count, capacity), STORAGE),
            constants: filled(0, UNIFORM, bytemuck::cast_slice(&layout::pack(&[start.method.constants]))),
            sizes_uniform: filled(0, UNIFORM, bytemuck::bytes_of(&sizes)),
            fluids: gpu.buffer(each(record_bytes::<Fluid<f64>>()), STORAGE),
            tree: gpu.buffer(each(16) + 32 * nodes, STORAGE),
            keys: gpu.buffer(each(32), STORAGE),
            sorting: gpu.buffer(particle_bytes, STORAGE),
            kept: filled(0, STORAGE, bytemuck::cast_slice(&particles)),
        })
    }

    /// Makes room for lists of at least `longest` neighbours, and for some growth beyond.
    pub fn grow_lists(&mut self, gpu: &Gpu, longest: u32) -> Result<(), Error> {
        let count = self.sizes.count;
        let needed = longest.max(self.sizes.capacity + 1);
        if list_bytes(count, needed) > gpu.largest_binding() {
            return Err(too_big(gpu, "the neighbour lists", list_bytes(count, needed)));
        }
        let most = (gpu.largest_binding() / (4 * u64::from(count)) - 1).min(u32::MAX.into()) as u32;
        self.sizes.capacity = (needed + needed / 3).min(most);
        self.lists.destroy();
        self.lists = gpu.buffer(list_bytes(count, self.sizes.capacity), STORAGE);
        gpu.queue.write_buffer(&self.sizes_uniform, 0, bytemuck::bytes_of(&self.sizes));
        Ok(())
    }

    /// The bind groups for stepping, and for keeping or restoring.
    pub fn bind_groups(&self, gpu: &Gpu) -> [wgpu::BindGroup; 2] {
        [&self.sorting, &self.kept].map(|spare| self.bind(gpu, [&self.lists, &self.keys, spare]))
    }

    /// A bind group whose last three buffers are the caller's choice.
    pub fn bind(&self, gpu: &Gpu, last: [&wgpu::Buffer; 3]) -> wgpu::BindGroup {
        let shared = [
            &self.constants,
            &self.sizes_uniform,
            &self.calls,
            &self.particles,
            &self.fluids,
            &self.scratches,
            &self.control,
            &self.tree,
        ];
        let entries: Vec<_> = shared
            .into_iter()
            .chain(last)
            .zip(0..)
            .map(|(buffer, binding)| {
                let size = wgpu::BufferSize::new(if *buffer == self.calls { size_of::<Call>() as u64 } else { 0 });
                wgpu::BindGroupEntry {
                    binding,
                    resource: wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size }),
                }
            })
            .collect();
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &gpu.bindings,
            entries: &entries,
        })
    }
}

impl Drop for Buffers {
    /// A browser would free them only at its next garbage collection.
    fn drop(&mut self) {
        let large = [
            &self.particles,
            &self.scratches,
            &self.lists,
            &self.fluids,
            &self.tree,
            &self.keys,
            &self.sorting,
            &self.kept,
        ];
        large.into_iter().chain([&self.control, &self.calls]).for_each(wgpu::Buffer::destroy);
    }
}
