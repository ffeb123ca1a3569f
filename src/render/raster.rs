//! Kernel interpolation onto pixels, normalised so that a uniform field stays uniform.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::camera::Camera;
use crate::physics::kernel::cubic_shape;
use crate::simulation::snapshot::Snapshot;

/// No kernel is drawn narrower than this many pixels, so every particle counts on a coarse canvas.
pub const NARROWEST: f64 = 0.8;
const TABLE_STEPS: usize = 1024;

/// w against q²/4, which spares a square root for each pixel.
static SHAPE: LazyLock<[f32; TABLE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| cubic_shape(2.0 * ((step as f64 + 0.5) / TABLE_STEPS as f64).sqrt()) as f32)
});

pub struct Raster {
    /// For each pixel, row by row from the top: Σ V A W and Σ V W. The latter is 1 inside the fluid.
    pub sums: Vec<[f32; 2]>,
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

impl Raster {
    /// `values` has one number for each particle.
    pub fn of(snapshot: &Snapshot, values: &[f64], camera: &Camera) -> Self {
        let (width, height, shape) = (camera.width, camera.height, &*SHAPE);
        let mut sums = vec![[0.0f32; 2]; width * height];
        let origin = camera.pixel_of(camera.centre);
        let shifts: Vec<_> =
            camera.shifts().into_iter().map(|shift| camera.pixel_of(camera.centre + shift) - origin).collect();
        for (particle, value) in snapshot.particles.iter().zip(values) {
            let h = (particle.h / camera.pixel).max(NARROWEST);
            let weight = peak_weight(camera, snapshot.method.dimensions, particle.m / particle.rho, h * camera.pixel);
            let (weighted, weight) = ((weight * value) as f32, weight as f32);
            let to_table = (TABLE_STEPS as f64 / (4.0 * h * h)) as f32;
            let unshifted = camera.pixel_of(particle.x.into());
            for at in shifts.iter().map(|shift| unshifted + shift) {
                let depth = if camera.is_column { 0.0 } else { at.z };
                let radius_squared = 4.0 * h * h - depth * depth;
                if radius_squared <= 0.0
                    || at.x.min(at.y) < -2.0 * h
                    || at.x > width as f64 + 2.0 * h
                    || at.y > height as f64 + 2.0 * h
                {
                    continue;
                }
                let radius = radius_squared.sqrt();
                let span = |middle: f64, limit: usize| {
                    ((middle - radius + 0.5) as usize).min(limit)..((middle + radius + 0.5) as usize).min(limit)
                };
                let columns = span(at.x, width);
                for row in span(at.y, height) {
                    let off_row = (row as f64 + 0.5 - at.y).powi(2) + depth * depth;
                    let (off_row, mut across) = (off_row as f32, (columns.start as f64 + 0.5 - at.x) as f32);
                    for pixel in &mut sums[row * width..][columns.clone()] {
                        let w = shape[(((across * across + off_row) * to_table) as usize).min(TABLE_STEPS)];
                        *pixel = [pixel[0] + weighted * w, pixel[1] + weight * w];
                        across += 1.0;
                    }
                }
            }
        }
        Self { sums }
    }

    /// The interpolated value, where there is any fluid.
    pub fn value(&self, pixel: usize) -> Option<f64> {
        let [weighted, weight] = self.sums[pixel];
        (weight > 0.0).then(|| f64::from(weighted / weight))
    }
}
