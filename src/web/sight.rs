//! How a panel is being looked at, and what that makes of a brush's stroke.

use std::cell::Cell;
use std::rc::Rc;

use glam::{DVec2, DVec3};

use crate::Error;
use crate::analysis::Reference;
use crate::case::Case;
use crate::case::events::{Action, Brush};
use crate::case::view::{Projection, Texture, View};
use crate::io::open::Opened;
use crate::records::Look;
use crate::render::camera::Camera;
use crate::render::colour::Scale;
use crate::render::features::{features, quantities};
use crate::render::labels::{describe, label_of_view};
use crate::render::overlay::edges;
use crate::render::raster::PIXELS_PER_SPACING;
use crate::render::scales::Scales;
use crate::simulation::backend::Backend;
use crate::snapshot::Snapshot;

/// The CPU's raster is within these sizes. The browser enlarges it.
const RASTER_SIZES: (f64, f64) = (224.0, 768.0);
/// A brush's radius: this fraction of the picture, and at least this many particle spacings.
const BRUSH_SIZE: (f64, f64) = (0.06, 3.0);
/// The colour bar takes one in this many of the palette's colours, which gives it both ends.
const BAR_STRIDE: usize = 11;

pub struct Sight {
    pub case: Case,
    pub view: View,
    pub camera: Camera,
    /// Its own, and the one that it is drawn on, which the panels of a comparison share.
    pub own_scale: Scale,
    pub scale: Cell<Scale>,
    pub scales: Scales,
    pub reference: Option<Rc<Reference>>,
}

fn rounded(value: f64, unit: f64) -> f64 {
    let scale = libm::exp10(2.0 - libm::log10(unit).floor());
    format!("{:.12e}", (value * scale).round() / scale).parse().unwrap_or(value)
}

/// Rounds for a short link. What is recorded is what is applied.
fn shortened(action: Action) -> Action {
    let Action::Stroke { brush, centre, radius, push } = action else { return action };
    let short = |vector: DVec3, unit: f64| vector.map(|value| rounded(value, unit));
    Action::Stroke {
        brush,
        centre: short(centre, radius),
        radius: rounded(radius, radius),
        push: short(push, push.length()),
    }
}

impl Sight {
    pub fn new(case: &Case, view: View, scales: &Scales, reference: Option<Rc<Reference>>) -> Result<Rc<Self>, Error> {
        let Camera { pixel: side, narrowing, .. } = Camera::new(case, &view, 1);
        let size = (side / (scales.spacing * narrowing) * PIXELS_PER_SPACING).clamp(RASTER_SIZES.0, RASTER_SIZES.1);
        let (camera, scale) = (Camera::new(case, &view, size as usize), scales.scale(case, &view)?);
        let (case, scales) = (case.clone(), scales.clone());
        Ok(Rc::new(Self { case, view, camera, own_scale: scale, scale: Cell::new(scale), scales, reference }))
    }

    pub fn following(self: Rc<Self>, snapshot: &Snapshot) -> Result<Rc<Self>, Error> {
        if !self.view.follows {
            return Ok(self);
        }
        Self::new(&self.case, self.view.of(&self.case, snapshot, &self.scales), &self.scales, self.reference.clone())
    }

    fn side(&self) -> f64 {
        self.camera.pixel * self.camera.width as f64
    }

    /// How many distances between particles the picture is across, as wide as their kernels are drawn.
    pub fn spacings(&self) -> f64 {
        self.side() / (self.scales.spacing * self.camera.narrowing)
    }

    fn brush_radius(&self) -> f64 {
        let spacing = self.scales.spacing / self.view.focus.map_or(1.0, |focus| focus.magnification);
        (BRUSH_SIZE.0 * self.side()).max(BRUSH_SIZE.1 * spacing)
    }

    pub fn look(&self, opened: &Opened, start: f64, has_substeps: bool) -> Look {
        let (Self { case, view, camera, reference, .. }, scale) = (self, self.scale.get());
        let (is_profile, (symbol, _, is_signed)) = (view.projection == Projection::Profile, describe(view.quantity));
        let has_overlay = view.lines
            || view.texture != Texture::None
            || view.arrows
            || view.particles
            || reference.is_some()
            || case.method.gravity
            || case.units.is_some();
        let features = features(case, &self.scales);
        Look {
            label: label_of_view(case, view),
            symbol: match view.projection {
                Projection::Integral => "∫".into(),
                Projection::Schlieren => "gradient".into(),
                Projection::Column | Projection::Glow => format!("mean {symbol}"),
                _ => symbol.into(),
            },
            unit: case.unit_of(view).name,
            is_signed: is_signed && !camera.is_schlieren,
            is_profile,
            has_details: is_profile || has_overlay || view.follows || case.values.cut.is_some(),
            follows: view.follows,
            low: scale.low,
            high: scale.high,
            is_log: scale.is_log,
            palette: scale.palette().into_iter().step_by(BAR_STRIDE).flatten().collect(),
            ticks: scale.ticks(),
            is_glow: camera.is_glow,
            edges: edges(case, view, camera),
            quantities: quantities(&case.method, &features, &self.scales),
            features,
            centre: camera.plane_centre().into(),
            side: self.side(),
            brush_radius: self.brush_radius(),
            reference: reference.as_deref().map(Reference::name),
            judged: describe(reference.as_ref().map_or(view.quantity, |own| own.judged(view.quantity))).0,
            engine: opened.run.backend.describe(),
            is_software: matches!(&opened.run.backend, Backend::Gpu(gpu) if gpu.is_software),
            why_not_gpu: opened.run.backend.why_not_gpu().map(String::from),
            particles: opened.run.count,
            elements: case.method.solver.elements(),
            start,
            end: case.t_end(),
            crossing_time: (case.bounds[1] - case.bounds[0]).max_element()
                / self.scales.speed.max(self.scales.heat.sqrt()),
            has_substeps,
            notices: opened.notices.clone(),
        }
    }

    /// A dab at a point of the picture's plane, towards a direction in it. It comes in the units of the keys.
    pub fn stroke(&self, brush: Brush, point: DVec2, direction: DVec2) -> Action {
        let (camera, scales, radius) = (&self.camera, &self.scales, self.brush_radius());
        let push = match brush {
            Brush::Inject => DVec3::X * (1.5 * scales.field),
            Brush::Heat => DVec3::X * (0.6 * scales.heat),
            Brush::Dye => DVec3::X,
            Brush::Stir => camera.axes * direction.normalize_or(DVec2::X).extend(0.0) * (0.7 * scales.speed),
        };
        let exact = Action::Stroke { brush, centre: camera.point_at(point), radius, push };
        shortened(exact.converted(|value, measure| value * self.case.written().measure(measure)))
    }
}
