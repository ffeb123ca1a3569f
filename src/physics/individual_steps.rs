//! Individual time steps. A step of the run is cut into ticks, and each particle takes steps of a
//! power of two of them. All meet again at the end, so nothing else needs to know.

use super::{Real, Vec3};

/// The ticks in a step of the run.
pub const TICKS: u32 = 1 << 14;
/// A step of the run is at most this many of the shortest step at its start. The other factor of
/// 256 in `TICKS` is for steps that shrink on the way.
pub const WIDEST_RATIO: f64 = 64.0;
/// Neighbours' steps differ by at most this factor (Saitoh & Makino 2009).
pub const NEIGHBOUR_RATIO: f64 = 4.0;

/// The length of a step of the run: the shortest step, doubled for as long as some particle can
/// take it whole. It is a hair less, so that rounding does not halve the shortest. While the
/// shortest is falling fast the doublings are held back, or a runaway would fit within one step.
pub fn whole_step(shortest: f64, longest: f64, last_shortest: f64, last_whole: f64) -> f64 {
    let fall = last_shortest / shortest;
    let gain = if fall < 1.5 {
        2.0
    } else if fall < 3.0 {
        1.0
    } else {
        0.5
    };
    let widest = if last_whole > 0.0 { (gain * last_whole / last_shortest).min(WIDEST_RATIO) } else { WIDEST_RATIO };
    let mut ratio = 1.0;
    while ratio < 0.9 * widest && 2.0 * ratio * shortest <= longest {
        ratio *= 2.0;
    }
    0.999 * ratio * shortest
}

/// The ticks from `tick` to the end of the longest step that `rate`, in steps a tick, allows. A new
/// step must divide `tick`; one that is under way ends at the next multiple.
#[inline(always)]
pub fn ticks_allowed<R: Real>(rate: R, tick: u32, is_new: R::Mask) -> R {
    let (mut allowed, mut length) = (R::of(1.0), 2);
    let aligned = 1 << (tick | TICKS).trailing_zeros();
    while length <= TICKS {
        let ticks = R::select(is_new, R::of(length.min(aligned).into()), R::of((length - tick % length).into()));
        allowed = R::select(R::of(1.0).below(rate * f64::from(length)), allowed, ticks);
        length *= 2;
    }
    allowed
}

/// A vector at the middle of a step of length `dt`, from its value now and its rate. Neighbours are
/// part-way through other steps, and comparing values from different times would make divergence.
#[inline(always)]
pub fn at_half_step<R: Real>(now: Vec3<R>, rate: Vec3<R>, dt: R) -> Vec3<R> {
    now - rate * (dt * 0.5)
}

/// A sub-cycle has `turns` of the shortest step, and a particle cleans once for each of its own steps in that (Tricco's
/// thesis, section 3.5.2). This is the turns that its cleaning covers in turn `turn`, or zero if it waits. It goes
/// in the middle of them, so that it neither leads nor lags its quicker neighbours. `rate` is in steps a turn.
#[inline(always)]
pub fn turns_taken<R: Real>(rate: R, turn: u32, turns: u32) -> R {
    let span = ticks_allowed(rate, 0, R::zero().below(R::of(1.0))).at_most(turns.into());
    let due = if turn == 0 { 1 } else { 2 << turn.trailing_zeros() };
    span * R::indicator(span.below(R::of(1.5)) | (span - f64::from(due)).abs().below(R::of(0.5)))
}
