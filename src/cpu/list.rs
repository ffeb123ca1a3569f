//! A cluster's neighbours, kept as runs of stored particles with a mask of those in each that are wanted.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::lanes::{Baseline, MOST_LANES, set_lanes, token};
use super::loops::inlined;
use crate::engine::Image;

/// Particles in a run. Every cluster lies within one.
const RUN: usize = MOST_LANES;

/// For each byte, the places of its set bits, and how many there are. Not every processor can count them quickly.
static SPELT: ([[u32; 8]; 256], [u8; 256]) = {
    let (mut places, mut counts, mut byte) = ([[0; 8]; 256], [0; 256], 1usize);
    while byte < 256 {
        (places[byte], counts[byte]) = (places[byte ^ (1 << byte.ilog2())], byte.count_ones() as u8);
        places[byte][counts[byte] as usize - 1] = byte.ilog2();
        byte += 1;
    }
    (places, counts)
};

/// Writes `first` plus the place of each of the lowest `width` bits that is set, and returns how many. It overwrites up to 16
/// numbers whatever the bits are, and so has no branch that cannot be predicted.
#[inline(always)]
pub fn spell_bits(first: u32, bits: u32, width: usize, room: &mut [u32]) -> usize {
    let spell = inlined(
        #[inline(always)]
        |start: u32, room: &mut [u32]| {
            let byte = usize::from((bits >> start) as u8);
            (u32x8::load_array_ref(token::<Baseline>(), &SPELT.0[byte]) + (first + start)).store_slice(&mut room[..8]);
            usize::from(SPELT.1[byte])
        },
    );
    let low = spell(0, room);
    if width > 8 { low + spell(8, &mut room[low..]) } else { low }
}

#[derive(Clone, Copy)]
struct Run {
    first: Image,
    members: u32,
}

#[derive(Clone, Default)]
pub struct List(Vec<Run>);

impl List {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.capacity() * size_of::<Run>()
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds the lanes in `near` of the cluster that starts at `first`.
    #[inline(always)]
    pub fn add(&mut self, first: Image, near: u32) {
        let offset = first.0 % RUN as u32;
        let run = Run { first: Image(first.0 - offset), members: near << offset };
        match self.0.last_mut() {
            Some(last) if last.first.0 == run.first.0 => last.members |= run.members,
            _ if near == 0 => {}
            _ => {
                // Doubling would waste a third of all the lists' memory.
                if self.0.len() == self.0.capacity() {
                    self.0.reserve_exact(2 + self.0.len() / 16);
                }
                self.0.push(run);
            }
        }
    }

    pub fn images(&self) -> impl Iterator<Item = Image> {
        self.0.iter().flat_map(|run| set_lanes(run.members).map(|member| Image(run.first.0 + member as u32)))
    }

    /// The same, written out in `room`.
    #[inline(always)]
    pub fn spelt<'a>(&self, room: &'a mut Vec<Image>) -> &'a [Image] {
        if room.len() < RUN * self.0.len() {
            room.resize(RUN * self.0.len(), Image(0));
        }
        let (words, mut count) = (bytemuck::must_cast_slice_mut(room), 0);
        for run in &self.0 {
            count += spell_bits(run.first.0, run.members, RUN, &mut words[count..]);
        }
        &room[..count]
    }
}
