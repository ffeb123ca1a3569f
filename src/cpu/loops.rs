//! Records in SIMD lanes: filling, blending and totalling them.

use super::lanes::{Lanes, MOST_LANES};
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

/// Undoes what a pass did to the lanes that were inactive.
#[inline(never)]
fn leave_inactive<V: Lanes>(site: &mut Site<V>, before: &Site<V>) {
    V::vectorise(
        #[inline(always)]
        || blend(site, !before.is_active(), before),
    );
}

/// Calls `change` on a cluster, for the sake of its active particles.
#[inline(always)]
pub fn while_active<V: Lanes>(site: &mut Site<V>, change: impl FnOnce(&mut Site<V>)) {
    let active = V::bits(site.is_active()).count_ones() as usize;
    if active > 0 {
        let before = (active < V::LEN).then(|| Box::new(*site));
        change(site);
        if let Some(before) = before {
            leave_inactive(site, &before);
        }
    }
}

#[inline(always)]
pub fn write_to<V: Lanes>(output: &mut [V], record: &impl Record<V>) {
    let mut slots = output.iter_mut();
    record.for_each(&mut |value| *slots.next().expect("one slot a sum") = *value);
}
