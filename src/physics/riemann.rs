//! Fluxes along x through a face with a state on each side. Both states have the same B_x, and no χ.

use super::cell::{Cell, Gas, carried_energy, cell_of, either, plus, sound_index};
use super::{MethodOf, Real, Record, Vec3};

/// A fast wave that is nearer than this to its Alfvén wave, in the square of its speed, counts as one with it.
pub const COINCIDENT: f64 = 0.02;

#[inline(always)]
fn total_pressure<R: Real>(gas: &Gas<R>) -> R {
    gas.p + gas.b.length_squared() * 0.5
}

#[inline(always)]
fn fast_along_x<R: Real>(method: &MethodOf<R>, gas: &Gas<R>) -> R {
    let stiffness = gas.p * sound_index(method);
    let sum = stiffness + gas.b.length_squared();
    let root = (sum.squared() - stiffness * gas.b.x.squared() * 4.0).at_least(0.0).sqrt();
    ((sum + root) / (gas.rho * 2.0)).sqrt()
}

/// The flux of ideal MHD, given the total `pressure` and the `energy` in a unit of volume.
#[inline(always)]
fn ideal_flux<R: Real>(gas: &Gas<R>, pressure: R, energy: R) -> Cell<R> {
    let (Gas { v, b, .. }, mass) = (*gas, gas.rho * gas.v.x);
    let mut momentum = v * mass - b * b.x;
    momentum.x += pressure;
    Cell {
        momentum,
        rho: mass,
        b: b * v.x - v * b.x,
        energy: (energy + pressure) * v.x - b.x * v.dot(b),
        chi: R::zero(),
        dye: mass * gas.dye,
        unresolved: R::zero(),
    }
}

/// The gas behind a fast wave, which moves at `relative` into the gas ahead and at `gap` away from the contact.
#[inline(always)]
fn behind_fast_wave<R: Real>(ahead: &Gas<R>, relative: R, gap: R, contact: R) -> Gas<R> {
    let (bx, swept) = (ahead.b.x, ahead.rho * relative);
    let denominator = swept * gap - bx.squared();
    // Where the fast and Alfvén waves coincide, nothing along the face jumps.
    let are_apart = (bx.squared() * COINCIDENT + R::TINY).below(denominator);
    let jump = R::select(are_apart, (contact - ahead.v.x) / denominator, R::zero());
    let (v, b) = (ahead.v - ahead.b * (bx * jump), ahead.b * (swept * jump + 1.0));
    Gas { v: Vec3 { x: contact, ..v }, rho: swept / gap, b: Vec3 { x: bx, ..b }, ..*ahead }
}

/// The HLLD flux (Miyoshi & Kusano 2005): that of the state which its five waves leave at the face. An isothermal
/// gas takes the same waves, as in the relaxation solvers of Bouchut, Klingenberg & Waagan (2010).
#[inline(always)]
pub fn hlld<R: Real>(method: &MethodOf<R>, left: &Gas<R>, right: &Gas<R>) -> Cell<R> {
    let fastest = fast_along_x(method, left).max(fast_along_x(method, right));
    let relative = fastest + (left.v.x - right.v.x).at_least(0.0);
    let (pressure_left, pressure_right) = (total_pressure(left), total_pressure(right));
    let push = (pressure_left - pressure_right) / relative;
    let contact = (left.rho * left.v.x + right.rho * right.v.x + push) / (left.rho + right.rho);
    let narrowest = fastest * 1e-6;
    let gap_left = -(relative + (contact - left.v.x)).max(narrowest);
    let gap_right = (relative + (right.v.x - contact)).max(narrowest);
    let outer_left = behind_fast_wave(left, -relative, gap_left, contact);
    let outer_right = behind_fast_wave(right, relative, gap_right, contact);

    // Only the side of the contact that holds the face matters.
    let is_right = contact.below(R::zero());
    let direction = R::select(is_right, R::of(1.0), R::of(-1.0));
    let (ahead, outer) = (either(is_right, right, left), either(is_right, &outer_right, &outer_left));
    let (relative, bx) = (relative * direction, left.b.x);
    let (pressure_ahead, energy_ahead) = (total_pressure(&ahead), carried_energy(method, &ahead));
    let pressure = pressure_ahead + ahead.rho * relative * (contact - ahead.v.x);
    let work = pressure * contact - pressure_ahead * ahead.v.x + bx * (ahead.v.dot(ahead.b) - outer.v.dot(outer.b));
    let outer_energy = (relative * energy_ahead + work) / R::select(is_right, gap_right, gap_left);

    let (root_left, root_right) = (outer_left.rho.sqrt(), outer_right.rho.sqrt());
    let (root, share) = (R::select(is_right, root_right, root_left), (root_left + root_right).recip());
    let sign = R::select(bx.below(R::zero()), R::of(-1.0), R::of(1.0));
    let v = (outer_left.v * root_left + outer_right.v * root_right + (outer_right.b - outer_left.b) * sign) * share;
    let twist = (outer_right.v - outer_left.v) * (root_left * root_right * sign);
    let b = (outer_right.b * root_left + outer_left.b * root_right + twist) * share;
    let inner = Gas { v: Vec3 { x: contact, ..v }, b: Vec3 { x: bx, ..b }, ..outer };
    let inner_energy = outer_energy + direction * root * sign * (outer.v.dot(outer.b) - inner.v.dot(inner.b));

    let is_inner = (contact.abs() * root).below(bx.abs());
    let is_reached = R::zero().below((ahead.v.x + relative) * direction);
    ideal_flux(
        &either(is_reached, &either(is_inner, &inner, &outer), &ahead),
        R::select(is_reached, pressure, pressure_ahead),
        R::select(is_reached, R::select(is_inner, inner_energy, outer_energy), energy_ahead),
    )
}

/// Rusanov's (1961) flux, which smears everything and so keeps density and pressure positive.
#[inline(always)]
pub fn rusanov<R: Real>(method: &MethodOf<R>, left: &Gas<R>, right: &Gas<R>) -> Cell<R> {
    let speed = (left.v.x.abs() + fast_along_x(method, left)).max(right.v.x.abs() + fast_along_x(method, right));
    let of_left = ideal_flux(left, total_pressure(left), carried_energy(method, left));
    let of_right = ideal_flux(right, total_pressure(right), carried_energy(method, right));
    let jump = plus(&cell_of(method, right), &cell_of(method, left), R::of(-1.0));
    plus(&Cell::zeroed(), &plus(&plus(&of_left, &of_right, R::of(1.0)), &jump, -speed), R::of(0.5))
}

/// What an imposed flow carries through the face, from upwind. One that leaves the gas in place carries only the field.
#[inline(always)]
pub fn upwind_flux<R: Real>(method: &MethodOf<R>, left: &Gas<R>, right: &Gas<R>) -> Cell<R> {
    let v = (left.v + right.v) * R::of(0.5);
    let upwind = cell_of(method, &either(v.x.below(R::zero()), right, left));
    let carried = plus(&Cell::zeroed(), &upwind, v.x * f64::from(!method.fixed_particles));
    Cell { momentum: Vec3::zeroed(), b: upwind.b * v.x - v * upwind.b.x, ..carried }
}
