//! Neighbour search: a tree of bounding boxes over the stored order, a vector of children to a node.
//!
//! Each box knows the longest support radius inside it, so the cost stays linear however much h varies.
//! The tree is refitted, not rebuilt, so it is right in any order and merely slower in a bad one.

use glam::{DVec3, IVec3};

use super::lanes::{Lanes, MOST_LANES};
use super::list::{List, spell_bits};
use super::workers::{Workers, batch_of};
use crate::engine::{Domain, Image, MAX_IMAGES};
use crate::physics::Vec3;
use crate::physics::walls::mirrored;

/// An empty box has its corners this far apart, the wrong way round. Its square fits in `f32`.
const FAR: f64 = 1e18;

/// A cluster's particles, and how far each one's kernel may reach.
#[derive(Clone, Copy)]
pub struct Spheres<V: Lanes> {
    pub x: Vec3<V>,
    pub support_radius: V,
}

impl<V: Lanes> Spheres<V> {
    /// These spheres in the lanes of `mask`, and in the others ones that reach nothing.
    #[inline(always)]
    pub fn only(&self, mask: V::Mask) -> Self {
        let far = V::of(FAR);
        let x =
            Vec3::new(V::select(mask, self.x.x, far), V::select(mask, self.x.y, far), V::select(mask, self.x.z, far));
        Self { x, support_radius: V::select(mask, self.support_radius, V::zero()) }
    }
}

/// One box in each lane.
#[derive(Clone, Copy)]
struct Boxes<V: Lanes> {
    low: Vec3<V>,
    high: Vec3<V>,
    support_radius: V,
}

/// A kernel spans more images than a list entry can name.
pub struct TooWide;

/// Room for the nodes that a walk has open on one level, and on the next.
pub struct Frontier(Vec<u32>, Vec<u32>);

impl Default for Frontier {
    fn default() -> Self {
        Self(vec![0; 32 * MOST_LANES], vec![0; 32 * MOST_LANES])
    }
}

pub struct Tree<V: Lanes> {
    pub spheres: Vec<Spheres<V>>,
    /// `levels[0]` bounds the clusters. The last level is a single box, in lane 0.
    levels: Vec<Vec<Boxes<V>>>,
    /// That box's corners and support radius.
    whole: ([DVec3; 2], f64),
    /// Which lanes of the last cluster hold particles.
    last_lanes: u32,
    domain: Domain,
    has_walls: bool,
    pub shifts: Box<Shifts<V>>,
    /// Each image's mirror, by its code.
    pub mirrors: Box<[DVec3; Image::SHIFT_CODES]>,
}

/// Each image's shift, by its code.
pub type Shifts<V> = [Vec3<V>; Image::SHIFT_CODES];

/// x_a − x_b for a list entry, with `to` already mirrored. Swapping a and b negates it exactly, which conserves momentum.
#[inline(always)]
pub fn offset_to<V: Lanes>(from: Vec3<V>, to: Vec3<V>, image: Image, shifts: &Shifts<V>) -> Vec3<V> {
    from - to - shifts[image.shift_code()]
}

impl<V: Lanes> Boxes<V> {
    #[inline(always)]
    fn around(spheres: &Spheres<V>) -> Self {
        let sign = V::select(V::zero().below(spheres.support_radius), V::of(1.0), V::of(-1.0));
        Self { low: spheres.x, high: spheres.x * sign, support_radius: spheres.support_radius }
    }

    /// The corners and support radius of one box around them all.
    #[inline(always)]
    fn bounds(&self) -> ([DVec3; 2], f64) {
        let low = DVec3::new(self.low.x.smallest(), self.low.y.smallest(), self.low.z.smallest());
        let high = DVec3::new(self.high.x.largest(), self.high.y.largest(), self.high.z.largest());
        ([low, high], self.support_radius.largest())
    }

    #[inline(always)]
    fn enclose(&mut self, lane: usize, children: &Self) {
        let ([low, high], support_radius) = children.bounds();
        for (corner, value) in [(&mut self.low, low), (&mut self.high, high)] {
            corner.x.set(lane, value.x);
            corner.y.set(lane, value.y);
            corner.z.set(lane, value.z);
        }
        self.support_radius.set(lane, support_radius);
    }

    #[inline(always)]
    fn within_support(&self, other: &Self) -> u32 {
        let (before, after) = (self.low - other.high, other.low - self.high);
        let gap = Vec3::new(
            before.x.max(after.x).at_least(0.0),
            before.y.max(after.y).at_least(0.0),
            before.z.max(after.z).at_least(0.0),
        );
        V::bits(gap.length_squared().below(self.support_radius.max(other.support_radius).squared()))
    }
}

impl<V: Lanes> Tree<V> {
    pub fn new(count: usize, domain: Domain) -> Self {
        let clusters = count.div_ceil(V::LEN);
        let empty =
            Boxes { low: Vec3::of(DVec3::splat(FAR)), high: Vec3::of(DVec3::splat(-FAR)), support_radius: V::zero() };
        let mut levels = Vec::new();
        let mut boxes = clusters;
        loop {
            levels.push(vec![empty; boxes.div_ceil(V::LEN)]);
            if boxes == 1 {
                break;
            }
            boxes = boxes.div_ceil(V::LEN);
        }
        Self {
            spheres: vec![Spheres { x: empty.low, support_radius: V::zero() }; clusters],
            levels,
            whole: Default::default(),
            last_lanes: (1 << (count - (clusters - 1) * V::LEN)) - 1,
            domain,
            has_walls: domain.has_walls(),
            shifts: Box::new(std::array::from_fn(|code| Vec3::of(domain.shift_of(Image::shift(code))))),
            mirrors: Box::new(std::array::from_fn(|code| domain.mirror_of(Image::shift(code)))),
        }
    }

    /// A position as a list entry has it, but for the shift.
    #[inline(always)]
    pub fn seen(&self, x: Vec3<V>, image: Image) -> Vec3<V> {
        if self.has_walls { mirrored(x, Vec3::of(self.mirrors[image.shift_code()])) } else { x }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.spheres[..]) + self.levels.iter().map(|level| size_of_val(&level[..])).sum::<usize>()
    }

    /// Fits the boxes to the spheres that `of_cluster` gives.
    pub fn refit(&mut self, workers: &Workers, of_cluster: impl Fn(usize) -> Spheres<V> + Sync) {
        let mut nodes: Vec<_> = self.levels[0].iter_mut().zip(self.spheres.chunks_mut(V::LEN)).enumerate().collect();
        workers.map(&mut nodes, 4 * batch_of::<V>() / V::LEN, &|_, nodes| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (node, (boxes, clusters)) in nodes {
                        for (lane, spheres) in clusters.iter_mut().enumerate() {
                            *spheres = of_cluster(*node * V::LEN + lane);
                            boxes.enclose(lane, &Boxes::around(spheres));
                        }
                    }
                },
            );
        });
        V::vectorise(
            #[inline(always)]
            || self.refit_upper_levels(),
        );
    }

    #[inline(always)]
    fn refit_upper_levels(&mut self) {
        for level in 1..self.levels.len() {
            let (lower, upper) = self.levels.split_at_mut(level);
            for (index, children) in lower[level - 1].iter().enumerate() {
                upper[0][index / V::LEN].enclose(index % V::LEN, children);
            }
        }
        self.whole = self.levels[self.levels.len() - 1][0].bounds();
    }

    /// Lists every particle image that reaches, or is reached by, any of `cluster`.
    #[inline(always)]
    pub fn search(&self, cluster: &Spheres<V>, list: &mut List, frontier: &mut Frontier) -> Result<(), TooWide> {
        list.clear();
        let (occupied, longest) = self.whole;
        let (own, support_radius) = Boxes::around(cluster).bounds();
        let margin = support_radius.max(longest);
        let [first, last] = self.domain.all_images(occupied, [own[0] - margin, own[1] + margin]);
        if first.min_element() < -MAX_IMAGES || last.max_element() > MAX_IMAGES {
            return Err(TooWide);
        }
        let (low, high) = (Vec3::of(own[0]), Vec3::of(own[1]));
        let squared = Spheres { support_radius: cluster.support_radius.squared(), ..*cluster };
        for z in first.z..=last.z {
            for y in first.y..=last.y {
                for x in first.x..=last.x {
                    let image = Image::new(0, IVec3::new(x, y, z));
                    let (by, mirror) = (self.shifts[image.shift_code()], Vec3::of(self.mirrors[image.shift_code()]));
                    let (one, other) = (mirrored(low - by, mirror), mirrored(high - by, mirror));
                    let query = Boxes {
                        low: Vec3::new(one.x.min(other.x), one.y.min(other.y), one.z.min(other.z)),
                        high: Vec3::new(one.x.max(other.x), one.y.max(other.y), one.z.max(other.z)),
                        support_radius: V::of(support_radius),
                    };
                    for &other in self.walk(&query, frontier) {
                        self.collect(&squared, other as usize, image, list);
                    }
                }
            }
        }
        Ok(())
    }

    /// The clusters whose boxes are within a support radius, in order. A level at a time, so that no test waits for another.
    #[inline(always)]
    fn walk<'a>(&self, query: &Boxes<V>, Frontier(open, next): &'a mut Frontier) -> &'a [u32] {
        let (mut open, mut next, mut count) = (open, next, 1);
        open[0] = 0;
        for level in self.levels.iter().rev() {
            if next.len() < (count + 1) * MOST_LANES {
                next.resize((count + 1) * MOST_LANES, 0);
            }
            let (room, mut found) = (&mut next[..], 0);
            for &node in &open[..count] {
                let near = level[node as usize].within_support(query);
                found += spell_bits(node * V::LEN as u32, near, V::LEN, &mut room[found..]);
            }
            (open, next, count) = (next, open, found);
        }
        &open[..count]
    }

    /// `cluster` has the squares of its reaches.
    #[inline(always)]
    fn collect(&self, cluster: &Spheres<V>, other: usize, image: Image, list: &mut List) {
        let first = image.at_index(other * V::LEN);
        let theirs = &self.spheres[other];
        let moved = self.seen(theirs.x, first) + self.shifts[first.shift_code()];
        let (mut nearest, mut deepest) = (V::of(FAR * FAR), V::of(FAR));
        for lane in 0..V::LEN {
            let own = Vec3::new(cluster.x.x.broadcast(lane), cluster.x.y.broadcast(lane), cluster.x.z.broadcast(lane));
            let square = (own - moved).length_squared();
            (nearest, deepest) = (nearest.min(square), deepest.min(square - cluster.support_radius.broadcast(lane)));
        }
        let mut near = V::bits(nearest.below(theirs.support_radius.squared()) | deepest.below(V::zero()));
        if other == self.spheres.len() - 1 {
            near &= self.last_lanes;
        }
        list.add(first, near);
    }
}
