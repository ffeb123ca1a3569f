//! The size of the neighbour lists, whose layout is in `shaders/particles/neighbours.wgsl`.

use super::layout::{BLOCK_SOURCES, LEAF, WORKGROUP};
use crate::physics::{Kernel, Method};

const BLOCK_BYTES: u64 = 4 * (BLOCK_SOURCES + LEAF) as u64;
/// Sorting borrows the lists' memory, for two keys a particle.
const KEY_BYTES: u64 = 32;

/// In blocks: the room that each leaf has to itself, and that which all share for the ends of longer lists.
#[derive(Clone, Copy)]
pub struct ListRoom {
    pub capacity: u32,
    pub spill_room: u32,
}

fn leaves_of(count: u32) -> u32 {
    count.next_multiple_of(WORKGROUP) / LEAF
}

impl ListRoom {
    /// Enough for most leaves of a disordered gas, and a block a leaf for the rest.
    pub fn first(method: &Method, count: u32) -> Self {
        let blocks = match method.kernel {
            Kernel::Cubic => [1, 4, 15],
            Kernel::Quintic => [2, 5, 30],
        };
        Self { capacity: blocks[method.dimensions - 1], spill_room: leaves_of(count) }
    }

    pub fn bytes(self, count: u32) -> u64 {
        let leaves = u64::from(leaves_of(count));
        let blocks = leaves * u64::from(self.capacity) + u64::from(self.spill_room);
        (8 * leaves + BLOCK_BYTES * blocks).max(KEY_BYTES * u64::from(count))
    }

    /// Room for twice the blocks that had `spilled` when the search stopped, within `limit` bytes. Where that allows
    /// no more, the leaves give up some of their own, which few may fill. Failing that it gives the bytes wanted.
    pub fn grown(self, count: u32, spilled: u32, limit: u64) -> Result<Self, u64> {
        let needed = spilled.max(self.spill_room);
        let left = |capacity: u32| {
            let own = u64::from(leaves_of(count)) * (8 + BLOCK_BYTES * u64::from(capacity));
            (limit.min(1 << 32).saturating_sub(own) / BLOCK_BYTES) as u32
        };
        let (wanted, fewer) = (needed.saturating_mul(2), self.capacity * 3 / 4);
        if left(self.capacity) > needed {
            Ok(Self { spill_room: wanted.min(left(self.capacity)), ..self })
        } else if fewer > 0 {
            Ok(Self { capacity: fewer, spill_room: left(fewer) })
        } else {
            Err(Self { spill_room: wanted, ..self }.bytes(count))
        }
    }

    /// Particle a's neighbours, from the whole buffer.
    #[cfg(test)]
    pub fn read(self, words: &[u32], count: u32, a: u32) -> Vec<crate::engine::Image> {
        let (word, leaves, leaf) = (|place: u32| words[place as usize], leaves_of(count), a / LEAF);
        let in_block = |block: u32| {
            let spilled = || (leaves - 1) * self.capacity + word(2 * leaf + 1) + block;
            let number = if block < self.capacity { leaf * self.capacity + block } else { spilled() };
            let place = 2 * leaves + number * (BLOCK_SOURCES + LEAF);
            let bits = (0..u32::BITS).filter(move |bit| word(place + BLOCK_SOURCES + a % LEAF) >> bit & 1 == 1);
            bits.map(move |bit| crate::engine::Image(word(place + bit / LEAF) + bit % LEAF))
        };
        (0..word(2 * leaf).div_ceil(BLOCK_SOURCES)).flat_map(in_block).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_doubles_then_is_taken_from_the_leaves_and_then_runs_out() {
        let (count, room) = (1280, ListRoom { capacity: 8, spill_room: 100 });
        let grown = |room: ListRoom, limit| room.grown(count, 150, limit).map(|own| (own.capacity, own.spill_room));
        assert_eq!(grown(room, u64::MAX), Ok((8, 300)));
        assert_eq!(grown(room, room.bytes(count) + 100 * BLOCK_BYTES), Ok((8, 200)));
        assert_eq!(grown(room, room.bytes(count)), Ok((6, 420)));
        assert!(grown(ListRoom { capacity: 1, ..room }, 1000).is_err());
    }
}
