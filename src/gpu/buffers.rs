//! One run's memory on the device.

use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::access::Access;
use super::layout::{self, Control, GRADIENT_VECTORS, LEAF, PARTIAL_NUMBERS, Sizes, TimeUnit, WORKGROUP};
use super::lists::ListRoom;
use super::packing::{PARTICLE_BYTES, Storage, pack, record_bytes};
use crate::Error;
use crate::engine::Start;
use crate::engine::waves::waves_of;
use crate::physics::cell::Cell;
use crate::physics::diagnostics::Totals;
use crate::physics::sink::{Gains, MAX_SINKS};
use crate::physics::stirring::{Mode, wave_vectors};
use crate::physics::{Fluid, Method, Record};

const DEFAULT_BINDING_BYTES: u64 = 128 << 20;
/// WebGPU's default limit on a dispatch.
const MOST_GROUPS: u32 = 65535;
const STORAGE: Usage = Usage::STORAGE.union(Usage::COPY_SRC).union(Usage::COPY_DST);
const UNIFORM: Usage = Usage::UNIFORM.union(Usage::COPY_DST);

/// Whether a run cannot start within WebGPU's default limits, or in 3D may soon outgrow them.
pub fn is_large(method: &Method, particles: usize) -> bool {
    if method.is_grid() {
        return particles as u64 * cell_bytes() > DEFAULT_BINDING_BYTES;
    }
    let lists = ListRoom::first(method, particles as u32).bytes(particles as u32);
    (lists << u32::from(method.dimensions == 3))
        .max(particles as u64 * PARTICLE_BYTES)
        .max(tree_bytes(method, particles as u32))
        > DEFAULT_BINDING_BYTES
}

fn cell_bytes() -> u64 {
    record_bytes::<Cell<f64>>()
}

fn tree_depth(count: u32) -> u32 {
    (count.next_multiple_of(WORKGROUP) / LEAF).next_power_of_two().ilog2().div_ceil(2)
}

/// A sphere and any gradients for each particle, and a box and any multipole for each node as far as the last workgroup's leaves.
fn tree_bytes(method: &Method, count: u32) -> u64 {
    let nodes = (4u64.pow(tree_depth(count)) - 1) / 3 + u64::from(count.next_multiple_of(WORKGROUP) / LEAF);
    let each = 1 + if method.needs_gradients() { GRADIENT_VECTORS } else { 0 };
    16 * (u64::from(count) * each + nodes * if method.gravity { 5 } else { 2 })
}

fn too_big(gpu: &Gpu, what: &str, bytes: u64) -> Error {
    let limit = gpu.largest_binding() >> 20;
    Error::Engine(format!(
        "{what} need {} MiB in one buffer, and this GPU allows {limit}; lower n, or use engine=cpu",
        bytes.div_ceil(1 << 20)
    ))
}

/// Refuses a run that is too large for the device, before any of its memory is asked for.
pub fn check_fit(gpu: &Gpu, method: &Method, count: u32) -> Result<(), Error> {
    if count.div_ceil(WORKGROUP) > MOST_GROUPS {
        let most = MOST_GROUPS * WORKGROUP;
        return Err(Error::Engine(format!("a GPU takes at most {most} cells; lower n, or use engine=cpu")));
    }
    let needs: &[_] = if method.is_grid() {
        &[("the cells", u64::from(count) * cell_bytes())]
    } else {
        &[
            ("the particles", u64::from(count) * PARTICLE_BYTES),
            ("the neighbour lists", ListRoom::first(method, count).bytes(count)),
            ("the tree and the gradients", tree_bytes(method, count)),
        ]
    };
    let unmet = needs.iter().find(|(_, bytes)| *bytes > gpu.largest_binding());
    unmet.map_or(Ok(()), |(what, bytes)| Err(too_big(gpu, what, *bytes)))
}

pub struct Buffers {
    pub sizes: Sizes,
    pub particles: wgpu::Buffer,
    pub extras: wgpu::Buffer,
    pub scratches: wgpu::Buffer,
    pub control: wgpu::Buffer,
    pub lists: wgpu::Buffer,
    constants: wgpu::Buffer,
    sizes_uniform: wgpu::Buffer,
    fluids: wgpu::Buffer,
    tree: wgpu::Buffer,
    kept: wgpu::Buffer,
}

impl Buffers {
    pub fn new(gpu: &Gpu, start: &Start, unit: TimeUnit) -> Result<Self, Error> {
        let (method, mesh) = (&start.method, start.domain.mesh);
        let count = (start.particles.len() + start.cells.len()) as u32;
        check_fit(gpu, method, count)?;
        let each = |bytes: u64| u64::from(count) * bytes;
        let (room, groups) = (ListRoom::first(method, count), count.div_ceil(WORKGROUP));
        let mut sizes = Sizes {
            origin: start.domain.origin.as_vec3().to_array(),
            count,
            period: start.domain.period.as_vec3().to_array(),
            capacity: room.capacity,
            groups,
            depth: tree_depth(count),
            time_unit: unit.0 as f32,
            spill_room: room.spill_room,
            between_walls: start.domain.between_walls.as_vec3().to_array(),
            ..layout::zeroed()
        };
        if let Some(mesh) = mesh {
            (sizes.cell_count, sizes.cell_volume, sizes.cell_h) =
                (mesh.count.into(), mesh.volume as f32, mesh.h as f32);
            (sizes.cell_width, sizes.cell_inverse) = (mesh.width.as_vec3().into(), mesh.inverse.as_vec3().into());
        }
        let filled = |size: u64, usage, bytes: &[u8]| {
            let buffer =
                gpu.buffer(size.max(bytes.len() as u64).next_multiple_of(if usage == UNIFORM { 16 } else { 4 }), usage);
            gpu.queue.write_buffer(&buffer, 0, bytes);
            buffer
        };
        let (clock, sinks) = (layout::Clock::from_host(&start.clock, unit), layout::Sinks::from_host(start.sinks));
        let mut control = Control { clock, kept: clock, sinks, kept_sinks: sinks, ..layout::zeroed() };
        let waves = pack(&waves_of(method, start.domain.period));
        control.waves.as_flattened_mut()[..waves.len()].copy_from_slice(&waves);
        let modes = pack(&wave_vectors().map(|waves| Mode { waves, ..Mode::zeroed() }).collect::<Vec<_>>());
        control.modes.as_flattened_mut().copy_from_slice(&modes);
        let numbers = if method.has_sinks() { MAX_SINKS * Gains::<f64>::LEN } else { Totals::<f64>::LEN };
        let partial_bytes = 4 * numbers.next_multiple_of(PARTIAL_NUMBERS) as u64 * u64::from(groups);
        // `shader/buffers.rs` says what a grid keeps in each buffer.
        let (state, extras, [fluid_bytes, scratch_bytes, list_bytes, tree_bytes]) = if mesh.is_some() {
            let stirring_bytes = if method.has_stirring() { each(16) } else { 16 };
            (
                pack(start.cells),
                vec![0.0; 2 * count as usize],
                [each(cell_bytes()), each(cell_bytes()), 16, stirring_bytes],
            )
        } else {
            let storage = Storage::of(method);
            let [fluids, scratches] = [record_bytes::<Fluid<f64>>(), storage.scratch.bytes()].map(each);
            let bytes = [fluids, scratches, room.bytes(count), tree_bytes(method, count)];
            (storage.main.pack(start.particles), storage.pack_extras(start.particles), bytes)
        };
        Ok(Self {
            sizes,
            particles: filled(0, STORAGE, bytemuck::cast_slice(&state)),
            extras: filled(0, STORAGE, bytemuck::cast_slice(&extras)),
            scratches: gpu.buffer(scratch_bytes, STORAGE),
            control: filled(size_of::<Control>() as u64 + partial_bytes, STORAGE, bytemuck::bytes_of(&control)),
            lists: gpu.buffer(list_bytes, STORAGE),
            constants: filled(0, UNIFORM, bytemuck::cast_slice(&pack(&[method.constants]))),
            sizes_uniform: filled(0, UNIFORM, bytemuck::bytes_of(&sizes)),
            fluids: gpu.buffer(fluid_bytes, STORAGE),
            tree: gpu.buffer(tree_bytes, STORAGE),
            kept: filled(0, STORAGE, bytemuck::cast_slice(&state)),
        })
    }

    fn large(&self) -> [&wgpu::Buffer; 8] {
        [
            &self.particles,
            &self.extras,
            &self.scratches,
            &self.lists,
            &self.fluids,
            &self.tree,
            &self.kept,
            &self.control,
        ]
    }

    pub fn bytes(&self) -> u64 {
        self.large().map(wgpu::Buffer::size).iter().sum()
    }

    pub fn list_room(&self) -> ListRoom {
        ListRoom { capacity: self.sizes.capacity, spill_room: self.sizes.spill_room }
    }

    pub fn grow_lists(&mut self, gpu: &Gpu, spilled: u32) -> Result<(), Error> {
        let grown = self.list_room().grown(self.sizes.count, spilled, gpu.largest_binding());
        let room = grown.map_err(|bytes| too_big(gpu, "the neighbour lists", bytes))?;
        self.set_list_room(gpu, room);
        Ok(())
    }

    /// The lists are lost.
    pub fn set_list_room(&mut self, gpu: &Gpu, room: ListRoom) {
        (self.sizes.capacity, self.sizes.spill_room) = (room.capacity, room.spill_room);
        self.lists.destroy();
        self.lists = gpu.buffer(room.bytes(self.sizes.count), STORAGE);
        gpu.queue.write_buffer(&self.sizes_uniform, 0, bytemuck::bytes_of(&self.sizes));
    }

    /// A bind group for shaders with this access, and with any `others` in place of the tree, the lists and the kept copy.
    pub fn bind(&self, gpu: &Gpu, access: Access, others: Option<[&wgpu::Buffer; 3]>) -> wgpu::BindGroup {
        let [tree, lists, kept] = others.unwrap_or([&self.tree, &self.lists, &self.kept]);
        let Self { constants, sizes_uniform, particles, fluids, scratches, control, extras, .. } = self;
        let all = [constants, sizes_uniform, particles, fluids, scratches, control, tree, lists, extras, kept];
        gpu.bind_group(&gpu.layouts(access).bindings, all.map(wgpu::Buffer::as_entire_binding))
    }
}

impl Drop for Buffers {
    /// A browser would free them only at its next garbage collection.
    fn drop(&mut self) {
        self.large().into_iter().for_each(wgpu::Buffer::destroy);
    }
}
