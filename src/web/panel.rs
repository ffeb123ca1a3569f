//! One run in the page, with its timeline and its picture.

use std::any::Any;
use std::rc::Rc;

use glam::{DVec2, DVec3};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::particles::{Particles, Sight};
use super::screen::Screen;
use super::to_js;
use crate::Error;
use crate::analysis::Reference;
use crate::case::Case;
use crate::case::events::{Action, Brush, Event, Moment};
use crate::case::link::Pairs;
use crate::case::view::Projection;
use crate::gpu::GpuEngine;
use crate::io::history::HistoryFormat;
use crate::io::open::Opened;
use crate::io::{self, Format, phantom};
use crate::physics::Choice;
use crate::render::camera::Camera;
use crate::render::labels::{describe, label};
use crate::render::scales::Scales;
use crate::simulation::backend::Backend;
use crate::simulation::timeline::Timeline;

/// The raster has this many pixels between particles, within these sizes. The browser enlarges it.
const PIXELS_PER_SPACING: f64 = 2.6;
const RASTER_SIZES: (f64, f64) = (224.0, 768.0);
/// A brush's radius: this fraction of the picture, and at least this many particle spacings.
const BRUSH_SIZE: (f64, f64) = (0.06, 3.0);

#[wasm_bindgen]
pub struct Panel {
    opened: Opened,
    timeline: Timeline,
    scales: Scales,
    sight: Rc<Sight>,
    screen: Option<Screen>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Look {
    label: String,
    is_signed: bool,
    is_profile: bool,
    /// Whether the picture needs anything that only `Particles` can give.
    has_details: bool,
    low: f64,
    high: f64,
    is_log: bool,
    palette: Vec<u8>,
    raster_size: usize,
    /// The middle and the side of the picture, in its plane.
    centre: [f64; 2],
    side: f64,
    brush_radius: f64,
    reference: Option<&'static str>,
    engine: String,
    particles: usize,
    start: f64,
    notices: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Progress {
    time: f64,
    step: u32,
    dt: f64,
    events_done: usize,
    rows: usize,
    is_busy: bool,
    unstable: Option<String>,
}

fn sight_of(case: &Case, scales: &Scales, reference: Option<Rc<Reference>>) -> Result<Rc<Sight>, Error> {
    let view = case.view();
    let side = Camera::new(case, &view, 1).pixel;
    let size = (side / scales.spacing * PIXELS_PER_SPACING).clamp(RASTER_SIZES.0, RASTER_SIZES.1);
    let (camera, scale) = (Camera::new(case, &view, size as usize), scales.scale(case, &view)?);
    Ok(Rc::new(Sight { case: case.clone(), view, camera, scale, typical_speed: scales.speed, reference }))
}

/// Rounds for a short link. What is recorded is what is applied.
fn rounded(value: f64, unit: f64) -> f64 {
    let scale = libm::exp10(2.0 - libm::log10(unit).floor());
    format!("{:.12e}", (value * scale).round() / scale).parse().unwrap_or(value)
}

impl Panel {
    async fn new(mut opened: Opened, timeline_bytes: usize) -> Result<Self, Error> {
        let scales = Scales::of(&opened.snapshot().await?);
        let case = &opened.run.case;
        let sight = sight_of(case, &scales, Reference::of(case)?.map(Rc::new))?;
        let screen = match &opened.run.backend {
            Backend::Gpu(gpu) => Some(Screen::new(gpu.clone())?),
            Backend::Cpu(_) => None,
        };
        Ok(Self { timeline: Timeline::new(&mut opened.run, timeline_bytes).await?, opened, scales, sight, screen })
    }

    fn brush_radius(&self) -> f64 {
        let camera = &self.sight.camera;
        (BRUSH_SIZE.0 * camera.pixel * camera.width as f64).max(BRUSH_SIZE.1 * self.scales.spacing)
    }
}

#[wasm_bindgen]
impl Panel {
    pub async fn open(link: String, timeline_bytes: usize) -> Result<Panel, Error> {
        Self::new(Opened::case(&Case::from_link(&link)?).await?, timeline_bytes).await
    }

    /// `link`, if there is one, is the file's case with some settings changed.
    #[wasm_bindgen(js_name = openFile)]
    pub async fn open_file(
        name: String,
        bytes: Vec<u8>,
        link: Option<String>,
        timeline_bytes: usize,
    ) -> Result<Panel, Error> {
        let settings = link.map_or(Ok(Pairs::new()), |link| Case::from_link(&link).map(|case| case.given()))?;
        Self::new(Opened::file(&name, &bytes, &settings).await?, timeline_bytes).await
    }

    pub fn link(&self) -> String {
        self.opened.run.case.link()
    }

    /// Whether the particles came from a file, so that the link alone cannot make them.
    #[wasm_bindgen(js_name = needsFile)]
    pub fn needs_file(&self) -> bool {
        self.opened.run.case.problem.regions.is_empty()
    }

    /// Follows a changed view or changed events. Returns false if the case needs a fresh start.
    pub async fn adopt(&mut self, link: String) -> Result<bool, Error> {
        let case = Case::from_link(&link)?;
        let sight = sight_of(&case, &self.scales, self.sight.reference.clone())?;
        let is_adopted = self.timeline.adopt(&mut self.opened.run, &case).await?;
        if is_adopted {
            self.sight = sight;
        }
        Ok(is_adopted)
    }

    /// Takes at most `max_steps` whole steps towards `target`, without waiting for a GPU if it can.
    pub async fn play(&mut self, target: f64, max_steps: u32) -> Result<(), Error> {
        self.opened.check_can_reach(target)?;
        let (run, end) = (&mut self.opened.run, self.sight.case.t_end());
        if self.screen.is_none() || !run.stream(target, end, max_steps)? {
            run.pause().await?;
            run.advance(target.max(run.clock.time), max_steps).await?;
        }
        self.timeline.record(run).await
    }

    /// Takes at most `max_steps` steps towards exactly `time`, from before or after it, and says
    /// whether it got there.
    pub async fn seek(&mut self, time: f64, max_steps: u32) -> Result<bool, Error> {
        self.opened.check_can_reach(time)?;
        let (run, time) = (&mut self.opened.run, time.max(self.timeline.start()));
        self.timeline.rewind(run, time).await?;
        run.check_target(time)?;
        let has_arrived = run.advance(time, max_steps).await?;
        self.timeline.record(run).await?;
        if has_arrived {
            run.run_to(time).await?;
        }
        Ok(has_arrived)
    }

    /// Waits for queued steps, so that the time and the step are exact.
    pub async fn settle(&mut self) -> Result<(), Error> {
        self.opened.run.pause().await
    }

    /// The time at which the next whole step ends.
    #[wasm_bindgen(js_name = nextStepTime)]
    pub fn next_step_time(&self) -> f64 {
        let whole = self.opened.run.landed.unwrap_or(self.opened.run.clock);
        whole.time + whole.stable_dt
    }

    pub fn progress(&self) -> JsValue {
        let run = &self.opened.run;
        to_js(&Progress {
            time: run.estimated_time(),
            step: run.clock.step,
            dt: run.clock.stable_dt,
            events_done: run.events_done,
            rows: run.rows.len(),
            is_busy: self.screen.as_ref().is_some_and(Screen::is_busy),
            unstable: run.failure.as_ref().map(Error::to_string),
        })
    }

    pub fn look(&self) -> JsValue {
        let Sight { case, view, camera, scale, reference, .. } = &*self.sight;
        let is_profile = view.projection == Projection::Profile;
        to_js(&Look {
            label: label(view.quantity),
            is_signed: describe(view.quantity).2,
            is_profile,
            has_details: is_profile
                || view.lines
                || view.arrows
                || view.particles
                || reference.is_some()
                || case.value("cut") != "auto",
            low: scale.low,
            high: scale.high,
            is_log: scale.is_log,
            palette: scale.palette().as_flattened().to_vec(),
            raster_size: camera.width,
            centre: camera.plane_centre().into(),
            side: camera.pixel * camera.width as f64,
            brush_radius: self.brush_radius(),
            reference: reference.as_deref().map(Reference::name),
            engine: self.opened.run.backend.describe(),
            particles: self.opened.run.count,
            start: self.timeline.start(),
            notices: self.opened.notices.clone(),
        })
    }

    /// Draws on the GPU and returns its canvas, or returns nothing on the CPU engine.
    pub fn draw(&mut self) -> Result<Option<web_sys::OffscreenCanvas>, Error> {
        let engine: &mut dyn Any = &mut *self.opened.run.engine;
        let (Some(engine), Some(screen)) = (engine.downcast_mut::<GpuEngine>(), &mut self.screen) else {
            return Ok(None);
        };
        let Sight { view, camera, scale, .. } = &*self.sight;
        screen.show(engine.draw(camera, view.quantity, scale), camera.width as u32)?;
        Ok(Some(screen.canvas.clone()))
    }

    /// Resolves to `Particles`. The panel is free again at once.
    #[wasm_bindgen(unchecked_return_type = "Promise<Particles>")]
    pub fn particles(&mut self) -> js_sys::Promise {
        let (snapshot, sight) = (self.opened.run.late_snapshot(), self.sight.clone());
        wasm_bindgen_futures::future_to_promise(async move { Ok(Particles::new(snapshot.await?, sight).into()) })
    }

    /// The history's rows from `first` on, end to end.
    pub fn rows(&self, first: usize) -> Vec<f64> {
        self.opened.run.rows.iter().skip(first).flat_map(|row| row.0).collect()
    }

    #[wasm_bindgen(js_name = presentRow)]
    pub async fn present_row(&mut self) -> Result<Vec<f64>, Error> {
        Ok(self.opened.run.history().await?.rows.pop().into_iter().flat_map(|row| row.0).collect())
    }

    pub async fn status(&mut self) -> Result<JsValue, Error> {
        Ok(to_js(&self.opened.run.status().await?))
    }

    pub async fn dump(&mut self, format: String, number: usize, interval: Option<f64>) -> Result<Vec<u8>, Error> {
        let (format, snapshot) = (Format::parse(&format)?, self.opened.snapshot().await?);
        io::dump(&mut self.opened.run, &snapshot, format, phantom::Series { number, interval }).await
    }

    pub async fn history(&mut self, format: String) -> Result<Vec<u8>, Error> {
        Ok(HistoryFormat::parse(&format)?.write(&self.opened.run.history().await?))
    }

    /// The value of the `moment` key for where the run stands.
    pub async fn moment(&mut self) -> Result<String, Error> {
        Ok(self.opened.run.moment().await?.to_string())
    }

    /// Whether the run, which stands at the time of the link's moment, reproduces it.
    pub async fn verdict(&mut self, link: String) -> Result<JsValue, Error> {
        let run = &mut self.opened.run;
        let Some(theirs) = Case::from_link(&link)?.shared_moment()? else { return Ok(JsValue::NULL) };
        Ok(to_js(&theirs.judge(&run.moment().await?)))
    }

    /// An event for where the run stands: `clean`, `key:value`, or a brush's name with a point and a
    /// direction in the picture's plane. Runs whose steps differ share an event by giving `time`.
    pub fn event(&self, action: &str, stroke: &[f64], time: Option<f64>) -> String {
        let run = &self.opened.run;
        let moment = time.or(run.landed.map(|_| run.clock.time)).map_or(Moment::Step(run.clock.step), Moment::Time);
        let action = match (Brush::named(action), stroke) {
            (Some(brush), &[x, y, right, up]) => {
                let (camera, radius) = (&self.sight.camera, self.brush_radius());
                let push = match brush {
                    Brush::Inject => DVec3::X * (1.5 * self.scales.field),
                    Brush::Heat => DVec3::X * (0.6 * self.scales.heat),
                    Brush::Stir => {
                        camera.axes
                            * DVec2::new(right, up).normalize_or(DVec2::X).extend(0.0)
                            * (0.7 * self.scales.speed)
                    }
                };
                let short = |vector: DVec3, unit: f64| vector.map(|value| rounded(value, unit));
                Action::Stroke {
                    brush,
                    centre: short(camera.point_at(DVec2::new(x, y)), radius),
                    radius: rounded(radius, radius),
                    push: short(push, push.length()),
                }
            }
            _ => action
                .split_once(':')
                .map_or(Action::Clean, |(key, value)| Action::Set(vec![(key.into(), value.into())])),
        };
        Event { moment, action }.to_string()
    }
}
