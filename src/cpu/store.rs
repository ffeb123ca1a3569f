//! Particles in clusters of eight, and the two loops that every pass is made of.

use glam::DVec3;

use super::lanes::{LANES, Lanes};
use super::order::{Placed, arrange};
use super::tree::Tree;
use super::workers::{BATCH, Workers};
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

impl<V: Lanes> Store<V> {
    pub fn new(particles: &[Particle<f64>], domain: Domain, workers: Workers) -> Self {
        let clusters = particles.len().div_ceil(LANES);
        let mut store = Self {
            sites: vec![Site::zeroed(); clusters],
            count: particles.len(),
            lists: vec![Vec::new(); clusters],
            tree: Tree::new(particles.len(), domain),
            workers,
            domain,
            sums: Vec::new(),
        };
        store.fill(|index| particles[index]);
        store
    }

    fn fill(&mut self, particle_at: impl Fn(usize) -> Particle<f64> + Sync) {
        let count = self.count;
        self.workers.map(&mut self.sites, BATCH, &|batch, sites| {
            for slot in 0..sites.len() * LANES {
                let index = batch * BATCH * LANES + slot;
                let mut particle = particle_at(index.min(count - 1));
                if index >= count {
                    particle.free = 0.0;
                }
                let mut values = [0.0; Particle::<f64>::LEN];
                let mut next = values.iter_mut();
                particle.for_each(&mut |value| *next.next().expect("one slot a field") = *value);
                let mut next = values.iter();
                sites[slot / LANES]
                    .particle
                    .for_each_mut(&mut |lanes| lanes.set(slot % LANES, *next.next().expect("one slot a field")));
            }
        });
    }

    pub fn particles(&self) -> Vec<Particle<V>> {
        self.sites.iter().map(|site| site.particle).collect()
    }

    pub fn download(&self) -> Download {
        let places = (0..self.count).map(|index| (&self.sites[index / LANES], index % LANES));
        Download {
            particles: places.clone().map(|(site, lane)| site.particle.map(&mut |lanes| lanes.get(lane))).collect(),
            scratch: places.map(|(site, lane)| site.scratch.map(&mut |lanes| lanes.get(lane))).collect(),
        }
    }

    pub fn sort(&mut self) {
        let before = self.particles();
        let mut order: Vec<Placed> = (0..self.count)
            .map(|index| {
                let x: DVec3 = before[index / LANES].x.map(&mut |lanes| lanes.get(index % LANES)).into();
                Placed { x: self.domain.wrap(x), index }
            })
            .collect();
        arrange(&mut order);
        self.fill(|place| {
            let Placed { x, index } = order[place];
            Particle { x: Vec3::of(x), ..before[index / LANES].map(&mut |lanes| lanes.get(index % LANES)) }
        });
    }

    /// Calls `change` on every cluster, with the cluster's number.
    pub fn update(&mut self, change: impl Fn(usize, &mut Site<V>) + Sync) {
        self.workers.map(&mut self.sites, BATCH, &|batch, sites| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (offset, site) in sites.iter_mut().enumerate() {
                        change(batch * BATCH + offset, site);
                    }
                },
            );
        });
    }

    /// Reduces what `share` gives for each particle, in a fixed order and in double precision.
    pub fn tally(&mut self, share: impl Fn(&mut Site<V>) -> Tally<V> + Sync) -> Tally<f64> {
        let count = self.count;
        let batches = self.workers.map(&mut self.sites, BATCH, &|batch, sites| {
            V::vectorise(
                #[inline(always)]
                || {
                    let mut total = Tally::<V>::nothing();
                    for (offset, site) in sites.iter_mut().enumerate() {
                        let mut tally = share(site);
                        for spare in (count - (batch * BATCH + offset) * LANES).min(LANES)..LANES {
                            tally.sum.iter_mut().chain(&mut tally.max).for_each(|lanes| lanes.set(spare, 0.0));
                        }
                        total = total.merge(tally);
                    }
                    let lane_of = |lane| Tally {
                        sum: total.sum.map(|sum| sum.get(lane)),
                        max: total.max.map(|max| max.get(lane)),
                    };
                    (0..LANES).map(lane_of).fold(Tally::nothing(), Tally::merge)
                },
            )
        });
        batches.into_iter().fold(Tally::nothing(), Tally::merge)
    }

    /// Sums over each particle's neighbours with `add(sums, a, b, pair)`, and only when all sums
    /// are in, applies them with `finish`. A pair beyond both kernels has zero slopes.
    pub fn gather<S: Record<V>>(
        &mut self,
        method: &Method,
        add: impl Fn(&mut S, &Site<V>, &Site<V>, &Pair<V>) + Sync,
        finish: impl Fn(&mut Site<V>, &S) + Sync,
    ) {
        let mut all_sums = std::mem::take(&mut self.sums);
        let needed = self.sites.len() * S::LEN;
        all_sums.resize(needed.max(all_sums.len()), V::zero());
        let Self { sites, lists, tree, .. } = &*self;
        self.workers.map(&mut all_sums[..needed], BATCH * S::LEN, &|batch, outputs| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (offset, output) in outputs.chunks_exact_mut(S::LEN).enumerate() {
                        let cluster = batch * BATCH + offset;
                        let (a, mut sums) = (&sites[cluster], S::zeroed());
                        for &image in &lists[cluster] {
                            // The compiler drops the loads of fields that `add` does not read.
                            let b = sites[image.index() / LANES].map(&mut inlined(
                                #[inline(always)]
                                |lanes: &V| lanes.broadcast(image.index() % LANES),
                            ));
                            let pair = pair_of(method, tree.offset(a.fluid.x, image), &a.fluid, &b.fluid);
                            add(&mut sums, a, &b, &pair);
                        }
                        let mut slots = output.iter_mut();
                        sums.for_each(&mut |sum| *slots.next().expect("one slot a sum") = *sum);
                    }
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
}
