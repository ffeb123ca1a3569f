//! What is drawn over a picture: field lines, velocity arrows, particles, sinks and a reference outline.
//! Points are fractions of the picture's side, from its top left corner.

use glam::{BVec3, DVec3, Vec2};
use serde::Serialize;

use super::camera::Camera;
use super::lines::field_lines;
use super::plane::Plane;
use super::scales::Scales;
use crate::case::Case;
use crate::case::view::View;
use crate::snapshot::Snapshot;

const ARROW_GRID: usize = 22;
const MAX_DOTS: usize = 40_000;

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Overlay {
    /// Each line's points, with its width at each from 0 to 1.
    pub lines: Vec<Vec<[f32; 3]>>,
    /// Each arrow as a line that takes in its head: x, y, x, y…
    pub arrows: Vec<Vec<f32>>,
    pub dots: Vec<f32>,
    pub outline: Vec<f32>,
    /// Each sink's x, y and radius.
    pub sinks: Vec<[f32; 3]>,
}

fn flat(points: impl IntoIterator<Item = Vec2>) -> Vec<f32> {
    points.into_iter().flat_map(|point| point.to_array()).collect()
}

fn arrows(snapshot: &Snapshot, camera: &Camera, typical_speed: f64) -> Vec<Vec<f32>> {
    let plane = Plane::of(snapshot, camera, ARROW_GRID, typical_speed, |particle| particle.v);
    let cell = 1.0 / ARROW_GRID as f32;
    let arrow = |(index, velocity): (usize, &Vec2)| {
        let middle = (Vec2::new((index % ARROW_GRID) as f32, (index / ARROW_GRID) as f32) + 0.5) * cell;
        let half = velocity.clamp_length_max(1.2) * (0.4 * cell);
        let (tip, barb) = (middle + half, |side: f32| half * -0.55 + half.perp() * (0.35 * side));
        flat([middle - half, tip, tip + barb(1.0), tip, tip + barb(-1.0)])
    };
    plane.vectors.iter().enumerate().filter(|(_, velocity)| velocity.length() > 0.03).map(arrow).collect()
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
        .filter(|(x, _)| camera.shows(*x))
        .map(|(x, _)| fraction(camera, x))
        .filter(|point| point.min_element() >= 0.0 && point.max_element() <= 1.0)
        .collect();
    flat(seen.iter().copied().step_by(seen.len().div_ceil(MAX_DOTS).max(1)))
}

/// The edges of a turned box, which give a glow its depth. A box that only frames the gas has none.
pub fn edges(case: &Case, view: &View, camera: &Camera) -> Vec<Vec<f32>> {
    let is_closed = (case.domain.period + case.domain.between_walls).min_element() > 0.0;
    if !(camera.is_glow && is_closed && (view.turn != 0.0 || view.tilt != 0.0)) {
        return Vec::new();
    }
    let corner = |bits: u8| {
        let is_high = BVec3::from([1, 2, 4].map(|bit| bits & bit != 0));
        fraction(camera, DVec3::select(is_high, case.bounds[1], case.bounds[0]))
    };
    let ends = (0..8).flat_map(|from| [1, 2, 4].map(|bit| [from, from | bit])).filter(|[from, to]| from != to);
    ends.map(|ends| flat(ends.map(corner))).collect()
}

impl Overlay {
    pub fn of(snapshot: &Snapshot, camera: &Camera, view: &View, scales: &Scales, outline: &[DVec3]) -> Self {
        let sink_radius = snapshot.method.constants.sink_radius / (camera.pixel * camera.width as f64);
        Self {
            lines: if view.lines { field_lines(&Plane::of_field(snapshot, camera, scales.field)) } else { Vec::new() },
            arrows: if view.arrows { arrows(snapshot, camera, scales.speed) } else { Vec::new() },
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
