//! Runs the declarations of `engine::passes` on the stored particles, and gives the clock what they find.

use super::ParticleEngine;
use super::world::Outside;
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::{blend, while_active};
use crate::engine::passes::drive::{Accelerate, ImposeFlow, Stir};
use crate::engine::passes::frozen::{CleanField, TakeTurn};
use crate::engine::passes::measure::TakeSample;
use crate::engine::passes::motion::{Drift, Refresh, TotalStep};
use crate::engine::passes::projection::{
    ChooseDirection, CorrectField, FindCorrection, FindResidual, ForgetPhi, Precondition, SearchLine, TotalProgress,
};
use crate::engine::passes::{self, Globals, NeighbourSum, Runner, Update};
use crate::engine::{Convergence, Halt, Pass, Sample};
use crate::physics::individual_steps::span_due;
use crate::physics::projection::best_stride;
use crate::physics::sink::{accelerated_sink, drifted_sink, sink_totals};
use crate::physics::stirring::{beats_at, mean_stirring, pattern_at};
use crate::physics::{Drive, Record, Reduction, Scratch, Vec3};

impl<V: Lanes> Runner for ParticleEngine<V> {
    fn sum<P: NeighbourSum>(&mut self) {
        self.store.gather::<P>(&self.method, &self.globals());
    }

    fn update<P: Update>(&mut self) {
        self.update_with::<P>(self.globals());
    }
}

impl<V: Lanes> ParticleEngine<V> {
    fn globals(&self) -> Globals<f64> {
        let (clock, [low, high]) = (&self.clock, self.store.domain.walls());
        Globals {
            time: clock.now(&self.method),
            dt: clock.dt,
            finest_dt: clock.finest_dt,
            tick: clock.tick.into(),
            tick_length: clock.tick_length(),
            substep_ticks: clock.substep_ticks.into(),
            largest_speed: clock.largest_speed,
            largest_field: clock.largest_field,
            memory: clock.memory,
            mean_stirring: self.mean_stirring,
            low_walls: Vec3::of(low),
            high_walls: Vec3::of(high),
            ..Globals::zeroed()
        }
    }

    fn update_with<P: Update>(&mut self, globals: Globals<f64>) {
        let (method, domain) = (&self.method, self.store.domain);
        let world = Outside { method, globals, drive: &self.drive, domain, modes: &self.pattern.1 };
        self.store.update(
            #[inline(always)]
            |_, site| match P::ONLY_ACTIVE {
                true => while_active(
                    site,
                    #[inline(always)]
                    |site| _ = P::apply(method, site, &world),
                ),
                false => _ = P::apply(method, site, &world),
            },
        );
    }

    /// An update of every particle, and what its shares come to.
    pub(super) fn total<P: Update>(&mut self) -> <P::Totals<V> as Reduction<V>>::Total {
        const { assert!(!P::ONLY_ACTIVE) };
        let (method, domain, globals) = (&self.method, self.store.domain, self.globals());
        let world = Outside { method, globals, drive: &self.drive, domain, modes: &self.pattern.1 };
        self.store.reduce(
            #[inline(always)]
            |site| P::apply(method, site, &world),
        )
    }

    pub(super) fn run_declared(&mut self, pass: Pass) {
        passes::run(pass, &{ self.method }, self);
    }

    pub(super) fn drift(&mut self) {
        self.update::<Drift>();
        if self.sinks.is_empty() {
            return;
        }
        self.sinks.iter_mut().for_each(|sink| *sink = drifted_sink(sink, self.clock.dt));
        // A sort leaves accreted particles with whatever was in their new places.
        self.store.update(
            #[inline(always)]
            |_, site| {
                if V::bits(!site.particle.is_alive()) != 0 {
                    blend(&mut site.scratch, !site.particle.is_alive(), &Scratch::zeroed());
                }
            },
        );
    }

    pub(super) fn refresh(&mut self) {
        self.update::<Refresh>();
        self.search(&|_| true);
        if self.clock.halt == Halt::Running {
            self.run_declared(Pass::Gradients);
        }
    }

    pub(super) fn end_step(&mut self) {
        let totals = self.total::<TotalStep>();
        self.clock.end_step(&self.method, &totals, self.sink_rate());
    }

    pub(super) fn log(&mut self) {
        let of_gas = self.total::<TakeSample>();
        let of_sinks = self.sinks.iter().map(|sink| sink_totals(sink, self.sinks.len() as f64));
        self.samples.push(Sample { clock: self.clock, totals: of_sinks.fold(of_gas, Reduction::merge) });
    }

    pub(super) fn stir(&mut self) {
        let beat = beats_at(&self.method, self.clock.now(&self.method)) as u32;
        if self.pattern.0.replace(beat) != Some(beat) {
            self.pattern.1 =
                pattern_at(&self.method, beat).iter().map(|mode| mode.map(&mut |value| V::of(*value))).collect();
        }
        self.mean_stirring = mean_stirring(&self.total::<Stir>());
    }

    pub(super) fn drive(&mut self) {
        if self.method.drive == Drive::Flow {
            return self.update::<ImposeFlow>();
        }
        let (mut power, now) = (self.total::<Accelerate>().power, self.clock.now(&self.method));
        for sink in &mut self.sinks {
            let acceleration = Vec3::of(self.drive.at(self.store.domain.wrap(sink.x.into()), now));
            *sink = accelerated_sink(sink, acceleration, self.clock.dt);
            power += acceleration.dot(sink.v) * sink.m;
        }
        self.clock.add_work(power);
    }

    pub(super) fn turn(&mut self, turn: u32, turns: u32) {
        let left = if turn < turns { turns } else { 0 };
        self.update_with::<TakeTurn>(Globals { span_due: span_due(turn).into(), turns: left.into(), ..self.globals() });
        if left == 0 {
            self.clock.count_iteration();
        }
    }

    pub(super) fn clean_field(&mut self) {
        self.sum::<CleanField>();
        if !self.method.is_individual() {
            self.clock.count_iteration();
        }
    }

    pub(super) fn begin_iterations(&mut self, convergence: Convergence) {
        let progress = self.total::<TotalProgress>();
        self.clock.begin_iterations(convergence, &progress);
    }

    pub(super) fn check_convergence(&mut self) {
        self.sum::<FindResidual>();
        let progress = self.total::<TotalProgress>();
        self.clock.check_convergence(&progress);
    }

    pub(super) fn precondition(&mut self) {
        self.sum::<Precondition>();
        if self.method.warm_start {
            self.update::<ForgetPhi>();
            self.correct_field();
        }
    }

    pub(super) fn project(&mut self) {
        self.update::<ChooseDirection>();
        self.sum::<FindCorrection>();
        self.correct_field();
    }

    fn correct_field(&mut self) {
        let stride = best_stride(&self.total::<SearchLine>());
        self.update_with::<CorrectField>(Globals { stride, ..self.globals() });
        self.clock.count_iteration();
    }
}
