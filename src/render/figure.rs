//! A PNG for the command line: the picture with its colour bar, or a profile, and a caption.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;

use super::camera::Camera;
use super::colour::{PALETTE_SIZE, Scale};
use super::labels::label_of_view;
use super::overlay::Overlay;
use super::raster::Raster;
use super::scales::{Scales, extremes_with_margin};
use crate::Error;
use crate::analysis::Reference;
use crate::analysis::profile::Profile;
use crate::case::Case;
use crate::case::view::Projection;
use crate::snapshot::Snapshot;

const PICTURE: u32 = 720;
const BAR_WIDTH: u32 = 130;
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
        let when = case.units.map_or(format!("t = {:.4}", snapshot.time), |units| {
            let across = camera.pixel * f64::from(PICTURE) * units.of_length().factor;
            format!("{:.0} years, {} au across", snapshot.time * units.of_time().factor, short(across.round()))
        });
        let text = format!("{title}: {when}, {} {}", snapshot.count(), case.method.solver.elements());
        caption.draw_text(&text, &(FONT, 18).into_text_style(&caption), (10, 11))?;
        if view.projection == Projection::Profile {
            return profile(
                &figure,
                &Profile::of(case, snapshot, view.quantity, reference.as_ref())?,
                view.range,
                &label,
            );
        }
        let (left, right) = figure.split_horizontally(PICTURE);
        picture(&left, &scale.paint(&Raster::of(snapshot, &snapshot.values(view.quantity), &camera)))?;
        let outline = reference.as_ref().map(|reference| reference.outline(snapshot.time)).unwrap_or_default();
        overlay(&left, &Overlay::of(snapshot, &camera, &view, scales.speed, &outline))?;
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

fn picture(area: &Area, rgba: &[u8]) -> Drawn {
    let over_backdrop = |pixel: &[u8; 4]| {
        let opacity = u32::from(pixel[3]);
        [0, 1, 2].map(|channel| {
            ((u32::from(pixel[channel]) * opacity + u32::from(BACKDROP[channel]) * (255 - opacity)) / 255) as u8
        })
    };
    let rgb = rgba.as_chunks().0.iter().flat_map(over_backdrop).collect();
    let image: BitMapElement<_> =
        BitMapElement::with_owned_buffer((0, 0), (PICTURE, PICTURE), rgb).ok_or("the picture has the wrong size")?;
    Ok(area.draw(&image)?)
}

fn overlay(area: &Area, overlay: &Overlay) -> Drawn {
    let points = |flat: &[f32]| {
        flat.as_chunks()
            .0
            .iter()
            .map(|[x, y]| ((x * PICTURE as f32) as i32, (y * PICTURE as f32) as i32))
            .collect::<Vec<_>>()
    };
    for line in overlay.lines.iter().chain(&overlay.arrows).chain([&overlay.outline]) {
        area.draw(&PathElement::new(points(line), WHITE.mix(0.7)))?;
    }
    for [x, y, radius] in overlay.sinks.iter().map(|sink| sink.map(|part| (part * PICTURE as f32) as i32)) {
        area.draw(&Circle::new((x, y), radius.max(3), RGBColor(95, 227, 192).stroke_width(2)))?;
    }
    Ok(points(&overlay.dots)
        .into_iter()
        .try_for_each(|dot| area.draw(&Circle::new(dot, 1, WHITE.mix(0.6).filled())))?)
}

fn short(value: f64) -> String {
    if value == 0.0 || (0.01..1e4).contains(&value.abs()) {
        (format!("{value:.2e}").parse().unwrap_or(value) + 0.0).to_string()
    } else {
        format!("{value:.1e}")
    }
}

fn colour_bar(area: &Area, scale: &Scale, label: &str) -> Drawn {
    let mut chart =
        ChartBuilder::on(area).margin(14).right_y_label_area_size(82).build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
    let value = |place: &f64| {
        short(if scale.is_log {
            scale.low * (scale.high / scale.low).powf(*place)
        } else {
            scale.low + (scale.high - scale.low) * place
        })
    };
    chart
        .configure_mesh()
        .disable_mesh()
        .y_labels(11)
        .y_label_formatter(&value)
        .y_desc(label)
        .label_style((FONT, 15))
        .draw()?;
    chart.draw_series(scale.palette().into_iter().zip(0..).map(|([red, green, blue, _], index)| {
        let [bottom, top] = [index, index + 1].map(|edge| f64::from(edge) / PALETTE_SIZE as f64);
        Rectangle::new([(0.0, bottom), (1.0, top)], RGBColor(red, green, blue).filled())
    }))?;
    Ok(())
}

fn profile(area: &Area, profile: &Profile, range: Option<[f64; 2]>, label: &str) -> Drawn {
    let [low, high] = range.unwrap_or_else(|| extremes_with_margin(&profile.values));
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
        .x_desc("Position")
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
