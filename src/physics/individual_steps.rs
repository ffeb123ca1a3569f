//! Individual time steps. A step of the run is cut into ticks, and each particle takes steps of a
//! power of two of them. All are synchronised at the end, so nothing else needs to know.

use super::{Real, Vec3, reduction};

/// The ticks in a step of the run.
pub const TICKS: u32 = 1 << 14;
/// A step of the run is at most this many of the shortest step at its start. The other factor of
/// 256 in `TICKS` is for steps that shrink on the way.
pub const WIDEST_RATIO: f64 = 64.0;
/// Neighbours' steps differ by at most this factor (Saitoh & Makino 2009).
pub const NEIGHBOUR_RATIO: f64 = 4.0;

reduction! {
    /// What decides the next tick at which any step ends.
    Schedule {
        maxima {
            /// The ticks by which a step falls short of `TICKS`.
            shortfall,
            /// In steps a tick.
            rate,
        }
    }
}

/// The length of a step of the run: the shortest step, doubled for as long as some particle can
/// take it whole. It is a hair less, so that rounding does not halve the shortest. While the
/// shortest is falling fast the doublings are held back, or a runaway would fit within one step.
pub fn whole_step<R: Real>(shortest: R, longest: R, last_shortest: R, last_whole: R) -> R {
    let fall = last_shortest / shortest;
    let gain = R::select(fall.below(R::of(1.5)), R::of(2.0), R::select(fall.below(R::of(3.0)), R::of(1.0), R::of(0.5)));
    let held_back = (gain * last_whole / last_shortest.at_least(R::TINY)).at_most(WIDEST_RATIO);
    let (widest, mut ratio) = (R::select(R::zero().below(last_whole), held_back, R::of(WIDEST_RATIO)), R::of(1.0));
    for _ in 0..(WIDEST_RATIO as u32).ilog2() {
        ratio = R::select(ratio.below(widest * 0.9) & !longest.below(ratio * 2.0 * shortest), ratio * 2.0, ratio);
    }
    ratio * 0.999 * shortest
}

/// The ticks from `tick` to the end of the longest step that `rate`, in steps a tick, allows. A new
/// step must divide `tick`; one that is under way ends at the next multiple.
#[inline(always)]
pub fn ticks_allowed<R: Real>(rate: R, tick: R::Coefficient, is_new: R::Mask) -> R {
    let (mut allowed, mut dividing) = (R::of(1.0), R::of(1.0));
    for doublings in 1..=TICKS.ilog2() {
        let length = f64::from(1 << doublings);
        let past = R::splat(tick - (tick * length.recip()).floor() * length);
        dividing = R::select(past.below(R::of(0.5)), R::of(length), dividing);
        let ticks = R::select(is_new, dividing, R::of(length) - past);
        allowed = R::select(R::of(1.0).below(rate * length), allowed, ticks);
    }
    allowed
}

/// A vector at the middle of a step of length `dt`, from its value now and its rate. Neighbours are
/// part-way through other steps, and comparing values from different times would make divergence.
#[inline(always)]
pub fn at_half_step<R: Real>(now: Vec3<R>, rate: Vec3<R>, dt: R) -> Vec3<R> {
    now - rate * (dt * 0.5)
}

/// The span of the cleanings that are due in this turn of a sub-cycle, beside those of one turn. Each goes in the middle
/// of its span, so that it neither leads nor lags its quicker neighbours.
pub fn span_due(turn: u32) -> u32 {
    if turn == 0 { 1 } else { 2 << turn.trailing_zeros() }
}

/// A sub-cycle has `turns` of the shortest step, and a particle cleans once for each of its own steps in that (Tricco's
/// thesis, section 3.5.2). This is the turns that its cleaning covers now, or zero if it waits. `rate` is in steps a turn.
#[inline(always)]
pub fn turns_taken<R: Real>(rate: R, span_due: R::Coefficient, turns: R::Coefficient) -> R {
    let span = ticks_allowed(rate, R::Coefficient::zero(), R::zero().below(R::of(1.0))).min(R::splat(turns));
    span * R::indicator(span.below(R::of(1.5)) | (span - span_due).abs().below(R::of(0.5)))
}
