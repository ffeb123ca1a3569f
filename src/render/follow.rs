//! Where a view that follows the densest point looks.

use glam::DVec3;

use super::scales::Scales;
use crate::case::Case;
use crate::case::view::{Focus, View};
use crate::physics::Real;
use crate::snapshot::Snapshot;

/// The view closes in no further than this, nor to fewer than this many sink radii across.
const MOST_MAGNIFICATION: f64 = 32.0;
const FEWEST_SINK_RADII: f64 = 24.0;

/// The picture shrinks as the densest gas has, and its middle is the mean place of the dense gas
/// that it holds, which moves smoothly where the one densest particle would jump about.
fn focus_of(case: &Case, snapshot: &Snapshot, scales: &Scales) -> Option<Focus> {
    let side = (case.bounds[1] - case.bounds[0]).max_element();
    let closest = (side / (FEWEST_SINK_RADII * case.method.constants.sink_radius)).clamp(1.0, MOST_MAGNIFICATION);
    if let Some(sink) = snapshot.sinks.iter().max_by(|a, b| a.m.total_cmp(&b.m)) {
        return Some(Focus { centre: sink.x.into(), magnification: closest });
    }
    let densest = snapshot.each().max_by(|a, b| a.rho.total_cmp(&b.rho))?;
    let magnification = (densest.rho / scales.density).cbrt().clamp(1.0, closest);
    let near = snapshot.each().filter(|other| (other.x - densest.x).length() < 0.6 * side / magnification);
    let (moment, weight) = near.fold((DVec3::ZERO, 0.0), |(moment, total), other| {
        let weight = other.m * (other.rho / densest.rho).squared();
        (moment + DVec3::from(other.x) * weight, total + weight)
    });
    Some(Focus { centre: moment / weight, magnification })
}

impl View {
    /// This view, once it has followed what it follows.
    pub fn of(self, case: &Case, snapshot: &Snapshot, scales: &Scales) -> Self {
        Self { focus: self.follows.then(|| focus_of(case, snapshot, scales)).flatten(), ..self }
    }
}
