//! Gravity's tree: a multipole and a box for every aligned run of 8, 16, 32… stored particles.
//! It knows nothing of vector lanes, so it is the same tree on every processor.

use glam::{DVec3, IVec3};

use super::workers::Workers;
use crate::engine::Domain;
use crate::physics::gravity::{Multipole, is_far, merge_multipoles};
use crate::physics::{Method, Record, Vec3};

/// Particles in a leaf.
pub const LEAF: usize = 8;
/// Particles that walk the tree together. They are one node of the level above the leaves.
pub const GROUP: usize = 2 * LEAF;
const LEAVES_PER_BATCH: usize = 128;

#[derive(Clone, Copy)]
pub struct Node {
    pub masses: Multipole<f64>,
    low: DVec3,
    high: DVec3,
    /// The longest softening inside.
    support_radius: f64,
    /// From the centre of mass to the box's farthest corner.
    radius_squared: f64,
}

impl Node {
    #[inline(always)]
    pub fn of_particle(x: Vec3<f64>, m: f64, h: f64) -> Self {
        let masses = Multipole { centre: x, m, ..Multipole::zeroed() };
        Self { masses, low: x.into(), high: x.into(), support_radius: 2.0 * h, radius_squared: 0.0 }
    }

    #[inline(always)]
    fn around(parts: impl Iterator<Item = Self>) -> Self {
        let mut whole = Self { low: DVec3::MAX, high: DVec3::MIN, ..Self::of_particle(Vec3::zeroed(), 0.0, 0.0) };
        for part in parts.filter(|part| part.masses.m > 0.0) {
            whole.masses = merge_multipoles(&whole.masses, &part.masses);
            (whole.low, whole.high) = (whole.low.min(part.low), whole.high.max(part.high));
            whole.support_radius = whole.support_radius.max(part.support_radius);
        }
        let centre = DVec3::from(whole.masses.centre);
        Self { radius_squared: (centre - whole.low).max(whole.high - centre).length_squared(), ..whole }
    }

    #[inline(always)]
    fn gap_squared(&self, low: DVec3, high: DVec3) -> f64 {
        (self.low - high).max(low - self.high).max(DVec3::ZERO).length_squared()
    }
}

/// `levels[0]` holds the leaves, and the last level the root.
#[derive(Default)]
pub struct Masses {
    levels: Vec<Vec<Node>>,
}

/// What pulls on one group from one image of the box: multipoles, and the leaves to be summed particle by particle.
#[derive(Default)]
pub struct Sources<'a> {
    pub shift: DVec3,
    pub far: Vec<&'a Multipole<f64>>,
    pub near: Vec<usize>,
}

impl Masses {
    pub fn bytes(&self) -> usize {
        self.levels.iter().map(|level| size_of_val(&level[..])).sum()
    }

    pub fn refit(&mut self, workers: &Workers, count: usize, particle: impl Fn(usize) -> Node + Sync) {
        let mut nodes = count.div_ceil(LEAF);
        while self.levels.len() < 2 || self.levels[self.levels.len() - 1].len() > 1 {
            self.levels.push(vec![Node::around([].into_iter()); nodes]);
            nodes = nodes.div_ceil(2);
        }
        workers.map(&mut self.levels[0], LEAVES_PER_BATCH, &|batch, leaves| {
            for (leaf, node) in (batch * LEAVES_PER_BATCH..).zip(leaves) {
                *node = Node::around((leaf * LEAF..count.min(leaf * LEAF + LEAF)).map(&particle));
            }
        });
        for level in 1..self.levels.len() {
            let (lower, upper) = self.levels.split_at_mut(level);
            for (node, children) in upper[0].iter_mut().zip(lower[level - 1].chunks(2)) {
                *node = Node::around(children.iter().copied());
            }
        }
    }

    /// Fills the first of `images`, and returns how many. Only periodic gravity has more than one.
    pub fn walk<'a>(&'a self, method: &Method, domain: &Domain, group: usize, images: &mut Vec<Sources<'a>>) -> usize {
        let (own, root) = (&self.levels[1][group], &self.levels[self.levels.len() - 1][0]);
        let support_radius = root.support_radius.max(method.constants.cloud_radius);
        let [first, last] = match method.periodic_gravity {
            true => domain.images([root.low, root.high], [own.low - support_radius, own.high + support_radius]),
            false => [IVec3::ZERO; 2],
        };
        // A group that sinks have emptied has no bounds.
        let counts = last.saturating_sub(first).saturating_add(IVec3::ONE).max(IVec3::ZERO);
        let count = counts.element_product();
        images.resize_with(images.len().max(count as usize), Sources::default);
        for (number, sources) in (0..count).zip(images) {
            let image =
                first + IVec3::new(number % counts.x, number / counts.x % counts.y, number / (counts.x * counts.y));
            sources.shift = image.as_dvec3() * domain.period;
            self.walk_image(
                method,
                &Node { low: own.low - sources.shift, high: own.high - sources.shift, ..*own },
                sources,
            );
        }
        count as usize
    }

    fn walk_image<'a>(&'a self, method: &Method, own: &Node, sources: &mut Sources<'a>) {
        sources.far.clear();
        sources.near.clear();
        let top = self.levels.len() - 1;
        let (mut level, mut index) = (top, 0);
        loop {
            if let Some(node) = self.levels[level].get(index).filter(|node| node.masses.m > 0.0) {
                let (centre, support_radius) = (node.masses.centre.into(), own.support_radius.max(node.support_radius));
                let gap_squared = own.gap_squared(node.low, node.high);
                let is_softened = gap_squared < support_radius * support_radius;
                if method.periodic_gravity && !is_softened && gap_squared >= method.constants.cloud_radius.powi(2) {
                    // All their pull is in the waves.
                } else if !is_softened && is_far(method, node.radius_squared, own.gap_squared(centre, centre)) {
                    sources.far.push(&node.masses);
                } else if level == 0 {
                    sources.near.push(index);
                } else {
                    (level, index) = (level - 1, 2 * index);
                    continue;
                }
            }
            // Up past every second child, and on to the next sibling.
            let up = index.trailing_ones() as usize;
            (level, index) = (level + up, (index >> up) + 1);
            if level == top {
                return;
            }
        }
    }
}
