//! A vector drawn as a flowing grain: line-integral convolution (Cabral & Leedom 1993).
//!
//! The noise is a fixed scatter of light and dark specks, so it is cheaper to smear each along its line than to gather
//! at each pixel. The kernel has a ripple, which moves the way that the vector points as the run goes on.

use glam::Vec2;

use super::camera::Camera;
use super::plane::{Plane, scattered};
use super::scales::Scales;
use crate::case::Case;
use crate::case::view::{Texture, View};
use crate::snapshot::Snapshot;

/// A speck is followed for this many steps each way, of this many pixels each.
const STEPS: usize = 6;
const PIXELS_PER_STEP: usize = 4;
/// How many streaks pass through a pixel, on average.
const OVERLAP: f32 = 1.2;
/// How often a ripple passes in a whole run.
const RIPPLES_PER_RUN: f64 = 9.0;
/// The opacity of the lightest grain, and of the darkest.
const OPACITY: [f32; 2] = [0.42, 0.55];

/// The kernel, from −1 at a streak's tail to 1 at its head.
fn kernel(along: f32, phase: f32) -> f32 {
    let ripple = (0.5 * along - phase).rem_euclid(1.0);
    (1.0 - along * along) * (0.3 + 3.6 * ripple * (1.0 - ripple))
}

/// For each pixel, row by row, how much lighter it is. Most lie between −1 and 1.
pub fn grain(plane: &Plane, size: usize, phase: f32) -> Vec<f32> {
    let mut shades = vec![0.0; size * size];
    let mut add = |point: Vec2, shade: f32| {
        let place = point * size as f32 - 0.5;
        if place.min_element() >= 0.0 && place.max_element() < (size - 1) as f32 {
            let (corner, part) = (place.y as usize * size + place.x as usize, place - place.floor());
            for (first, share) in [(corner, 1.0 - part.y), (corner + size, part.y)] {
                shades[first] += shade * share * (1.0 - part.x);
                shades[first + 1] += shade * share * part.x;
            }
        }
    };
    let half_length = (STEPS * PIXELS_PER_STEP) as f32;
    let specks = (OVERLAP * (size * size) as f32 / (2.0 * half_length)) as usize;
    for (index, speck) in scattered().take(specks).enumerate() {
        let lot = xxhash_rust::xxh64::xxh64(&(index as u32).to_le_bytes(), 0);
        let (sign, own_phase) = (if lot & 1 == 0 { 1.0f32 } else { -1.0 }, phase + (lot >> 48) as f32 / 65536.0);
        for way in [1.0, -1.0] {
            let (mut last, mut strength) = (speck, sign);
            let points = plane.follow(speck, way * PIXELS_PER_STEP as f32 / size as f32).take(STEPS);
            for (step, (point, firmness)) in points.enumerate() {
                strength = strength.clamp(-firmness, firmness);
                let shade = strength * kernel(way * (step as f32 + 0.5) / STEPS as f32, own_phase);
                for pixel in 0..PIXELS_PER_STEP {
                    add(last.lerp(point, (pixel as f32 + 0.5) / PIXELS_PER_STEP as f32), shade);
                }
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
