//! Sinks form, and take in particles.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::blend;
use crate::engine::Image;
use crate::physics::kernel::kernel_radius;
use crate::physics::sink::{
    MAX_SINKS, accrete, accretion_tallies, formation_tally, is_near_sink, is_taken, remains_of, sink_of, sink_rate,
};
use crate::physics::{Method, Real, Record, Scratch, Sink, Site, Tally};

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

    /// Whether the gas within a particle's kernel is converging and bound.
    fn is_collapsing(&self, index: usize) -> bool {
        let centre = self.store.particle(index);
        let neighbours = self.store.lists[index / V::LEN]
            .images()
            .filter(|image| Image::shift(image.shift_code()).length_squared() == 0);
        let within = neighbours
            .map(|image| self.store.particle(image.index()))
            .filter(|other| (other.x - centre.x).length() < kernel_radius(&self.method) * centre.h);
        let total =
            within.map(|other| formation_tally(&self.method, &centre, &other)).fold(Tally::nothing(), Tally::merge);
        total.sum[0] > 0.0 && total.sum[1] < 0.0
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
        let Some(index) = (0..self.store.count).filter(is_densest).find(|index| self.is_collapsing(*index)) else {
            return;
        };
        let particle = self.store.particle(index);
        self.sinks.push(sink_of(&particle, self.clock.now(method)));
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
            accrete(sink, gains);
        }
    }
}
