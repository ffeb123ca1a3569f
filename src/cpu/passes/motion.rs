//! The ends of a step, which need no neighbours.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::physics::leapfrog::{drift, kick, predict};
use crate::physics::time_step::step_tally;
use crate::physics::{Record, Scratch};

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn drift(&mut self) {
        let (method, dt) = (&self.method, V::of(self.clock.dt));
        self.store.update(
            #[inline(always)]
            |_, site| {
                kick(method, &mut site.particle, dt * 0.5);
                drift(method, &mut site.particle, dt);
                site.fluid = predict(method, &site.particle, dt * 0.5);
            },
        );
    }

    pub(in crate::cpu) fn refresh(&mut self) {
        let method = &self.method;
        self.store.update(
            #[inline(always)]
            |_, site| {
                site.fluid = predict(method, &site.particle, V::zero());
                // When frozen, cleaning is all of dB/dt. Otherwise `forces` sets it before its use.
                site.scratch = Scratch { cleaning: site.particle.db, ..Scratch::zeroed() };
            },
        );
        self.search();
    }

    pub(in crate::cpu) fn end_step(&mut self) {
        let method = &self.method;
        let tally = self.store.tally(
            #[inline(always)]
            |site| {
                let tally = step_tally(method, &site.particle, &site.scratch);
                site.scratch.lost = V::zero();
                tally
            },
        );
        self.clock.end_step(method, tally);
    }
}
