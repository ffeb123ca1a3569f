//! The ends of a step, which need no neighbours.

use glam::DVec3;

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::blend;
use crate::engine::Halt;
use crate::physics::cleaning::wave_cleaning_speed;
use crate::physics::eos::fastest_speed;
use crate::physics::leapfrog::{drift, kick, predict};
use crate::physics::time_step::step_tally;
use crate::physics::walls::bounced;
use crate::physics::{Method, Real, Record, Scratch, Site, Vec3};

/// Moves every particle on by `dt`, and gives those whose step ends there their first kick.
#[inline(always)]
fn advance<R: Real>(method: &Method, site: &mut Site<R>, dt: R, leap: R, largest_speed: R, walls: &[DVec3; 2]) {
    let before = if method.is_individual() { site.scratch.elapsed } else { R::zero() };
    drift(method, &mut site.particle, before, dt);
    if method.walls {
        site.particle = bounced(method, &site.particle, Vec3::of(walls[0]), Vec3::of(walls[1]));
    }
    site.scratch.elapsed = before + dt;
    site.scratch.remaining = (site.scratch.remaining - leap).at_least(0.0);
    let awake = R::indicator(site.is_awake());
    let Site { particle, fluid, scratch } = site;
    let kicked = scratch.elapsed * 0.5 * awake;
    kick(method, particle, kicked);
    let ch = fluid.ch;
    *fluid = predict(method, particle, scratch.elapsed - kicked);
    if method.is_individual() && method.cleans_by_step() {
        fluid.ch = ch;
    } else if method.is_individual() {
        fluid.ch =
            wave_cleaning_speed(method, fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho), largest_speed);
    }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn drift(&mut self) {
        let (method, clock, walls) = (&self.method, &self.clock, self.store.domain.walls());
        self.store.update(
            #[inline(always)]
            |_, site| {
                advance(method, site, V::of(clock.dt), V::of(clock.leap.into()), V::of(clock.largest_speed), &walls);
                // A sort leaves accreted particles with whatever was in their new places.
                if V::bits(!site.particle.is_alive()) != 0 {
                    blend(&mut site.scratch, !site.particle.is_alive(), &Scratch::zeroed());
                }
            },
        );
        for sink in &mut self.sinks {
            sink.v += sink.dv * (0.5 * clock.dt);
            sink.x += sink.v * clock.dt;
        }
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
        self.search(&|_| true);
        if self.clock.halt == Halt::Running {
            self.survey();
        }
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
        self.clock.end_step(method, tally, self.sink_rate());
    }
}
