//! The pull of all the mass on each particle and each sink.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{inlined, one_of, write_to};
use crate::cpu::masses::{GROUP, LEAF, Node, Sources};
use crate::cpu::store::Store;
use crate::cpu::workers::batch_of;
use crate::engine::Image;
use crate::physics::gravity::{Pull, add_pull, inverse_of, multipole_pull, point_pull, softened_pull, zeta};
use crate::physics::sink::sink_pull;
use crate::physics::{Fluid, Record, Site, Tally, Vec3};

#[inline(always)]
fn pull_of_gas<V: Lanes>(store: &Store<V>, a: &Fluid<V>, sources: &Sources) -> Pull<V> {
    let mut sum = Pull::zeroed();
    for masses in &sources.far {
        let masses = masses.map(&mut inlined(
            #[inline(always)]
            |value: &f64| V::of(*value),
        ));
        add_pull(&mut sum, multipole_pull(a.x, &masses));
    }
    for leaf in &sources.near {
        let members = leaf * LEAF..store.count.min(leaf * LEAF + LEAF);
        // A leaf's roots go first. The branch below would otherwise wait for each.
        let mut distances = [V::zero(); LEAF];
        for (distance, index) in distances.iter_mut().zip(members.clone()) {
            *distance = (a.x - one_of(&store.sites, Image(index as u32)).fluid.x).length();
        }
        for (&distance, index) in distances.iter().zip(members) {
            let b = one_of(&store.sites, Image(index as u32)).fluid;
            let offset = a.x - b.x;
            if V::bits((distance * a.inverse_h.min(b.inverse_h)).below(V::of(2.0))) == 0 {
                add_pull(&mut sum, point_pull(offset, inverse_of(distance), b.m));
            } else {
                add_pull(&mut sum, softened_pull(offset, b.m, a.inverse_h, b.inverse_h));
            }
        }
    }
    sum
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn gravity(&mut self) {
        let (method, store, sinks) = (&self.method, &mut self.store, &self.sinks);
        self.masses.refit(&store.workers, store.count, |index| {
            let (particle, lane) = (&store.sites[index / V::LEN].particle, index % V::LEN);
            Node::of_particle(particle.x.map(&mut |lanes| lanes.get(lane)), particle.m.get(lane), particle.h.get(lane))
        });
        let masses = &self.masses;
        store.in_two_phases(
            0,
            #[inline(always)]
            |store, batch, outputs| {
                let (mut sources, mut walked) = (Sources::default(), None);
                for (cluster, output) in (batch * batch_of::<V>()..).zip(outputs.chunks_exact_mut(Pull::<V>::LEN)) {
                    let (site, group) = (&store.sites[cluster], cluster * V::LEN / GROUP);
                    if V::bits(site.is_awake()) == 0 {
                        continue;
                    }
                    if walked.replace(group) != Some(group) {
                        masses.walk(method, group, &mut sources);
                    }
                    write_to(output, &pull_of_gas(store, &site.fluid, &sources));
                }
            },
            #[inline(always)]
            |Site { particle, fluid, .. }, of_gas: &Pull<V>| {
                let mut pull = *of_gas;
                for sink in sinks {
                    add_pull(&mut pull, sink_pull(method, particle.x - Vec3::of(sink.x.into()), V::of(sink.m)));
                }
                (particle.dv, particle.potential) = (pull.acceleration, pull.potential);
                particle.zeta = zeta(fluid, of_gas.softness);
                fluid.zeta = particle.zeta;
            },
        );
        (0..self.sinks.len()).for_each(|index| self.pull_sink(index));
    }

    fn pull_sink(&mut self, index: usize) {
        let (method, x) = (&self.method, self.sinks[index].x);
        let of_gas = self.store.tally(
            #[inline(always)]
            |site| {
                let pull = sink_pull(method, Vec3::of(x.into()) - site.particle.x, site.particle.m);
                Tally::of(pull.acceleration, pull.potential)
            },
        );
        let mut pull = Pull { acceleration: of_gas.vector(), potential: of_gas.sum[3], softness: 0.0 };
        for (_, other) in self.sinks.iter().enumerate().filter(|(other, _)| *other != index) {
            add_pull(&mut pull, sink_pull(method, x - other.x, other.m));
        }
        let sink = &mut self.sinks[index];
        (sink.dv, sink.potential) = (pull.acceleration, pull.potential);
        sink.v += sink.dv * (0.5 * self.clock.dt);
    }
}
