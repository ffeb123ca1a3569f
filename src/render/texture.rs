//! A vector drawn as a flowing grain: line-integral convolution (Cabral & Leedom 1993).
//!
//! The noise is a fixed scatter of light and dark specks, so it is cheaper to smear each along its line than to gather
//! at each pixel. The kernel has a ripple, which moves the way that the vector points as the run goes on.

use glam::Vec2;

use super::camera::Camera;
use super::plane::{Plane, corner_of, scattered};
use super::scales::Scales;
use crate::case::Case;
use crate::case::view::{Texture, View};
use crate::snapshot::Snapshot;

/// A speck is followed for this many steps each way, of this many pixels each.
const STEPS: usize = 4;
const PIXELS_PER_STEP: usize = 5;
/// How many streaks pass through a pixel, on average.
const OVERLAP: f32 = 0.9;
/// How often a ripple passes in a whole run.
const RIPPLES_PER_RUN: f64 = 9.0;
/// The opacity of the lightest grain, and of the darkest.
const OPACITY: [f32; 2] = [0.42, 0.55];

/// The kernel, from −1 at a streak's tail to 1 at its head. The phase is from 0 to 2.
fn kernel(along: f32, phase: f32) -> f32 {
    let ripple = (0.5 * along - phase + 3.0).fract();
    (1.0 - along * along) * (0.3 + 3.6 * ripple * (1.0 - ripple))
}

/// Adds a shade to the pixels along one step.
fn smear(shades: &mut [f32], size: usize, [from, to]: [Vec2; 2], shade: f32) {
    if to.min_element() < 0.0 || to.max_element() > 1.0 {
        return;
    }
    let stride = (to - from) / PIXELS_PER_STEP as f32;
    for pixel in 0..PIXELS_PER_STEP {
        let (corner, part) = corner_of(size, from + stride * (pixel as f32 + 0.5));
        let (above, below) = (shade * (1.0 - part.y), shade * part.y);
        let pixels = &mut shades[corner..corner + size + 2];
        pixels[0] += above * (1.0 - part.x);
        pixels[1] += above * part.x;
        pixels[size] += below * (1.0 - part.x);
        pixels[size + 1] += below * part.x;
    }
}

/// For each pixel, row by row, how much lighter it is. Most lie between −1 and 1.
pub fn grain(plane: &Plane, size: usize, phase: f32) -> Vec<f32> {
    let mut shades = vec![0.0; size * size];
    let half_length = (STEPS * PIXELS_PER_STEP) as f32;
    let specks = (OVERLAP * (size * size) as f32 / (2.0 * half_length)) as usize;
    for (index, speck) in scattered().take(specks).enumerate() {
        let lot = xxhash_rust::xxh64::xxh64(&(index as u32).to_le_bytes(), 0);
        let (sign, own_phase) = (if lot & 1 == 0 { 1.0 } else { -1.0 }, phase + (lot >> 48) as f32 / 65536.0);
        for way in [1.0, -1.0] {
            let (mut last, mut strength) = (speck, 1.0f32);
            let points = plane.follow(speck, way * PIXELS_PER_STEP as f32 / size as f32).take(STEPS);
            for (step, (point, firmness)) in points.enumerate() {
                strength = strength.min(firmness);
                let shade = sign * strength * kernel(way * (step as f32 + 0.5) / STEPS as f32, own_phase);
                smear(&mut shades, size, [last, point], shade);
                last = point;
            }
        }
    }
    shades
}

/// The view's texture as RGBA bytes to lay over its picture, if it has one.
pub fn paint(
    case: &Case,
    view: &View,
    snapshot: &Snapshot,
    camera: &Camera,
    scales: &Scales,
    size: usize,
) -> Option<Vec<u8>> {
    let plane = match view.texture {
        Texture::None => return None,
        Texture::Field => Plane::of_field(snapshot, camera, scales.field),
        Texture::Flow => Plane::of_flow(snapshot, camera, scales.speed),
    };
    let phase = (RIPPLES_PER_RUN * snapshot.time / case.t_end().max(f64::MIN_POSITIVE)).min(1e9).fract();
    let pixel = |shade: f32| {
        let (grey, opacity) = if shade > 0.0 { (u8::MAX, OPACITY[0]) } else { (0, OPACITY[1]) };
        [grey, grey, grey, (shade.abs().min(1.0) * opacity * 255.0) as u8]
    };
    Some(grain(&plane, size, phase as f32).into_iter().map(pixel).collect::<Vec<_>>().into_flattened())
}
