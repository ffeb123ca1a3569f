//! Particles in clusters, and the two loops that every pass is made of.

use glam::DVec3;

use super::lanes::{Lanes, MOST_LANES};
use super::order::{Placed, arrange};
use super::tree::{Tree, offset_to};
use super::workers::{Workers, batch_of};
use crate::engine::{Domain, Download, Image};
use crate::physics::pair::pair_of;
use crate::physics::{Method, Pair, Particle, Record, Site, Tally, Vec3};

pub struct Store<V: Lanes> {
    /// Spare lanes of the last cluster repeat the last particle, held. No list names them.
    pub sites: Vec<Site<V>>,
    pub count: usize,
    /// For each cluster, the neighbours of any of its particles.
    pub lists: Vec<Vec<Image>>,
    pub tree: Tree<V>,
    pub workers: Workers,
    domain: Domain,
    /// The neighbour sums of the pass under way.
    sums: Vec<V>,
}

/// Rust accepts an attribute on a closure only where the closure is itself an argument.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}

/// One particle in every lane. The compiler drops the loads of fields that are not read.
#[inline(always)]
pub fn one_of<V: Lanes>(sites: &[Site<V>], image: Image) -> Site<V> {
    sites[image.index() / V::LEN].map(&mut inlined(
        #[inline(always)]
        |lanes: &V| lanes.broadcast(image.index() % V::LEN),
    ))
}

#[inline(always)]
fn set_lane<V: Lanes>(cluster: &mut Particle<V>, lane: usize, particle: Particle<f64>, is_real: bool) {
    let (mut values, mut count) = ([0.0; Particle::<f64>::LEN], 0..);
    Particle { free: if is_real { particle.free } else { 0.0 }, ..particle }
        .for_each(&mut |value| values[count.next().unwrap_or(0)] = *value);
    let mut values = values.into_iter();
    cluster.for_each_mut(&mut |lanes| lanes.set(lane, values.next().unwrap_or(0.0)));
}

impl<V: Lanes> Store<V> {
    pub fn new(particles: &[Particle<f64>], domain: Domain, workers: Workers) -> Self {
        let clusters = particles.len().div_ceil(V::LEN);
        let mut store = Self {
            sites: vec![Site::zeroed(); clusters],
            count: particles.len(),
            lists: vec![Vec::new(); clusters],
            tree: Tree::new(particles.len(), domain),
            workers,
            domain,
            sums: Vec::new(),
        };
        for place in 0..clusters * V::LEN {
            let is_real = place < particles.len();
            set_lane(
                &mut store.sites[place / V::LEN].particle,
                place % V::LEN,
                particles[place.min(particles.len() - 1)],
                is_real,
            );
        }
        store
    }

    pub fn particles(&self) -> Vec<Particle<V>> {
        self.sites.iter().map(|site| site.particle).collect()
    }

    pub fn download(&self) -> Download {
        let places = (0..self.count).map(|index| (&self.sites[index / V::LEN], index % V::LEN));
        Download {
            particles: places.clone().map(|(site, lane)| site.particle.map(&mut |lanes| lanes.get(lane))).collect(),
            scratch: places.map(|(site, lane)| site.scratch.map(&mut |lanes| lanes.get(lane))).collect(),
        }
    }

    pub fn sort(&mut self) {
        let before = self.particles();
        let mut order: Vec<Placed> = (0..self.count)
            .map(|index| {
                let x: DVec3 = before[index / V::LEN].x.map(&mut |lanes| lanes.get(index % V::LEN)).into();
                Placed { x: self.domain.wrap(x), index }
            })
            .collect();
        arrange(&mut order);
        let count = self.count;
        self.update(
            #[inline(always)]
            |cluster, site| {
                for lane in 0..V::LEN {
                    let place = cluster * V::LEN + lane;
                    let Placed { x, index } = order[place.min(count - 1)];
                    let moved = before[index / V::LEN].map(&mut |lanes| lanes.get(index % V::LEN));
                    set_lane(&mut site.particle, lane, Particle { x: Vec3::of(x), ..moved }, place < count);
                }
            },
        );
    }

    /// Calls `change` on every cluster, with the cluster's number.
    pub fn update(&mut self, change: impl Fn(usize, &mut Site<V>) + Sync) {
        self.workers.map(&mut self.sites, batch_of::<V>(), &|batch, sites| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (offset, site) in sites.iter_mut().enumerate() {
                        change(batch * batch_of::<V>() + offset, site);
                    }
                },
            );
        });
    }

    /// Reduces what `share` gives for each particle, in a fixed order and in double precision.
    pub fn tally(&mut self, share: impl Fn(&mut Site<V>) -> Tally<V> + Sync) -> Tally<f64> {
        let count = self.count;
        let batches = self.workers.map(&mut self.sites, batch_of::<V>(), &|batch, sites| {
            V::vectorise(
                #[inline(always)]
                || {
                    // Particle i goes to total i mod 16 however wide the vectors are.
                    let mut totals = [Tally::<V>::nothing(); MOST_LANES / 2];
                    for (offset, site) in sites.iter_mut().enumerate() {
                        let mut tally = share(site);
                        for spare in (count - (batch * batch_of::<V>() + offset) * V::LEN).min(V::LEN)..V::LEN {
                            tally.sum.iter_mut().chain(&mut tally.max).for_each(|lanes| lanes.set(spare, 0.0));
                        }
                        let total = &mut totals[offset % (MOST_LANES / V::LEN)];
                        *total = total.merge(tally);
                    }
                    let lane_of = |lane: usize| {
                        let (Tally { sum, max }, lane) = (&totals[lane / V::LEN], lane % V::LEN);
                        Tally {
                            sum: sum.each_ref().map(|sum| sum.get(lane)),
                            max: max.each_ref().map(|max| max.get(lane)),
                        }
                    };
                    (0..MOST_LANES).map(lane_of).fold(Tally::nothing(), Tally::merge)
                },
            )
        });
        batches.into_iter().fold(Tally::nothing(), Tally::merge)
    }

    /// Sums over each particle's neighbours with `add(method, sums, a, b, pair)`, and only when all
    /// sums are in, applies them with `finish`. A pair beyond both kernels has zero slopes.
    pub fn gather<S: Record<V>>(
        &mut self,
        method: &Method,
        add: impl Fn(&Method, &mut S, &Site<V>, &Site<V>, &Pair<V>) + Sync,
        finish: impl Fn(&mut Site<V>, &S) + Sync,
    ) {
        let mut all_sums = std::mem::take(&mut self.sums);
        let needed = self.sites.len() * S::LEN;
        all_sums.resize(needed.max(all_sums.len()), V::zero());
        let store = &*self;
        self.workers.map(&mut all_sums[..needed], batch_of::<V>() * S::LEN, &|batch, outputs| {
            V::vectorise(
                #[inline(always)]
                || match method.as_usual() {
                    // The same code twice, the first with every choice known to the compiler.
                    Some(usual) => store.sum_batch(&usual, batch, outputs, &add),
                    None => store.sum_batch(&{ *method }, batch, outputs, &add),
                },
            );
        });
        self.update(
            #[inline(always)]
            |cluster, site| {
                let mut slots = all_sums[cluster * S::LEN..][..S::LEN].iter();
                finish(site, &S::from_fn(&mut || *slots.next().expect("one slot a sum")));
            },
        );
        self.sums = all_sums;
    }

    #[inline(always)]
    fn sum_batch<S: Record<V>>(
        &self,
        method: &Method,
        batch: usize,
        outputs: &mut [V],
        add: &impl Fn(&Method, &mut S, &Site<V>, &Site<V>, &Pair<V>),
    ) {
        let (sites, shifts) = (&self.sites[..], &*self.tree.shifts);
        for (offset, output) in outputs.chunks_exact_mut(S::LEN).enumerate() {
            let cluster = batch * batch_of::<V>() + offset;
            let (a, mut sums) = (&sites[cluster], S::zeroed());
            for &image in &self.lists[cluster] {
                let b = one_of(sites, image);
                add(
                    method,
                    &mut sums,
                    a,
                    &b,
                    &pair_of(method, offset_to(a.fluid.x, b.fluid.x, image, shifts), &a.fluid, &b.fluid),
                );
            }
            let mut slots = output.iter_mut();
            sums.for_each(&mut |sum| *slots.next().expect("one slot a sum") = *sum);
        }
    }
}
