//! Files in and out. `docs/file-formats.md` describes each format.

pub mod analysis;
pub mod archive;
pub mod checkpoint;
mod dataset;
mod dumps;
mod foreign;
pub mod grid;
pub mod headings;
pub mod history;
mod import;
mod kinds;
mod npy;
pub mod open;
pub mod phantom;
pub mod table;
pub mod text;
mod vtk;

pub use self::dumps::dump;
use crate::Error;
use crate::error::excerpt;
use crate::physics::{Choice, choice};

choice!(Format { Csv = "csv", Text = "txt", Vtk = "vtk", Checkpoint = "npz", Png = "png", Phantom = "phantom" });

impl Format {
    pub fn parse(name: &str) -> Result<Self, Error> {
        let name = name.trim_start_matches('.').to_ascii_lowercase();
        Self::named(if name.is_empty() { "phantom" } else { &name }).ok_or_else(|| {
            Error::Input(format!(
                "\"{}\" is no dump format; use .csv, .txt, .vtk, .npz, .png, or no extension for a Phantom dump",
                excerpt(&name)
            ))
        })
    }

    /// The name of dump `number` in a series: `run_00003` or `run_00003.csv`, as Phantom counts them.
    #[cfg(target_arch = "wasm32")]
    pub fn series_name(self, stem: &str, number: usize) -> String {
        if self == Self::Phantom {
            format!("{stem}_{number:05}")
        } else {
            format!("{stem}_{number:05}.{}", self.name())
        }
    }
}

/// The most dumps in a series.
pub const MAX_SERIES: usize = 100_000;

/// The start, each multiple of `interval` after it, and the end.
pub fn series_times(start: f64, end: f64, interval: f64) -> Result<Vec<f64>, Error> {
    if !(interval > 0.0 && (end - start) / interval < MAX_SERIES as f64) {
        return Err(Error::Input(format!(
            "the time between dumps must be above zero, and give at most {MAX_SERIES} of them"
        )));
    }
    // Rounding to twelve digits makes 3 × 0.1 the 0.3 that a separate run would be asked for.
    let multiple = |count: f64| format!("{:.11e}", count * interval).parse().unwrap_or(count * interval);
    // A start that a table gave to nine digits may fall just short of its multiple.
    let first = (start / interval * (1.0 + 1e-8) + 1e-9).floor();
    let between =
        (1..).map(|count| multiple(first + f64::from(count))).take_while(|time| *time < end - 1e-9 * interval);
    Ok([start].into_iter().chain(between).chain((end > start).then_some(end)).collect())
}
