//! The records that are made only for the page. A test writes `www/types.ts` from these, and from
//! the others that reach it.

pub mod file_schema;

use serde::{Deserialize, Serialize};

use crate::analysis::profile::Profile;
use crate::analysis::statistics::Statistics;
use crate::case::describe::Description;
use crate::case::units::Unit;
use crate::error::{Error, GpuTrouble};
use crate::render::features::Feature;
use crate::render::overlay::Overlay;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SolverFault {
    #[cfg_attr(
        test,
        ts(type = r#""input" | "engine" | "unstable" | "no gpu" | "gpu loss" | "gpu memory" | "gpu fault""#)
    )]
    pub kind: &'static str,
    pub message: String,
    /// The message without what its kind and its line already say.
    pub cause: String,
    pub line: Option<usize>,
}

impl From<&Error> for SolverFault {
    fn from(error: &Error) -> Self {
        let message = error.to_string();
        let (kind, cause, line) = match error {
            Error::Setting { .. } | Error::Input(_) => ("input", &message, None),
            Error::File { line, message } => ("input", message, *line),
            Error::Engine(_) => ("engine", &message, None),
            Error::Unstable { reason, .. } => ("unstable", reason, None),
            Error::Gpu { trouble: GpuTrouble::Missing, cause } => ("no gpu", cause, None),
            Error::Gpu { trouble: GpuTrouble::Lost, cause } => ("gpu loss", cause, None),
            Error::Gpu { trouble: GpuTrouble::OutOfMemory, cause } => ("gpu memory", cause, None),
            Error::Gpu { trouble: GpuTrouble::Failed, cause } => ("gpu fault", cause, None),
        };
        Self { kind, cause: cause.clone(), line, message }
    }
}

/// What changes have left out of the link, and a later change may need.
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SetAside {
    /// Settings that gave way, and come back once they apply again.
    pub settings: Vec<(String, String)>,
    /// The point that a 3D view turns about. A link has only where it lies in the picture's plane.
    pub pivot: Option<[f64; 3]>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Sweep {
    pub key: String,
    /// Whether a change on the way sets that key anew.
    #[serde(rename = "isOverridden")]
    pub is_overridden: bool,
    /// One for each panel that can be swept: its title, and each value with its link.
    pub series: Vec<(String, Vec<(f64, String)>)>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Described {
    pub case: Description,
    /// Each variant's title and link, if the case is a comparison.
    pub panels: Vec<(String, String)>,
    pub sweep: Option<Sweep>,
    /// A label for each option of `show`.
    pub quantities: Vec<String>,
    /// What takes each column of the history from code units to those of a history file.
    pub factors: Vec<f64>,
    /// What each is shown in.
    pub shown: Vec<Unit>,
}

/// How one panel is drawn.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Look {
    pub label: String,
    pub symbol: String,
    pub unit: String,
    pub is_signed: bool,
    pub is_profile: bool,
    /// Whether the picture needs anything that only `Particles` can give.
    pub has_details: bool,
    /// Whether all this changes from frame to frame.
    pub follows: bool,
    pub low: f64,
    pub high: f64,
    pub is_log: bool,
    pub palette: Vec<u8>,
    /// Each round value on the colour bar, with its place from 0 to 1.
    pub ticks: Vec<[f64; 2]>,
    /// Whether the picture is light on a night sky, and the edges of its box if they are drawn.
    pub is_glow: bool,
    pub edges: Vec<Vec<f32>>,
    pub features: Vec<Feature>,
    /// The options of `show` that can show something.
    pub quantities: Vec<&'static str>,
    /// The middle and the side of the picture, in its plane.
    pub centre: [f64; 2],
    pub side: f64,
    pub brush_radius: f64,
    pub reference: Option<&'static str>,
    /// The symbol of what the error against the reference is taken in.
    pub judged: &'static str,
    pub engine: String,
    pub is_software: bool,
    /// On the CPU engine, why the GPU is not in use.
    pub why_not_gpu: Option<String>,
    /// How many `elements` the run has.
    pub particles: usize,
    #[cfg_attr(test, ts(type = r#""particles" | "cells""#))]
    pub elements: &'static str,
    pub start: f64,
    pub end: f64,
    /// How long the fastest signal takes to cross the box at the start.
    pub crossing_time: f64,
    /// Whether it has individual steps, and can be drawn between their synchronisations.
    pub has_substeps: bool,
    pub notices: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    /// The time and the step are estimates while a GPU plays.
    pub time: f64,
    pub step: u32,
    /// Steps and, with individual steps, the substeps between their synchronisations. `dt` is the length of the next.
    pub moves: u32,
    pub dt: f64,
    pub is_unsynchronised: bool,
    pub events_done: usize,
    pub rows: usize,
    pub unstable: Option<String>,
    /// The warning, while the mean divergence error is too large to trust.
    pub suspect_error: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Details {
    pub overlay: Option<Overlay>,
    pub profile: Option<Profile>,
    pub cut: Option<Cut>,
    /// Against the reference solution.
    pub error: Option<f64>,
    /// Whether a brush has made that solution another problem's.
    #[serde(rename = "isDisturbed")]
    pub is_disturbed: bool,
}

/// One panel less another.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Difference {
    /// The mean difference, over the mean size of the two.
    pub size: f64,
    /// In a picture, the difference at each end of the colours.
    pub reach: f64,
    pub profile: Option<Profile>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Cut {
    pub along: Vec<f64>,
    pub values: Vec<Option<f64>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Findings {
    pub time: f64,
    /// As they are shown. There is no mean before `average_from`.
    pub now: Statistics,
    pub mean: Option<Statistics>,
}

/// One of a table's columns, for the user to say what it means.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TableColumn {
    pub heading: String,
    /// Its first value.
    pub sample: String,
    pub meaning: &'static str,
    pub unit: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TableColumns {
    pub columns: Vec<TableColumn>,
    /// What a column may mean, besides `none`.
    pub meanings: Vec<&'static str>,
}
