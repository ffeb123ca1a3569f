//! Diagnostics. They change nothing that a step reads.

use super::{End, Globals, PairSum, Update, World};
use crate::physics::cleaning::{stable_rate, step_cleaning_speed};
use crate::physics::derivatives::{difference_curl, difference_divergence, symmetric_divergence};
use crate::physics::diagnostics::{Totals, totals_of};
use crate::physics::{MethodOf, Pair, Real, Site, Vec3, record};

record! {
    Measures { curl_b: Vec3, div_b, div_b_symmetric, div_v, }
}

pub struct Measure;

impl PairSum for Measure {
    const NAME: &str = "measure";
    type Sums<R: Real> = Measures<R>;

    #[inline(always)]
    fn add<R: Real>(_: &MethodOf<R>, sums: &mut Measures<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        let b_ab = a.particle.b - b.particle.b;
        sums.curl_b += difference_curl(&a.fluid, pair, b_ab);
        sums.div_b += difference_divergence(&a.fluid, pair, b_ab);
        sums.div_b_symmetric += symmetric_divergence(&a.fluid, pair, a.particle.b, b.particle.b);
        sums.div_v += difference_divergence(&a.fluid, pair, a.particle.v - b.particle.v);
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { particle, scratch, .. }: &mut Site<R>,
        sums: &Measures<R>,
        globals: &Globals<R::Coefficient>,
    ) {
        if method.cleans_by_step() {
            let rate = stable_rate(method, particle.rate, R::zero(), R::splat(globals.finest_dt));
            scratch.ch = step_cleaning_speed(method, rate, scratch.stiffness);
        }
        // Held particles lack neighbours on one side, so their derivatives mean nothing.
        scratch.current = sums.curl_b.length() * particle.free;
        scratch.div_b = sums.div_b * particle.free;
        scratch.div_b_symmetric = sums.div_b_symmetric * particle.free;
        scratch.div_v = sums.div_v * particle.free;
    }
}

pub struct TakeSample;

impl Update for TakeSample {
    const NAME: &str = "take_sample";
    type Totals<R: Real> = Totals<R>;

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) -> Totals<R> {
        totals_of(method, &site.particle, &site.scratch, R::splat(world.globals().largest_field))
    }
}
