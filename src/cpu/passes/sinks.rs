//! Sinks form, and take in particles.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::blend;
use crate::physics::sink::{
    MAX_SINKS, accrete, accretion_tallies, formation_tally, inner_energy, is_in_clump, is_near_sink, is_taken,
    potential_from, remains_of, sink_of, sink_rate,
};
use crate::physics::{Method, Particle, Real, Record, Scratch, Sink, Site, Tally};

/// The density of a particle that may become a sink, and zero for any other.
#[inline(always)]
fn candidate_density<R: Real>(method: &Method, sinks: &[Sink<R>], site: &Site<R>) -> R {
    let particle = &site.particle;
    let mut is_candidate = site.is_awake() & R::of(method.constants.sink_density).below(particle.rho * particle.free);
    for sink in sinks {
        is_candidate = is_candidate & !is_near_sink(method, sink, particle.x);
    }
    R::select(is_candidate, particle.rho, R::zero())
}

#[inline(always)]
fn remove<V: Lanes>(site: &mut Site<V>, mask: V::Mask) {
    if V::bits(mask) != 0 {
        let remains = remains_of(&site.particle);
        blend(&mut site.particle, mask, &remains);
        blend(&mut site.scratch, mask, &Scratch::zeroed());
        site.fluid.m = site.particle.m;
    }
}

fn in_lanes<V: Lanes>(sink: &Sink<f64>) -> Sink<V> {
    sink.map(&mut |value| V::of(*value))
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn sink_rate(&self) -> f64 {
        self.sinks.iter().map(|sink| sink_rate(&self.method, sink)).fold(0.0, f64::max)
    }

    /// Whether the clump around a particle is converging and bound.
    fn is_collapsing(&self, centre: &Particle<f64>) -> bool {
        let (method, store) = (&self.method, &self.store);
        let place = |index: usize| store.sites[index / V::LEN].particle.x.map(&mut |lanes| lanes.get(index % V::LEN));
        let within = (0..store.count).filter(|index| is_in_clump(method, centre, place(*index)));
        let clump: Vec<_> = within.map(|index| store.particle(index)).collect();
        let total = |potential: &dyn Fn(&Particle<f64>) -> f64| {
            let shares = clump.iter().map(|own| formation_tally(method, centre, own, potential(own)));
            shares.fold(Tally::nothing(), Tally::merge).sum
        };
        // The clump's potential takes every pair, so it is worked out only if all the gas's would bind it.
        let [compression, least_energy, ..] = total(&|own| own.potential);
        let own_potential = |at: &Particle<f64>| clump.iter().map(|source| potential_from(method, source, at)).sum();
        compression > 0.0 && least_energy < 0.0 && total(&own_potential)[1] < 0.0
    }

    pub(in crate::cpu) fn form_sink(&mut self) {
        let (method, sinks) = (&self.method, self.sinks.iter().map(in_lanes).collect::<Vec<Sink<V>>>());
        let densest = self.store.tally(
            #[inline(always)]
            |site| Tally { max: [candidate_density(method, &sinks, site); 4], ..Tally::nothing() },
        );
        if densest.max[0] == 0.0 || sinks.len() == MAX_SINKS {
            return;
        }
        let is_densest = |index: &usize| {
            let (site, lane) = (&self.store.sites[index / V::LEN], index % V::LEN);
            site.particle.rho.get(lane) == densest.max[0] && candidate_density(method, &sinks, site).get(lane) > 0.0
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

    pub(in crate::cpu) fn accrete(&mut self) {
        let method = &self.method;
        for sink in &mut self.sinks {
            let (before, mut gains) = (in_lanes::<V>(sink), [Tally::nothing(); 4]);
            for part in 0..gains.len() {
                gains[part] = self.store.tally(
                    #[inline(always)]
                    |site| {
                        let taken = site.is_awake() & is_taken(method, &before, &site.particle);
                        let m = site.particle.m * V::indicator(taken);
                        let tally = accretion_tallies(method, &before, &site.particle, m)[part];
                        if part == 3 {
                            remove(site, taken);
                        }
                        tally
                    },
                );
                // Mostly no mass is taken.
                if gains[0].sum[3] == 0.0 {
                    break;
                }
            }
            self.clock.sink_energy += accrete(sink, gains);
        }
    }
}
