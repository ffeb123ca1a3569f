//! Conjugate gradients for the projection, and the measurement that ends any iteration.

use super::{End, Globals, PairSum, Update, World};
use crate::physics::derivatives::{difference_divergence, difference_weight, symmetric_gradient};
use crate::physics::diagnostics::{Progress, progress_of};
use crate::physics::projection::{LineSearch, inverse_diagonal, line_search, neighbour_stiffness, search_direction};
use crate::physics::{MethodOf, Pair, Real, Site, Vec3, record};

record! {
    Residual { div_b, inactive, }
}

record! {
    Diagonal { weights: Vec3, stiffness, div_b, last_gradient: Vec3, }
}

pub struct FindResidual;

impl PairSum for FindResidual {
    const NAME: &str = "residual";
    const IS_ITERATION: bool = true;
    type Sums<R: Real> = Residual<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Residual<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        sums.div_b += difference_divergence(&a.fluid, pair, a.particle.b - b.particle.b);
        if method.is_individual() {
            sums.inactive += R::indicator(pair.fa.below(R::zero()) & !b.is_active());
        }
    }

    /// Between synchronisations, only divergence that can be removed with no change to an inactive particle counts.
    #[inline(always)]
    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, sums: &Residual<R>, _: &Globals<R::Coefficient>) {
        site.scratch.div_b = sums.div_b * site.particle.free * R::indicator(sums.inactive.below(R::of(0.5)));
    }
}

pub struct TotalProgress;

impl Update for TotalProgress {
    const NAME: &str = "total_progress";
    type Totals<R: Real> = Progress<R>;

    #[inline(always)]
    fn apply<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) -> Progress<R> {
        progress_of(site, R::splat(world.globals().largest_field))
    }
}

/// With a warm start it also takes the last φ as the first search direction.
pub struct Precondition;

impl PairSum for Precondition {
    const NAME: &str = "precondition";
    const IS_ITERATION: bool = true;
    type Sums<R: Real> = Diagonal<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Diagonal<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        sums.weights += difference_weight(&a.fluid, pair);
        sums.stiffness += neighbour_stiffness(&a.fluid, &b.fluid, pair);
        if method.warm_start {
            sums.div_b += difference_divergence(&a.fluid, pair, a.particle.b - b.particle.b);
            sums.last_gradient += symmetric_gradient(method, &a.fluid, pair, a.particle.phi, b.particle.phi);
        }
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { particle, scratch, .. }: &mut Site<R>,
        sums: &Diagonal<R>,
        _: &Globals<R::Coefficient>,
    ) {
        scratch.inverse_diagonal = inverse_diagonal(sums.weights, sums.stiffness);
        if method.warm_start {
            (scratch.div_b, scratch.correction) = (sums.div_b * particle.free, sums.last_gradient * particle.free);
            scratch.direction = particle.phi;
        }
    }
}

/// φ is built up afresh from the corrections that follow.
pub struct ForgetPhi;

impl Update for ForgetPhi {
    const NAME: &str = "forget_phi";
    const ONLY_ACTIVE: bool = true;
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, _: &impl World<R>) {
        site.particle.phi = R::zero();
    }
}

pub struct ChooseDirection;

impl Update for ChooseDirection {
    const NAME: &str = "choose_direction";
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) {
        let direction = search_direction(&site.scratch, R::splat(world.globals().memory));
        site.scratch.direction = direction * R::indicator(site.is_active());
    }
}

pub struct FindCorrection;

impl PairSum for FindCorrection {
    const NAME: &str = "correction";
    const IS_ITERATION: bool = true;
    type Sums<R: Real> = Vec3<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, gradient: &mut Vec3<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        *gradient += symmetric_gradient(method, &a.fluid, pair, a.scratch.direction, b.scratch.direction);
    }

    #[inline(always)]
    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, gradient: &Vec3<R>, _: &Globals<R::Coefficient>) {
        site.scratch.correction = *gradient * site.particle.free;
    }
}

pub struct SearchLine;

impl Update for SearchLine {
    const NAME: &str = "search_line";
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = LineSearch<R>;

    #[inline(always)]
    fn apply<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, _: &impl World<R>) -> LineSearch<R> {
        line_search(site)
    }
}

/// Goes along the search direction for as far as that lowers the energy.
pub struct CorrectField;

impl Update for CorrectField {
    const NAME: &str = "correct_field";
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) {
        let stride = R::splat(world.globals().stride);
        site.particle.b += site.scratch.correction * (stride * R::indicator(site.is_active()));
        if method.warm_start {
            site.particle.phi += site.scratch.direction * stride;
        }
    }
}
