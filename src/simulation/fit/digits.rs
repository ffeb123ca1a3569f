//! Whether single precision can hold a run's answer, with its positions split if need be.

use glam::DVec3;

use super::extremes::{Extremes, SAMPLES, box_length, gained_speed, typical_speed, wound};
use super::{Fit, State};
use crate::case::Case;
use crate::engine::Frame;
use crate::physics::cell::{Cell, heat_of, ordered_energy};
use crate::physics::density::ETA;
use crate::physics::{Drive, Eos, Method, Particle, Vec3, choice};

const SINGLE: f64 = f32::EPSILON as f64;
/// A ripple of this many roundings is followed to about 1%.
const ROUNDINGS: f64 = 1200.0;
/// It also needs this many for each step of a wave across the box, or a step would add nothing to it.
const ROUNDINGS_A_STEP: f64 = 1.7;
/// Diffusion smooths away the noise that keeps a step's roundings from all going one way, so it raises that by this factor.
const ROUNDINGS_OF_DIFFUSION: f64 = 2.0;
/// A push or a spring adds roundings of its own, and may shorten the steps, so it raises both by this factor.
const ROUNDINGS_OF_FORCES: f64 = 3.0;
/// Evolving B/ρ multiplies B by a rounded ratio of densities twice in each step, which raises both by this factor.
const ROUNDINGS_OF_B_OVER_RHO: f64 = 10.0;
/// Free waves are good to 2% with this many for each step of the run. Large ones steepen and die first.
const ROUNDINGS_A_FREE_STEP: f64 = 3.2;
pub const STEEPENING: f64 = 0.02;
/// Positions are split where a ripple moves particles past their neighbours by fewer roundings of their places than this.
const ROUNDINGS_OF_PLACES: f64 = 300.0;
/// That is for steps of this Courant number. Shorter ones move a particle by less.
const USUAL_COURANT: f64 = 0.2;
/// Still gas's heat and field follow its velocity though its particles stay, and stray by so many roundings of its place over h.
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
/// The engines square densities and fields, which must be within this factor of their units.
const WIDEST: f64 = 1e13;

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

/// How much the density and pressure, the velocity and the field vary, each as a share of what it rides on, and the
/// largest share of anything that makes the gas move.
fn variations(case: &Case, found: &Extremes) -> ([DVec3; 3], f64) {
    let field = found.b.size().length().max(wound(case, Vec3::of(found.b.size())).length());
    let of_winding = field / found.gas.0[1].x.sqrt() * f64::from(case.method.constants.orbit != 0.0);
    let speed = typical_speed(case, found).max(of_winding);
    let (gas, of_v) = (found.gas.width() / found.gas.size(), found.v.width() / speed);
    let of_forces = found.strongest_force * box_length(case) / (speed * speed);
    let of_field = found.b.width().max_element() / (found.gas.0[1].x.sqrt() * speed);
    let motion = [gas.x, gas.y, of_v.max_element(), of_forces, of_field].into_iter().fold(0.0, f64::max);
    ([gas, of_v, found.b.width() / field], motion)
}

/// The size of the waves in a gas that has nothing else, and no force that could make them grow.
pub fn free_waves(case: &Case, found: &Extremes) -> Option<f64> {
    Some(variations(case, found).1).filter(|motion| !case.method.is_forced() && *motion > round_off(found))
}

/// What is left of a uniform state's variations in double precision.
fn round_off(found: &Extremes) -> f64 {
    1e3 * f64::EPSILON * (1.0 + found.x.size().max_element() / found.gas.0[0].z)
}

/// The faintest thing that the run is to follow, as a share of what it rides on. A cell's pressure rides on all its
/// energy, of which the heat is `heat_share`.
fn faintest(case: &Case, found: &Extremes, heat_share: f64) -> (f64, Strain) {
    let ([gas, of_v, of_b], motion) = variations(case, found);
    let mut ripples = vec![(motion, Strain::Motion), (motion * heat_share, Strain::Heat)];
    ripples.extend([(gas.x, Strain::Density), (gas.y * heat_share, Strain::Pressure)]);
    ripples.extend(of_v.to_array().map(|share| (share, Strain::Velocity)));
    ripples.extend(of_b.to_array().map(|share| (share, Strain::Field)));
    // A file's numbers have been rounded, so a very faint ripple in one of them need not be meant.
    if case.problem.regions.is_empty() {
        ripples
            .retain(|(share, strain)| [Strain::Motion, Strain::Heat].contains(strain) || *share >= SINGLE * ROUNDINGS);
    }
    ripples
        .into_iter()
        .filter(|(share, _)| *share > round_off(found))
        .fold((1.0, Strain::Motion), |least, own| if own.0 < least.0 { own } else { least })
}

/// The least share of a cell's energy that is heat, where it has any, once it has fallen across the box and any shear
/// has wound up its field. Without cells it is 1.
fn heat_share(case: &Case, state: &State, found: &Extremes, gained: f64) -> f64 {
    let of_a_fall = (found.strongest_force * box_length(case)).max(0.5 * gained * gained);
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

/// What rounding would do to the `faintest` ripple, which single precision loses as `strain` if it is too faint.
fn strain_on_ripples(case: &Case, found: &Extremes, (faintest, strain): (f64, Strain), gained: f64) -> Strain {
    let (method, length, h, speed) = (&case.method, box_length(case), found.gas.0[0].z, typical_speed(case, found));
    // Diffusion sets the step as a wave of this speed would.
    let diffusing = 3.0 * method.dimensions as f64 * method.constants.ohmic.max(method.constants.shear_viscosity) / h;
    let steps =
        length / h / method.constants.courant * (1.0 + diffusing / speed.max(1e-3 * diffusing).max(f64::MIN_POSITIVE));
    let steps_at = |speed: f64| speed * case.t_end() / length * steps;
    let of_forces =
        if method.drive != Drive::None || method.constants.spring != 0.0 { ROUNDINGS_OF_FORCES } else { 1.0 };
    let of_gains =
        if method.evolves_b_over_rho() && found.b.size() != DVec3::ZERO { ROUNDINGS_OF_B_OVER_RHO } else { 1.0 };
    // The longest wave between walls goes there and back.
    let wavelength = length.max(2.0 * case.domain.between_walls.max_element());
    let a_step =
        ROUNDINGS_A_STEP * wavelength / length * if method.has_diffusion() { ROUNDINGS_OF_DIFFUSION } else { 1.0 };
    let least_wave = STEEPENING.min(SINGLE * ROUNDINGS_A_FREE_STEP * steps_at(found.fastest_wave));
    // Each step rounds a speed that is gained, and the errors add up as in a random walk.
    let walk = 3.0 * SINGLE * gained * steps_at(gained + found.fastest_wave).sqrt();
    match () {
        () if walk > 0.01 * faintest * speed => Strain::Gain,
        () if faintest < SINGLE * ROUNDINGS.max(a_step * steps) * of_forces.max(of_gains) => strain,
        () if free_waves(case, found).is_some_and(|size| size < least_wave) => Strain::Motion,
        () => Strain::None,
    }
}

/// How far from the frame's origin a particle is likely to get.
fn farthest_place(case: &Case, found: &Extremes, frame: &Frame, gained: f64) -> f64 {
    let domain = &case.domain;
    // Gas may fly on along a free axis for as long as a few waves take to cross it.
    let flight = DVec3::select(domain.period.cmpgt(DVec3::ZERO), DVec3::ZERO, frame.bulk).length();
    let crossings =
        4.0 * flight / found.fastest_wave.max(found.v.width().length()).max(1e-3 * flight).max(f64::MIN_POSITIVE);
    let is_free = |axis: usize| domain.period[axis] == 0.0 && domain.between_walls[axis] == 0.0;
    let pushed = 0.5 * gained * case.t_end() * f64::from((0..case.method.dimensions).any(is_free));
    let corners = [found.x.0, case.bounds].into_iter().flatten();
    corners.map(|x| (x - frame.origin).abs().max_element()).fold(0.0, f64::max) + crossings * box_length(case) + pushed
}

/// The grain at which positions must be split, or 0 if they need not be, or what would be lost even so.
fn grain_of_places(case: &Case, state: &State, found: &Extremes, faintest: f64, farthest: f64) -> Result<f64, Strain> {
    let (method, h) = (&case.method, found.gas.0[0].z);
    // Images lie up to twice as far out, and single precision has 24 bits.
    let grain = libm::exp2(libm::log2(2.5 * farthest).ceil() - 24.0);
    let has_short_steps = !case.drive.is_steady() || method.has_diffusion();
    let shortness = (USUAL_COURANT / method.constants.courant).max(if has_short_steps { SHORTNESS } else { 1.0 });
    let roundings = (ROUNDINGS_OF_PLACES * shortness).max(straying(method, found) / MOST_STRAYING);
    // An isothermal shock squeezes by the square of its Mach number.
    let mach = if method.has_heat() { 1.0 } else { (0.5 * found.v.width().length() / found.fastest_wave).max(1.0) };
    let squeezed_h = h * libm::pow(mach, -2.0 / method.dimensions as f64);
    // Before viscosity has stopped the first particles to arrive, they squeeze by as much as this power of it.
    let least_h = h * libm::pow(mach, -3.5 / method.dimensions as f64);
    match () {
        // The search for neighbours knows only whole grains.
        () if grain > COARSEST_GRAIN * h || 4.0 * grain > least_h => Err(Strain::Places),
        () if collapses_too_deeply(method, &state.particles, box_length(case)) => Err(Strain::Collapse),
        () if grain > COARSEST_GRAIN * squeezed_h || faintest < roundings * SINGLE * farthest / h => Ok(grain),
        () => Ok(0.0),
    }
}

/// Gives the frame a grain if positions must be split, and says what would still be lost.
pub fn judge(case: &Case, state: &State, found: &Extremes, frame: Frame) -> Fit {
    let gained = gained_speed(case);
    let heat_share = heat_share(case, state, found, gained);
    let ripple = faintest(case, found, heat_share);
    let grain = match case.has_moving_particles() {
        true => grain_of_places(case, state, found, ripple.0, farthest_place(case, found, &frame, gained)),
        false => Ok(0.0),
    };
    let frame = Frame { grain: grain.unwrap_or(0.0), ..frame };
    let strain = match grain {
        _ if heat_share < LEAST_HEAT => Strain::Heat,
        _ if is_out_of_range(found, &frame) => Strain::Range,
        _ if garbles_formula(case, &frame) => Strain::Formula,
        Err(strain) => strain,
        Ok(_) => strain_on_ripples(case, found, ripple, gained),
    };
    Fit { frame, strain }
}
