//! One small SVG plot for a test case.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::report::number;

const COLOURS: [RGBColor; 6] = [
    RGBColor(22, 104, 196),
    RGBColor(209, 89, 11),
    RGBColor(18, 134, 95),
    RGBColor(162, 63, 176),
    RGBColor(86, 91, 107),
    RGBColor(190, 160, 0),
];
/// More points than this only make the file larger.
const MOST_POINTS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    Dots,
    Marked,
}

type Points = Vec<(f64, f64)>;

/// On a log axis the span, like the points, is in powers of ten.
struct Axis {
    span: Range<f64>,
    is_log: bool,
}

/// Round values on a log axis: decades if it spans several, then 1, 2 and 5 times them, then even steps.
fn log_ticks(span: &Range<f64>, most: usize) -> Vec<f64> {
    let decades = || span.start.floor() as i32..=span.end as i32;
    let inside = |ticks: Vec<f64>| ticks.into_iter().filter(|tick| span.contains(tick)).collect::<Vec<_>>();
    let width = span.end - span.start;
    if width > 2.4 {
        let stride = (width / most as f64).ceil() as i32;
        inside(decades().filter(|decade| decade % stride == 0).map(f64::from).collect())
    } else if width > 1.0 {
        inside(decades().flat_map(|decade| [1f64, 2.0, 5.0].map(|own| f64::from(decade) + own.log10())).collect())
    } else {
        let even = RangedCoordf64::from(10f64.powf(span.start)..10f64.powf(span.end)).key_points(most);
        even.into_iter().map(f64::log10).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.max_num_points() {
            0 => Vec::new(),
            most if self.is_log => log_ticks(&self.span, most),
            most => RangedCoordf64::from(self.range()).key_points(most),
        }
    }

    fn range(&self) -> Range<f64> {
        self.span.clone()
    }
}

pub struct Plot {
    labels: [&'static str; 2],
    is_log: [bool; 2],
    curves: Vec<(String, Style, Points)>,
}

impl Plot {
    pub fn new(x: &'static str, y: &'static str) -> Self {
        Self { labels: [x, y], is_log: [false; 2], curves: Vec::new() }
    }

    pub fn log_x(self) -> Self {
        Self { is_log: [true, self.is_log[1]], ..self }
    }

    pub fn log_y(self) -> Self {
        Self { is_log: [self.is_log[0], true], ..self }
    }

    pub fn with(mut self, label: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let place = |value: f64, axis: usize| if self.is_log[axis] { value.log10() } else { value };
        let mut points: Vec<_> =
            points.into_iter().map(|(x, y)| (place(x, 0), place(y, 1))).filter(|(x, y)| (x + y).is_finite()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.curves.push((
            label.into(),
            style,
            points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS).max(1)).collect(),
        ));
        self
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let span = |pick: fn(&(f64, f64)) -> f64, margin: f64| {
            let values = self.curves.iter().flat_map(|(_, _, points)| points).map(pick);
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
            low - margin * (high - low)..high + margin * (high - low)
        };
        let area = SVGBackend::new(path, (720, 340)).into_drawing_area();
        area.fill(&WHITE)?;
        let (figure, legend) = area.split_horizontally(540);
        let mut chart =
            ChartBuilder::on(&figure).margin(12).x_label_area_size(40).y_label_area_size(76).build_cartesian_2d(
                Axis { span: span(|p| p.0, 0.02), is_log: self.is_log[0] },
                Axis { span: span(|p| p.1, 0.05), is_log: self.is_log[1] },
            )?;
        let tick = |axis: usize| {
            move |value: &f64| {
                number(if self.is_log[axis] { 10f64.powf(*value) } else { (value * 1e12).round() / 1e12 })
            }
        };
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .x_labels(7)
            .y_labels(7)
            .x_desc(self.labels[0])
            .y_desc(self.labels[1])
            .label_style(("sans-serif", 15));
        mesh.x_label_formatter(&tick(0)).y_label_formatter(&tick(1)).draw()?;
        for (((label, style, points), colour), line) in self.curves.iter().zip(COLOURS.iter().cycle()).zip(0..) {
            if *style != Style::Dots {
                chart.draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
            }
            if *style != Style::Line {
                chart.draw_series(
                    points
                        .iter()
                        .map(|point| Circle::new(*point, if *style == Style::Dots { 2 } else { 4 }, colour.filled())),
                )?;
            }
            legend.draw_text(label, &("sans-serif", 16).into_font().color(colour), (0, 16 + 22 * line))?;
        }
        Ok(area.present()?)
    }
}

#[test]
fn a_log_axis_has_round_ticks() {
    let labels = |low: f64, high: f64| {
        let ticks = log_ticks(&(low.log10()..high.log10()), 7);
        ticks.into_iter().map(|tick| number(10f64.powf(tick))).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(labels(3e-13, 0.2), "1e-12 1e-10 1e-8 1e-6 1e-4 0.01");
    assert_eq!(labels(0.03, 40.0), "0.1 1 10");
    assert_eq!(labels(0.8, 30.0), "1 2 5 10 20");
    assert_eq!(labels(0.015, 0.065), "0.02 0.03 0.04 0.05 0.06");
}
