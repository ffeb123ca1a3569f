//! What each pass does to a particle or a cell. Both engines are driven from these declarations: the CPU runs them on
//! SIMD lanes, and the GPU traces them into shaders, which load and store just the fields that they touch.

pub mod cells;
pub mod density;
mod derivatives;
mod diffusion;
pub mod drive;
mod forces;
pub mod frozen;
mod held;
pub mod measure;
pub mod motion;
pub mod projection;
pub mod schedule;
mod sensing;

use std::ops::Deref;

use super::Pass;
use crate::physics::gradients::Gradients;
use crate::physics::matrix_gradients::corrected;
use crate::physics::pair::{Separation, pair_of};
use crate::physics::{Coefficient, Method, MethodOf, Pair, Real, Record, Reduction, Site, Vec3, record};

/// An engine, as far as it runs declarations.
pub trait Runner {
    fn sum<P: NeighbourSum>(&mut self);
    fn update<P: Update>(&mut self);
}

/// Runs a pass of the particles that needs nothing of the clock, the sinks or the tree. Each engine has the others.
pub fn run(pass: Pass, method: &Method, engine: &mut impl Runner) {
    match pass {
        Pass::Gradients if method.needs_gradients() => engine.sum::<derivatives::FindGradients>(),
        Pass::EulerField => engine.sum::<derivatives::EulerField>(),
        Pass::Sense => engine.sum::<sensing::Sense>(),
        Pass::Derivatives => engine.sum::<derivatives::Differentiate>(),
        Pass::Forces => engine.sum::<forces::Forces>(),
        Pass::Swirl => engine.sum::<diffusion::FitSwirl>(),
        Pass::Diffuse => engine.sum::<diffusion::Diffuse>(),
        Pass::Advect => engine.sum::<drive::Advect>(),
        Pass::FindLeaks if method.holds => engine.sum::<held::FindLeaks>(),
        Pass::Measure => engine.sum::<measure::Measure>(),
        Pass::CleanPsi => {
            engine.update::<frozen::KickField>();
            engine.sum::<frozen::CleanPsi>();
        }
        _ => {}
    }
}

record! {
    /// What a pass may know of the run as a whole. Most are the `Clock`'s numbers of the same names.
    Globals {
        /// The time that the particles have drifted to.
        time,
        dt,
        finest_dt,
        tick,
        tick_length,
        substep_ticks,
        largest_speed,
        largest_field,
        memory,
        /// How far to go along the projection's search direction.
        stride,
        mean_stirring: Vec3,
        low_walls: Vec3,
        high_walls: Vec3,
        /// `Pass::Turn`: the `span_due`, and the turns in the sub-cycle, or zero once it is over.
        span_due,
        turns,
    }
}

/// What lies outside a particle.
pub trait World<R: Real> {
    fn globals(&self) -> &Globals<R::Coefficient>;
    /// The problem's own acceleration or flow.
    fn drive_at(&self, x: Vec3<R>, time: R::Coefficient) -> Vec3<R>;
    fn is_drive_steady(&self) -> bool;
    fn stirring_at(&self, x: Vec3<R>) -> Vec3<R>;
}

/// A change to each particle by itself.
pub trait Update {
    const NAME: &str;
    const ONLY_ACTIVE: bool = false;
    /// Whether it has nothing to do once the clock has `settled`.
    const IS_ITERATION: bool = false;
    type Totals<R: Real>: Reduction<R>;

    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) -> Self::Totals<R>;
}

/// One end of a pair. A neighbour in a wall is mirrored already, by `walls::mirrored_site`.
#[derive(Clone, Copy)]
pub struct End<'a, R> {
    pub site: &'a Site<R>,
    pub gradients: &'a Gradients<R>,
}

impl<R> Deref for End<'_, R> {
    type Target = Site<R>;

    #[inline(always)]
    fn deref(&self) -> &Site<R> {
        self.site
    }
}

/// A sum over each active particle's neighbours. A pair beyond both kernels has zero slopes, and must add nothing.
/// A GPU finishes some particles while others still sum, so `finish` may change nothing that `add` reads of `b`.
pub trait PairSum {
    const NAME: &str;
    /// Whether the CPU compiles it again for each scheme's default choices, in two and three dimensions.
    const IS_HOT: bool = false;
    const IS_ITERATION: bool = false;
    type Sums<R: Real>: Record<R>;

    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Self::Sums<R>, a: End<R>, b: End<R>, pair: &Pair<R>);
    fn finish<R: Real>(
        method: &MethodOf<R>,
        site: &mut Site<R>,
        sums: &Self::Sums<R>,
        globals: &Globals<R::Coefficient>,
    );
}

/// The same in full. Its pairs are not `corrected` yet, and it may find the `Gradients`.
pub trait NeighbourSum {
    const NAME: &str;
    const IS_HOT: bool = false;
    const IS_ITERATION: bool = false;
    type Sums<R: Real>: Record<R>;
    /// What the sums come to. The CPU holds this for every particle until all sums are in, so it should be small.
    type Findings<R: Real>: Record<R>;

    fn keeps_gradients<C: Coefficient>(_method: &Method<C>) -> bool {
        false
    }

    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Self::Sums<R>, a: End<R>, b: End<R>, pair: &Pair<R>);
    fn conclude<R: Real>(method: &MethodOf<R>, own: End<R>, sums: Self::Sums<R>) -> (Self::Findings<R>, Gradients<R>);
    fn finish<R: Real>(
        method: &MethodOf<R>,
        site: &mut Site<R>,
        found: &Self::Findings<R>,
        globals: &Globals<R::Coefficient>,
    );

    /// Adds a pair at both its ends, for an engine that takes each pair once.
    #[cfg_attr(not(test), expect(dead_code, reason = "both engines still take each pair twice"))]
    #[inline(always)]
    fn add_both<R: Real>(
        method: &MethodOf<R>,
        [of_a, of_b]: [&mut Self::Sums<R>; 2],
        a: End<R>,
        b: End<R>,
        apart: &Separation<R>,
    ) {
        let back = Separation { e: apart.e * R::of(-1.0), ..*apart };
        Self::add(method, of_a, a, b, &pair_of(method, apart, &a.fluid, &b.fluid));
        Self::add(method, of_b, b, a, &pair_of(method, &back, &b.fluid, &a.fluid));
    }
}

impl<P: PairSum> NeighbourSum for P {
    const NAME: &str = P::NAME;
    const IS_HOT: bool = P::IS_HOT;
    const IS_ITERATION: bool = P::IS_ITERATION;
    type Sums<R: Real> = P::Sums<R>;
    type Findings<R: Real> = P::Sums<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut P::Sums<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        P::add(method, sums, a, b, &corrected(method, pair, &a.gradients.inverse, &b.gradients.inverse));
    }

    #[inline(always)]
    fn conclude<R: Real>(_: &MethodOf<R>, _: End<R>, sums: P::Sums<R>) -> (P::Sums<R>, Gradients<R>) {
        (sums, Gradients::zeroed())
    }

    #[inline(always)]
    fn finish<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, sums: &P::Sums<R>, globals: &Globals<R::Coefficient>) {
        P::finish(method, site, sums, globals);
    }
}
