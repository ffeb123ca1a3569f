//! Fits a frame to a run's first state, and judges whether single precision can hold its answer.

use glam::DVec3;

use super::State;
use crate::case::Case;
use crate::engine::Frame;
use crate::physics::cell::{Cell, heat_of, ordered_energy};
use crate::physics::cell_forces::outer_force;
use crate::physics::density::ETA;
use crate::physics::eos::pressure;
use crate::physics::leapfrog::in_space;
use crate::physics::shearing_box::orbital_winding;
use crate::physics::time_step::own_speed;
use crate::physics::{Drive, Eos, Method, Particle, Vec3, choice};

const SINGLE: f64 = f32::EPSILON as f64;
/// A ripple of this many roundings is followed to about 1%.
const ROUNDINGS: f64 = 1200.0;
/// It also needs this many for each step of a wave across the box, or a step would add nothing to it.
const ROUNDINGS_A_STEP: f64 = 1.7;
/// Positions are split where it moves particles past their neighbours by fewer roundings of their places than this.
const ROUNDINGS_OF_PLACES: f64 = 300.0;
/// That is for steps of this Courant number. Shorter ones move a particle by less.
const USUAL_COURANT: f64 = 0.2;
/// Gas below this Mach number may move by less than a rounding of its place in a step, and so not at all. Its heat and
/// field still follow its velocity, and stray by about so many roundings of its place over its h.
const STILL: f64 = 1e-3;
const STRAYING: f64 = 15.0;
const STRAYING_OF_THE_THESIS_FIELD: f64 = 150.0;
/// Positions are split where that would be more than this share of the faintest ripple.
const MOST_STRAYING: f64 = 2e-3;
/// Diffusion, or a force that changes, is expected to shorten the steps by up to this factor.
const SHORTNESS: f64 = 30.0;
/// Single precision must place a particle to within this share of its h.
const COARSEST_GRAIN: f64 = 0.002;
/// It follows a collapse until the box is this many times h.
const DEEPEST: f64 = 1e5;
/// A cell's heat is what is left of its energy, and is good to 1% if it is at least this share of that.
const LEAST_HEAT: f64 = 5e-4;
/// A shearing box is expected to wind up a radial field for this much of its orbit.
const WINDING_RADIANS: f64 = 10.0;
/// The engines square densities and fields, which must be within this factor of their units.
const WIDEST: f64 = 1e13;
/// Places at which the problem's acceleration or flow is looked at.
const SAMPLES: usize = 256;

choice!(
    /// What single precision would lose.
    Strain {
        None = "nothing",
        Density = "the faint ripple in the density",
        Pressure = "the faint ripple in the pressure",
        Velocity = "the faint ripple in the velocity",
        Field = "the faint ripple in the field",
        Motion = "the faint motion of this gas",
        Heat = "the heat, which is slight beside the other energies",
        Range = "densities or fields that are so far apart in size",
        Places = "the places of particles that are so close, beside how far they spread",
        Formula = "digits of the acceleration or flow",
        Gain = "the motions within a gas that is pushed to such a speed",
        Collapse = "the places of particles in so deep a collapse",
    }
);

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

/// The least and greatest of three numbers, each by itself.
#[derive(Clone, Copy)]
struct Span([DVec3; 2]);

impl Span {
    const EMPTY: Self = Self([DVec3::MAX, DVec3::MIN]);

    fn take(&mut self, values: impl Into<DVec3>) {
        let values = values.into();
        self.0 = [self.0[0].min(values), self.0[1].max(values)];
    }

    fn width(&self) -> DVec3 {
        self.0[1] - self.0[0]
    }

    fn size(&self) -> DVec3 {
        self.0[0].abs().max(self.0[1].abs())
    }
}

struct Extremes {
    x: Span,
    v: Span,
    b: Span,
    /// Of ρ, P and h.
    gas: Span,
    fastest_wave: f64,
    mean_velocity: DVec3,
    still_share: f64,
}

impl Extremes {
    fn of(case: &Case, particles: impl Iterator<Item = Particle<f64>>) -> Self {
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
        Self { x, v, b, gas, fastest_wave, mean_velocity: momentum / mass, still_share: still / count }
    }

    fn middling_density(&self) -> f64 {
        self.gas.0[0].x.sqrt() * self.gas.0[1].x.sqrt()
    }
}

/// The nearest power of 256. Most cases then keep their own units.
fn unit_near(size: f64) -> f64 {
    if size.is_normal() { libm::exp2(8.0 * (libm::log2(size) / 8.0).round()) } else { 1.0 }
}

fn box_length(case: &Case) -> f64 {
    (case.bounds[1] - case.bounds[0]).max_element()
}

/// The strongest acceleration from outside at the start.
fn strongest_force(case: &Case) -> f64 {
    let at = |x: DVec3| outer_force::<f64>(&case.method, Vec3::of(x), Vec3::of(case.drive.at(x, 0.0))).length();
    case.scattered_places(SAMPLES).map(at).filter(|force| force.is_finite()).fold(0.0, f64::max)
        + case.method.constants.stir_acceleration
}

/// The most speed that the gas gains as a whole by the run's end, from a push along axes that have no walls.
pub fn gained_speed(case: &Case) -> f64 {
    const MOMENTS: u32 = 64;
    if case.method.drive != Drive::Acceleration {
        return 0.0;
    }
    let (dt, mut gained) = (case.t_end() / f64::from(MOMENTS), DVec3::ZERO);
    let speeds = (0..MOMENTS).map(|moment| {
        let pushes = case.scattered_places(SAMPLES).map(|x| case.drive.at(x, (f64::from(moment) + 0.5) * dt));
        let (sum, size) = pushes
            .filter(|push| push.is_finite())
            .fold((DVec3::ZERO, DVec3::ZERO), |(sum, size), push| (sum + push, size + push.abs()));
        // The samples of a push that is as much one way as the other do not quite cancel.
        let is_net = sum.abs().cmpgt(0.1 * size) & case.domain.between_walls.cmple(DVec3::ZERO);
        gained += DVec3::select(is_net, sum, DVec3::ZERO) * (dt / SAMPLES as f64);
        gained.length()
    });
    speeds.fold(0.0, f64::max)
}

/// The fastest that anything is likely to go.
fn typical_speed(case: &Case, found: &Extremes) -> f64 {
    let length = box_length(case);
    let falling = if case.method.gravity { found.middling_density().sqrt() * length } else { 0.0 };
    let speed =
        found.fastest_wave.max(found.v.size().length()).max(falling).max((strongest_force(case) * length).sqrt());
    // Where all is cold and still, only the run's length says how much a later push will matter.
    let is_waiting = !case.drive.is_steady() || speed == 0.0;
    if is_waiting && case.t_end() > 0.0 { speed.max(length / case.t_end() / 256.0) } else { speed }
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

/// A field once any shear has wound it up.
fn wound(case: &Case, b: Vec3<f64>) -> Vec3<f64> {
    let orbit = case.method.constants.orbit.abs();
    if orbit > 0.0 { b + orbital_winding(&case.method, b) * (WINDING_RADIANS / orbit) } else { b }
}

/// The faintest thing that the run is to follow, as a share of what it rides on. A cell's pressure rides on all its
/// energy, of which the heat is `heat_share`.
fn faintest(case: &Case, found: &Extremes, heat_share: f64) -> (f64, Strain) {
    let field = found.b.size().length().max(wound(case, Vec3::of(found.b.size())).length());
    let speed =
        typical_speed(case, found).max(field / found.gas.0[1].x.sqrt() * f64::from(case.method.constants.orbit != 0.0));
    let gas = found.gas.width() / found.gas.size();
    let (of_v, of_b) = (found.v.width() / speed, found.b.width() / field);
    let of_forces = strongest_force(case) * box_length(case) / (speed * speed);
    let of_field = found.b.width().max_element() / (found.gas.0[1].x.sqrt() * speed);
    let motion = [gas.x, gas.y, of_v.max_element(), of_forces, of_field].into_iter().fold(0.0, f64::max);
    let mut ripples = vec![(motion, Strain::Motion), (motion * heat_share, Strain::Heat)];
    ripples.extend([(gas.x, Strain::Density), (gas.y * heat_share, Strain::Pressure)]);
    ripples.extend(of_v.to_array().map(|share| (share, Strain::Velocity)));
    ripples.extend(of_b.to_array().map(|share| (share, Strain::Field)));
    // A file's numbers have been rounded, so a very faint ripple in one of them need not be meant.
    if case.problem.regions.is_empty() {
        ripples
            .retain(|(share, strain)| [Strain::Motion, Strain::Heat].contains(strain) || *share >= SINGLE * ROUNDINGS);
    }
    let round_off = 1e3 * f64::EPSILON * (1.0 + found.x.size().max_element() / found.gas.0[0].z);
    ripples
        .into_iter()
        .filter(|(share, _)| *share > round_off)
        .fold((1.0, Strain::Motion), |least, own| if own.0 < least.0 { own } else { least })
}

/// The least share of a cell's energy that is heat, where it has any, once it has fallen across the box and any shear
/// has wound up its field. Without cells it is 1.
fn heat_share(case: &Case, state: &State) -> f64 {
    let of_a_fall = (strongest_force(case) * box_length(case)).max(0.5 * gained_speed(case).powi(2));
    let share = |cell: &Cell<f64>| {
        let heat = heat_of(&case.method, cell);
        let wound = Cell { b: wound(case, cell.b), ..*cell };
        heat / (heat + ordered_energy(cell).max(ordered_energy(&wound)) + cell.rho * of_a_fall)
    };
    state.cells.iter().map(share).filter(|share| case.method.counts_energy() && *share >= 1e-12).fold(1.0, f64::min)
}

fn is_out_of_range(found: &Extremes, frame: &Frame) -> bool {
    let field = found.b.size().length() / (frame.density.sqrt() * frame.speed);
    let sizes = [found.gas.0[0].x / frame.density, found.gas.0[1].x / frame.density, field];
    sizes.into_iter().any(|size| size > 0.0 && !(WIDEST.recip()..WIDEST).contains(&size))
}

/// Whether a GPU would get the problem's formulas wrong in more places than lie just on a jump.
fn garbles_formula(case: &Case, frame: &Frame) -> bool {
    let formula = frame.drive_in(&case.method, &case.drive);
    let both = |(index, x): (usize, DVec3)| {
        let (x, t) = (frame.place_in(x), index as f64 / SAMPLES as f64);
        [formula.at(x, t), formula.in_single_precision_at(x, t)]
    };
    let values: Vec<_> =
        case.scattered_places(SAMPLES).enumerate().map(both).filter(|[own, _]| own.is_finite()).collect();
    let largest = values.iter().map(|[own, _]| own.length()).fold(0.0, f64::max);
    values.iter().filter(|[own, single]| !own.abs_diff_eq(*single, 1e-4 * largest)).count() > SAMPLES / 32
}

/// Whether a collapse will take h below what single precision can place in a box of this `length`. Sinks end it at
/// their density. Without them a barotropic gas goes on to its second core.
fn collapses_too_deeply(method: &Method, particles: &[Particle<f64>], length: f64) -> bool {
    if !method.has_sinks() {
        return method.gravity && method.eos == Eos::Barotropic;
    }
    let lightest = particles.iter().map(|particle| particle.m).filter(|m| *m > 0.0).fold(f64::MAX, f64::min);
    length > DEEPEST * ETA * libm::cbrt(lightest / method.constants.sink_density)
}

/// How far still gas would stray, in roundings of its place over its h.
fn straying(method: &Method, found: &Extremes) -> f64 {
    match () {
        () if method.frozen || found.still_share < 0.1 => 0.0,
        () if !method.has_matrix() && method.dimensions > 1 && found.b.size() != DVec3::ZERO => {
            STRAYING_OF_THE_THESIS_FIELD
        }
        () => STRAYING,
    }
}

pub fn fit(case: &Case, state: &State) -> Fit {
    let (method, domain) = (&case.method, &case.domain);
    let of_cells =
        state.cells.iter().enumerate().filter_map(|(index, cell)| Some(domain.mesh?.particle(method, cell, index)));
    let found = Extremes::of(case, state.particles.iter().copied().chain(of_cells));
    let (mut frame, length, h) = (units(case, &found), box_length(case), found.gas.0[0].z);
    // The spring and the stirring count from the case's own origin.
    if method.constants.spring == 0.0 && !method.has_stirring() {
        frame.origin =
            DVec3::select(case.bounds[0].abs().cmpgt(DVec3::splat(4.0 * length)), case.bounds[0], DVec3::ZERO);
    }
    // Walls stand still, and so does any pattern of force.
    if case.drive.is_uniform() && !method.has_stirring() {
        frame.bulk = DVec3::select(domain.between_walls.cmpgt(DVec3::ZERO), DVec3::ZERO, found.mean_velocity);
    }

    let heat_share = heat_share(case, state);
    let (faintest, mut strain) = faintest(case, &found, heat_share);
    let steps = length / h / method.constants.courant;
    if faintest >= SINGLE * ROUNDINGS.max(ROUNDINGS_A_STEP * steps) {
        strain = Strain::None;
    }
    // Each step rounds a speed that is gained, and the errors add up as in a random walk.
    let gained = gained_speed(case);
    let steps_to_gain = (gained + found.fastest_wave) * case.t_end() / length * steps;
    if 3.0 * SINGLE * gained * steps_to_gain.sqrt() > 0.01 * faintest * typical_speed(case, &found) {
        strain = Strain::Gain;
    }
    if !method.is_grid() && !method.fixed_particles {
        // Gas may fly on along a free axis for as long as a few waves take to cross it.
        let flight = DVec3::select(domain.period.cmpgt(DVec3::ZERO), DVec3::ZERO, frame.bulk).length();
        let crossings =
            4.0 * flight / found.fastest_wave.max(found.v.width().length()).max(1e-3 * flight).max(f64::MIN_POSITIVE);
        let is_free = |axis: usize| domain.period[axis] == 0.0 && domain.between_walls[axis] == 0.0;
        let pushed = 0.5 * gained * case.t_end() * f64::from((0..method.dimensions).any(is_free));
        let corners = [found.x.0, case.bounds].into_iter().flatten();
        let farthest =
            corners.map(|x| (x - frame.origin).abs().max_element()).fold(0.0, f64::max) + crossings * length + pushed;
        // Images lie up to twice as far out, and single precision has 24 bits.
        let grain = libm::exp2(libm::log2(2.5 * farthest).ceil() - 24.0);
        let has_short_steps = !case.drive.is_steady() || method.has_diffusion();
        let shortness = (USUAL_COURANT / method.constants.courant).max(if has_short_steps { SHORTNESS } else { 1.0 });
        let roundings = (ROUNDINGS_OF_PLACES * shortness).max(straying(method, &found) / MOST_STRAYING);
        // An isothermal shock squeezes by the square of its Mach number.
        let mach = if method.has_heat() { 1.0 } else { (0.5 * found.v.width().length() / found.fastest_wave).max(1.0) };
        let squeezed_h = h * libm::pow(mach, -2.0 / method.dimensions as f64);
        // Before viscosity has stopped the first particles to arrive, they squeeze by as much as this power of it.
        let least_h = h * libm::pow(mach, -3.5 / method.dimensions as f64);
        // The search for neighbours knows only whole grains.
        if grain > COARSEST_GRAIN * h || 4.0 * grain > least_h {
            strain = Strain::Places;
        } else if collapses_too_deeply(method, &state.particles, length) {
            strain = Strain::Collapse;
        } else if grain > COARSEST_GRAIN * squeezed_h || faintest < roundings * SINGLE * farthest / h {
            frame.grain = grain;
        }
    }
    let strain = match () {
        () if heat_share < LEAST_HEAT => Strain::Heat,
        () if is_out_of_range(&found, &frame) => Strain::Range,
        () if garbles_formula(case, &frame) => Strain::Formula,
        () => strain,
    };
    Fit { frame, strain }
}
