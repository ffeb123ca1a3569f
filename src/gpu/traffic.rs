//! The bytes that a step of the thesis's scheme asks of memory for each particle, before any cache.

use super::layout::{BLOCK_SOURCES, LEAF};
use super::packing::{PARTICLE_BYTES, record_bytes};
use crate::physics::{Fluid, Scratch};

const WORD: f64 = 4.0;
const SPHERE: f64 = 16.0;

/// The numbers that each loop over a list loads of a neighbour. The density, which is allowed two iterations, takes
/// x and m. The derivatives add v and B, and B at the half step. The forces take all up to `Fluid::alpha_b`.
const LOADED: [f64; 4] = [4.0, 4.0, 13.0, 18.0];

/// `boxes` and `sources` are a leaf's, and `listed` a particle's. Each of the four passes that work on a particle's own
/// records is charged for reading and writing all of them.
pub fn bytes_moved(boxes: f64, sources: f64, listed: f64) -> f64 {
    let own = (PARTICLE_BYTES + record_bytes::<Fluid<f64>>() + record_bytes::<Scratch<f64>>()) as f64;
    let (leaf, blocks) = (f64::from(LEAF), sources / f64::from(BLOCK_SOURCES));
    let walk = (leaf + 2.0 * boxes) * SPHERE + sources * WORD;
    let masks = sources * (WORD + leaf * SPHERE) + blocks * leaf * WORD + blocks.min(leaf) * leaf * SPHERE;
    let loops: f64 = LOADED.iter().map(|numbers| (blocks + listed * (1.0 + numbers)) * WORD).sum();
    8.0 * own + (walk + masks) / leaf + loops
}
