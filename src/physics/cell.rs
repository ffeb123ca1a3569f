//! What a grid stores for each cell, and the same gas in the variables that slopes are taken in.

use super::walls::{field_sign, mirrored, mirrored_field};
use super::{Coefficient, Method, MethodOf, Particle, Real, Record, Vec3, record};

/// No gas has less heat than this share of its other energies, which is about what single precision can tell.
pub const COLDEST: f64 = 1e-7;

record! {
    /// Densities of the conserved quantities, or their fluxes.
    Cell {
        momentum: Vec3,
        rho,
        b: Vec3,
        /// All of it, ψ's too. An imposed flow conserves none, and there this is ρ times the entropy P/ρ^γ.
        energy,
        /// χ = ψ/c_h.
        chi,
        dye,
        /// The part of `energy` that is in motion or field too fine for the cells, as `cold_flow` explains.
        unresolved,
    }
}

record! {
    /// The gas at a point, or how it changes from cell to cell.
    Gas { v: Vec3, rho, b: Vec3, p, chi, dye, }
}

#[inline(always)]
pub fn plus<R: Real>(cell: &Cell<R>, change: &Cell<R>, factor: R) -> Cell<R> {
    Cell {
        momentum: cell.momentum + change.momentum * factor,
        rho: cell.rho + change.rho * factor,
        b: cell.b + change.b * factor,
        energy: cell.energy + change.energy * factor,
        chi: cell.chi + change.chi * factor,
        dye: cell.dye + change.dye * factor,
        unresolved: cell.unresolved + change.unresolved * factor,
    }
}

#[inline(always)]
pub fn shifted<R: Real>(gas: &Gas<R>, change: &Gas<R>, factor: R) -> Gas<R> {
    Gas {
        v: gas.v + change.v * factor,
        rho: gas.rho + change.rho * factor,
        b: gas.b + change.b * factor,
        p: gas.p + change.p * factor,
        chi: gas.chi + change.chi * factor,
        dye: gas.dye + change.dye * factor,
    }
}

#[inline(always)]
pub fn either<R: Real>(mask: R::Mask, yes: &Gas<R>, no: &Gas<R>) -> Gas<R> {
    Gas {
        v: Vec3::select(mask, yes.v, no.v),
        rho: R::select(mask, yes.rho, no.rho),
        b: Vec3::select(mask, yes.b, no.b),
        p: R::select(mask, yes.p, no.p),
        chi: R::select(mask, yes.chi, no.chi),
        dye: R::select(mask, yes.dye, no.dye),
    }
}

/// A vector's parts from `axis` on, so that formulas for a face need only be written along x.
#[inline(always)]
pub fn turned<R: Real>(vector: Vec3<R>, axis: usize) -> Vec3<R> {
    match axis {
        1 => Vec3::new(vector.y, vector.z, vector.x),
        2 => Vec3::new(vector.z, vector.x, vector.y),
        _ => vector,
    }
}

#[inline(always)]
pub fn turned_gas<R: Real>(gas: &Gas<R>, axis: usize) -> Gas<R> {
    Gas { v: turned(gas.v, axis), b: turned(gas.b, axis), ..*gas }
}

#[inline(always)]
pub fn turned_back<R: Real>(flux: &Cell<R>, axis: usize) -> Cell<R> {
    Cell { momentum: turned(flux.momentum, 3 - axis), b: turned(flux.b, 3 - axis), ..*flux }
}

#[inline(always)]
pub fn mirrored_gas<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, mirror: Vec3<R>) -> Gas<R> {
    if !method.walls {
        return *gas;
    }
    let (b, chi) = (mirrored_field(method, gas.b, mirror), gas.chi * field_sign(method, mirror));
    Gas { v: mirrored(gas.v, mirror), b, chi, ..*gas }
}

/// d ln P/d ln ρ in a sound wave.
#[inline(always)]
pub fn sound_index<C: Coefficient>(method: &Method<C>) -> C {
    if method.has_heat() { method.constants.gamma } else { C::of(1.0) }
}

/// The energy of motion, field and ψ in a unit of volume.
#[inline(always)]
pub fn ordered_energy<R: Real>(cell: &Cell<R>) -> R {
    (cell.momentum.length_squared() * cell.rho.recip() + cell.b.length_squared() + cell.chi.squared()) * 0.5
}

/// The thermal energy in a unit of volume. Where errors in the other energies outweigh it, it is below zero.
#[inline(always)]
pub fn heat_of<R: Real>(method: &MethodOf<R>, cell: &Cell<R>) -> R {
    let excess = method.constants.gamma - 1.0;
    match (method.has_heat(), method.counts_energy()) {
        (false, _) => R::zero(),
        (true, true) => cell.energy - ordered_energy(cell) - cell.unresolved,
        (true, false) => cell.energy * cell.rho.pow(R::splat(excess)) * excess.recip(),
    }
}

/// The pressure has a floor, and the cell's energy is left as it is, so that the total is still conserved.
#[inline(always)]
pub fn gas_of<R: Real>(method: &MethodOf<R>, cell: &Cell<R>) -> Gas<R> {
    let p = if method.has_heat() {
        heat_of(method, cell).max(ordered_energy(cell) * COLDEST + R::TINY) * (method.constants.gamma - 1.0)
    } else {
        cell.rho * method.constants.sound_speed.squared()
    };
    let inverse_rho = cell.rho.recip();
    Gas { v: cell.momentum * inverse_rho, rho: cell.rho, b: cell.b, p, chi: cell.chi, dye: cell.dye * inverse_rho }
}

/// The energy in a unit of volume, but for ψ's, which the gas does not carry.
#[inline(always)]
pub fn carried_energy<R: Real>(method: &MethodOf<R>, gas: &Gas<R>) -> R {
    gas.p * (method.constants.gamma - 1.0).recip() + (gas.rho * gas.v.length_squared() + gas.b.length_squared()) * 0.5
}

#[inline(always)]
pub fn cell_of<R: Real>(method: &MethodOf<R>, gas: &Gas<R>) -> Cell<R> {
    let energy = match (method.has_heat(), method.counts_energy()) {
        (false, _) => R::zero(),
        (true, true) => carried_energy(method, gas) + gas.chi.squared() * 0.5,
        (true, false) => gas.p * gas.rho.pow(R::splat(-(method.constants.gamma - 1.0))),
    };
    Cell {
        momentum: gas.v * gas.rho,
        rho: gas.rho,
        b: gas.b,
        energy,
        chi: gas.chi,
        dye: gas.dye * gas.rho,
        unresolved: R::zero(),
    }
}

/// A cell as the rest of the program sees it: a particle at its centre, with its mass.
#[inline(always)]
pub fn as_particle<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, x: Vec3<R>, volume: R, h: R) -> Particle<R> {
    let Gas { v, rho, b, p, chi, dye } = *gas;
    let u = if method.has_heat() { p / (rho * (method.constants.gamma - 1.0)) } else { R::zero() };
    Particle {
        x,
        h,
        v,
        u,
        b,
        rho,
        m: rho * volume,
        omega: R::of(1.0),
        chi,
        free: R::of(1.0),
        dye,
        ..Particle::zeroed()
    }
}
