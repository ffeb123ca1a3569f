//! What the page's worker calls. Cases cross this border as links.

mod analyst;
mod panel;
mod particles;
mod screen;
mod sight;
#[cfg(target_feature = "atomics")]
mod threads;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::Error;
use crate::bench::{Options, QUOTED_ATHENA, QUOTED_PEERS};
use crate::case::catalogue::problems;
use crate::case::keys::key;
use crate::case::link::Pairs;
use crate::case::titles::titles;
use crate::case::{Case, catalogue};
use crate::error::excerpt;
use crate::gpu::Gpu;
use crate::io::archive::Archive;
use crate::io::headings::{MEANINGS, for_people};
use crate::io::open::Content;
use crate::io::table::Table;
use crate::io::{self, Format};
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::records::file_schema::FileSchema;
use crate::records::{Described, SetAside, SolverFault, Sweep, TableColumn, TableColumns};
use crate::render::camera::kept_in_view;
use crate::render::labels::label;
use crate::simulation::history::{self, COLUMNS};

#[wasm_bindgen(typescript_custom_section)]
const RECORDS: &str = r#"import type * as Records from "../types";"#;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

fn to_js(value: &impl Serialize) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).expect("our records have only string keys")
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, Error> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| Error::Input(cause.to_string()))
}

/// Errors reach the page as plain records, which pass between threads whole.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&SolverFault::from(&Gpu::with_logged_cause(error)))
    }
}

#[wasm_bindgen(js_name = listProblems, unchecked_return_type = "Records.ProblemSummary[]")]
pub fn list_problems() -> JsValue {
    to_js(&problems())
}

/// A problem file's link, with the settings of `link` if it is an edit of that case's problem.
#[wasm_bindgen(js_name = linkOfProblemFile)]
pub fn link_of_problem_file(text: &str, link: Option<String>) -> Result<String, Error> {
    let edited = |link: String| Case::from_link(&link)?.with_problem_file(text);
    Ok(link.map_or_else(|| Case::from_problem_file(text), edited)?.link())
}

#[wasm_bindgen(js_name = fileSchema, unchecked_return_type = "Records.FileSchema")]
pub fn file_schema() -> JsValue {
    to_js(&FileSchema::new())
}

/// What the command line notes of a case before it runs.
#[wasm_bindgen(js_name = noticesOf)]
pub fn notices_of(link: &str) -> Result<Vec<String>, Error> {
    Case::from_link(link)?.notices()
}

/// The keys and values of an address, whatever they mean.
#[wasm_bindgen(js_name = pairsOf, unchecked_return_type = "[string, string][]")]
pub fn pairs_of(link: &str) -> Result<JsValue, Error> {
    Ok(to_js(&crate::case::link::parse(link)?))
}

#[wasm_bindgen(js_name = builtInSource)]
pub fn built_in_source(name: &str) -> Result<String, Error> {
    catalogue::source(name).map(String::from)
}

/// `changes` is a list of [key, value]. Settings that no longer apply give way.
#[wasm_bindgen]
pub fn adjust(link: &str, changes: JsValue) -> Result<String, Error> {
    Ok(Case::from_link(link)?.adjusted(&from_js::<Pairs>(changes)?)?.link())
}

/// What a control does: as `adjust`, but all else is kept as far as it can be, in the link or beside it.
#[wasm_bindgen(unchecked_return_type = "[string, Records.SetAside]")]
pub fn change(link: &str, changes: JsValue, set_aside: JsValue) -> Result<JsValue, Error> {
    let (before, changes, set_aside) =
        (Case::from_link(link)?, from_js::<Pairs>(changes)?, from_js::<SetAside>(set_aside)?);
    let ((mut case, settings), mut pivot) = (before.changed(&changes, &set_aside.settings)?, set_aside.pivot);
    let has = |wanted: &str| changes.iter().any(|(key, _)| key == wanted);
    if (has(key!(turn)) || has(key!(tilt))) && !has(key!(center)) && case.view().centre.is_some() {
        let (moved, point) = kept_in_view(&before, &case, pivot.map(Into::into));
        (case, pivot) = (case.adjusted(&moved)?, Some(point.into()));
    }
    Ok(to_js(&(case.link(), SetAside { settings, pivot })))
}

/// Adds an event after the first `done`, and drops any that were still to come.
#[wasm_bindgen(js_name = addEvent)]
pub fn add_event(link: &str, done: usize, event: &str) -> Result<String, Error> {
    let case = Case::from_link(link)?;
    let added = crate::case::events::parse(event).map_err(|message| Error::setting("then", message))?;
    Ok(case.with_events(&[&case.events[..done.min(case.events.len())], &added].concat())?.link())
}

/// The case's settings for the page's controls, and the cases of its panels and its sweep.
#[wasm_bindgen(unchecked_return_type = "Records.Described")]
pub fn describe(link: &str, events_done: usize) -> Result<JsValue, Error> {
    let case = Case::from_link(link)?;
    let variants = case.comparison()?;
    Ok(to_js(&Described {
        case: case.describe(&case.after_events(events_done.min(case.events.len()))?, &variants),
        panels: titles(&variants).into_iter().zip(variants.iter().map(|(_, case)| case.link())).collect(),
        quantities: Quantity::ALL.iter().copied().map(label).collect(),
        factors: history::units(case.written()).map(|unit| unit.factor).into(),
        shown: history::units(case.written().shown()).into(),
        sweep: case.sweeps()?.map(|(key, series)| {
            let linked =
                |points: Vec<(f64, Case)>| points.into_iter().map(|(value, own)| (value, own.link())).collect();
            let series = series.into_iter().map(|(title, points)| (title, linked(points))).collect();
            Sweep { is_overridden: case.sets_midway(&key), key, series }
        }),
    }))
}

#[wasm_bindgen(js_name = checkFileSize)]
pub fn check_file_size(bytes: f64) -> Result<(), Error> {
    io::open::check_size(bytes as u64)
}

/// A table's columns as far as they are understood, or nothing for any other file.
#[wasm_bindgen(js_name = columnsOf, unchecked_return_type = "Records.TableColumns | null")]
pub fn columns_of(name: &str, bytes: &[u8], chosen: Option<String>) -> JsValue {
    let Ok(Content::Table(text)) = Content::of(name, bytes) else { return JsValue::NULL };
    let Ok(mut table) = Table::of(&text) else { return JsValue::NULL };
    // Opening the file gives any refusal. What was settled before it is where the user starts from.
    table.settle(chosen.as_deref()).ok();
    let samples = table.sample().into_iter().chain(std::iter::repeat(String::new()));
    let columns = table.columns.iter().zip(samples).map(|(column, sample)| TableColumn {
        heading: excerpt(&column.heading.text),
        sample: excerpt(&sample),
        meaning: column.meaning.map_or("none", for_people),
        unit: column.heading.unit.clone(),
    });
    to_js(&TableColumns { columns: columns.collect(), meanings: MEANINGS.map(|(_, name, _)| name).into() })
}

#[wasm_bindgen(js_name = historyColumns)]
pub fn history_columns() -> Vec<String> {
    COLUMNS.map(String::from).into()
}

#[wasm_bindgen(js_name = seriesTimes)]
pub fn series_times(start: f64, end: f64, interval: f64) -> Result<Vec<f64>, Error> {
    io::series_times(start, end, interval)
}

/// Runs the benchmark, and calls `say` with each line of its Markdown.
#[wasm_bindgen]
pub async fn bench(is_small: bool, say: js_sys::Function) -> Result<(), Error> {
    let options =
        Options { seconds: if is_small { 0.1 } else { 1.5 }, is_small, peers: QUOTED_PEERS, athena: QUOTED_ATHENA };
    let mut say = |line: &str| {
        say.call1(&JsValue::NULL, &line.into()).map(drop).map_err(|_| Error::Input("the benchmark was closed".into()))
    };
    crate::bench::run(&options, &mut say).await
}

/// A zip of numbered dumps.
#[wasm_bindgen]
pub struct Series {
    archive: Archive,
    stem: String,
    format: Format,
}

#[wasm_bindgen]
impl Series {
    #[wasm_bindgen(constructor)]
    pub fn new(stem: &str, format: &str) -> Result<Self, Error> {
        Ok(Self { archive: Archive::new(), stem: stem.into(), format: Format::parse(format)? })
    }

    pub fn add(&mut self, number: usize, dump: &[u8]) -> Result<(), Error> {
        self.archive.add(&self.format.series_name(&self.stem, number), dump)
    }

    pub fn finish(mut self, history: &[u8]) -> Result<Vec<u8>, Error> {
        self.archive.add(&format!("{}01.ev", self.stem), history)?;
        self.archive.finish()
    }
}
