//! Conjugate gradients for the projection, and the test that ends any iteration.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::engine::Convergence;
use crate::physics::derivatives::{difference_divergence, difference_weight, symmetric_gradient};
use crate::physics::diagnostics::convergence_tally;
use crate::physics::projection::{inverse_diagonal, line_search_tally, neighbour_stiffness, search_direction};
use crate::physics::{Site, Vec3, record};

record! {
    Diagonal { weights: Vec3, stiffness, div_b, last_gradient: Vec3, }
}

record! {
    Residual { div_b, sleepers, }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn begin_iterations(&mut self, convergence: Convergence) {
        let tally = self.store.tally(
            #[inline(always)]
            |site| convergence_tally(site, V::zero()),
        );
        self.clock.begin_iterations(convergence, tally);
    }

    pub(in crate::cpu) fn check_convergence(&mut self) {
        self.store.gather(
            &self.method,
            #[inline(always)]
            |method, sums: &mut Residual<V>, a, b, pair| {
                sums.div_b += difference_divergence(&a.fluid, pair, a.particle.b - b.particle.b);
                if method.is_individual() {
                    sums.sleepers += V::indicator(pair.fa.below(V::zero()) & !b.is_awake());
                }
            },
            // Between meetings, only divergence that can be removed with no change to a sleeping particle counts.
            #[inline(always)]
            |site, sums| {
                site.scratch.div_b = sums.div_b * site.particle.free * V::indicator(sums.sleepers.below(V::of(0.5)))
            },
        );
        let largest_field = V::of(self.clock.largest_field);
        let tally = self.store.tally(
            #[inline(always)]
            |site| convergence_tally(site, largest_field),
        );
        self.clock.check_convergence(tally);
    }

    pub(in crate::cpu) fn precondition(&mut self) {
        let is_warm = self.method.warm_start;
        self.store.gather(
            &self.method,
            #[inline(always)]
            |method, sums: &mut Diagonal<V>, a, b, pair| {
                sums.weights += difference_weight(&a.fluid, pair);
                sums.stiffness += neighbour_stiffness(&a.fluid, &b.fluid, pair);
                if method.warm_start {
                    sums.div_b += difference_divergence(&a.fluid, pair, a.particle.b - b.particle.b);
                    sums.last_gradient += symmetric_gradient(method, &a.fluid, pair, a.particle.dchi, b.particle.dchi);
                }
            },
            #[inline(always)]
            |Site { particle, scratch, .. }, sums| {
                scratch.inverse_diagonal = inverse_diagonal(sums.weights, sums.stiffness);
                if is_warm {
                    (scratch.div_b, scratch.lent) = (sums.div_b * particle.free, sums.last_gradient * particle.free);
                    (scratch.direction, particle.dchi) = (particle.dchi, V::zero());
                }
            },
        );
        if is_warm {
            self.correct_field();
        }
    }

    pub(in crate::cpu) fn project(&mut self) {
        let memory = V::of(self.clock.memory);
        self.store.update(
            #[inline(always)]
            |_, site| site.scratch.direction = search_direction(&site.scratch, memory) * V::indicator(site.is_awake()),
        );
        self.store.gather(
            &self.method,
            #[inline(always)]
            |method, gradient: &mut Vec3<V>, a, b, pair| {
                *gradient += symmetric_gradient(method, &a.fluid, pair, a.scratch.direction, b.scratch.direction);
            },
            #[inline(always)]
            |site, gradient| site.scratch.lent = *gradient * site.particle.free,
        );
        self.correct_field();
    }

    /// Goes along the search direction for as far as that lowers the energy.
    fn correct_field(&mut self) {
        let is_warm = self.method.warm_start;
        let tally = self.store.tally(
            #[inline(always)]
            |site| line_search_tally(site),
        );
        let [fall, curvature, ..] = tally.sum;
        let length = V::of(if curvature > 0.0 { fall / curvature } else { 0.0 });
        self.store.update(
            #[inline(always)]
            |_, site| {
                site.particle.b += site.scratch.lent * (length * V::indicator(site.is_awake()));
                if is_warm {
                    site.particle.dchi += site.scratch.direction * length;
                }
            },
        );
        self.clock.count_iteration();
    }
}
