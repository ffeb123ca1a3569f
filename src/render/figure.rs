//! A PNG for the command line: the picture with its colour bar, or a profile, and a caption.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::camera::Camera;
use super::colour::{PALETTE_SIZE, Scale};
use super::labels::label_of_view;
use super::overlay::{Overlay, edges};
use super::raster::Raster;
use super::scales::{Scales, extremes_with_margin};
use super::texture;
use crate::Error;
use crate::analysis::Reference;
use crate::analysis::profile::Profile;
use crate::case::Case;
use crate::case::units::Measure;
use crate::case::view::Projection;
use crate::error::short;
use crate::snapshot::Snapshot;

const PICTURE: u32 = 720;
const BAR_WIDTH: u32 = 130;
const BAR_MARGIN: u32 = 14;
const CAPTION_HEIGHT: u32 = 40;
const FONT: &str = "sans-serif";
const BACKDROP: [u8; 3] = [10, 11, 18];

type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

pub fn png(case: &Case, snapshot: &Snapshot, scales: &Scales) -> Result<Vec<u8>, Error> {
    static FONT_LOADED: Once = Once::new();
    FONT_LOADED.call_once(|| {
        assert!(register_font(FONT, FontStyle::Normal, dejavu::sans::regular()).is_ok(), "the bundled font is valid")
    });
    let (view, reference) = (case.view().of(case, snapshot, scales), Reference::of(case)?);
    let (label, camera) = (label_of_view(case, &view), Camera::new(case, &view, PICTURE as usize));
    let scale = scales.scale(case, &view)?;
    let size = (PICTURE + BAR_WIDTH, PICTURE + CAPTION_HEIGHT);
    let mut pixels = vec![u8::MAX; (3 * size.0 * size.1) as usize];
    let mut draw = || -> Drawn {
        let (figure, caption) =
            BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area().split_vertically(PICTURE);
        let title = if case.problem.title.is_empty() { case.name() } else { &case.problem.title };
        let when = case.units.as_ref().map_or(format!("t = {:.4}", snapshot.time), |units| {
            let [time, length] = [Measure::Time, Measure::Length].map(|measure| units.shown(measure));
            let (now, across) = (snapshot.time * time.factor, camera.pixel * f64::from(PICTURE) * length.factor);
            let now = if (100.0..1e7).contains(&now) { format!("{now:.0}") } else { short(now) };
            format!(
                "t = {}, {} across",
                format!("{now} {}", time.name).trim(),
                format!("{} {}", short(across), length.name).trim()
            )
        });
        let text = format!("{title}: {when}, {} {}", snapshot.count(), case.method.solver.elements());
        caption.draw_text(&text, &(FONT, 18).into_text_style(&caption), (10, 11))?;
        if view.projection == Projection::Profile {
            let unit = case.written().shown().unit(Measure::Length).name;
            let along = if unit.is_empty() { "Position".into() } else { format!("Position ({unit})") };
            return profile(
                &figure,
                &Profile::of(case, snapshot, view.quantity, reference.as_ref())?,
                view.range,
                [&along, &label],
            );
        }
        let (left, right) = figure.split_horizontally(PICTURE);
        let colours = scale.paint(&Raster::seen(snapshot, view.quantity, &camera, &scale));
        let texture = texture::paint(case, &view, snapshot, &camera, scales, PICTURE as usize);
        picture(&left, [colours].into_iter().chain(texture))?;
        let outline = reference.as_ref().map(|reference| reference.outline(snapshot.time)).unwrap_or_default();
        overlay(&left, &Overlay::of(snapshot, &camera, &view, scales, &outline), &edges(case, &view, &camera))?;
        colour_bar(&right, &scale, &label)
    };
    let failed = |cause: &dyn std::fmt::Display| Error::Engine(format!("the picture could not be drawn: {cause}"));
    draw().map_err(|cause| failed(&cause))?;

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_text_chunk("Comment".into(), case.link()).map_err(|cause| failed(&cause))?;
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels)).map_err(|cause| failed(&cause))?;
    Ok(file)
}

/// Lays RGBA pictures over the backdrop, in turn.
fn picture(area: &Area, layers: impl Iterator<Item = Vec<u8>>) -> Drawn {
    let mut rgb = BACKDROP.repeat((PICTURE * PICTURE) as usize);
    for layer in layers {
        for (below, &[red, green, blue, opacity]) in rgb.chunks_mut(3).zip(layer.as_chunks().0) {
            let share = u32::from(opacity);
            for (below, own) in below.iter_mut().zip([red, green, blue]) {
                *below = ((u32::from(own) * share + u32::from(*below) * (255 - share)) / 255) as u8;
            }
        }
    }
    let image: BitMapElement<_> =
        BitMapElement::with_owned_buffer((0, 0), (PICTURE, PICTURE), rgb).ok_or("the picture has the wrong size")?;
    Ok(area.draw(&image)?)
}

fn overlay(area: &Area, overlay: &Overlay, edges: &[Vec<f32>]) -> Drawn {
    let points = |flat: &[f32]| {
        flat.as_chunks()
            .0
            .iter()
            .map(|[x, y]| ((x * PICTURE as f32) as i32, (y * PICTURE as f32) as i32))
            .collect::<Vec<_>>()
    };
    for edge in edges {
        area.draw(&PathElement::new(points(edge), WHITE.mix(0.25)))?;
    }
    for ends in overlay.lines.iter().flat_map(|line| line.windows(2)) {
        let ([x0, y0, width], [x1, y1, _]) = (ends[0], ends[1]);
        area.draw(&PathElement::new(points(&[x0, y0, x1, y1]), WHITE.mix(0.7 * f64::from(width))))?;
    }
    for line in overlay.arrows.iter().chain([&overlay.outline]) {
        area.draw(&PathElement::new(points(line), WHITE.mix(0.7)))?;
    }
    for [x, y, radius] in overlay.sinks.iter().map(|sink| sink.map(|part| (part * PICTURE as f32) as i32)) {
        area.draw(&Circle::new((x, y), radius.max(3), RGBColor(95, 227, 192).stroke_width(2)))?;
    }
    Ok(points(&overlay.dots)
        .into_iter()
        .try_for_each(|dot| area.draw(&Circle::new(dot, 1, WHITE.mix(0.6).filled())))?)
}

/// A round number in full, however many digits it has.
fn exact(value: f64) -> String {
    if value == 0.0 || (0.001..1e5).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

fn colour_bar(area: &Area, scale: &Scale, label: &str) -> Drawn {
    let height_of = |place: f64| (f64::from(PICTURE - BAR_MARGIN) - place * f64::from(PICTURE - 2 * BAR_MARGIN)) as i32;
    let (left, right) = (BAR_MARGIN as i32, BAR_MARGIN as i32 + 20);
    for ([red, green, blue, _], index) in scale.palette().into_iter().zip(0..) {
        let [bottom, top] = [index, index + 1].map(|edge| height_of(f64::from(edge) / PALETTE_SIZE as f64));
        area.draw(&Rectangle::new([(left, top), (right, bottom)], RGBColor(red, green, blue).filled()))?;
    }
    let style = (FONT, 15).into_text_style(area);
    for [value, place] in scale.ticks() {
        let height = height_of(place);
        area.draw(&PathElement::new([(right, height), (right + 4, height)], BLACK))?;
        area.draw_text(&exact(value), &style.pos(Pos::new(HPos::Left, VPos::Center)), (right + 8, height))?;
    }
    let upright = style.transform(FontTransform::Rotate90).pos(Pos::new(HPos::Center, VPos::Top));
    Ok(area.draw_text(label, &upright, (BAR_WIDTH as i32 - 8, height_of(0.5)))?)
}

fn profile(area: &Area, profile: &Profile, range: Option<[f64; 2]>, [along, label]: [&str; 2]) -> Drawn {
    let [low, high] = range.unwrap_or_else(|| extremes_with_margin(profile.values.clone(), 0.0));
    let axes = (profile.span[0]..profile.span[1], low..high);
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(75)
        .build_cartesian_2d(axes.0, axes.1)?;
    let tick = |value: &f64| short(*value);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(along)
        .y_desc(label)
        .label_style((FONT, 15))
        .draw()?;
    let against = |values: &[f64]| profile.along.iter().copied().zip(values.to_vec()).collect::<Vec<_>>();
    chart.draw_series(LineSeries::new(
        against(profile.reference.as_deref().unwrap_or_default()),
        RGBColor(214, 94, 0).stroke_width(2),
    ))?;
    chart.draw_series(
        against(&profile.values).into_iter().map(|point| Circle::new(point, 2, RGBColor(0, 90, 170).filled())),
    )?;
    Ok(())
}
