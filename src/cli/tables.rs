//! The tables of `--analysis`. A series that goes on takes up their rows and their averages.

use std::path::{Path, PathBuf};

use super::failures::Failures;
use super::files::{self, GrowingTable};
use super::{note, series};
use crate::Error;
use crate::analysis::statistics::{Average, NUMBERS, Statistics};
use crate::case::Case;
use crate::io::analysis::{pdfs, spectra};
use crate::io::table::{Digits, format_row};
use crate::snapshot::Snapshot;

/// Times in a table have nine digits.
const ROUNDING: f64 = 1e-8;

pub struct Tables {
    pub spectra: PathBuf,
    pub pdfs: PathBuf,
    /// A row for each time.
    pub numbers: GrowingTable,
    /// Over the user's time.
    pub average: Average,
}

fn headings_of_numbers() -> String {
    format!("t,{},mean_from\n", NUMBERS.join(","))
}

/// The rows of the table at `path`, if it has the headings that `like` has.
fn rows_of<const COLUMNS: usize>(path: &Path, like: &[u8]) -> Option<Vec<[f64; COLUMNS]>> {
    let text = path.is_file().then(|| std::fs::read_to_string(path).ok())??;
    let (headings, rows) = text.split_once('\n')?;
    let row = |row: &str| row.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok();
    like.starts_with(format!("{headings}\n").as_bytes()).then(|| rows.lines().map(row).collect())?
}

impl Tables {
    pub fn named(name: &Path) -> Self {
        let [spectra, pdfs, numbers] = ["spectra", "pdfs", "numbers"].map(|table| {
            let mut name = name.as_os_str().to_owned();
            name.push(format!("-{table}.csv"));
            PathBuf::from(name)
        });
        Self { spectra, pdfs, numbers: GrowingTable::new(numbers), average: Average::default() }
    }

    /// The average that the tables hold, if it lies within `from` and `until` and has the shape of `now`.
    fn earlier_average(&self, now: &Statistics, from: f64, until: f64) -> Option<Average> {
        let rows = rows_of::<{ NUMBERS.len() + 2 }>(&self.numbers.path, headings_of_numbers().as_bytes())?;
        let (shells, bins) =
            (rows_of::<5>(&self.spectra, &spectra(now, now))?, rows_of::<6>(&self.pdfs, &pdfs(now, now))?);
        let &[last, .., first] = rows.last()?;
        let is_within = first >= from * (1.0 - ROUNDING) && last <= until * (1.0 + ROUNDING);
        if !is_within || (shells.len(), bins.len()) != (now.kinetic.len(), now.density_pdf.len()) {
            return None;
        }
        let mut of_numbers = Average::default();
        let mut numbers = Vec::new();
        for [time, own @ .., _] in rows.iter().filter(|row| row[0] >= first) {
            numbers = own.into();
            of_numbers.add(*time, &Statistics { numbers: numbers.clone(), ..Statistics::default() });
        }
        let latest = Statistics {
            numbers,
            kinetic: shells.iter().map(|[_, kinetic, ..]| *kinetic).collect(),
            magnetic: shells.iter().map(|[_, _, magnetic, ..]| *magnetic).collect(),
            density_pdf: bins.iter().map(|[bin, pdf, ..]| [*bin, *pdf]).collect(),
            field_pdf: bins.iter().map(|[.., bin, pdf, _]| [*bin, *pdf]).collect(),
        };
        let mut average = Average::default();
        average.add(last, &latest);
        average.span = Some([first, last.min(until)]);
        average.mean = Statistics {
            numbers: of_numbers.mean.numbers,
            kinetic: shells.iter().map(|[.., kinetic, _]| *kinetic).collect(),
            magnetic: shells.iter().map(|[.., magnetic]| *magnetic).collect(),
            density_pdf: bins.iter().map(|[bin, _, pdf, ..]| [*bin, *pdf]).collect(),
            field_pdf: bins.iter().map(|[.., bin, _, pdf]| [*bin, *pdf]).collect(),
        };
        Some(average)
    }

    /// Brings each table up to date. The error that it returns is that of the numbers.
    pub fn write(
        &mut self,
        case: &Case,
        snapshot: &Snapshot,
        goes_on: bool,
        failures: &mut Failures,
    ) -> Result<(), Error> {
        let (now, is_first) = (Statistics::of(case, snapshot)?, self.numbers.is_empty());
        let [from, time] = [case.values.average_from, snapshot.time].map(|time| case.written().time(time));
        if goes_on && is_first && time > from && self.numbers.path.is_file() {
            self.average = self.earlier_average(&now, from, time).unwrap_or_default();
            if self.average.span.is_none() {
                note(format_args!("The averages start at t = {time}, as the tables hold none that leads up to it."));
            }
        }
        if time >= from {
            self.average.add(time, &now);
        }
        let mean = if self.average.span.is_some() { &self.average.mean } else { &now };
        failures.heed(&self.spectra, files::write(&self.spectra, &spectra(&now, mean)));
        failures.heed(&self.pdfs, files::write(&self.pdfs, &pdfs(&now, mean)));
        let mut rows = if is_first { headings_of_numbers() } else { String::new() };
        let mean_from = self.average.span.map_or(f64::NAN, |[first, _]| first);
        format_row(&mut rows, [&[time][..], &now.numbers, &[mean_from]].concat(), Digits::Single);
        if goes_on && is_first {
            rows = series::after_earlier_rows(&self.numbers.path, rows)?;
        }
        self.numbers.add(&rows)
    }
}
