//! The order in which particles are stored: that of a balanced k-d tree, whose splits fall on
//! powers of two. Every aligned run of 4, 8, 16… particles is then one compact cell.

use glam::DVec3;

use super::workers::Workers;

/// The fewest particles in any instruction set's cluster.
const SMALLEST_CELL: usize = 4;

#[derive(Clone, Copy)]
pub struct Placed {
    pub x: DVec3,
    /// Where the particle is stored now. It breaks ties, so the order is the same everywhere.
    pub index: usize,
}

/// Cuts a cell across its longest side, and returns its two parts.
fn split(particles: &mut [Placed]) -> (&mut [Placed], &mut [Placed]) {
    let (low, high) = particles
        .iter()
        .fold((DVec3::MAX, DVec3::MIN), |(low, high), particle| (low.min(particle.x), high.max(particle.x)));
    let axis = (high - low).max_position();
    let split = particles.len().next_power_of_two() / 2;
    particles.select_nth_unstable_by(split, |a, b| a.x[axis].total_cmp(&b.x[axis]).then(a.index.cmp(&b.index)));
    particles.split_at_mut(split)
}

pub fn arrange(particles: &mut [Placed]) {
    if particles.len() <= SMALLEST_CELL {
        particles.sort_unstable_by_key(|particle| particle.index);
        return;
    }
    let (first, second) = split(particles);
    arrange(first);
    arrange(second);
}

/// As `arrange`, with the cells of each of the first few levels shared among threads.
pub fn arrange_with(workers: &Workers, particles: &mut [Placed]) {
    let mut cell = particles.len().next_power_of_two();
    while cell > (particles.len() / 8).max(SMALLEST_CELL) {
        workers.map(particles, cell, &|_, particles| {
            if particles.len() > cell / 2 {
                split(particles);
            }
        });
        cell /= 2;
    }
    workers.map(particles, cell, &|_, particles| arrange(particles));
}
