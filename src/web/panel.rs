//! One run in the page, with its timeline and its picture.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use glam::DVec2;
use wasm_bindgen::prelude::*;

use super::particles::Particles;
use super::screen::Screen;
use super::sight::Sight;
use super::{analyst, to_js};
use crate::Error;
use crate::analysis::{Reference, growth};
use crate::case::Case;
use crate::case::events::{Action, Brush, Event, Moment};
use crate::case::link::Pairs;
use crate::case::units::Measure;
use crate::case::view::View;
use crate::engine::Pass;
use crate::gpu::GpuEngine;
use crate::io::history::HistoryFormat;
use crate::io::open::Opened;
use crate::io::{self, Format, checkpoint, phantom};
use crate::physics::Choice;
use crate::records::Progress;
use crate::render::colour::Scale;
use crate::simulation::advance::Goal;
use crate::simulation::backend::Backend;
use crate::simulation::late::LateState;
use crate::simulation::timeline::Timeline;
use crate::simulation::warnings;

#[wasm_bindgen]
pub struct Panel {
    opened: Opened,
    timeline: Timeline,
    /// The time that it opened at. A checkpoint's first state may be a part of a step earlier.
    start: f64,
    /// Particles on their way back from a GPU bring it up to date, if it follows them.
    sight: Rc<RefCell<Rc<Sight>>>,
    screen: Option<Screen>,
    checkpoint: LateState,
    /// When each step fell at which a change has happened. It outlasts a scrub back.
    times_of_steps: BTreeMap<u32, f64>,
}

/// Why a run stopped, with its time as the page's clock has it.
fn as_shown(failure: &Error, case: &Case) -> String {
    match failure {
        Error::Unstable { time, reason } if case.units.is_some() => {
            let written = case.written();
            format!(
                "unstable after t = {}: {reason}",
                written.say(time / written.measure(Measure::Time), Measure::Time)
            )
        }
        other => other.to_string(),
    }
}

impl Panel {
    async fn new(mut opened: Opened, timeline_bytes: usize) -> Result<Self, Error> {
        let (snapshot, case) = (opened.snapshot().await?, &opened.run.case);
        let sight = Sight::new(case, case.view(), &opened.scales, Reference::of(case)?.map(Rc::new))?;
        let sight = Rc::new(RefCell::new(sight.following(&snapshot)?));
        drop(snapshot);
        let screen = match &opened.run.backend {
            Backend::Gpu(gpu) => Some(Screen::new(gpu.clone(), opened.run.count)?),
            Backend::Cpu(..) => None,
        };
        let start = opened.run.clock.time;
        let timeline = Timeline::new(&mut opened.run, timeline_bytes).await?;
        Ok(Self {
            timeline,
            start,
            opened,
            sight,
            screen,
            checkpoint: LateState::default(),
            times_of_steps: BTreeMap::new(),
        })
    }

    fn sight(&self) -> Rc<Sight> {
        self.sight.borrow().clone()
    }

    fn shows_derivatives(&self) -> bool {
        self.sight().view.quantity.is_measured(&self.opened.run.in_force.method)
    }

    /// Only active particles can be measured, so derivatives are shown only at synchronisations.
    fn plays_by_substeps(&self) -> bool {
        self.opened.run.in_force.method.is_individual() && !self.shows_derivatives()
    }

    fn note_times_of_steps(&mut self) {
        let run = &self.opened.run;
        for event in &run.case.events[..run.events_done] {
            let Moment::Step(step) = event.moment else { continue };
            let row = run.rows.get(run.rows.partition_point(|row| row.step() < step));
            self.times_of_steps.extend(row.and_then(|row| Some((step, row.get("t")?))));
        }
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
        columns: Option<String>,
        timeline_bytes: usize,
    ) -> Result<Panel, Error> {
        let settings = link.map_or(Ok(Pairs::new()), |link| Case::from_link(&link).map(|case| case.given()))?;
        Self::new(Opened::file(&name, &bytes, &settings, columns.as_deref()).await?, timeline_bytes).await
    }

    pub fn link(&self) -> String {
        self.opened.run.case.link()
    }

    /// A link with its changes in the order in which they have happened here, which `events_done` counts in.
    pub fn ordered(&self, link: &str) -> Result<String, Error> {
        Ok(Case::from_link(link)?.in_order_of(&self.opened.run.case.events).link())
    }

    /// A link with its changes at the times that their steps have here, so that a run with other steps has them then too.
    /// A step that this run has never reached is reckoned at its present pace.
    #[wasm_bindgen(js_name = byTime)]
    pub fn by_time(&mut self, link: &str) -> Result<String, Error> {
        self.note_times_of_steps();
        let (case, clock) = (Case::from_link(link)?, self.opened.run.clock);
        let timed = |event: &Event| match event.moment {
            Moment::Step(step @ 1..) => {
                let reckoned = clock.time + (f64::from(step) - f64::from(clock.step)) * clock.stable_dt;
                let time = self.times_of_steps.get(&step).copied().unwrap_or(reckoned);
                Event { moment: Moment::Time(case.written().exact_time(time)), ..event.clone() }
            }
            _ => event.clone(),
        };
        Ok(case.with_events(&case.events.iter().map(timed).collect::<Vec<_>>())?.link())
    }

    /// Whether the particles came from a file, so that the link alone cannot make them.
    #[wasm_bindgen(js_name = needsFile)]
    pub fn needs_file(&self) -> bool {
        self.opened.run.case.problem.regions.is_empty()
    }

    /// Follows a changed view or changed events. Returns false if the case needs a fresh start.
    pub async fn adopt(&mut self, link: String) -> Result<bool, Error> {
        let case = Case::from_link(&link)?;
        let before = self.sight();
        let view = View { focus: before.view.focus.filter(|_| case.values.follow), ..case.view() };
        let sight = Sight::new(&case, view, &before.scales, before.reference.clone())?;
        self.checkpoint = LateState::default();
        let is_adopted = self.timeline.adopt(&mut self.opened.run, &case).await?;
        if is_adopted {
            self.sight.replace(sight);
        }
        Ok(is_adopted)
    }

    /// Takes at most `max_steps` whole steps, or substeps, towards `target`, without waiting for a GPU if it can.
    pub async fn play(&mut self, target: f64, max_steps: u32) -> Result<(), Error> {
        self.opened.check_can_reach(target)?;
        let (end, waits, mut left) = (self.opened.run.case.t_end(), self.screen.is_none(), max_steps);
        while left > 0 {
            let (by_substeps, run) = (self.plays_by_substeps(), &mut self.opened.run);
            let (before, moves) =
                (run.moves(), if by_substeps { left } else { left.div_ceil(run.clock.substeps.max(1)) });
            let has_arrived =
                run.go(Goal { target: target.max(run.clock.time), end, moves, by_substeps, waits }).await?;
            self.timeline.record(run)?;
            // A long step's synchronisation ends the slice, as only there can a checkpoint be made.
            if has_arrived || !by_substeps || run.clock.substeps >= max_steps {
                break;
            }
            left = left.saturating_sub(run.moves().saturating_sub(before).max(1));
        }
        Ok(())
    }

    /// Takes at most `max_steps` steps towards exactly `time`, from before or after it, and says
    /// whether it got there.
    pub async fn seek(&mut self, time: f64, max_steps: u32) -> Result<bool, Error> {
        self.opened.check_can_reach(time)?;
        self.note_times_of_steps();
        let (run, time) = (&mut self.opened.run, time.max(self.start));
        self.checkpoint = LateState::default();
        self.timeline.rewind(run, time).await?;
        run.check_target(time)?;
        let has_arrived = run.advance(time, max_steps).await?;
        self.timeline.record(run)?;
        if has_arrived {
            run.run_to(time).await?;
        }
        Ok(has_arrived)
    }

    /// Waits for queued steps, so that the time and the step are exact.
    pub async fn settle(&mut self) -> Result<(), Error> {
        self.opened.run.pause().await
    }

    /// The time at which the next step ends, or with individual steps the shortest of them.
    #[wasm_bindgen(js_name = nextStepTime)]
    pub fn next_step_time(&self) -> f64 {
        let run = &self.opened.run;
        let whole = run.landed.unwrap_or(run.clock);
        if run.in_force.method.is_individual() {
            run.clock.time + run.clock.finest_dt
        } else {
            whole.time + whole.stable_dt
        }
    }

    #[wasm_bindgen(unchecked_return_type = "Records.Progress")]
    pub fn progress(&self) -> JsValue {
        let run = &self.opened.run;
        to_js(&Progress {
            time: run.estimated_time(),
            step: run.estimated_step(),
            moves: run.moves(),
            dt: if self.plays_by_substeps() { run.stride() } else { run.clock.stable_dt },
            is_unsynchronised: run.is_unsynchronised(),
            events_done: run.events_done,
            rows: run.rows.len(),
            suspect_error: warnings::has_lasting_error(&run.rows)
                .then(|| warnings::of_divergence(&run.rows, run.case.written()))
                .flatten(),
            unstable: run.failure.as_ref().map(|failure| as_shown(failure, &run.case)),
        })
    }

    #[wasm_bindgen(unchecked_return_type = "Records.Look")]
    pub fn look(&self) -> JsValue {
        to_js(&self.sight().look(&self.opened, self.start, self.plays_by_substeps()))
    }

    /// The ends of the colour scale that it would have by itself.
    #[wasm_bindgen(js_name = ownRange)]
    pub fn own_range(&self) -> Vec<f64> {
        let Scale { low, high, .. } = self.sight().own_scale;
        vec![low, high]
    }

    /// Draws on this range until the view changes.
    #[wasm_bindgen(js_name = drawOn)]
    pub fn draw_on(&self, low: f64, high: f64) {
        let sight = self.sight();
        sight.scale.set(Scale { low, high, ..sight.own_scale });
    }

    /// Measures the derivatives for `draw` and `particles`, if the quantity shown is one.
    pub fn measure(&mut self) {
        if self.shows_derivatives() && !self.opened.run.is_unsynchronised() {
            self.opened.run.engine.run(Pass::Measure);
        }
    }

    /// Draws on the GPU, for a square of `pixels` on the screen, and returns its canvas. Where it
    /// returns nothing, the picture must be painted from `Particles`.
    pub fn draw(&mut self, pixels: u32) -> Result<Option<web_sys::OffscreenCanvas>, Error> {
        let sight = self.sight();
        let engine: &mut dyn Any = &mut *self.opened.run.engine;
        match (engine.downcast_mut::<GpuEngine>(), &mut self.screen) {
            (Some(engine), Some(screen)) => screen.draw(engine, &sight, pixels),
            _ => Ok(None),
        }
    }

    /// On a GPU, resolves once all that has been queued is done.
    pub fn finished(&self) -> Option<js_sys::Promise> {
        self.screen.as_ref().map(Screen::finished)
    }

    /// Resolves to `Particles`. The panel is free again at once.
    #[wasm_bindgen(unchecked_return_type = "Promise<Particles>")]
    pub fn particles(&mut self) -> js_sys::Promise {
        let (snapshot, add_sinks) = (self.opened.run.late_snapshot(), self.opened.sink_adder());
        let (asked, latest) = (self.sight(), self.sight.clone());
        let is_disturbed = self.opened.run.case.is_disturbed(self.opened.run.events_done);
        wasm_bindgen_futures::future_to_promise(async move {
            let snapshot = add_sinks(snapshot.await?);
            let sight = asked.clone().following(&snapshot)?;
            if Rc::ptr_eq(&asked, &latest.borrow()) {
                latest.replace(sight.clone());
            }
            Ok(Particles::new(snapshot, sight, is_disturbed).into())
        })
    }

    /// The particles, for an `Analyst`.
    pub async fn packed(&mut self) -> Result<Vec<f64>, Error> {
        Ok(analyst::pack(&self.opened.snapshot().await?))
    }

    /// As `packed`, but the run does not wait for them.
    #[wasm_bindgen(js_name = packedLate, unchecked_return_type = "Promise<Float64Array>")]
    pub fn packed_late(&mut self) -> js_sys::Promise {
        self.opened.run.engine.run(Pass::Measure);
        let snapshot = self.opened.run.late_snapshot();
        wasm_bindgen_futures::future_to_promise(async move {
            Ok(js_sys::Float64Array::from(&analyst::pack(&snapshot.await?.in_order())[..]).into())
        })
    }

    /// Asks for a checkpoint without waiting for it. A later call gives its bytes and its time.
    #[wasm_bindgen(js_name = lateCheckpoint, unchecked_return_type = "[Uint8Array, number] | undefined")]
    pub fn late_checkpoint(&mut self) -> Result<JsValue, Error> {
        let run = &mut self.opened.run;
        let Some(arrival) = self.checkpoint.take(run)? else {
            self.checkpoint.ask(run);
            return Ok(JsValue::UNDEFINED);
        };
        let (snapshot, rows) = (arrival.snapshot(run), &run.rows[..arrival.rows]);
        let bytes = checkpoint::bytes_of(run, &self.opened.scales, arrival.into_state(), rows, &snapshot)?;
        Ok(js_sys::Array::of2(&js_sys::Uint8Array::from(&bytes[..]), &snapshot.time.into()).into())
    }

    #[wasm_bindgen(unchecked_return_type = "Records.GrowthRate | null")]
    pub fn growth(&self) -> JsValue {
        let run = &self.opened.run;
        let values = |column: &str| run.rows.iter().filter_map(|row| row.get(column)).collect();
        to_js(&growth::of_run(&run.case, run.case.values.average_from, values))
    }

    /// The history's rows from `first` on, end to end.
    pub fn rows(&self, first: usize) -> Vec<f64> {
        self.opened.run.rows.iter().skip(first).flat_map(|row| row.0).collect()
    }

    #[wasm_bindgen(js_name = presentRow)]
    pub async fn present_row(&mut self) -> Result<Vec<f64>, Error> {
        Ok(self.opened.run.history().await?.rows.pop().into_iter().flat_map(|row| row.0).collect())
    }

    #[wasm_bindgen(unchecked_return_type = "Records.Status")]
    pub async fn status(&mut self) -> Result<JsValue, Error> {
        Ok(to_js(&self.opened.run.status().await?))
    }

    pub async fn dump(&mut self, format: String, number: usize, interval: Option<f64>) -> Result<Vec<u8>, Error> {
        let (format, snapshot) = (Format::parse(&format)?, self.opened.snapshot().await?);
        io::dump(&mut self.opened, &snapshot, format, phantom::Series { number, interval }).await
    }

    pub async fn history(&mut self, format: String) -> Result<Vec<u8>, Error> {
        let run = &mut self.opened.run;
        Ok(HistoryFormat::parse(&format)?.write(&run.history().await?, run.case.written()))
    }

    /// Which particle sets the step, if the run crawls.
    pub async fn crawl(&mut self) -> Result<Option<String>, Error> {
        self.opened.run.crawl().await
    }

    /// The value of the `moment` key for where the run stands.
    pub async fn moment(&mut self) -> Result<String, Error> {
        Ok(self.opened.run.moment().await?.as_key(self.opened.run.case.written()))
    }

    /// Whether the run, which stands at the time of the link's moment, reproduces it.
    #[wasm_bindgen(unchecked_return_type = "Records.Verdict | null")]
    pub async fn verdict(&mut self, link: String) -> Result<JsValue, Error> {
        let run = &mut self.opened.run;
        let Some(theirs) = Case::from_link(&link)?.shared_moment()? else { return Ok(JsValue::NULL) };
        Ok(to_js(&theirs.judge(&run.moment().await?)))
    }

    /// An event for where the run stands: `clean`, `key:value`, or a brush's name with a point and a
    /// direction in the picture's plane. Runs whose steps differ share an event by giving `time`.
    pub fn event(&self, action: &str, stroke: &[f64], time: Option<f64>) -> String {
        let run = &self.opened.run;
        let moment = time
            .or(run.landed.map(|_| run.clock.time))
            .map_or(Moment::Step(run.clock.step), |time| Moment::Time(run.case.written().exact_time(time)));
        let action = match (Brush::named(action), stroke) {
            (Some(brush), &[x, y, right, up]) => self.sight().stroke(brush, DVec2::new(x, y), DVec2::new(right, up)),
            _ => action
                .split_once(':')
                .map_or(Action::Clean, |(key, value)| Action::Set(vec![(key.into(), value.into())])),
        };
        Event { moment, action }.to_string()
    }
}
