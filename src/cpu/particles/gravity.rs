//! The pull of all the mass on each particle and each sink.

use super::ParticleEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{inlined, one_of, write_to};
use crate::cpu::masses::{GROUP, LEAF, Node, Sources};
use crate::cpu::store::Store;
use crate::cpu::workers::batch_of;
use crate::engine::Image;
use crate::engine::passes::density::finish_gravity;
use crate::physics::ewald::{Wave, remove_cloud, remove_clouds, wave_pull, wave_sums};
use crate::physics::gravity::{Pull, add_pull, inverse_of, is_softened, multipole_pull, point_pull, softened_pull};
use crate::physics::sink::{pulled_sink, sink_pull_in_box};
use crate::physics::{Fluid, Method, Real, Record, Vec3, reduction};

reduction! {
    /// Each sweep over the particles serves two waves.
    TwoWaves { sums { first_cosine, first_sine, second_cosine, second_sine, } }
}

#[inline(always)]
fn pull_of_gas<V: Lanes>(method: &Method, store: &Store<V>, a: &Fluid<V>, sources: &Sources) -> Pull<V> {
    let (mut sum, a) = (Pull::zeroed(), &Fluid { x: a.x - Vec3::of(sources.shift), ..*a });
    for masses in &sources.far {
        let masses = masses.map(&mut inlined(
            #[inline(always)]
            |value: &f64| V::of(*value),
        ));
        add_pull(&mut sum, multipole_pull(a.x, &masses));
        remove_clouds(method, &mut sum, a.x, &masses);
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
            if V::bits(is_softened(distance, a.inverse_h, b.inverse_h)) == 0 {
                add_pull(&mut sum, point_pull(offset, inverse_of(distance), b.m));
            } else {
                add_pull(&mut sum, softened_pull(offset, b.m, a.inverse_h, b.inverse_h));
            }
            remove_cloud(method, &mut sum, offset, b.m);
        }
    }
    sum
}

#[inline(always)]
fn add_waves<R: Real>(sum: &mut Pull<R>, waves: &[Wave<f64>], x: Vec3<R>) {
    for wave in waves {
        let wave = wave.map(&mut inlined(
            #[inline(always)]
            |value: &f64| R::of(*value),
        ));
        add_pull(sum, wave_pull(&wave, x));
    }
}

impl<V: Lanes> ParticleEngine<V> {
    fn sum_waves(&mut self) {
        for [first, second] in self.waves.as_chunks_mut().0 {
            let total = self.store.reduce(
                #[inline(always)]
                |site| {
                    let (x, m) = (site.particle.x + site.particle.remainder, site.particle.m);
                    let (a, b) =
                        (wave_sums(Vec3::splat(first.turns), x, m), wave_sums(Vec3::splat(second.turns), x, m));
                    TwoWaves {
                        first_cosine: a.cosine,
                        first_sine: a.sine,
                        second_cosine: b.cosine,
                        second_sine: b.sine,
                    }
                },
            );
            (first.cosine, first.sine) = (total.first_cosine, total.first_sine);
            (second.cosine, second.sine) = (total.second_cosine, total.second_sine);
        }
        for wave in &mut self.waves {
            for own in self.sinks.iter().map(|sink| wave_sums(wave.turns, sink.x, sink.m)) {
                (wave.cosine, wave.sine) = (wave.cosine + own.cosine, wave.sine + own.sine);
            }
        }
    }

    pub(super) fn gravity(&mut self) {
        self.sum_waves();
        let (method, store, sinks, waves) = (&self.method, &mut self.store, &self.sinks, &self.waves);
        self.masses.refit(&store.workers, store.count, |index| {
            let (particle, lane) = (&store.sites[index / V::LEN].particle, index % V::LEN);
            Node::of_particle(particle.x.map(&mut |lanes| lanes.get(lane)), particle.m.get(lane), particle.h.get(lane))
        });
        let masses = &self.masses;
        store.in_two_phases(
            0,
            #[inline(always)]
            |store, batch, outputs| {
                let (mut images, mut count, mut walked, method) = (Vec::new(), 0, None, &{ *method });
                for (cluster, output) in (batch * batch_of::<V>()..).zip(outputs.chunks_exact_mut(Pull::<V>::LEN)) {
                    let (site, group) = (&store.sites[cluster], cluster * V::LEN / GROUP);
                    if V::bits(site.is_active()) == 0 {
                        continue;
                    }
                    if walked.replace(group) != Some(group) {
                        count = masses.walk(method, &store.domain, group, &mut images);
                    }
                    let mut pull = Pull::zeroed();
                    for sources in &images[..count] {
                        add_pull(&mut pull, pull_of_gas(method, store, &site.fluid, sources));
                    }
                    add_waves(&mut pull, waves, site.fluid.x);
                    write_to(output, &pull);
                }
            },
            #[inline(always)]
            |site, of_gas: &Pull<V>| {
                let mut pull = *of_gas;
                for sink in sinks {
                    add_pull(&mut pull, sink_pull_in_box(method, site.particle.x - Vec3::splat(sink.x), V::of(sink.m)));
                }
                finish_gravity(site, &pull, of_gas.softness);
            },
        );
        (0..self.sinks.len()).for_each(|index| self.pull_sink(index));
    }

    fn pull_sink(&mut self, index: usize) {
        let (method, x) = (&self.method, self.sinks[index].x);
        let mut pull = self.store.reduce(
            #[inline(always)]
            |site| sink_pull_in_box(method, Vec3::splat(x) - site.particle.x, site.particle.m),
        );
        for (_, other) in self.sinks.iter().enumerate().filter(|(other, _)| *other != index) {
            add_pull(&mut pull, sink_pull_in_box(method, x - other.x, other.m));
        }
        remove_cloud(method, &mut pull, Vec3::zeroed(), self.sinks[index].m);
        add_waves(&mut pull, &self.waves, x);
        self.sinks[index] = pulled_sink(&self.sinks[index], &pull, self.clock.dt);
    }
}
