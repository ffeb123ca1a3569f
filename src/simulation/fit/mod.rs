//! Fits a frame and a precision to a run's first state.

mod digits;
mod extremes;

use glam::DVec3;

pub use self::digits::Strain;
use self::extremes::{Extremes, box_length, gained_speed, typical_speed};
use super::State;
use crate::case::Case;
use crate::engine::Frame;
use crate::physics::Particle;

/// What is settled at a run's start, and holds for all of it.
#[derive(Clone, Copy)]
pub struct Fit {
    pub frame: Frame,
    pub strain: Strain,
}

impl Default for Fit {
    fn default() -> Self {
        Self { frame: Frame::default(), strain: Strain::None }
    }
}

/// The nearest power of 256. Most cases then keep their own units.
fn unit_near(size: f64) -> f64 {
    if size.is_normal() { libm::exp2(8.0 * (libm::log2(size) / 8.0).round()) } else { 1.0 }
}

fn units(case: &Case, found: &Extremes) -> Frame {
    let (length, speed) = (unit_near(box_length(case)), unit_near(typical_speed(case, found)));
    let rate = speed / length;
    let density = if case.method.gravity { rate * rate } else { unit_near(found.middling_density()) };
    Frame { length, speed, density, ..Frame::default() }
}

/// For work in double precision that takes no steps.
pub fn units_for(case: &Case, particles: &[Particle<f64>]) -> Frame {
    units(case, &Extremes::of(case, particles.iter().copied()))
}

/// Whether a run that has come to this state might have been given more digits for a later end. A standing wave's
/// size swings, so this errs towards yes.
pub fn may_depend_on_end(case: &Case, state: &State) -> bool {
    let waves = digits::free_waves(case, &Extremes::of(case, state.each(case)));
    gained_speed(case) > 0.0 || waves.is_some_and(|size| size < 4.0 * digits::STEEPENING)
}

pub fn fit(case: &Case, state: &State) -> Fit {
    let (method, domain, found) = (&case.method, &case.domain, Extremes::of(case, state.each(case)));
    let (mut frame, length) = (units(case, &found), box_length(case));
    // The spring and the stirring count from the case's own origin.
    if method.constants.spring == 0.0 && !method.has_stirring() {
        frame.origin =
            DVec3::select(case.bounds[0].abs().cmpgt(DVec3::splat(4.0 * length)), case.bounds[0], DVec3::ZERO);
    }
    // Walls stand still, and so does any pattern of force.
    if case.drive.is_uniform() && !method.has_stirring() {
        frame.bulk = DVec3::select(domain.between_walls.cmpgt(DVec3::ZERO), DVec3::ZERO, found.mean_velocity);
    }
    digits::judge(case, state, &found, frame)
}
