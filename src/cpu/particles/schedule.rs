//! Individual time steps: who takes which step, and when the next ones end.

use std::sync::atomic::{AtomicU32, Ordering};

use super::ParticleEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::one_of;
use crate::cpu::tree::offset_to;
use crate::cpu::workers::batch_of;
use crate::engine::Halt;
use crate::engine::passes::schedule::{ChooseSteps, own_rate, urgency_of};
use crate::physics::individual_steps::{NEIGHBOUR_RATIO, TICKS};
use crate::physics::kernel::kernel_radius;

impl<V: Lanes> ParticleEngine<V> {
    pub(super) fn schedule(&mut self) {
        if self.clock.tick == TICKS {
            return self.clock.halt = Halt::Met;
        }
        let schedule = self.total::<ChooseSteps>();
        self.clock.substep(&schedule, self.sink_rate());
    }

    /// A maximum does not depend on the order in which threads offer its values.
    pub(super) fn limit(&mut self) {
        let (method, store, largest_speed) = (&self.method, &mut self.store, V::of(self.clock.largest_speed));
        let demands: Vec<AtomicU32> = (0..store.count).map(|_| AtomicU32::new(0)).collect();
        let (sites, tree) = (&store.sites, &store.tree);
        store.workers.map(&mut store.lists, batch_of::<V>(), &|batch, lists| {
            V::vectorise(
                #[inline(always)]
                || {
                    let mut room = Vec::new();
                    for (a, list) in sites[batch * batch_of::<V>()..].iter().zip(lists) {
                        if V::bits(a.is_active()) == 0 {
                            continue;
                        }
                        let demand = urgency_of(method, a, largest_speed);
                        for &image in list.spelt(&mut room) {
                            let b = one_of(sites, image).particle;
                            let support_radius = a.particle.h.max(b.h) * kernel_radius(method);
                            let offset = offset_to(a.particle.x, tree.seen(b.x, image), image, &tree.shifts);
                            let is_near = offset.length_squared().below(support_radius.squared());
                            let bits =
                                ((V::select(is_near, demand, V::zero()).largest() / NEIGHBOUR_RATIO) as f32).to_bits();
                            if demands[image.index()].load(Ordering::Relaxed) < bits {
                                demands[image.index()].fetch_max(bits, Ordering::Relaxed);
                            }
                        }
                    }
                },
            );
        });
        store.update(
            #[inline(always)]
            |cluster, site| {
                let mut demand = V::zero();
                for lane in 0..V::LEN {
                    let bits = demands[(cluster * V::LEN + lane).min(demands.len() - 1)].load(Ordering::Relaxed);
                    demand.set(lane, f32::from_bits(bits).into());
                }
                if V::bits(site.is_active()) != 0 {
                    site.particle.rate =
                        V::select(site.is_active(), own_rate(method, site, largest_speed), site.particle.rate);
                }
                site.particle.rate = site.particle.rate.max(demand);
            },
        );
    }
}
