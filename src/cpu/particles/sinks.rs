//! Sinks form, and take in particles.

use super::ParticleEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{blend, merged};
use crate::physics::sink::{
    Gains, MAX_SINKS, accrete, clump_of, gains_from, inner_energy, is_collapsing, is_dense_enough, is_in_clump,
    is_near_sink, is_taken, potential_from, remains_of, sink_of, sink_rate,
};
use crate::physics::{Method, Particle, Record, Sink, Site, reduction};

reduction! {
    Densest { maxima { rho, } }
}

/// The density of a particle that may become a sink, and zero for any other.
#[inline(always)]
fn candidate_density<V: Lanes>(method: &Method, sinks: &[Sink<V>], site: &Site<V>) -> V {
    let (particle, mut is_candidate) = (&site.particle, is_dense_enough(method, site));
    for sink in sinks {
        is_candidate = is_candidate & !is_near_sink(method, sink, particle.x);
    }
    V::select(is_candidate, particle.rho, V::zero())
}

#[inline(always)]
fn remove<V: Lanes>(site: &mut Site<V>, mask: V::Mask) {
    if V::bits(mask) != 0 {
        blend(site, mask, &remains_of(site));
    }
}

fn in_lanes<V: Lanes>(sink: &Sink<f64>) -> Sink<V> {
    sink.map(&mut |value| V::of(*value))
}

impl<V: Lanes> ParticleEngine<V> {
    pub(super) fn sink_rate(&self) -> f64 {
        self.sinks.iter().map(|sink| sink_rate(&self.method, sink)).fold(0.0, f64::max)
    }

    /// Whether the clump around a particle is converging and bound.
    fn is_collapsing(&self, centre: &Particle<f64>) -> bool {
        let (method, store) = (&self.method, &self.store);
        let place = |index: usize| store.sites[index / V::LEN].particle.x.map(&mut |lanes| lanes.get(index % V::LEN));
        let within = (0..store.count).filter(|index| is_in_clump(method, centre, place(*index)));
        let clump: Vec<_> = within.map(|index| store.particle(index)).collect();
        let total = |potential: &dyn Fn(&Particle<f64>) -> f64| {
            merged(clump.iter().map(|own| clump_of(method, centre, own, potential(own))))
        };
        // The clump's potential takes every pair, so it is worked out only if all the gas's would bind it.
        let own_potential = |at: &Particle<f64>| clump.iter().map(|source| potential_from(method, source, at)).sum();
        is_collapsing(&total(&|own| own.potential)) && is_collapsing(&total(&own_potential))
    }

    pub(super) fn form_sink(&mut self) {
        let (method, sinks) = (&self.method, self.sinks.iter().map(in_lanes).collect::<Vec<Sink<V>>>());
        let densest = self.store.reduce(
            #[inline(always)]
            |site| Densest { rho: candidate_density(method, &sinks, site) },
        );
        if densest.rho == 0.0 || sinks.len() == MAX_SINKS {
            return;
        }
        let is_densest = |index: &usize| {
            let (site, lane) = (&self.store.sites[index / V::LEN], index % V::LEN);
            site.particle.rho.get(lane) == densest.rho && candidate_density(method, &sinks, site).get(lane) > 0.0
        };
        let Some(index) = (0..self.store.count).find(is_densest) else { return };
        let particle = self.store.particle(index);
        if !self.is_collapsing(&particle) {
            return;
        }
        self.clock.sink_energy += inner_energy(method, &particle);
        self.sinks.push(sink_of(method, &particle, self.clock.now(method)));
        let site = &mut self.store.sites[index / V::LEN];
        remove(site, (site.particle.id - particle.id).abs().below(V::of(0.5)));
    }

    pub(super) fn accrete(&mut self) {
        let method = &self.method;
        for sink in &mut self.sinks {
            let before = in_lanes::<V>(sink);
            let gains = self.store.reduce(
                #[inline(always)]
                |site| {
                    let taken = site.is_active() & is_taken(method, &before, &site.particle);
                    if V::bits(taken) == 0 {
                        return Gains::zeroed();
                    }
                    let gains = gains_from(method, &before, &site.particle, site.particle.m * V::indicator(taken));
                    remove(site, taken);
                    gains
                },
            );
            self.clock.sink_energy += accrete(sink, &gains);
        }
    }
}
