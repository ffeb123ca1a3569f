//! The times at which steps must end, so that none passes over a change in the problem's acceleration or flow.
//!
//! Time is halved until the formula is nearly straight within each part. The parts follow from the formula alone, so
//! they are the same on both engines, however a run is watched, stopped and resumed.

use std::cell::Cell;

use glam::DVec3;

use crate::case::Case;
use crate::engine::Frame;
use crate::formula::VectorFormula;
use crate::physics::Drive;

/// Within a part, the formula may stray from a straight line by this share of how much it swings around that time.
const BEND: f64 = 0.002;
/// Its bounds, which are never tight, may reach this share of the swing beyond the values that were seen.
const UNSEEN: f64 = 0.1;
/// A change that adds less than this to a velocity, or for a flow to a place, is nothing in the frame's units.
const NEGLIGIBLE: f64 = 1e-9;
/// A jump is enclosed to this share of its time, which single precision can still tell, and this of the frame's unit.
const FINEST: [f64; 2] = [1.0 / (1 << 20) as f64, 1.0 / (1 << 28) as f64];
/// The places that are looked at for where the formula changes, and how many of them are then watched.
const PLACES: [usize; 2] = [1 << 14, 32];

pub struct Pace {
    /// In the frame, as are the places.
    formula: VectorFormula,
    places: Vec<DVec3>,
    time_unit: f64,
    latest_part: Cell<[f64; 2]>,
}

impl Pace {
    /// A steady formula needs none.
    pub fn of(case: &Case, frame: &Frame) -> Option<Self> {
        if case.method.drive == Drive::None || case.drive.is_steady() {
            return None;
        }
        let formula = frame.drive_in(&case.method, &case.drive);
        let looked_at = case.scattered_places(if formula.is_uniform() { 1 } else { PLACES[0] });
        let with_variation = |x: DVec3| (formula.variation(x, [0.0, f64::MAX]).max_element(), x);
        let mut places: Vec<_> = looked_at.map(|x| with_variation(frame.place_in(x))).collect();
        // Half are those where it changes most, and the rest any where it changes at all.
        places.retain(|(variation, _)| *variation > 0.0);
        let mut strongest = places.split_off(places.len().min(PLACES[1] / 2));
        strongest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let places = places.into_iter().chain(strongest).take(PLACES[1]).map(|(_, x)| x).collect();
        Some(Self { formula, places, time_unit: frame.time(), latest_part: Cell::default() })
    }

    /// Over a span: how much the formula is seen to swing, how far it bends, and how much more it might vary unseen.
    fn gradients(&self, [start, end]: [f64; 2]) -> [f64; 3] {
        // A GPU may see a jump a rounding early or late.
        let margin = 0.25 * FINEST[0] * end;
        let span = [(start - margin).max(0.0), end + margin];
        let at_place = |x: &DVec3| {
            let shares = [0.0, 0.25, 0.5, 0.75, 1.0];
            let values = shares.map(|share| self.formula.at(*x, span[0] + share * (span[1] - span[0])));
            let seen =
                values.into_iter().fold(DVec3::MIN, DVec3::max) - values.into_iter().fold(DVec3::MAX, DVec3::min);
            let bends = shares.into_iter().zip(values).map(|(share, own)| own - values[0].lerp(values[4], share));
            [seen, bends.map(DVec3::abs).fold(DVec3::ZERO, DVec3::max), self.formula.variation(*x, span) - seen]
        };
        let all = self.places.iter().map(at_place);
        all.fold([0.0; 3], |most, own| [0, 1, 2].map(|which| own[which].max_element().max(most[which])))
    }

    fn part_around(&self, time: f64) -> [f64; 2] {
        let (mut start, mut end, mut swing) = (0.0, 1.0, 0.0f64);
        while end <= time {
            end *= 2.0;
        }
        while end - start > (FINEST[0] * end).max(FINEST[1]) {
            let [seen, bend, unseen] = self.gradients([start, end]);
            // A span from the very start may hold swings far larger than any near `time`.
            swing = if start > 0.0 { swing.max(seen) } else { 0.0 };
            let is_straight = start > 0.0 && bend <= BEND * swing && unseen <= UNSEEN * swing;
            if is_straight || (seen + unseen) * (end - start) <= NEGLIGIBLE {
                break;
            }
            let middle = 0.5 * (start + end);
            (start, end) = if time < middle { (start, middle) } else { (middle, end) };
        }
        [start, end]
    }

    /// The first time after `time` at which a step must end.
    pub fn turn_after(&self, time: f64) -> f64 {
        let (time, [start, end]) = (time / self.time_unit, self.latest_part.get());
        if !(start..end).contains(&time) {
            self.latest_part.set(self.part_around(time));
        }
        self.latest_part.get()[1] * self.time_unit
    }
}
