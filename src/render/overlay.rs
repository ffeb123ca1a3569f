//! What is drawn over a picture: field lines, velocity arrows, particles, sinks and a reference outline.
//! Points are fractions of the picture's side, from its top left corner.

use glam::{DVec2, DVec3, Vec2};
use serde::Serialize;

use super::camera::Camera;
use super::raster::Raster;
use crate::case::view::View;
use crate::physics::{Particle, Vec3};
use crate::snapshot::Snapshot;

/// Field lines start from a fixed scatter of points, so that they move smoothly between frames.
const SEEDS: u32 = 110;
const LINE_GRID: usize = 96;
const LINE_STEPS: usize = 22;
const ARROW_GRID: usize = 22;
const MAX_DOTS: usize = 40_000;

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Overlay {
    /// Each line's x, y, x, y…
    pub lines: Vec<Vec<f32>>,
    /// Each arrow as a line that takes in its head.
    pub arrows: Vec<Vec<f32>>,
    pub dots: Vec<f32>,
    pub outline: Vec<f32>,
    /// Each sink's x, y and radius.
    pub sinks: Vec<[f32; 3]>,
}

/// A vector's part in the picture's plane, on a square grid. Its y points down.
struct Grid {
    size: usize,
    vectors: Vec<Option<Vec2>>,
}

impl Grid {
    fn of(snapshot: &Snapshot, camera: &Camera, size: usize, pick: fn(&Particle<f64>) -> Vec3<f64>) -> Self {
        let coarse = camera.coarser(camera.width as f64 / size as f64);
        // Over a column integral, the gas that makes the picture sets the direction.
        let weight = |particle: &Particle<f64>| if camera.is_integral { particle.rho } else { 1.0 };
        let raster = |value: &dyn Fn(&Particle<f64>) -> f64| {
            let values: Vec<f64> = snapshot.each().map(|particle| weight(&particle) * value(&particle)).collect();
            Raster::of(snapshot, &values, &coarse)
        };
        let total = camera.is_integral.then(|| raster(&|_| 1.0));
        let [right, down] =
            [camera.axes.x_axis, -camera.axes.y_axis].map(|axis| raster(&|particle| axis.dot(pick(particle).into())));
        let vector = |pixel: usize| {
            let total = total.as_ref().map_or(Some(1.0), |total| total.value(pixel)).filter(|total| *total > 0.0)?;
            Some((DVec2::new(right.value(pixel)?, down.value(pixel)?) / total).as_vec2())
        };
        Self { size, vectors: (0..size * size).map(vector).collect() }
    }

    fn at(&self, point: Vec2) -> Option<Vec2> {
        if point.min_element() < 0.0 || point.max_element() > 1.0 {
            return None;
        }
        let place = (point * self.size as f32 - 0.5).clamp(Vec2::ZERO, Vec2::splat(self.size as f32 - 1.001));
        let (corner, part) = (place.y as usize * self.size + place.x as usize, place.fract());
        let row = |first: usize| Some(self.vectors[first]?.lerp(self.vectors[first + 1]?, part.x));
        Some(row(corner)?.lerp(row(corner + self.size)?, part.y))
    }

    /// Follows the field by the midpoint rule until it is weaker than `floor`.
    fn trace(&self, seed: Vec2, step: f32, floor: f32) -> impl Iterator<Item = Vec2> {
        let direction = move |point| self.at(point).filter(|vector| vector.length() > floor)?.try_normalize();
        let next = move |point: &Vec2| Some(point + direction(point + direction(*point)? * (step / 2.0))? * step);
        std::iter::successors(Some(seed), next).take(LINE_STEPS)
    }
}

fn flat(points: impl IntoIterator<Item = Vec2>) -> Vec<f32> {
    points.into_iter().flat_map(|point| point.to_array()).collect()
}

fn field_lines(snapshot: &Snapshot, camera: &Camera) -> Vec<Vec<f32>> {
    let grid = Grid::of(snapshot, camera, LINE_GRID, |particle| particle.b);
    let weakest = if camera.is_integral { 0.0 } else { 0.01 * snapshot.largest.field as f32 };
    let (step, floor) = (1.0 / LINE_GRID as f32, weakest);
    let line = |index: u32| {
        // The plastic number's powers scatter points evenly, with no rows for lines to pile up on.
        let seed = (Vec2::new(0.754_877_7, 0.569_840_3) * index as f32 + 0.5).fract();
        let mut backwards: Vec<_> = grid.trace(seed, -step, floor).skip(1).collect();
        backwards.reverse();
        flat(backwards.into_iter().chain(grid.trace(seed, step, floor)))
    };
    (0..SEEDS).map(line).filter(|line| line.len() > 4).collect()
}

fn arrows(snapshot: &Snapshot, camera: &Camera, typical_speed: f64) -> Vec<Vec<f32>> {
    let grid = Grid::of(snapshot, camera, ARROW_GRID, |particle| particle.v);
    let cell = 1.0 / ARROW_GRID as f32;
    let arrow = |(index, velocity): (usize, &Option<Vec2>)| {
        let middle = (Vec2::new((index % ARROW_GRID) as f32, (index / ARROW_GRID) as f32) + 0.5) * cell;
        let half = Some((*velocity)? / typical_speed as f32)
            .filter(|relative| relative.length() > 0.03)?
            .clamp_length_max(1.2)
            * (0.4 * cell);
        let (tip, barb) = (middle + half, |side: f32| half * -0.55 + half.perp() * (0.35 * side));
        Some(flat([middle - half, tip, tip + barb(1.0), tip, tip + barb(-1.0)]))
    };
    grid.vectors.iter().enumerate().filter_map(arrow).collect()
}

fn fraction(camera: &Camera, x: DVec3) -> Vec2 {
    (camera.pixel_of(x).truncate() / camera.width as f64).as_vec2()
}

fn dots(snapshot: &Snapshot, camera: &Camera) -> Vec<f32> {
    let shifts = camera.shifts();
    let images = snapshot
        .each()
        .flat_map(|particle| shifts.iter().map(move |shift| (DVec3::from(particle.x) + shift, particle.h)));
    let in_plane = images.filter(|(x, h)| camera.is_column || (camera.pixel_of(*x).z * camera.pixel).abs() < 0.5 * h);
    let seen: Vec<_> = in_plane
        .map(|(x, _)| fraction(camera, x))
        .filter(|point| point.min_element() >= 0.0 && point.max_element() <= 1.0)
        .collect();
    flat(seen.iter().copied().step_by(seen.len().div_ceil(MAX_DOTS).max(1)))
}

impl Overlay {
    pub fn of(snapshot: &Snapshot, camera: &Camera, view: &View, typical_speed: f64, outline: &[DVec3]) -> Self {
        let sink_radius = snapshot.method.constants.sink_radius / (camera.pixel * camera.width as f64);
        Self {
            lines: if view.lines { field_lines(snapshot, camera) } else { Vec::new() },
            arrows: if view.arrows { arrows(snapshot, camera, typical_speed) } else { Vec::new() },
            dots: if view.particles { dots(snapshot, camera) } else { Vec::new() },
            sinks: snapshot
                .sinks
                .iter()
                .map(|sink| fraction(camera, sink.x.into()).extend(sink_radius as f32).into())
                .collect(),
            outline: flat(outline.iter().map(|x| fraction(camera, *x))),
        }
    }
}
