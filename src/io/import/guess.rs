//! A dataset's first particles, each with a guess at h from the distance to its nearest neighbours.
//! A guess that is far too large would make every particle every other's neighbour.

use glam::DVec3;

use crate::cpu::order::{Placed, arrange};
use crate::io::dataset::Dataset;
use crate::io::headings::{AXES, FIELD, POTENTIAL, VELOCITY};
use crate::physics::density::ETA;
use crate::physics::volumes::{MOST_OVERWEIGHT, OVERWEIGHT};
use crate::physics::{Particle, Record, Vec3};

const NEIGHBOURS: usize = 8;
const LEAF: usize = 8;
/// A file's h is used as the first guess if it is within this factor of ours.
const TRUSTED_H: f64 = 2.5;

/// Boxes round each aligned run of 8, 16, 32… particles of the k-d order.
struct Boxes {
    order: Vec<Placed>,
    levels: Vec<Vec<[DVec3; 2]>>,
}

fn around(boxes: impl Iterator<Item = [DVec3; 2]>) -> [DVec3; 2] {
    boxes.fold([DVec3::MAX, DVec3::MIN], |[low, high], own| [low.min(own[0]), high.max(own[1])])
}

impl Boxes {
    fn new(mut order: Vec<Placed>) -> Self {
        arrange(&mut order);
        let leaves: Vec<_> = order.chunks(LEAF).map(|leaf| around(leaf.iter().map(|own| [own.x; 2]))).collect();
        let above = |level: &Vec<[DVec3; 2]>| {
            (level.len() > 1).then(|| level.chunks(2).map(|pair| around(pair.iter().copied())).collect())
        };
        Self { levels: std::iter::successors(Some(leaves), above).collect(), order }
    }

    /// Keeps in `nearest`, in rising order, the least squared distances from `x` to particles in this box.
    fn search(&self, level: usize, node: usize, x: DVec3, nearest: &mut [f64; NEIGHBOURS + 1]) {
        let Some(below) = level.checked_sub(1) else {
            for other in self.order[node * LEAF..].iter().take(LEAF) {
                let square = other.x.distance_squared(x);
                if square < nearest[NEIGHBOURS] {
                    let place = nearest.partition_point(|known| *known < square);
                    nearest.copy_within(place..NEIGHBOURS, place + 1);
                    nearest[place] = square;
                }
            }
            return;
        };
        let gap = |child: usize| {
            self.levels[below].get(child).map_or(f64::MAX, |[low, high]| x.distance_squared(x.max(*low).min(*high)))
        };
        let [first, second] = [2 * node, 2 * node + 1].map(|child| (gap(child), child));
        for (gap, child) in if first.0 <= second.0 { [first, second] } else { [second, first] } {
            if gap < nearest[NEIGHBOURS] {
                self.search(below, child, x, nearest);
            }
        }
    }

    /// The h of a gas as crowded as it is here. It is zero where many particles lie in one place.
    fn h_at(&self, x: DVec3, dimensions: usize) -> f64 {
        let mut nearest = [f64::MAX; NEIGHBOURS + 1];
        self.search(self.levels.len() - 1, 0, x, &mut nearest);
        let count = NEIGHBOURS.min(self.order.len() - 1);
        let ball = [2.0, std::f64::consts::PI, 4.0 / 3.0 * std::f64::consts::PI][dimensions - 1];
        ETA * nearest[count].sqrt() * libm::pow(ball / count as f64, 1.0 / dimensions as f64)
    }
}

/// `spacing` is the mean distance between particles.
pub fn particles(dataset: &Dataset, spacing: f64) -> Vec<Particle<f64>> {
    let particle = |row: usize| {
        let value = |name: &str| dataset.value(name, row).unwrap_or_default();
        let [x, v, b] = [AXES, VELOCITY, FIELD].map(|parts| Vec3::of(dataset.vector(parts, row)));
        let [m, h, u, chi, alpha, dye] = ["m", "h", "u", "chi", "alpha", "dye"].map(value);
        let rho = dataset.value("rho", row).unwrap_or(1.0);
        let [alpha_b, alpha_u] = ["alpha_b", "alpha_u"].map(|name| value(name).clamp(0.0, 1.0));
        let overweight = value(OVERWEIGHT).clamp(0.0, MOST_OVERWEIGHT);
        let blank = Particle { az: value(POTENTIAL), omega: 1.0, free: 1.0, id: row as f64, ..Particle::zeroed() };
        Particle { x, v, b, m, h, rho, u, chi, alpha, alpha_b, alpha_u, dye, overweight, ..blank }
    };
    let mut particles: Vec<_> = (0..dataset.len()).map(particle).collect();
    let boxes =
        Boxes::new(particles.iter().enumerate().map(|(index, own)| Placed { x: own.x.into(), index }).collect());
    for Placed { x, index } in &boxes.order {
        let guess = Some(boxes.h_at(*x, dataset.dimensions())).filter(|h| *h > 0.0).unwrap_or(ETA * spacing);
        let h = &mut particles[*index].h;
        if !(guess / TRUSTED_H..guess * TRUSTED_H).contains(h) {
            *h = guess;
        }
    }
    particles
}

#[test]
fn the_nearest_neighbours_are_those_of_brute_force_however_crowded_the_middle() {
    let draw = |number: usize| (xxhash_rust::xxh64::xxh64(&number.to_le_bytes(), 1) >> 11) as f64 / (1u64 << 53) as f64;
    let place =
        |index: usize| (DVec3::from([0, 1, 2].map(|axis| draw(4 * index + axis))) - 0.5) / draw(4 * index + 3).powi(2);
    let boxes = Boxes::new((0..700).map(|index| Placed { x: place(index), index }).collect());
    for Placed { x, .. } in &boxes.order {
        let mut squares: Vec<_> = (0..700).map(|other| place(other).distance_squared(*x)).collect();
        squares.sort_by(f64::total_cmp);
        let mut nearest = [f64::MAX; NEIGHBOURS + 1];
        boxes.search(boxes.levels.len() - 1, 0, *x, &mut nearest);
        assert_eq!(nearest, squares[..=NEIGHBOURS]);
    }
}
