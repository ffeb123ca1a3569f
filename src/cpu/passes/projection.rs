//! Conjugate gradients for the projection, and the test that ends any iteration.

use super::frozen::Divergence;
use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::engine::Convergence;
use crate::physics::derivatives::{difference_divergence, difference_weight, symmetric_gradient};
use crate::physics::diagnostics::convergence_tally;
use crate::physics::projection::{inverse_diagonal, line_search_tally, neighbour_stiffness, search_direction};
use crate::physics::{Vec3, record};

record! {
    Diagonal { weights: Vec3, stiffness, }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn begin_iterations(&mut self, convergence: Convergence) {
        let tally = self.store.tally(
            #[inline(always)]
            |site| convergence_tally(&site.particle, &site.scratch, V::zero()),
        );
        self.clock.begin_iterations(convergence, tally.max[0]);
    }

    pub(in crate::cpu) fn check_convergence(&mut self) {
        self.store.gather(
            &self.method,
            #[inline(always)]
            |_, sum: &mut Divergence<V>, a, b, pair| {
                sum.value += difference_divergence(&a.fluid, pair, a.particle.b - b.particle.b)
            },
            #[inline(always)]
            |site, divergence| site.scratch.div_b = divergence.value * site.particle.free,
        );
        let largest_field = V::of(self.clock.largest_field);
        let tally = self.store.tally(
            #[inline(always)]
            |site| convergence_tally(&site.particle, &site.scratch, largest_field),
        );
        self.clock.check_convergence(tally, self.store.count);
    }

    pub(in crate::cpu) fn precondition(&mut self) {
        self.store.gather(
            &self.method,
            #[inline(always)]
            |_, sums: &mut Diagonal<V>, a, b, pair| {
                sums.weights += difference_weight(&a.fluid, pair);
                sums.stiffness += neighbour_stiffness(&a.fluid, &b.fluid, pair);
            },
            #[inline(always)]
            |site, sums| site.scratch.inverse_diagonal = inverse_diagonal(sums.weights, sums.stiffness),
        );
    }

    pub(in crate::cpu) fn project(&mut self) {
        let memory = V::of(self.clock.memory);
        self.store.update(
            #[inline(always)]
            |_, site| site.scratch.direction = search_direction(&site.scratch, memory),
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
        let tally = self.store.tally(
            #[inline(always)]
            |site| line_search_tally(&site.particle, &site.scratch),
        );
        let [fall, curvature, ..] = tally.sum;
        let length = V::of(if curvature > 0.0 { fall / curvature } else { 0.0 });
        self.store.update(
            #[inline(always)]
            |_, site| site.particle.b += site.scratch.lent * length,
        );
        self.clock.count_iteration();
    }
}
