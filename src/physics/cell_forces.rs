//! What acts on a cell apart from its faces, and what limits a grid's step.

use super::cell::{Cell, Gas, gas_of, heat_of, ordered_energy, sound_index};
use super::cell_diffusion::{diffusive_rate, parabolic_diffusivity};
use super::ideal_mhd::spring_force;
use super::leapfrog::in_space;
use super::shearing_box::{orbital_force, orbital_winding};
use super::time_step::{StepTotals, swing_rate};
use super::{Drive, Halt, MethodOf, Real, Record, Vec3, reduction};

/// Changes the velocity and the field, and leaves the heat as it was.
#[inline(always)]
pub fn kicked<R: Real>(method: &MethodOf<R>, cell: &Cell<R>, dv: Vec3<R>, db: Vec3<R>) -> Cell<R> {
    let (momentum, b) = (cell.momentum + dv * cell.rho, cell.b + db);
    let gain = (dv.dot(cell.momentum + momentum) + db.dot(cell.b + b)) * 0.5;
    Cell { momentum, b, energy: cell.energy + gain * f64::from(method.counts_energy()), ..*cell }
}

/// The problem's acceleration, if `drive` is one, and the spring's.
#[inline(always)]
pub fn outer_force<R: Real>(method: &MethodOf<R>, x: Vec3<R>, drive: Vec3<R>) -> Vec3<R> {
    let pushed = drive * R::of(f64::from(method.drive == Drive::Acceleration));
    if method.has_spring() { pushed + spring_force(method, x) } else { pushed }
}

/// A cell after `dt` of those forces and the shearing box's, by the midpoint rule. If `drive` is a flow, the cell takes it on.
#[inline(always)]
pub fn pushed<R: Real>(method: &MethodOf<R>, cell: &Cell<R>, x: Vec3<R>, drive: Vec3<R>, dt: R) -> Cell<R> {
    if method.drive == Drive::Flow {
        return Cell { momentum: drive * cell.rho, ..*cell };
    }
    let (v, force) = (cell.momentum * cell.rho.recip(), outer_force(method, x, drive));
    let middle = v + (force + orbital_force(method, v)) * (dt * 0.5);
    kicked(method, cell, (force + orbital_force(method, middle)) * dt, orbital_winding(method, cell.b) * dt)
}

reduction! {
    /// What the problem's acceleration has done in that time, in a unit of volume.
    Work { sums { work, } }
}

#[inline(always)]
pub fn work_of<R: Real>(method: &MethodOf<R>, before: &Cell<R>, after: &Cell<R>, drive: Vec3<R>, dt: R) -> Work<R> {
    Work {
        work: drive.dot(before.momentum + after.momentum) * dt * (0.5 * f64::from(method.drive == Drive::Acceleration)),
    }
}

/// ψ-waves do not move with the gas. A flow that outran them would feed them, as a fast boat feeds its wake.
#[inline(always)]
fn outrunning_speed<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, fast: R) -> R {
    if !method.cleaning.has_waves() || method.frozen || method.drive == Drive::Flow {
        return R::zero();
    }
    (in_space(method, gas.v).length() + fast * 0.5) * R::indicator(R::zero().below(gas.b.length_squared()))
}

/// As `time_step::step_totals`. The rate is the sum of those along the axes, and the speed is their mean.
/// `inverse` has one over each of a cell's widths.
#[inline(always)]
pub fn cell_step_totals<R: Real>(
    method: &MethodOf<R>,
    cell: &Cell<R>,
    x: Vec3<R>,
    drive: Vec3<R>,
    inverse: Vec3<R>,
    volume: R,
) -> StepTotals<R> {
    let (gas, constants, inverse_h) = (gas_of(method, cell), &method.constants, inverse.x + inverse.y + inverse.z);
    let tension = gas.b.length_squared() * f64::from(method.drive != Drive::Flow);
    let motion = Vec3::new(gas.v.x.abs(), gas.v.y.abs(), gas.v.z.abs()).dot(inverse) * f64::from(!method.frozen);
    let fast = ((gas.p * sound_index(method) + tension) * gas.rho.recip()).sqrt();
    let speed = (motion * inverse_h.recip() + fast).max(outrunning_speed(method, &gas, fast));
    let parabolic = parabolic_diffusivity(method, speed, inverse) * inverse.length_squared() * 2.0;
    let force = outer_force(method, x, drive).length() + constants.stir_acceleration;
    let pushing = (force * inverse_h).sqrt() * 2.0 + swing_rate(method) * 2.5;
    let rate = (speed * inverse_h + parabolic + diffusive_rate(method, inverse) + pushing) * constants.courant.recip();

    let energy = (ordered_energy(cell) + heat_of(method, cell) + cell.unresolved) * volume;
    let is_sound = (energy.abs() + cell.dye.abs()).is_in_range() & R::zero().below(cell.rho);
    let halt = Halt::OutOfRange.raised(!is_sound);
    StepTotals { energy, rate, speed, field: gas.b.length(), inverse_h, halt, ..StepTotals::zeroed() }
}
