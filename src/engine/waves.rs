//! The waves that periodic gravity sums, and the clouds whose pull they are enough for.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, IVec3};

use crate::physics::ewald::{WAVES, Wave};
use crate::physics::{Method, Record, Vec3};

/// The ka at which a cloud's transform first falls to zero. Shorter waves have less than 0.3% of their pull in it.
const FIRST_ZERO: f64 = 11.657;

/// The Fourier transform of a cloud of unit mass, ₀F₁(; 17/2; −(ka)²/4).
fn transform(ka: f64) -> f64 {
    (1..40).rev().map(f64::from).fold(1.0, |sum, order| 1.0 - sum * 0.25 * ka * ka / (order * (order + 7.5)))
}

/// k/2π of the box's longest waves, each ± pair once, from the mean to one beyond those that there is room for.
fn longest(period: DVec3) -> Vec<DVec3> {
    let mut extent = period.max_element().recip();
    loop {
        let IVec3 { x, y, z } = (period * extent).as_ivec3();
        let all = (0..=x).flat_map(|i| (-y..=y).flat_map(move |j| (-z..=z).map(move |k| [i, j, k])));
        let half = all.filter(|counts| *counts >= [0; 3]).map(|counts| IVec3::from(counts).as_dvec3() / period);
        let mut within: Vec<_> = half.filter(|turns| turns.length() < extent).collect();
        if within.len() > WAVES {
            within.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            within.truncate(WAVES + 1);
            return within;
        }
        extent *= 1.25;
    }
}

pub fn cloud_radius(period: DVec3) -> f64 {
    FIRST_ZERO / (TAU * longest(period)[WAVES].length())
}

/// With their sums still zero. There are none unless gravity is periodic.
pub fn waves_of(method: &Method, period: DVec3) -> Vec<Wave<f64>> {
    let (radius, volume) = (method.constants.cloud_radius, period.element_product());
    let wave = |turns: &DVec3| {
        let k = TAU * turns.length();
        // The mean takes back what uniform gas has from the masses less their clouds.
        let weight = if k > 0.0 { 8.0 * PI * transform(k * radius) / (k * k) } else { -TAU * radius * radius / 17.0 };
        Wave { turns: Vec3::of(*turns), weight: weight / volume, ..Wave::zeroed() }
    };
    if method.periodic_gravity { longest(period)[..WAVES].iter().map(wave).collect() } else { Vec::new() }
}
