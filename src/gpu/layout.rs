//! The Rust side of the structs in `shaders/passes/`. A test checks each against naga's layout.

use bytemuck::{Pod, Zeroable};

use crate::engine::{self, Convergence, Halt, LOG_CAPACITY};
use crate::physics::{self, Choice, Record};

pub const WORKGROUP: u32 = 128;
/// Particles in a leaf of the tree.
pub const LEAF: u32 = 8;
pub const LEAVES_PER_GROUP: u32 = 64;
pub const SORT_TILE: u32 = 32;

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

shared! {
    Sizes { origin: [f32; 3], count: u32, period: [f32; 3], capacity: u32, groups: u32, depth: u32, time_unit: f32, padding: u32, }
    Call { words: [u32; 3], number: f32, }
    Tally { sum: [f32; 4], max: [f32; 4], }
    Clock {
        time: [u32; 2],
        aim: [u32; 2],
        step: u32,
        halt: u32,
        dt: f32,
        stable_dt: f32,
        largest_speed: f32,
        largest_field: f32,
        energy: f32,
        lost: f32,
        energy_limit: f32,
        shortest_dt: f32,
        tolerance: f32,
        cap: u32,
        settled: u32,
        iterations: u32,
        total_iterations: u32,
        capped_steps: u32,
        residual_norm: f32,
        memory: f32,
        stride: f32,
        padding: u32,
    }
    Sample { clock: Clock, energy: Tally, motion: Tally, divergence: Tally, }
    /// The control buffer, as far as its partial tallies.
    Control { clock: Clock, kept: Clock, fault: u32, longest_list: u32, outgrew: u32, logged: u32, samples: [Sample; LOG_CAPACITY], }
}

pub fn zeroed<T: Pod>() -> T {
    Zeroable::zeroed()
}

pub fn record_bytes<T: Record<f64>>() -> u64 {
    (T::LEN * size_of::<f32>()) as u64
}

pub fn pack<T: Record<f64>>(records: &[T]) -> Vec<f32> {
    let mut numbers = Vec::with_capacity(records.len() * T::LEN);
    records.iter().for_each(|record| record.for_each(&mut |value| numbers.push(*value as f32)));
    numbers
}

pub fn unpack<T: Record<f64>>(bytes: &[u8]) -> Vec<T> {
    let mut numbers = bytes.as_chunks().0.iter().map(|word| f64::from(f32::from_le_bytes(*word)));
    let count = numbers.len() / T::LEN;
    (0..count).map(|_| T::from_fn(&mut || numbers.next().unwrap_or_default())).collect()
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
        Self {
            time: unit.ticks(clock.time),
            step: clock.step,
            stable_dt: clock.stable_dt as f32,
            largest_speed: clock.largest_speed as f32,
            largest_field: clock.largest_field as f32,
            energy: clock.energy as f32,
            lost: clock.lost as f32,
            energy_limit: clock.energy_limit as f32,
            shortest_dt: clock.shortest_dt as f32,
            iterations: clock.iterations,
            total_iterations: clock.total_iterations,
            capped_steps: clock.capped_steps,
            ..zeroed()
        }
    }

    pub fn to_host(self, unit: TimeUnit) -> engine::Clock {
        engine::Clock {
            time: unit.time(self.time),
            target: unit.time(self.aim),
            step: self.step,
            halt: halt_of(self.halt),
            dt: self.dt.into(),
            stable_dt: self.stable_dt.into(),
            largest_speed: self.largest_speed.into(),
            largest_field: self.largest_field.into(),
            energy: self.energy.into(),
            lost: self.lost.into(),
            energy_limit: self.energy_limit.into(),
            shortest_dt: self.shortest_dt.into(),
            convergence: Convergence { tolerance: self.tolerance.into(), cap: self.cap },
            settled: self.settled != 0,
            iterations: self.iterations,
            total_iterations: self.total_iterations,
            capped_steps: self.capped_steps,
            residual_norm: self.residual_norm.into(),
            memory: self.memory.into(),
        }
    }
}

pub fn halt_of(code: u32) -> Halt {
    Halt::ALL.get(code as usize).copied().unwrap_or(Halt::OutOfRange)
}

impl Sample {
    pub fn to_host(self, unit: TimeUnit) -> engine::Sample {
        let widen = |tally: Tally| physics::Tally { sum: tally.sum.map(f64::from), max: tally.max.map(f64::from) };
        engine::Sample {
            clock: self.clock.to_host(unit),
            energy: widen(self.energy),
            motion: widen(self.motion),
            divergence: widen(self.divergence),
        }
    }
}
