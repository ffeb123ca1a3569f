//! The order in which particles are stored: that of a balanced k-d tree, whose splits fall on
//! powers of two. Every aligned run of 4, 8, 16… particles is then one compact cell.

use glam::DVec3;

/// The fewest particles in any instruction set's cluster.
const SMALLEST_CELL: usize = 4;

#[derive(Clone, Copy)]
pub struct Placed {
    pub x: DVec3,
    /// Where the particle is stored now. It breaks ties, so the order is the same everywhere.
    pub index: usize,
}

pub fn arrange(particles: &mut [Placed]) {
    if particles.len() <= SMALLEST_CELL {
        particles.sort_unstable_by_key(|particle| particle.index);
        return;
    }
    let (low, high) = particles
        .iter()
        .fold((DVec3::MAX, DVec3::MIN), |(low, high), particle| (low.min(particle.x), high.max(particle.x)));
    let axis = (high - low).max_position();
    let split = particles.len().next_power_of_two() / 2;
    particles.select_nth_unstable_by(split, |a, b| a.x[axis].total_cmp(&b.x[axis]).then(a.index.cmp(&b.index)));
    let (first, second) = particles.split_at_mut(split);
    arrange(first);
    arrange(second);
}
