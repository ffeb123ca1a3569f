//! Kernel interpolation onto pixels, normalised so that a uniform field stays uniform.

use std::f64::consts::PI;

use glam::DVec3;

use super::camera::Camera;
use crate::cpu::lanes::{Lanes, Narrow};
use crate::physics::Real;
use crate::physics::kernel::cubic_shape;
use crate::snapshot::Snapshot;

/// This many pixels between particles resolve their kernels.
pub const PIXELS_PER_SPACING: f64 = 2.6;
/// No kernel is drawn narrower than this many pixels, so every particle counts on a coarse canvas.
pub const NARROWEST: f64 = 0.8;
/// A kernel wider than this many pixels is drawn on a canvas `COARSENING` times coarser.
const WIDEST: f64 = 16.0;
const COARSENING: usize = 4;

pub struct Raster {
    /// Row by row from the top: the value, and how much of the pixel the fluid covers.
    pub pixels: Vec<(f32, f32)>,
}

/// For each pixel, Σ V A W and Σ V W. The latter is 1 inside the fluid.
struct Canvas {
    width: usize,
    height: usize,
    blocks: Vec<[Narrow; 2]>,
    coarse: Option<Box<Canvas>>,
}

impl Canvas {
    fn new(width: usize, height: usize) -> Self {
        Self { width, height, blocks: vec![[Narrow::zero(); 2]; width.div_ceil(Narrow::LEN) * height], coarse: None }
    }

    fn place(&self, column: usize, row: usize) -> (usize, usize) {
        (row * self.width.div_ceil(Narrow::LEN) + column / Narrow::LEN, column % Narrow::LEN)
    }

    /// `at` and `h` are in pixels, and `peaks` are the two sums' terms where w = 1.
    fn splat(&mut self, at: DVec3, h: f64, peaks: [f64; 2]) {
        let radius = (4.0 * h * h - at.z * at.z).sqrt();
        let span = |middle: f64, limit: usize| {
            ((middle - radius + 0.5) as usize).min(limit)..((middle + radius + 0.5) as usize).min(limit)
        };
        let (columns, rows) = (span(at.x, self.width), span(at.y, self.height));
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        if h > WIDEST && self.width.min(self.height) > 2 * COARSENING {
            // A margin of one coarse pixel gives every fine one four to lie between.
            let [width, height] = [self.width, self.height].map(|pixels| pixels.div_ceil(COARSENING) + 2);
            let coarse = self.coarse.get_or_insert_with(|| Box::new(Self::new(width, height)));
            return coarse.splat(at / COARSENING as f64 + DVec3::new(1.0, 1.0, 0.0), h / COARSENING as f64, peaks);
        }
        let ([weighted, weight], inverse_h) = (peaks.map(Narrow::of), h.recip());
        let (first, last) = (columns.start / Narrow::LEN, (columns.end - 1) / Narrow::LEN);
        let (mut left, stride) = (Narrow::zero(), Narrow::of(Narrow::LEN as f64 * inverse_h));
        (0..Narrow::LEN)
            .for_each(|lane| left.set(lane, ((first * Narrow::LEN + lane) as f64 + 0.5 - at.x) * inverse_h));
        for row in rows {
            let (down, start) = (row as f64 + 0.5 - at.y, self.place(0, row).0);
            let (off_row, mut across) = (Narrow::of((down * down + at.z * at.z) * inverse_h * inverse_h), left);
            for block in &mut self.blocks[start + first..=start + last] {
                let w = cubic_shape((across.squared() + off_row).sqrt());
                *block = [block[0] + weighted * w, block[1] + weight * w];
                across += stride;
            }
        }
    }

    fn sums(&self) -> Vec<[f32; 2]> {
        let mut sums = Vec::with_capacity(self.width * self.height);
        for row in 0..self.height {
            sums.extend((0..self.width).map(|column| {
                let (block, lane) = self.place(column, row);
                [self.blocks[block][0].get(lane) as f32, self.blocks[block][1].get(lane) as f32]
            }));
        }
        let Some(coarse) = &self.coarse else { return sums };
        let below = coarse.sums();
        for (pixel, sum) in sums.iter_mut().enumerate() {
            let [x, y] =
                [pixel % self.width, pixel / self.width].map(|place| (place as f32 + 0.5) / COARSENING as f32 + 0.5);
            let (corner, right, down) = (y as usize * coarse.width + x as usize, x.fract(), y.fract());
            for (part, sum) in sum.iter_mut().enumerate() {
                let row = |first: usize| below[first][part] * (1.0 - right) + below[first + 1][part] * right;
                *sum += row(corner) * (1.0 - down) + row(corner + coarse.width) * down;
            }
        }
        sums
    }
}

/// A particle's weight at the peak of a unit kernel, when drawn with smoothing length `h`.
fn peak_weight(camera: &Camera, dimensions: usize, volume: f64, h: f64) -> f64 {
    let flat = volume * 10.0 / (7.0 * PI * h * h);
    match dimensions {
        3 if camera.is_column => flat / camera.depth,
        3 => volume / (PI * h * h * h),
        _ => flat,
    }
}

/// Narrowed kernels leave little weight between particles, which must not pass for an edge.
pub fn filling(camera: &Camera) -> f32 {
    if camera.narrowing < 1.0 { 3.0 } else { 1.0 }
}

/// How opaque a pixel is: the fluid's edge lies where the weights fall away.
fn coverage(weight: f32, camera: &Camera) -> f32 {
    let weight = weight * filling(camera);
    if camera.is_column { (weight * 50.0).min(1.0) } else { ((weight - 0.3) * 5.0).clamp(0.0, 1.0) }
}

impl Raster {
    /// `values` has one number for each particle.
    pub fn of(snapshot: &Snapshot, values: &[f64], camera: &Camera) -> Self {
        let pixel = |[weighted, weight]: [f32; 2]| match camera.is_integral {
            true => (weighted * camera.depth as f32, 1.0),
            false => (weighted / weight.max(f32::MIN_POSITIVE), coverage(weight, camera)),
        };
        Self::of_sums(snapshot, values.iter().map(|value| [*value, 1.0]), camera, pixel)
    }

    /// `terms` has each particle's value and a factor on its weight, and `pixel` makes a pixel from the two sums.
    pub fn of_sums(
        snapshot: &Snapshot,
        terms: impl Iterator<Item = [f64; 2]>,
        camera: &Camera,
        pixel: impl Fn([f32; 2]) -> (f32, f32),
    ) -> Self {
        let mut canvas = Canvas::new(camera.width, camera.height);
        let (origin, size) = (camera.pixel_of(camera.centre), camera.width.max(camera.height) as f64);
        let has_walls = camera.domain.has_walls();
        let shifts: Vec<_> =
            camera.shifts().into_iter().map(|shift| camera.pixel_of(camera.centre + shift) - origin).collect();
        for (particle, [value, share]) in snapshot.each().zip(terms).filter(|(_, [_, share])| *share > 0.0) {
            let h = (particle.h * camera.narrowing / camera.pixel).max(NARROWEST);
            let weight =
                peak_weight(camera, snapshot.method.dimensions, share * particle.m / particle.rho, h * camera.pixel);
            let mut draw = |x: DVec3| {
                let unshifted = camera.pixel_of(x);
                for shift in &shifts {
                    let at = unshifted + shift;
                    let at = if camera.is_column { at.with_z(0.0) } else { at };
                    if at.x > -2.0 * h
                        && at.y > -2.0 * h
                        && at.x < size + 2.0 * h
                        && at.y < size + 2.0 * h
                        && at.z.abs() < 2.0 * h
                    {
                        canvas.splat(at, h, [weight * value, weight]);
                    }
                }
            };
            match has_walls {
                true => camera.reflections(particle.x.into(), 2.0 * h * camera.pixel).for_each(draw),
                false => draw(particle.x.into()),
            }
        }
        let mut pixels: Vec<_> = canvas.sums().into_iter().map(pixel).collect();
        for (place, (_, coverage)) in pixels.iter_mut().enumerate().filter(|_| has_walls) {
            *coverage *= f32::from(camera.is_within_walls(place % camera.width, place / camera.width));
        }
        Self { pixels }
    }

    /// The interpolated value, where there is fluid.
    pub fn value(&self, pixel: usize) -> Option<f64> {
        let (value, coverage) = self.pixels[pixel];
        (coverage > 0.5).then_some(value.into())
    }
}
