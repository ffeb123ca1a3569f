//! Field lines, the texture, the glow, the schlieren view and a colour bar's ticks.

use std::f64::consts::TAU;

use glam::Vec2;
use proptest::prelude::*;

use super::*;
use crate::Snapshot;
use crate::case::view::ColourMap;
use crate::render::camera::Camera;
use crate::render::colour::Scale;
use crate::render::lines::{SPACING, field_lines};
use crate::render::plane::{Plane, scattered};
use crate::render::raster::Raster;
use crate::render::scales::Scales;
use crate::render::texture::grain;

fn plane_of(vector: impl Fn(Vec2) -> Vec2) -> Plane {
    let middle = |cell: usize| (Vec2::new((cell % 96) as f32, (cell / 96) as f32) + 0.5) / 96.0;
    Plane { size: 96, vectors: (0..96 * 96).map(|cell| vector(middle(cell))).collect() }
}

/// The points of each line at which it is at least this wide.
fn points(lines: &[Vec<[f32; 3]>], width: f32) -> Vec<(usize, Vec2)> {
    let numbered = lines.iter().enumerate().flat_map(|(number, line)| line.iter().map(move |knot| (number, knot)));
    numbered.filter(|(_, knot)| knot[2] >= width).map(|(number, knot)| (number, Vec2::new(knot[0], knot[1]))).collect()
}

/// In spacings.
fn gap<'a>(from: Vec2, to: impl IntoIterator<Item = &'a (usize, Vec2)>) -> f64 {
    1.0 / largest(to.into_iter().map(|(_, point)| f64::from(SPACING / point.distance(from))))
}

#[test]
fn lines_follow_the_field_and_are_evenly_spaced() {
    let fields: [fn(Vec2) -> Vec2; 4] = [
        |_| Vec2::new(0.8, 0.6),
        |at| (at - 0.5).perp().normalize(),
        |at| (at - 0.5).normalize(),
        |at| Vec2::new(at.y - 0.5, at.x - 0.5).normalize(),
    ];
    for (number, field) in fields.into_iter().enumerate() {
        let lines = field_lines(&plane_of(field));
        for ends in lines.iter().flat_map(|line| line.windows(2)) {
            let [from, to] = [ends[0], ends[1]].map(|[x, y, _]| Vec2::new(x, y));
            let is_along = (to - from).normalize().dot(field(from.midpoint(to))) > 0.99;
            assert!(is_along || from.distance(Vec2::splat(0.5)) < 0.03, "field {number} at {from}");
        }
        let (seen, full) = (points(&lines, 0.2), points(&lines, 0.9));
        let widest = largest(scattered().skip(5000).take(500).map(|point| gap(point, &seen)));
        let from_others = |(own, point): &(usize, Vec2)| gap(*point, full.iter().filter(|(other, _)| other != own));
        let narrowest = 1.0 / largest(full.iter().step_by(5).map(from_others).map(f64::recip));
        // A line starts at 0.9 spacings from the rest, if a seed is there, and no point is 0.3 from a seed.
        assert!(widest < 1.2 && narrowest > 0.4, "field {number}: gaps of {narrowest} to {widest}");
    }
    assert!(field_lines(&plane_of(|_| Vec2::ZERO)).is_empty());
}

#[test]
fn lines_do_not_flicker() {
    let mut run = start("orszag-tang n=32 scheme=sharp engine=cpu");
    let camera = Camera::new(&run.case, &run.case.view(), 96);
    // These are the pictures of a ten-second run, at 60 a second.
    let pictures: Vec<_> = (120..140)
        .map(|frame| {
            block_on(run.run_to(f64::from(frame) / 600.0)).unwrap();
            field_lines(&Plane::of_field(&block_on(run.snapshot()).unwrap(), &camera, 1.0))
        })
        .collect();
    let (mut sudden, mut all) = (0, 0);
    for pair in pictures.windows(2) {
        let (before, after) = (points(&pair[0], 0.1), points(&pair[1], 0.6));
        sudden += after.iter().step_by(5).filter(|(_, point)| gap(*point, &before) > 0.25).count();
        all += after.len() / 5;
    }
    assert!(all > 5000 && sudden * 100 < all, "{sudden} of {all} points came from nowhere");
}

#[test]
fn the_texture_is_combed_along_the_vector_and_runs_its_way() {
    const SIZE: usize = 200;
    let likeness = |first: &[f32], second: &[f32], shift: isize| -> f32 {
        (20 * SIZE..180 * SIZE).map(|pixel| first[pixel] * second[pixel.wrapping_add_signed(shift)]).sum()
    };
    let (right, down) = (4, 4 * SIZE as isize);
    for (vector, along, across) in [(Vec2::X, right, down), (-Vec2::Y, -down, right)] {
        let [now, later] = [0.0, 0.2].map(|phase| grain(&plane_of(|_| vector), SIZE, phase));
        let itself = likeness(&now, &now, 0);
        assert!(likeness(&now, &now, along) > 0.85 * itself && likeness(&now, &now, across).abs() < 0.15 * itself);
        assert!(likeness(&now, &later, along) > 1.03 * likeness(&now, &later, -along));
    }
    assert!(grain(&plane_of(|_| Vec2::ZERO), SIZE, 0.0).iter().all(|shade| *shade == 0.0));
}

fn seen(case: &Case, size: usize) -> (Raster, Scale) {
    let snapshot: Snapshot = block_on(block_on(Run::start(case)).unwrap().snapshot()).unwrap();
    let (view, scales) = (case.view(), Scales::of(&snapshot));
    let scale = scales.scale(case, &view).unwrap();
    (Raster::seen(&snapshot, view.quantity, &Camera::new(case, &view, size), &scale), scale)
}

#[test]
fn a_schlieren_picture_is_of_the_gradient() {
    let case = cube(2, "rho = 1\np = \"2 + sin(2*pi*(x + y))\"", "n=48 engine=cpu show=pressure view=schlieren");
    let (raster, scale) = seen(&case, 100);
    assert!(scale.low == 0.0 && scale.colours == ColourMap::Silver);
    for (column, row) in (1..99).map(|step| (step, step * 7 % 98 + 1)) {
        let phase = TAU * ((column as f64 + 0.5) / 100.0 + 1.0 - (row as f64 + 0.5) / 100.0);
        let wanted = TAU * 2f64.sqrt() * phase.cos().abs();
        assert!((raster.value(row * 100 + column).unwrap() - wanted).abs() < 0.2, "at {column}, {row}");
    }
}

#[test]
fn a_glow_has_the_colour_of_the_gas_that_lights_it() {
    let sheet = |thickness: f64| {
        let fields = format!("rho = 1\np = 1\ndye = \"if(z < {thickness}, 0.6, 0)\"");
        seen(&cube(3, &fields, "n=8 engine=cpu show=dye view=glow range=0:1"), 32).0.pixels[500]
    };
    let [none, thin, thick] = [0.0, 0.25, 0.5].map(sheet);
    // The dark gas in front of it neither tints it nor dims it, and twice the gas leaves the square of the darkness.
    assert!(none.1 == 0.0 && (thin.0 - 0.6).abs() < 1e-4 && (thick.0 - 0.6).abs() < 1e-4);
    assert!((0.2..0.8).contains(&thin.1) && ((1.0 - thin.1).powi(2) - (1.0 - thick.1)).abs() < 0.01);
}

fn ticks(low: f64, high: f64, is_log: bool) -> Vec<f64> {
    let scale = Scale { low, high, is_log, colours: ColourMap::Auto, factor: 1.0 };
    scale.ticks().into_iter().map(|[value, _]| value).collect()
}

#[test]
fn ticks_are_round() {
    assert_eq!(ticks(0.07, 0.42, false), [0.1, 0.2, 0.3, 0.4]);
    assert_eq!(ticks(-0.3, 0.3, false), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
    assert_eq!(ticks(995.0, 1012.0, false), [995.0, 1000.0, 1005.0, 1010.0]);
    assert_eq!(ticks(0.25, 5.0, true), [0.5, 1.0, 2.0, 5.0]);
    assert_eq!(ticks(1e-19, 1e-16, true), [1e-19, 1e-18, 1e-17, 1e-16]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_range_has_a_few_ticks(start in -30.0..30.0f64, width in -6.0..12.0f64, is_log: bool, is_signed: bool) {
        let low = 10f64.powf(start);
        let (low, high) = (if is_signed && !is_log { -low } else { low }, low * (1.0 + 10f64.powf(width)));
        let ticks = ticks(low, high, is_log);
        prop_assert!((2..=7).contains(&ticks.len()) && ticks.is_sorted_by(|a, b| a < b), "{low} to {high}: {ticks:?}");
    }
}
