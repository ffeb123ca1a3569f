//! Particles in clusters, with their kept copy and their neighbour lists, and the loops over them.

use glam::DVec3;

use super::lanes::{Lanes, MOST_LANES};
use super::list::List;
use super::loops::{merged, merged_lanes, set_lane, while_active};
use super::order::{Placed, arrange_with};
use super::tree::Tree;
use super::workers::{Workers, batch_of};
use crate::engine::{Domain, Image};
use crate::physics::gradients::Gradients;
use crate::physics::kernel::kernel_radius;
use crate::physics::{Method, Particle, Record, Reduction, Site, Vec3};

pub struct Store<V: Lanes> {
    /// Spare lanes of the last cluster repeat the last particle, held. No list names them.
    pub sites: Vec<Site<V>>,
    /// One for each cluster, or a single blank where the method has no use for them.
    pub gradients: Vec<Gradients<V>>,
    kept: Vec<Particle<V>>,
    pub count: usize,
    /// For each cluster that is active, the neighbours of any of its particles.
    pub lists: Vec<List>,
    pub tree: Tree<V>,
    pub workers: Workers,
    pub domain: Domain,
    /// For mirror images. The pair loops have copies of their own, whose choices the compiler knows.
    pub method: Method,
    /// The neighbour sums of the pass under way.
    pub sums: Vec<V>,
}

#[inline(always)]
fn set_particle<V: Lanes>(cluster: &mut Particle<V>, lane: usize, particle: Particle<f64>, is_real: bool) {
    set_lane(cluster, lane, &Particle { free: if is_real { particle.free } else { 0.0 }, ..particle });
}

impl<V: Lanes> Store<V> {
    pub fn new(particles: &[Particle<f64>], domain: Domain, method: Method, workers: Workers) -> Self {
        let clusters = particles.len().div_ceil(V::LEN);
        let mut store = Self {
            sites: vec![Site::zeroed(); clusters],
            gradients: vec![Gradients::zeroed(); if method.needs_gradients() { clusters } else { 1 }],
            kept: Vec::new(),
            count: particles.len(),
            lists: vec![List::default(); clusters],
            tree: Tree::new(particles.len(), domain),
            workers,
            domain,
            method,
            sums: Vec::new(),
        };
        for place in 0..clusters * V::LEN {
            let is_real = place < particles.len();
            set_particle(
                &mut store.sites[place / V::LEN].particle,
                place % V::LEN,
                particles[place.min(particles.len() - 1)],
                is_real,
            );
        }
        store.kept = store.sites.iter().map(|site| site.particle).collect();
        store
    }

    pub fn keep(&mut self) {
        let sites = &self.sites;
        self.workers.map(&mut self.kept, batch_of::<V>(), &|batch, kept| {
            kept.iter_mut().zip(&sites[batch * batch_of::<V>()..]).for_each(|(kept, site)| *kept = site.particle);
        });
    }

    pub fn restore(&mut self) {
        self.sites.iter_mut().zip(&self.kept).for_each(|(site, kept)| site.particle = *kept);
    }

    pub fn particle(&self, index: usize) -> Particle<f64> {
        self.sites[index / V::LEN].particle.map(&mut |lanes| lanes.get(index % V::LEN))
    }

    pub fn bytes(&self) -> usize {
        let lists: usize = self.lists.iter().map(List::bytes).sum();
        size_of_val(&self.sites[..])
            + size_of_val(&self.gradients[..])
            + size_of_val(&self.kept[..])
            + size_of_val(&self.sums[..])
            + self.tree.bytes()
            + lists
    }

    /// The listed pairs that either kernel reaches.
    pub fn count_neighbours(&self, method: &Method) -> usize {
        let sphere = |index: usize| {
            let Particle { x, h, .. } = self.particle(index);
            (DVec3::from(x), h * kernel_radius(method))
        };
        let spheres: Vec<_> = (0..self.count).map(sphere).collect();
        let reached = |own: &[(DVec3, f64)], image: Image| {
            let ((stored, support_radius), shift) = (spheres[image.index()], Image::shift(image.shift_code()));
            let seen = stored * self.domain.mirror_of(shift) + self.domain.shift_of(shift);
            own.iter().filter(|(x, own_radius)| x.distance(seen) < own_radius.max(support_radius)).count()
        };
        let clusters = spheres.chunks(V::LEN).zip(&self.lists);
        clusters.flat_map(|(own, list)| list.images().map(|image| reached(own, image))).sum()
    }

    /// Accreted particles go last, where they dilute no cluster.
    pub fn sort(&mut self) {
        let (kept, count) = (std::mem::take(&mut self.kept), self.count);
        let is_alive = |index: &usize| kept[index / V::LEN].m.get(index % V::LEN) > 0.0;
        let placed = |index: usize| {
            let x: DVec3 = kept[index / V::LEN].x.map(&mut |lanes| lanes.get(index % V::LEN)).into();
            Placed { x: self.domain.wrap(x), index }
        };
        let mut order = Vec::with_capacity(count);
        order.extend((0..count).filter(is_alive).map(placed));
        arrange_with(&self.workers, &mut order);
        order.extend((0..count).filter(|index| !is_alive(index)).map(placed));
        self.update(|cluster, site| {
            for lane in 0..V::LEN {
                let place = cluster * V::LEN + lane;
                let Placed { x, index } = order[place.min(count - 1)];
                let moved = kept[index / V::LEN].map(&mut |lanes| lanes.get(index % V::LEN));
                set_particle(&mut site.particle, lane, Particle { x: Vec3::of(x), ..moved }, place < count);
            }
        });
        self.kept = kept;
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
    pub fn reduce<T: Reduction<V>>(&mut self, share: impl Fn(&mut Site<V>) -> T + Sync) -> T::Total {
        let count = self.count;
        let batches = self.workers.map(&mut self.sites, batch_of::<V>(), &|batch, sites| {
            V::vectorise(
                #[inline(always)]
                || {
                    // Particle i goes to total i mod 16 however wide the vectors are.
                    let mut totals = [T::zeroed(); MOST_LANES / 2];
                    for (offset, site) in sites.iter_mut().enumerate() {
                        let mut own = share(site);
                        for spare in (count - (batch * batch_of::<V>() + offset) * V::LEN).min(V::LEN)..V::LEN {
                            own.for_each_mut(&mut |lanes| lanes.set(spare, 0.0));
                        }
                        let total = &mut totals[offset % (MOST_LANES / V::LEN)];
                        *total = total.merge(own);
                    }
                    merged_lanes(&totals)
                },
            )
        });
        merged(batches)
    }

    /// `read` fills a batch's outputs with one `T` and `more` numbers for each cluster, looking at any particle it likes.
    /// Then `finish` applies each to the active particles.
    pub fn in_two_phases<T: Record<V>>(
        &mut self,
        more: usize,
        read: impl Fn(&Self, usize, &mut [V]) + Sync,
        finish: impl Fn(&mut Site<V>, &T) + Sync,
    ) {
        let mut outputs = std::mem::take(&mut self.sums);
        let width = T::LEN + more;
        let needed = self.sites.len() * width;
        outputs.reserve_exact(needed.saturating_sub(outputs.len()));
        outputs.resize(needed.max(outputs.len()), V::zero());
        let store = &*self;
        self.workers.map(&mut outputs[..needed], batch_of::<V>() * width, &|batch, outputs| {
            V::vectorise(
                #[inline(always)]
                || read(store, batch, outputs),
            );
        });
        self.update(
            #[inline(always)]
            |cluster, site| {
                let mut slots = outputs[cluster * width..][..T::LEN].iter();
                while_active(
                    site,
                    #[inline(always)]
                    |site| finish(site, &T::from_fn(&mut || *slots.next().expect("one slot a sum"))),
                );
            },
        );
        self.sums = outputs;
    }
}
