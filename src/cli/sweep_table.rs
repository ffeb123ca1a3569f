//! A sweep's table, as a spreadsheet or a script reads it.

use std::path::PathBuf;

use super::combinations::Combination;
use super::files::GrowingTable;
use super::findings::Findings;
use super::{print, say};
use crate::Error;
use crate::case::Case;
use crate::case::schema::{Group, Kind, format_number, parse_number};
use crate::simulation::history::COLUMNS;

const OUTCOME: [&str; 7] = ["particles", "seconds", "fingerprint", "outcome", "link", "reference_error", "notes"];

pub struct SweepTable {
    headings: String,
    /// Without one, rows go to standard output.
    file: Option<GrowingTable>,
    has_headings: bool,
    pub has_failed: bool,
}

fn line(cells: impl IntoIterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let bytes = writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.expect("memory takes any record")).into()
}

/// A spreadsheet takes a cell for text if it starts with an apostrophe, where it would otherwise see a formula.
fn text(text: &str) -> String {
    let is_like_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_like_formula { format!("'{text}") } else { text.into() }
}

/// A number, or a formula that comes to one, is written as that number.
fn setting(case: &Case, key: &str, value: &str) -> String {
    let Some(setting) = case.settings.iter().find(|setting| setting.key == key) else { return text(value) };
    let number = match setting.kind {
        Kind::Text | Kind::Prose => None,
        _ if setting.group == Group::Problem => {
            parse_number(value).ok().or_else(|| case.formulas.value(&case.problem, key).ok())
        }
        _ => parse_number(value).ok(),
    };
    number.map_or_else(|| text(value), format_number)
}

impl SweepTable {
    /// A result that has the name of one of the `keys` gets `final_` before it.
    pub fn new<'a>(keys: impl Iterator<Item = &'a str>, path: Option<PathBuf>) -> Self {
        let mut names: Vec<String> = keys.map(text).collect();
        for result in COLUMNS.into_iter().chain(OUTCOME) {
            let mut name = result.to_owned();
            while names.contains(&name) {
                name.insert_str(0, "final_");
            }
            names.push(name);
        }
        Self { headings: line(names), file: path.map(GrowingTable::new), has_headings: false, has_failed: false }
    }

    /// Each row is out as soon as its case is done, so an interrupted sweep keeps what it has.
    pub fn add(
        &mut self,
        combination: &Combination,
        case: &Case,
        found: Findings,
        notes: &[String],
    ) -> Result<(), Error> {
        let settings = combination.asked.iter().map(|(key, asked)| match combination.conflict(key) {
            Some(conflict) if !conflict.is_idle => setting(case, key, &conflict.default),
            _ => setting(case, key, asked),
        });
        let Findings { status, history, error, .. } = found;
        let last = history.rows.last().into_iter().flat_map(|row| row.written(case.written()).0);
        let numbers = last.chain([status.particles as f64, status.seconds]).map(format_number);
        let outcome = if status.unstable.is_some() { "unstable" } else { "ok" };
        let error = error.map(|(error, _)| format_number(error)).unwrap_or_default();
        let words = [status.fingerprint, outcome.into(), status.link, error, text(&notes.join(" "))];
        self.write(&line(settings.chain(numbers).chain(words)))
    }

    fn write(&mut self, row: &str) -> Result<(), Error> {
        let rows =
            if std::mem::replace(&mut self.has_headings, true) { row.into() } else { self.headings.clone() + row };
        let Some(file) = &mut self.file else { return print(rows.trim_end_matches('\n')).map(drop) };
        let Err(error) = file.add(&rows) else { return Ok(()) };
        say(format_args!("error: {error}; the rows that it lacks go to standard output"));
        (self.file, self.has_headings, self.has_failed) = (None, false, true);
        self.write(row)
    }
}
