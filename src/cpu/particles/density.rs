//! The neighbour search, and the solve for h and ρ.

use super::ParticleEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::list::List;
use crate::cpu::loops::{one_of, while_active};
use crate::cpu::tree::{Frontier, Spheres, TooWide, Tree, offset_to};
use crate::cpu::workers::batch_of;
use crate::engine::passes::density::finish_density;
use crate::engine::{Halt, Image, SEARCH_SLACK};
use crate::physics::density::{Bracket, DensitySums, MAX_H_ITERATIONS, add_density, newton_step, next_guess};
use crate::physics::kernel::kernel_radius;
use crate::physics::volumes::weight_of;
use crate::physics::{Kernel, Matter, Method, Site};

struct Solved<V> {
    h: V,
    sums: DensitySums<V>,
    /// Whether h outgrew its support radius, so that other clusters' lists may lack these particles.
    outgrew: bool,
}

impl From<TooWide> for Halt {
    fn from(_: TooWide) -> Self {
        Self::KernelTooWide
    }
}

#[inline(always)]
fn support_radius<V: Lanes>(method: &Method, h: V) -> V {
    h * (kernel_radius(method) * SEARCH_SLACK)
}

#[inline(always)]
fn sum<V: Lanes>(method: &Method, measured: &[(V, V)], h: V) -> DensitySums<V> {
    let (inverse_h, mut sums) = (h.recip(), DensitySums { weight: V::zero(), moment: V::zero() });
    for &(distance, m) in measured {
        sums = add_density(method, sums, distance * inverse_h, m);
    }
    sums
}

/// Lists one cluster's neighbours, and iterates each lane's h until it alone has converged.
/// It is lent room for the walk, for the list, and for each neighbour's distance and weight.
#[inline(always)]
fn solve<V: Lanes>(
    method: &Method,
    tree: &Tree<V>,
    sites: &[Site<V>],
    cluster: usize,
    list: &mut List,
    (frontier, room, measured): &mut (Frontier, Vec<Image>, Vec<(V, V)>),
) -> Result<Solved<V>, Halt> {
    let particle = &sites[cluster].particle;
    let active = sites[cluster].is_active();
    let mut spheres = tree.spheres[cluster].only(active);
    let mut bracket = Bracket { h: particle.h, low: V::zero(), high: V::zero() };
    let mut outgrew = false;
    if V::bits(active) == 0 {
        return Ok(Solved { h: bracket.h, sums: DensitySums { weight: V::zero(), moment: V::zero() }, outgrew });
    }
    let (mut is_listed, mut count) = (false, 0);
    for _ in 0..MAX_H_ITERATIONS {
        if !is_listed {
            tree.search(&spheres, list, frontier)?;
            let images = list.spelt(room);
            count = images.len();
            if measured.len() < count {
                measured.resize(count, (V::zero(), V::zero()));
            }
            for (measure, &image) in measured.iter_mut().zip(images) {
                let b = one_of(sites, image).fluid;
                let mut offset = offset_to(particle.x, tree.seen(b.x, image), image, &tree.shifts);
                if method.splits_positions() {
                    offset += particle.remainder - tree.seen(one_of(sites, image).particle.remainder, image);
                }
                *measure = (offset.length(), weight_of(method, &b));
            }
        }
        // Written out for each kernel, so that the loop has no choice to make.
        let sums = match method.kernel {
            Kernel::Cubic => sum(&Method { kernel: Kernel::Cubic, ..*method }, &measured[..count], bracket.h),
            Kernel::Quintic => sum(&Method { kernel: Kernel::Quintic, ..*method }, &measured[..count], bracket.h),
        };
        let step = newton_step(method, sums, weight_of(method, &sites[cluster].fluid));
        let unsettled = active & V::of(method.constants.h_tolerance).below(step.abs() * particle.free);
        let next = next_guess(bracket, step);
        // A settled h still takes its last step, which the lists must allow for.
        let last = bracket.h + bracket.h * step.at_least(0.0) * particle.free;
        let wanted = V::select(unsettled, next.h, last);
        is_listed = V::bits(active & spheres.support_radius.below(wanted * kernel_radius(method))) == 0;
        if is_listed && V::bits(unsettled) == 0 {
            return Ok(Solved { h: bracket.h, sums, outgrew });
        }
        bracket = Bracket { h: V::select(unsettled, next.h, bracket.h), ..next };
        if !is_listed {
            spheres.support_radius =
                V::select(active, spheres.support_radius.max(support_radius(method, wanted)), V::zero());
            outgrew = true;
        }
    }
    Err(Halt::NoSmoothingLength)
}

impl<V: Lanes> ParticleEngine<V> {
    fn refit(&mut self) {
        let (method, store) = (&self.method, &mut self.store);
        let sites = &store.sites;
        store.tree.refit(
            &store.workers,
            #[inline(always)]
            |cluster| {
                let particle = &sites[cluster].particle;
                Spheres { x: particle.x, support_radius: support_radius(method, particle.h) }.only(particle.is_alive())
            },
        );
    }

    /// Lists neighbours for the smoothing lengths as they stand, for the clusters that `is_wanted`.
    pub(super) fn search(&mut self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) {
        self.refit();
        let store = &mut self.store;
        let (tree, sites) = (&store.tree, &store.sites);
        let batches = store.workers.map(&mut store.lists, batch_of::<V>(), &|batch, lists| {
            V::vectorise(
                #[inline(always)]
                || {
                    let mut frontier = Frontier::default();
                    for (cluster, list) in (batch * batch_of::<V>()..).zip(lists) {
                        let active = sites[cluster].is_active();
                        if is_wanted(cluster) && V::bits(active) != 0 {
                            tree.search(&tree.spheres[cluster].only(active), list, &mut frontier)?;
                        }
                    }
                    Ok(())
                },
            )
        });
        if let Err(halt) = batches.into_iter().collect::<Result<(), Halt>>() {
            self.clock.halt = halt;
        }
    }

    pub(super) fn density(&mut self) {
        if self.method.matter == Matter::Water {
            return self.search(&|_| true);
        }
        self.refit();
        let (method, store) = (&self.method, &mut self.store);
        let (tree, sites) = (&store.tree, &store.sites);
        let batches = store.workers.map(&mut store.lists, batch_of::<V>(), &|batch, lists| {
            V::vectorise(
                #[inline(always)]
                || {
                    let (method, mut solved, mut room) =
                        (&{ *method }, Vec::with_capacity(lists.len()), Default::default());
                    for (offset, list) in lists.iter_mut().enumerate() {
                        solved.push(solve(method, tree, sites, batch * batch_of::<V>() + offset, list, &mut room)?);
                    }
                    Ok(solved)
                },
            )
        });
        let batches = match batches.into_iter().collect::<Result<Vec<_>, Halt>>() {
            Ok(batches) => batches,
            Err(halt) => return self.clock.halt = halt,
        };
        store.update(
            #[inline(always)]
            |cluster, site| {
                let Solved { h, sums, .. } = batches[cluster / batch_of::<V>()][cluster % batch_of::<V>()];
                while_active(
                    site,
                    #[inline(always)]
                    |site| finish_density(method, site, sums, h),
                );
            },
        );
        // A cluster that outgrew its support radius has just listed all those whose own lists may now lack it.
        let mut is_stale = Vec::new();
        for (_, list) in batches.iter().flatten().zip(&store.lists).filter(|(solved, _)| solved.outgrew) {
            is_stale.resize(store.lists.len(), false);
            list.images().for_each(|image| is_stale[image.index() / V::LEN] = true);
        }
        if !is_stale.is_empty() {
            self.search(&|cluster| is_stale[cluster]);
        }
    }
}
