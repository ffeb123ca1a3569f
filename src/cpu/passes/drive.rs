//! The problem's own acceleration or flow. Formulas are evaluated a particle at a time, in double precision.

use glam::DVec3;

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{in_lanes, while_awake};
use crate::engine::Domain;
use crate::formula::VectorFormula;
use crate::physics::drive::{accelerate, advection, impose, induce};
use crate::physics::support::beside_walls;
use crate::physics::{Drive, Particle, Record, Site, TINY, Tally, Vec3};

#[inline(always)]
fn at_lanes<V: Lanes>(formula: &VectorFormula, domain: &Domain, x: Vec3<V>, t: f64) -> Vec3<V> {
    match formula.constant() {
        Some(value) => Vec3::of(value),
        None => {
            in_lanes(|lane| Vec3::<f64>::of(formula.at(domain.wrap(x.map(&mut |lanes| lanes.get(lane)).into()), t)))
        }
    }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn drive(&mut self) {
        if self.method.drive == Drive::Flow { self.impose_flow() } else { self.accelerate_all() }
    }

    pub(in crate::cpu) fn advect(&mut self) {
        self.store.gather(
            &self.method,
            #[inline(always)]
            |_, rate: &mut Vec3<V>, a, b, pair| *rate += advection(&a.fluid, &b.fluid, pair),
            #[inline(always)]
            |site, rate| induce(&mut site.particle, *rate, site.scratch.elapsed),
        );
    }

    fn accelerate_all(&mut self) {
        let (formula, domain, now) = (&self.drive, self.store.domain, self.clock.now(&self.method));
        let (method, [low, high]) = (&self.method, domain.walls());
        let of_gas = self.store.tally(
            #[inline(always)]
            |site| {
                let (acceleration, alive) =
                    (at_lanes(formula, &domain, site.particle.x, now), site.particle.is_alive());
                // An accreted particle may lie just where the formula has no value.
                let acceleration = acceleration.map(&mut |part| V::select(alive, *part, V::zero()));
                let Particle { x, h, .. } = site.particle;
                let acceleration = beside_walls(method, acceleration, x, h, Vec3::of(low), Vec3::of(high));
                let dt = site.scratch.elapsed;
                while_awake(
                    site,
                    #[inline(always)]
                    |site| accelerate(&mut site.particle, acceleration, dt),
                );
                Tally::of(Vec3::zeroed(), acceleration.dot(site.fluid.v) * site.particle.m * site.particle.free)
            },
        );
        let mut power = of_gas.sum[3];
        for sink in &mut self.sinks {
            let acceleration = Vec3::of(formula.at(domain.wrap(sink.x.into()), now));
            sink.dv += acceleration;
            sink.v += acceleration * (0.5 * self.clock.dt);
            power += acceleration.dot(sink.v) * sink.m;
        }
        self.clock.add_work(power);
    }

    fn impose_flow(&mut self) {
        let (formula, domain, now) = (&self.drive, self.store.domain, self.clock.now(&self.method));
        let dt = self.clock.finest_dt.max(TINY);
        let moves_along = |axis| axis < self.method.dimensions && !self.method.fixed_particles;
        let stride = DVec3::from([0, 1, 2].map(|axis| dt * f64::from(moves_along(axis))));
        let stays = self.method.fixed_particles && formula.is_steady();
        self.store.update(
            #[inline(always)]
            |_, site| {
                while_awake(
                    site,
                    #[inline(always)]
                    |Site { particle, scratch, .. }| {
                        let flow = at_lanes(formula, &domain, particle.x, now);
                        let moved = Vec3::new(flow.x * stride.x, flow.y * stride.y, flow.z * stride.z);
                        let ahead = if stays { flow } else { at_lanes(formula, &domain, particle.x + moved, now + dt) };
                        impose(particle, flow, ahead, V::of(dt));
                        // No force tells the step how fast this flow turns.
                        scratch.signal += flow.length();
                    },
                )
            },
        );
    }
}
