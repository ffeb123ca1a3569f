//! A vector's part in the picture's plane, from which lines, textures and arrows are drawn.
//! Points are fractions of the picture's side, from its top left corner.

use glam::{DVec2, Vec2};

use super::camera::Camera;
use super::raster::Raster;
use crate::physics::{Particle, Vec3};
use crate::snapshot::Snapshot;

/// Cells across a plane that is followed.
const CELLS: usize = 80;
/// A vector is not followed where it is under the first of these shares of its largest, and is in full from the second.
const FAINT: [f32; 2] = [0.01, 0.04];

/// 0 up to the first edge and 1 from the second, with no corner between.
#[inline(always)]
pub fn fade_in([first, last]: [f32; 2], value: f32) -> f32 {
    let part = ((value - first) / (last - first)).clamp(0.0, 1.0);
    part * part * (3.0 - 2.0 * part)
}

/// Points that cover the picture evenly however many are taken, in no rows. The steps are the plastic number's powers.
pub fn scattered() -> impl Iterator<Item = Vec2> {
    let along = |index: u32, step: f64| (f64::from(index) * step + 0.5).fract() as f32;
    (0..).map(move |index| Vec2::new(along(index, 0.754_877_666_247), along(index, 0.569_840_290_998)))
}

/// The cell of a square grid whose middle is above and left of a point, and how far on the point is to the next.
#[inline(always)]
pub fn corner_of(size: usize, point: Vec2) -> (usize, Vec2) {
    let place = (point * size as f32 - 0.5).max(Vec2::ZERO).min(Vec2::splat(size as f32 - 1.001));
    let whole = place.as_ivec2();
    (whole.y as usize * size + whole.x as usize, place - whole.as_vec2())
}

/// What the cells of a square grid hold, at a point between their middles.
#[inline(always)]
pub fn between(size: usize, point: Vec2, value: impl Fn(usize) -> Vec2) -> Vec2 {
    let (corner, part) = corner_of(size, point);
    let above = value(corner) * (1.0 - part.x) + value(corner + 1) * part.x;
    let below = value(corner + size) * (1.0 - part.x) + value(corner + size + 1) * part.x;
    above * (1.0 - part.y) + below * part.y
}

pub struct Plane {
    pub size: usize,
    /// Row by row, with y downwards. They are zero where there is no fluid.
    pub vectors: Vec<Vec2>,
}

impl Plane {
    /// The vectors are in units of `typical`.
    pub fn of(
        snapshot: &Snapshot,
        camera: &Camera,
        size: usize,
        typical: f64,
        pick: fn(&Particle<f64>) -> Vec3<f64>,
    ) -> Self {
        let coarse = camera.coarser(camera.width as f64 / size as f64);
        // Over a column integral or a glow, the gas that makes the picture sets the direction.
        let is_by_mass = camera.is_integral || camera.is_glow;
        let weight = |particle: &Particle<f64>| if is_by_mass { particle.rho } else { 1.0 };
        let raster = |value: &dyn Fn(&Particle<f64>) -> f64| {
            let values: Vec<f64> = snapshot.each().map(|particle| weight(&particle) * value(&particle)).collect();
            Raster::of(snapshot, &values, &coarse)
        };
        let total = is_by_mass.then(|| raster(&|_| 1.0));
        let [right, down] = [camera.axes.x_axis, -camera.axes.y_axis]
            .map(|axis| raster(&|particle| axis.dot(pick(particle).into()) / typical.max(f64::MIN_POSITIVE)));
        let vector = |pixel: usize| {
            let total = total.as_ref().map_or(Some(1.0), |total| total.value(pixel)).filter(|total| *total > 0.0)?;
            Some((DVec2::new(right.value(pixel)?, down.value(pixel)?) / total).as_vec2())
        };
        Self { size, vectors: (0..size * size).map(|pixel| vector(pixel).unwrap_or_default()).collect() }
    }

    /// A collapse's field spans many decades, and all of it is drawn. `first` is the largest at the start.
    pub fn of_field(snapshot: &Snapshot, camera: &Camera, first: f64) -> Self {
        let typical = if camera.is_column { snapshot.largest.field.min(first) } else { snapshot.largest.field };
        Self::of(snapshot, camera, CELLS, typical, |particle| particle.b)
    }

    pub fn of_flow(snapshot: &Snapshot, camera: &Camera, typical_speed: f64) -> Self {
        Self::of(snapshot, camera, CELLS, typical_speed, |particle| particle.v)
    }

    /// The direction at a point, and from 0 to 1 how well it is defined. There is none outside the picture.
    #[inline(always)]
    pub fn direction(&self, point: Vec2) -> Option<(Vec2, f32)> {
        if point.min_element() < 0.0 || point.max_element() > 1.0 {
            return None;
        }
        let vector = between(
            self.size,
            point,
            #[inline(always)]
            |cell| self.vectors[cell],
        );
        // glam's own square root is libm's, which is slow.
        let length = vector.length_squared().sqrt();
        (length > FAINT[0]).then(|| (vector / length, fade_in(FAINT, length)))
    }

    /// The points after `seed` along the vector, by the midpoint rule, each with how well it is defined.
    pub fn follow(&self, seed: Vec2, step: f32) -> impl Iterator<Item = (Vec2, f32)> {
        let next = move |&(point, _): &(Vec2, f32)| {
            let (direction, firmness) = self.direction(point + self.direction(point)?.0 * (step / 2.0))?;
            Some((point + direction * step, firmness))
        };
        std::iter::successors(Some((seed, 1.0)), next).skip(1)
    }
}
