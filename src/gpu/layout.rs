//! The Rust side of the structs in `shaders/control.wgsl`. A test checks each against naga's layout.

use bytemuck::{Pod, Zeroable};

use super::packing::{pack, unpack};
use crate::engine::{self, Halt, LOG_CAPACITY, Slot};
use crate::physics::diagnostics::Totals;
use crate::physics::ewald::WAVES;
use crate::physics::gradients::Gradients;
use crate::physics::sink::MAX_SINKS;
use crate::physics::stirring::MODES;
use crate::physics::{self, Choice, Record};

pub const WORKGROUP: u32 = 128;
/// Particles in a leaf of the tree.
pub const LEAF: u32 = 8;
/// The leaves that one block of a neighbour list names. A mask of 32 bits has one for each of their particles.
pub const BLOCK_SOURCES: u32 = u32::BITS / LEAF;
pub const SORT_TILE: u32 = 32;
/// A particle's `Gradients` are stored as this many vectors of four numbers.
pub const GRADIENT_VECTORS: u64 = Gradients::<f64>::LEN.div_ceil(4) as u64;
/// A workgroup merges this many numbers of a reduction at a time.
pub const PARTIAL_NUMBERS: usize = 8;

/// Declares a struct that is shared with WGSL, and lists its fields' offsets for the test.
macro_rules! shared {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty,)+ })+) => {$(
        $(#[$doc])*
        #[repr(C)]
        #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
        pub struct $name { $(pub $field: $type,)+ }

        #[cfg(test)]
        impl $name {
            pub fn offsets() -> Vec<(&'static str, usize)> {
                vec![$((stringify!($field), std::mem::offset_of!($name, $field)),)+]
            }
        }
    )+};
}
pub(crate) use shared;

/// The engine's clock, a word for each number and two for each of its two times. Totals follow it,
/// so it fills a whole number of vectors.
#[repr(transparent)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Clock([u32; (engine::Clock::LEN + 2).next_multiple_of(4)]);

shared! {
    Sizes { origin: [f32; 3], count: u32, period: [f32; 3], capacity: u32, groups: u32, depth: u32, time_unit: f32, spill_room: u32, between_walls: [f32; 3], padding: u32, cell_count: [u32; 3], cell_volume: f32, cell_width: [f32; 3], cell_h: f32, cell_inverse: [f32; 3], more_padding: u32, }
    Call { words: [u32; 3], number: f32, }
    Sample { clock: Clock, totals: [f32; Totals::<f64>::LEN.next_multiple_of(4)], }
    Sinks { count: u32, padding: [u32; 3], each: [[f32; 16]; MAX_SINKS], }
    /// The control buffer, as far as its partial reductions.
    Control {
        clock: Clock,
        kept: Clock,
        fault: u32,
        spilled: u32,
        growth: u32,
        logged: u32,
        counts: [u32; 4],
        chosen: u32,
        stride: f32,
        padding: [u32; 2],
        mean_stirring: [f32; 3],
        densest: u32,
        sinks: Sinks,
        kept_sinks: Sinks,
        modes: [[f32; 12]; MODES],
        mode_beats: [u32; MODES.next_multiple_of(4)],
        waves: [[f32; 8]; WAVES],
        samples: [Sample; LOG_CAPACITY],
    }
}

pub fn zeroed<T: Pod>() -> T {
    Zeroable::zeroed()
}

impl Sinks {
    pub fn from_host(sinks: &[physics::Sink<f64>]) -> Self {
        let (mut all, numbers) = (Self { count: sinks.len() as u32, ..zeroed() }, pack(sinks));
        all.each.as_flattened_mut()[..numbers.len()].copy_from_slice(&numbers);
        all
    }

    pub fn to_host(self) -> Vec<physics::Sink<f64>> {
        unpack(bytemuck::cast_slice(&self.each[..MAX_SINKS.min(self.count as usize)]))
    }
}

/// The device counts time in 64-bit fixed point, in a unit near the first time step.
#[derive(Clone, Copy)]
pub struct TimeUnit(pub f64);

impl TimeUnit {
    const TICKS: f64 = (1u64 << 32) as f64;

    /// A power of two, so that dividing by it is exact.
    pub fn near(dt: f64) -> Self {
        Self(libm::exp2(libm::log2(dt.clamp(1e-20, 1e20)).floor()))
    }

    /// Times beyond reach become the latest that still leaves room for one more step.
    pub fn ticks(self, time: f64) -> [u32; 2] {
        let ticks = ((time / self.0 * Self::TICKS) as u64).min(1 << 63);
        [(ticks >> 32) as u32, ticks as u32]
    }

    fn time(self, [whole, fraction]: [u32; 2]) -> f64 {
        (f64::from(whole) + f64::from(fraction) / Self::TICKS) * self.0
    }
}

impl Clock {
    pub fn from_host(clock: &engine::Clock, unit: TimeUnit) -> Self {
        let (mut clock, mut words) = (*clock, Vec::new());
        for (_, slot) in clock.slots() {
            match slot {
                Slot::Time(time) => words.extend(unit.ticks(*time)),
                Slot::Number(number) => words.push((*number as f32).to_bits()),
                Slot::Count(count) => words.push(*count),
                Slot::Flag(flag) => words.push((*flag).into()),
                Slot::Halt(halt) => words.push(halt.index() as u32),
            }
        }
        Self(std::array::from_fn(|place| words.get(place).copied().unwrap_or_default()))
    }

    pub fn to_host(self, unit: TimeUnit) -> engine::Clock {
        let (mut clock, mut words) = (engine::Clock::default(), self.0.into_iter());
        let mut next = || words.next().unwrap_or_default();
        for (_, slot) in clock.slots() {
            match slot {
                Slot::Time(time) => *time = unit.time([next(), next()]),
                Slot::Number(number) => *number = f32::from_bits(next()).into(),
                Slot::Count(count) => *count = next(),
                Slot::Flag(flag) => *flag = next() != 0,
                Slot::Halt(halt) => *halt = Halt::at(next() as usize),
            }
        }
        clock
    }
}

impl Control {
    /// The clock, halted by any fault that it has not heeded yet.
    pub fn host_clock(&self, unit: TimeUnit) -> engine::Clock {
        let clock = self.clock.to_host(unit);
        engine::Clock { halt: if self.fault == 0 { clock.halt } else { Halt::at(self.fault as usize) }, ..clock }
    }
}

impl Sample {
    pub fn to_host(self, unit: TimeUnit) -> engine::Sample {
        engine::Sample { clock: self.clock.to_host(unit), totals: unpack(bytemuck::cast_slice(&self.totals))[0] }
    }
}
