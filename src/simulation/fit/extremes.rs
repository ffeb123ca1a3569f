//! The extremes of a run's first state, and of what its forces are likely to make of that.

use glam::DVec3;

use crate::case::Case;
use crate::physics::cell_forces::outer_force;
use crate::physics::eos::pressure;
use crate::physics::leapfrog::in_space;
use crate::physics::shearing_box::orbital_winding;
use crate::physics::time_step::own_speed;
use crate::physics::{Drive, Particle, Vec3};

/// Gas below this Mach number may move by less than a rounding of its place in a step, and so not at all.
const STILL: f64 = 1e-3;
/// A shearing box is expected to wind up a radial field for this much of its orbit.
const WINDING_RADIANS: f64 = 10.0;
/// Places at which the problem's acceleration or flow is looked at.
pub const SAMPLES: usize = 256;

/// The least and greatest of three numbers, each by itself.
#[derive(Clone, Copy)]
pub struct Span(pub [DVec3; 2]);

impl Span {
    const EMPTY: Self = Self([DVec3::MAX, DVec3::MIN]);

    fn take(&mut self, values: impl Into<DVec3>) {
        let values = values.into();
        self.0 = [self.0[0].min(values), self.0[1].max(values)];
    }

    pub fn width(&self) -> DVec3 {
        self.0[1] - self.0[0]
    }

    pub fn size(&self) -> DVec3 {
        self.0[0].abs().max(self.0[1].abs())
    }
}

pub struct Extremes {
    pub x: Span,
    pub v: Span,
    pub b: Span,
    /// Of ρ, P and h.
    pub gas: Span,
    pub fastest_wave: f64,
    pub mean_velocity: DVec3,
    pub still_share: f64,
    /// The strongest acceleration from outside at the start.
    pub strongest_force: f64,
}

impl Extremes {
    pub fn of(case: &Case, particles: impl Iterator<Item = Particle<f64>>) -> Self {
        let ([mut x, mut v, mut b, mut gas], mut fastest_wave) = ([Span::EMPTY; 4], 0.0f64);
        let (mut momentum, mut mass, mut still, mut count) = (DVec3::ZERO, 0.0, 0.0, 0.0);
        for particle in particles {
            x.take(particle.x);
            v.take(particle.v);
            b.take(particle.b);
            gas.take([particle.rho, pressure(&case.method, particle.rho, particle.u), particle.h]);
            let (wave, flow) = (own_speed(&case.method, &particle), DVec3::from(in_space(&case.method, particle.v)));
            fastest_wave = fastest_wave.max(wave);
            (momentum, mass) = (momentum + flow * particle.m, mass + particle.m);
            (still, count) = (still + f64::from(flow.length() < STILL * wave), count + 1.0);
        }
        let (mean_velocity, still_share) = (momentum / mass, still / count);
        Self { x, v, b, gas, fastest_wave, mean_velocity, still_share, strongest_force: strongest_force(case) }
    }

    pub fn middling_density(&self) -> f64 {
        self.gas.0[0].x.sqrt() * self.gas.0[1].x.sqrt()
    }
}

pub fn box_length(case: &Case) -> f64 {
    (case.bounds[1] - case.bounds[0]).max_element()
}

fn strongest_force(case: &Case) -> f64 {
    let at = |x: DVec3| outer_force::<f64>(&case.method, Vec3::of(x), Vec3::of(case.drive.at(x, 0.0))).length();
    case.scattered_places(SAMPLES).map(at).filter(|force| force.is_finite()).fold(0.0, f64::max)
        + case.method.constants.stir_acceleration
}

/// The most speed that the gas gains as a whole by the run's end, from a push along axes that have no walls.
pub fn gained_speed(case: &Case) -> f64 {
    if case.method.drive != Drive::Acceleration {
        return 0.0;
    }
    let moments = if case.drive.is_steady() { 1 } else { 64 };
    let (dt, mut gained) = (case.t_end() / f64::from(moments), DVec3::ZERO);
    let speeds = (0..moments).map(|moment| {
        let pushes = case.scattered_places(SAMPLES).map(|x| case.drive.at(x, (f64::from(moment) + 0.5) * dt));
        let (sum, size) = pushes
            .filter(|push| push.is_finite())
            .fold((DVec3::ZERO, DVec3::ZERO), |(sum, size), push| (sum + push, size + push.abs()));
        // The samples of a pull towards a centre do not quite cancel.
        let is_net = sum.abs().cmpgt(0.5 * size) & case.domain.between_walls.cmple(DVec3::ZERO);
        gained += DVec3::select(is_net, sum, DVec3::ZERO) * (dt / SAMPLES as f64);
        gained.length()
    });
    speeds.fold(0.0, f64::max)
}

/// The fastest that anything is likely to go.
pub fn typical_speed(case: &Case, found: &Extremes) -> f64 {
    let length = box_length(case);
    let falling = if case.method.gravity { found.middling_density().sqrt() * length } else { 0.0 };
    let speed =
        found.fastest_wave.max(found.v.size().length()).max(falling).max((found.strongest_force * length).sqrt());
    // Where all is cold and still, only the run's length says how much a later push will matter.
    let is_waiting = !case.drive.is_steady() || speed == 0.0;
    if is_waiting && case.t_end() > 0.0 { speed.max(length / case.t_end() / 256.0) } else { speed }
}

/// A field once any shear has wound it up.
pub fn wound(case: &Case, b: Vec3<f64>) -> Vec3<f64> {
    let orbit = case.method.constants.orbit.abs();
    if orbit > 0.0 { b + orbital_winding(&case.method, b) * (WINDING_RADIANS / orbit) } else { b }
}
