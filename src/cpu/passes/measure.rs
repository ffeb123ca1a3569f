//! Diagnostics. They change nothing that a step reads.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::engine::Sample;
use crate::physics::cleaning::{stable_rate, step_cleaning_speed};
use crate::physics::derivatives::{difference_curl, difference_divergence, symmetric_divergence};
use crate::physics::diagnostics::{census_tally, divergence_tally, energy_tally, motion_tally, spin_tally};
use crate::physics::sink::sink_tallies;
use crate::physics::{Site, Vec3, record};

record! {
    Measures { curl_b: Vec3, div_b, div_b_symmetric, div_v, }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn measure(&mut self) {
        let (method, finest_dt) = (&self.method, V::of(self.clock.finest_dt));
        self.store.gather(
            method,
            #[inline(always)]
            |_, sums: &mut Measures<V>, a, b, pair| {
                let b_ab = a.particle.b - b.particle.b;
                sums.curl_b += difference_curl(&a.fluid, pair, b_ab);
                sums.div_b += difference_divergence(&a.fluid, pair, b_ab);
                sums.div_b_symmetric += symmetric_divergence(&a.fluid, pair, a.particle.b, b.particle.b);
                sums.div_v += difference_divergence(&a.fluid, pair, a.particle.v - b.particle.v);
            },
            // Boundary particles lack neighbours on one side, so their derivatives mean nothing.
            #[inline(always)]
            |Site { particle, scratch, .. }, sums| {
                if method.cleans_by_step() {
                    let rate = stable_rate(method, particle.rate, V::zero(), finest_dt);
                    scratch.ch = step_cleaning_speed(method, rate, scratch.stiffness);
                }
                scratch.current = sums.curl_b.length() * particle.free;
                scratch.div_b = sums.div_b * particle.free;
                scratch.div_b_symmetric = sums.div_b_symmetric * particle.free;
                scratch.div_v = sums.div_v * particle.free;
            },
        );
    }

    pub(in crate::cpu) fn log(&mut self) {
        let (method, largest_field) = (&self.method, V::of(self.clock.largest_field));
        let energy = self.store.tally(
            #[inline(always)]
            |site| energy_tally(method, &site.particle),
        );
        let motion = self.store.tally(
            #[inline(always)]
            |site| motion_tally(method, &site.particle),
        );
        let divergence = self.store.tally(
            #[inline(always)]
            |site| divergence_tally(&site.particle, &site.scratch, largest_field),
        );
        let spin = self.store.tally(
            #[inline(always)]
            |site| spin_tally(&site.particle),
        );
        let census = self.store.tally(
            #[inline(always)]
            |site| census_tally(method, &site.particle),
        );
        let [energy, motion, spin] =
            self.sinks.iter().zip(0..).fold([energy, motion, spin], |totals, (sink, number)| {
                let own = sink_tallies(sink, number);
                [0, 1, 2].map(|index| totals[index].merge(own[index]))
            });
        self.samples.push(Sample { clock: self.clock, energy, motion, spin, census, divergence });
    }
}
