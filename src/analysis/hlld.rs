//! The HLLD flux for one-dimensional ideal MHD (Miyoshi & Kusano 2005).

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, Vec3Swizzles};

use crate::case::lattice::Primitive;

/// Densities of mass, momentum, energy and field, or their fluxes.
#[derive(Clone, Copy)]
pub struct Conserved {
    rho: f64,
    momentum: DVec3,
    energy: f64,
    b: DVec3,
}

impl Add for Conserved {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            rho: self.rho + other.rho,
            momentum: self.momentum + other.momentum,
            energy: self.energy + other.energy,
            b: self.b + other.b,
        }
    }
}

impl Sub for Conserved {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Conserved {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            rho: self.rho * factor,
            momentum: self.momentum * factor,
            energy: self.energy * factor,
            b: self.b * factor,
        }
    }
}

impl Conserved {
    pub fn of(gamma: f64, state: &Primitive) -> Self {
        let energy = state.p / (gamma - 1.0) + 0.5 * (state.rho * state.v.length_squared() + state.b.length_squared());
        Self { rho: state.rho, momentum: state.v * state.rho, energy, b: state.b }
    }

    pub fn primitive(&self, gamma: f64) -> Primitive {
        let v = self.velocity();
        let p = (gamma - 1.0) * (self.energy - 0.5 * (self.momentum.dot(v) + self.b.length_squared()));
        Primitive { rho: self.rho, p, v, b: self.b }
    }

    fn velocity(&self) -> DVec3 {
        self.momentum * self.rho.recip()
    }
}

fn total_pressure(state: &Primitive) -> f64 {
    state.p + 0.5 * state.b.length_squared()
}

pub fn fast_speed(gamma: f64, state: &Primitive) -> f64 {
    let sum = gamma * state.p + state.b.length_squared();
    ((sum + (sum * sum - 4.0 * gamma * state.p * state.b.x * state.b.x).max(0.0).sqrt()) / (2.0 * state.rho)).sqrt()
}

pub fn flux(gamma: f64, state: &Primitive) -> Conserved {
    let (Primitive { v, b, .. }, densities, pressure) = (*state, Conserved::of(gamma, state), total_pressure(state));
    Conserved {
        rho: densities.momentum.x,
        momentum: densities.momentum * v.x - b * b.x + DVec3::X * pressure,
        energy: (densities.energy + pressure) * v.x - b.x * v.dot(b),
        b: b * v.x - v * b.x,
    }
}

/// The state between a fast wave of speed `wave` and the Alfvén wave behind it.
fn behind_fast_wave(gamma: f64, ahead: &Primitive, wave: f64, contact: f64, pressure: f64) -> Conserved {
    let (relative, bx) = (wave - ahead.v.x, ahead.b.x);
    let denominator = ahead.rho * relative * (wave - contact) - bx * bx;
    let (mut v, mut b) = (ahead.v, ahead.b);
    // Where the fast and Alfvén waves coincide, nothing across the tube jumps.
    if denominator.abs() > 1e-8 * pressure.abs() {
        v -= ahead.b * (bx * (contact - ahead.v.x) / denominator);
        b *= (ahead.rho * relative * relative - bx * bx) / denominator;
    }
    (v.x, b.x) = (contact, bx);
    let rho = ahead.rho * relative / (wave - contact);
    let work = pressure * contact - total_pressure(ahead) * ahead.v.x + bx * (ahead.v.dot(ahead.b) - v.dot(b));
    Conserved {
        rho,
        momentum: v * rho,
        energy: (relative * Conserved::of(gamma, ahead).energy + work) / (wave - contact),
        b,
    }
}

pub fn hlld(gamma: f64, left: &Primitive, right: &Primitive) -> Conserved {
    let fastest = fast_speed(gamma, left).max(fast_speed(gamma, right));
    let waves = [left.v.x.min(right.v.x) - fastest, left.v.x.max(right.v.x) + fastest];
    if waves[0] >= 0.0 || waves[1] <= 0.0 {
        return flux(gamma, if waves[0] >= 0.0 { left } else { right });
    }
    let swept = [left.rho * (waves[0] - left.v.x), right.rho * (waves[1] - right.v.x)];
    let contact = (swept[1] * right.v.x - swept[0] * left.v.x - total_pressure(right) + total_pressure(left))
        / (swept[1] - swept[0]);
    let pressure = total_pressure(left) + swept[0] * (contact - left.v.x);
    let outer = [
        behind_fast_wave(gamma, left, waves[0], contact, pressure),
        behind_fast_wave(gamma, right, waves[1], contact, pressure),
    ];

    // Only the side of the contact that holds the interface matters.
    let (side, direction, ahead) = if contact >= 0.0 { (0, -1.0, left) } else { (1, 1.0, right) };
    let outer_flux = flux(gamma, ahead) + (outer[side] - Conserved::of(gamma, ahead)) * waves[side];
    let (bx, roots) = (left.b.x, outer.map(|state| state.rho.sqrt()));
    let alfven = contact + direction * bx.abs() / roots[side];
    if alfven * direction <= 0.0 {
        return outer_flux;
    }
    let (v, b, sign) = (outer.map(|state| state.velocity()), outer.map(|state| state.b), bx.signum());
    let across_v =
        (v[0].yz() * roots[0] + v[1].yz() * roots[1] + (b[1].yz() - b[0].yz()) * sign) / (roots[0] + roots[1]);
    let across_b =
        (b[1].yz() * roots[0] + b[0].yz() * roots[1] + (v[1].yz() - v[0].yz()) * (roots[0] * roots[1] * sign))
            / (roots[0] + roots[1]);
    let (inner_v, inner_b) = (DVec3::new(contact, across_v.x, across_v.y), DVec3::new(bx, across_b.x, across_b.y));
    let energy = outer[side].energy + direction * roots[side] * sign * (v[side].dot(b[side]) - inner_v.dot(inner_b));
    let inner = Conserved { rho: outer[side].rho, momentum: inner_v * outer[side].rho, energy, b: inner_b };
    outer_flux + (inner - outer[side]) * alfven
}
