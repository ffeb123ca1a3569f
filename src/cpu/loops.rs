//! The loops that every pass is made of: over clusters, and into a total.

use super::lanes::{Lanes, MOST_LANES};
use super::store::Store;
use super::workers::batch_of;
use crate::engine::Image;
use crate::physics::{Particle, Record, Reduction, Site};

/// Rust accepts an attribute on a closure only where the closure is itself an argument.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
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

/// Takes the lanes of `mask` from `source`.
#[inline(always)]
pub fn blend<V: Lanes, T: Record<V>>(target: &mut T, mask: V::Mask, source: &T) {
    let (mut values, mut count) = ([V::zero(); Site::<f64>::LEN], 0..);
    source.for_each(&mut |value| values[count.next().unwrap_or(0)] = *value);
    let mut values = values.iter();
    target.for_each_mut(&mut inlined(
        #[inline(always)]
        |lanes: &mut V| *lanes = V::select(mask, *values.next().unwrap_or(lanes), *lanes),
    ));
}

#[inline(always)]
pub fn set_lane<V: Lanes, T: Record<V>>(target: &mut T, lane: usize, source: &impl Record<f64>) {
    let (mut values, mut count) = ([0.0; Particle::<f64>::LEN], 0..);
    source.for_each(&mut |value| values[count.next().unwrap_or(0)] = *value);
    let mut values = values.into_iter();
    target.for_each_mut(&mut |lanes| lanes.set(lane, values.next().unwrap_or(0.0)));
}

/// A record with `each(lane)` in each lane.
pub fn in_lanes<V: Lanes, T: Record<V>, S: Record<f64>>(each: impl Fn(usize) -> S) -> T {
    let mut record = T::zeroed();
    (0..V::LEN).for_each(|lane| set_lane(&mut record, lane, &each(lane)));
    record
}

/// Sixteen running totals, in as many of these vectors as that takes.
pub type Running<T> = [T; MOST_LANES / 2];

pub fn merged_lanes<V: Lanes, T: Reduction<V>>(running: &Running<T>) -> T::Total {
    merged((0..MOST_LANES).map(|lane| running[lane / V::LEN].total(&mut |lanes| lanes.get(lane % V::LEN))))
}

pub fn merged<T: Reduction<f64>>(parts: impl IntoIterator<Item = T>) -> T {
    parts.into_iter().fold(T::zeroed(), T::merge)
}

/// Undoes what a pass did to the lanes that were asleep.
#[inline(never)]
fn leave_sleepers<V: Lanes>(site: &mut Site<V>, before: &Site<V>) {
    V::vectorise(
        #[inline(always)]
        || blend(site, !before.is_awake(), before),
    );
}

/// Calls `change` on a cluster, for the sake of its particles that are awake.
#[inline(always)]
pub fn while_awake<V: Lanes>(site: &mut Site<V>, change: impl FnOnce(&mut Site<V>)) {
    let awake = V::bits(site.is_awake()).count_ones() as usize;
    if awake > 0 {
        let before = (awake < V::LEN).then(|| Box::new(*site));
        change(site);
        if let Some(before) = before {
            leave_sleepers(site, &before);
        }
    }
}

impl<V: Lanes> Store<V> {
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
    /// Then `finish` applies each to the particles that are awake.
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
                while_awake(
                    site,
                    #[inline(always)]
                    |site| finish(site, &T::from_fn(&mut || *slots.next().expect("one slot a sum"))),
                );
            },
        );
        self.sums = outputs;
    }
}

#[inline(always)]
pub fn write_to<V: Lanes>(output: &mut [V], record: &impl Record<V>) {
    let mut slots = output.iter_mut();
    record.for_each(&mut |value| *slots.next().expect("one slot a sum") = *value);
}
