//! A grid's step (van Leer 1984; Toro 2009, chapter 14). Limited slopes take each cell half a step on, and give the
//! states at its faces. Divergence is cleaned by the ψ-waves of Dedner et al. (2002), whose energy is counted as by
//! Derigs et al. (2018).

use super::cell::{COLDEST, Cell, Gas, either, heat_of, ordered_energy, plus, shifted, sound_index, turned_gas};
use super::pair::mean;
use super::riemann::{hlld, rusanov, upwind_flux};
use super::support::layering;
use super::{Drive, MethodOf, Real, Record, Vec3};

/// A step is taken again at most this often, with safe fluxes round the cells that it has troubled.
pub const MENDING_ROUNDS: u32 = 2;
/// A cell that keeps less than this share of its mass in one step is troubled.
pub const DRAINED: f64 = 0.1;

/// The monotonised central slope (van Leer 1977).
#[inline(always)]
pub fn monotonised<R: Real>(before: R, here: R, after: R) -> R {
    let (behind, ahead, central) = (here - before, after - here, (after - before) * 0.5);
    (behind.min(ahead) * 2.0).min(central).at_least(0.0) + (behind.max(ahead) * 2.0).max(central).at_most(0.0)
}

#[inline(always)]
fn monotonised_vector<R: Real>(before: Vec3<R>, here: Vec3<R>, after: Vec3<R>) -> Vec3<R> {
    Vec3::new(
        monotonised(before.x, here.x, after.x),
        monotonised(before.y, here.y, after.y),
        monotonised(before.z, here.z, after.z),
    )
}

/// The change across the middle one of three cells in a line.
#[inline(always)]
pub fn cell_slope<R: Real>(before: &Gas<R>, here: &Gas<R>, after: &Gas<R>) -> Gas<R> {
    Gas {
        v: monotonised_vector(before.v, here.v, after.v),
        rho: monotonised(before.rho, here.rho, after.rho),
        b: monotonised_vector(before.b, here.b, after.b),
        p: monotonised(before.p, here.p, after.p),
        chi: monotonised(before.chi, here.chi, after.chi),
        dye: monotonised(before.dye, here.dye, after.dye),
    }
}

/// The middle cell's slope, and what its bend adds at both faces. Only gas that leans on a wall is given a bend.
#[inline(always)]
fn profile<R: Real>(method: &MethodOf<R>, [before, here, after]: [&Gas<R>; 3]) -> [Gas<R>; 2] {
    let slope = cell_slope(before, here, after);
    if !method.leans_on_walls() {
        return [slope, Gas::zeroed()];
    }
    let (of_rho, of_p) =
        (layering(before.rho, here.rho, after.rho, slope.rho), layering(before.p, here.p, after.p, slope.p));
    [
        Gas { rho: slope.rho - slope.rho * of_rho * (1.0 / 6.0), p: slope.p - slope.p * of_p * (1.0 / 6.0), ..slope },
        Gas { rho: here.rho * of_rho * (1.0 / 12.0), p: here.p * of_p * (1.0 / 12.0), ..Gas::zeroed() },
    ]
}

/// How fast a slope along x makes the gas fall, for a cell of unit width.
#[inline(always)]
fn fall_along_x<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, slope: &Gas<R>, ch: R) -> Gas<R> {
    let (Gas { v, b, .. }, mut fall) = (*gas, Gas::zeroed());
    if !method.frozen {
        fall.b = slope.b * v.x + b * slope.v.x - slope.v * b.x - v * slope.b.x;
    }
    if !method.frozen && !method.fixed_particles {
        fall.rho = slope.rho * v.x + gas.rho * slope.v.x;
        fall.p = slope.p * v.x + gas.p * slope.v.x * sound_index(method);
        fall.dye = slope.dye * v.x;
    }
    if !method.frozen && method.drive != Drive::Flow {
        let mut force = slope.b * b.x;
        force.x -= slope.p + b.dot(slope.b);
        fall.v = slope.v * v.x - force * gas.rho.recip();
    }
    (fall.b.x, fall.chi) = (slope.chi * ch, slope.b.x * ch);
    fall
}

/// Adds one axis's share of half a step to `half`. `ratio` is Δt over the cell's width.
#[inline(always)]
pub fn predicted_along<R: Real>(
    method: &MethodOf<R>,
    half: &Gas<R>,
    line: [&Gas<R>; 3],
    axis: usize,
    ch: R,
    ratio: R,
) -> Gas<R> {
    let slope = turned_gas(&profile(method, line)[0], axis);
    let fall = fall_along_x(method, &turned_gas(line[1], axis), &slope, ch);
    shifted(half, &turned_gas(&fall, 3 - axis), ratio * -0.5)
}

/// The middle cell's gas at its face on one `side`, ±½. Where that would not be positive, it is the cell's own.
#[inline(always)]
pub fn at_face<R: Real>(method: &MethodOf<R>, half: &Gas<R>, line: [&Gas<R>; 3], side: f64) -> Gas<R> {
    let [slope, bend] = profile(method, line);
    let face = shifted(&Gas { rho: half.rho + bend.rho, p: half.p + bend.p, ..*half }, &slope, R::of(side));
    either((line[1].rho * DRAINED.squared()).below(face.rho) & R::zero().below(face.p), &face, line[1])
}

/// The flux along x. ψ-waves fix B_x and χ at the face, and the other waves take that B_x on both sides.
#[inline(always)]
pub fn face_flux<R: Real>(method: &MethodOf<R>, left: &Gas<R>, right: &Gas<R>, ch: R, is_safe: bool) -> Cell<R> {
    let bx = mean(left.b.x, right.b.x) - (right.chi - left.chi) * 0.5;
    let chi = mean(left.chi, right.chi) - (right.b.x - left.b.x) * 0.5;
    let left = Gas { b: Vec3 { x: bx, ..left.b }, chi: R::zero(), ..*left };
    let right = Gas { b: Vec3 { x: bx, ..right.b }, chi: R::zero(), ..*right };
    let mut flux = match (method.frozen, method.drive, is_safe) {
        (true, ..) => Cell::zeroed(),
        (_, Drive::Flow, _) => upwind_flux(method, &left, &right),
        (.., true) => rusanov(method, &left, &right),
        _ => hlld(method, &left, &right),
    };
    (flux.b.x, flux.chi) = (ch * chi, ch * bx);
    flux.energy += ch * chi * bx * f64::from(method.counts_energy());
    flux
}

/// Adds what one axis's two faces let through.
#[inline(always)]
pub fn fed<R: Real>(change: &Cell<R>, low: &Cell<R>, high: &Cell<R>, ratio: R) -> Cell<R> {
    plus(change, &plus(low, high, R::of(-1.0)), ratio)
}

/// The cell after a step in which ψ decays by `decay` e-folds. What ψ loses stays as heat.
#[inline(always)]
pub fn stepped<R: Real>(method: &MethodOf<R>, cell: &Cell<R>, change: &Cell<R>, decay: R) -> Cell<R> {
    let cell = plus(cell, change, R::of(1.0));
    let energy = if method.has_heat() { cell.energy } else { R::zero() };
    Cell { energy, chi: cell.chi * (decay + decay.squared() * 0.5 + 1.0).recip(), ..cell }
}

/// Whether a step has nearly emptied a cell, or left it less than no heat. True for NaN as well.
#[inline(always)]
pub fn is_troubled<R: Real>(method: &MethodOf<R>, before: &Cell<R>, after: &Cell<R>) -> R::Mask {
    !(before.rho * DRAINED).below(after.rho)
        | (heat_of(method, after) + ordered_energy(after) * COLDEST).below(R::zero())
}
