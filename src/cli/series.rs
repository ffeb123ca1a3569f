//! The times at which a run writes, and their numbers. A run from a file goes on where its series stopped.

use std::path::{Path, PathBuf};

use super::files;
use crate::{Error, io};

const DIGITS: usize = 5;

#[derive(Clone, Copy)]
pub struct Frame {
    pub time: f64,
    /// Its place in the series, if there is one.
    pub number: Option<usize>,
    /// Whether the run starts from this frame's own dump, so that its files are an earlier run's.
    is_input: bool,
}

impl Frame {
    pub fn only(time: f64) -> Self {
        Self { time, number: None, is_input: false }
    }

    /// Where the output `name` goes in this frame, unless an earlier run has written it.
    pub fn path(&self, name: &Path) -> Option<PathBuf> {
        let path = self.number.map_or_else(|| name.to_owned(), |number| numbered(name, number));
        (!self.is_input || !path.exists()).then_some(path)
    }
}

/// `a.csv` as number 3 of a series is `a_00003.csv`, as Phantom counts its dumps.
pub fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{number:0DIGITS$}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

fn number_of(path: &Path) -> Option<usize> {
    let stem = path.file_stem()?.to_string_lossy();
    let (_, digits) = stem.rsplit_once('_')?;
    // A series that has gone on several times may have one digit more.
    let is_number = (DIGITS..=DIGITS + 1).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|number: &usize| is_number && format!("{number:0DIGITS$}") == digits)
}

/// The highest number that the series `name` has on the disk.
fn last_written(name: &Path) -> Option<usize> {
    let paths = files::folder_of(name).read_dir().ok()?.flatten().map(|entry| entry.path());
    let own_number =
        |path: PathBuf| number_of(&path).filter(|number| numbered(name, *number).file_name() == path.file_name());
    paths.filter_map(own_number).max()
}

/// A frame for the start, each multiple of `interval` and the end, for the outputs `names` of a run from `input`.
pub fn frames(start: f64, end: f64, interval: f64, input: Option<&Path>, names: &[&Path]) -> Result<Vec<Frame>, Error> {
    let mut times = io::series_times(start, end, interval)?;
    // At t = 0 any other number in a name, as in gas_10000.csv, counts something else.
    let own_number = input
        .and_then(|path| number_of(path).or_else(|| number_of(&files::resolve(path))))
        .filter(|number| start > 0.0 || *number == 0);
    let written = || names.iter().filter_map(|name| last_written(name)).max();
    let first = match (own_number, (start > 0.0).then(written).flatten()) {
        (Some(number), _) => number,
        // This run was interrupted between two frames, and its start is none.
        (None, Some(last)) => {
            times.drain(..usize::from(end > start));
            last + 1
        }
        (None, None) => 0,
    };
    let frame = |(time, number)| Frame { time, number: Some(number), is_input: Some(number) == own_number };
    Ok(times.into_iter().zip(first..).map(frame).collect())
}

/// `table`, with the rows that the same table at `path` has for times before its own first.
pub fn after_earlier_rows(path: &Path, table: String) -> Result<String, Error> {
    let time_of = |row: &str| row.trim_start().split([',', ' ']).next()?.parse::<f64>().ok();
    let Some((headings, rows)) = table.split_once('\n').filter(|_| path.is_file()) else { return Ok(table) };
    let earlier = std::fs::read(path)
        .map_err(|cause| Error::Engine(format!("the rows of {} could not be read: {cause}", path.display())))?;
    let earlier = crate::io::text::decode(&earlier);
    let mut lines = earlier.lines();
    if lines.next() != Some(headings) {
        return Ok(table);
    }
    let is_before = |row: &&str| time_of(row).zip(time_of(rows)).is_some_and(|(time, first)| time < first);
    let kept: String = lines.filter(is_before).flat_map(|row| [row, "\n"]).collect();
    Ok(format!("{headings}\n{kept}{rows}"))
}
