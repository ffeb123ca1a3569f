//! The neighbour search, and the solve for h and ρ.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::store::one_of;
use crate::cpu::tree::{Spheres, TooWide, Tree, offset_to};
use crate::cpu::workers::batch_of;
use crate::engine::{Halt, Image, SEARCH_SLACK};
use crate::physics::density::{
    Bracket, DensitySums, MAX_H_ITERATIONS, add_density, newton_step, next_guess, omega, summed_density,
};
use crate::physics::kernel::kernel_radius;
use crate::physics::pair::set_volume;
use crate::physics::{Matter, Method, Site};

struct Solved<V> {
    h: V,
    sums: DensitySums<V>,
    /// Whether h outgrew its reach, so that other clusters' lists may lack these particles.
    outgrew: bool,
}

impl From<TooWide> for Halt {
    fn from(_: TooWide) -> Self {
        Self::KernelTooWide
    }
}

#[inline(always)]
fn reach<V: Lanes>(method: &Method, h: V) -> V {
    h * (kernel_radius(method) * SEARCH_SLACK)
}

/// Lists one cluster's neighbours, and iterates each lane's h until it alone has converged.
#[inline(always)]
fn solve<V: Lanes>(
    method: &Method,
    tree: &Tree<V>,
    sites: &[Site<V>],
    cluster: usize,
    list: &mut Vec<Image>,
) -> Result<Solved<V>, Halt> {
    let particle = &sites[cluster].particle;
    let mut spheres = tree.spheres[cluster];
    let mut bracket = Bracket { h: particle.h, low: V::zero(), high: V::zero() };
    let mut outgrew = false;
    tree.search(&spheres, list)?;
    for _ in 0..MAX_H_ITERATIONS {
        let inverse_h = bracket.h.recip();
        let mut sums = DensitySums { weight: V::zero(), moment: V::zero() };
        for &image in list.iter() {
            let b = one_of(sites, image).fluid;
            sums = add_density(method, sums, offset_to(spheres.x, b.x, image, &tree.shifts).length() * inverse_h, b.m);
        }
        let step = newton_step(method, sums, particle.m);
        let unsettled = V::of(method.constants.h_tolerance).below(step.abs() * particle.free);
        if V::bits(unsettled) == 0 {
            return Ok(Solved { h: bracket.h, sums, outgrew });
        }
        let next = next_guess(bracket, step);
        bracket = Bracket { h: V::select(unsettled, next.h, bracket.h), ..next };
        if V::bits(spheres.reach.below(bracket.h * kernel_radius(method))) != 0 {
            spheres.reach = spheres.reach.max(reach(method, bracket.h));
            tree.search(&spheres, list)?;
            outgrew = true;
        }
    }
    Err(Halt::NoSmoothingLength)
}

impl<V: Lanes> CpuEngine<V> {
    fn refit(&mut self) {
        let (method, store) = (&self.method, &mut self.store);
        V::vectorise(
            #[inline(always)]
            || {
                for (spheres, site) in store.tree.spheres.iter_mut().zip(&store.sites) {
                    *spheres = Spheres { x: site.particle.x, reach: reach(method, site.particle.h) };
                }
                store.tree.refit();
            },
        );
    }

    /// Lists neighbours for the smoothing lengths as they stand.
    pub(in crate::cpu) fn search(&mut self) {
        self.refit();
        let store = &mut self.store;
        let tree = &store.tree;
        let batches = store.workers.map(&mut store.lists, batch_of::<V>(), &|batch, lists| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (spheres, list) in tree.spheres[batch * batch_of::<V>()..].iter().zip(lists) {
                        tree.search(spheres, list)?;
                    }
                    Ok(())
                },
            )
        });
        if let Err(halt) = batches.into_iter().collect::<Result<(), Halt>>() {
            self.clock.halt = halt;
        }
    }

    pub(in crate::cpu) fn density(&mut self) {
        if self.method.matter == Matter::Water {
            return self.search();
        }
        self.refit();
        let (method, store) = (&self.method, &mut self.store);
        let (tree, sites) = (&store.tree, &store.sites);
        let batches = store.workers.map(&mut store.lists, batch_of::<V>(), &|batch, lists| {
            V::vectorise(
                #[inline(always)]
                || {
                    let mut solved = Vec::with_capacity(lists.len());
                    for (offset, list) in lists.iter_mut().enumerate() {
                        solved.push(solve(method, tree, sites, batch * batch_of::<V>() + offset, list)?);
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
                let particle = &mut site.particle;
                let free = V::zero().below(particle.free);
                particle.h = h;
                particle.rho = V::select(free, summed_density(method, sums, h), particle.rho);
                particle.omega = V::select(free, omega(method, sums), particle.omega);
                set_volume(method, &mut site.fluid, h, particle.rho, particle.omega);
            },
        );
        if batches.iter().flatten().any(|solved| solved.outgrew) {
            self.search();
        }
    }
}
