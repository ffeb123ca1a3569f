//! Finds a table's column names, its separator and its first row.

use super::header::fitted;
use super::number;
use crate::Error;
use crate::case::unit_names::tidy;
use crate::io::headings::{AXES, Heading, Name};

/// Lines to search for the column names.
pub const LONGEST_PREAMBLE: usize = 200;
const MOST_COLUMNS: usize = 1000;
const COMMENT_MARKS: [char; 3] = ['#', '%', '!'];
/// A row that starts with one of these is a bad row, and no comment.
const SPREADSHEET_ERRORS: [&str; 7] = ["#DIV/0", "#N/A", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    Spaces,
    /// Names with spaces in them, over numbers with spaces between. Two spaces end a name, as does its unit.
    WideSpaces,
    /// The same, with this many characters for each name, as SPLASH writes. A name may fill them, or be blank.
    Fixed(usize),
    /// Names of one word, each with any unit after it.
    WordsAndUnits,
    /// Names or units that each stand in square brackets.
    Brackets,
}

impl Separator {
    const ALL: [Self; 10] = [
        Self::Byte(b';'),
        Self::Byte(b'\t'),
        Self::Byte(b','),
        Self::Byte(b'|'),
        Self::WordsAndUnits,
        Self::Spaces,
        Self::WideSpaces,
        Self::Fixed(24),
        Self::Fixed(16),
        Self::Brackets,
    ];

    pub fn split(self, line: &str) -> Vec<String> {
        match self {
            Self::Byte(byte) if line.contains('"') => {
                let mut reader = csv::ReaderBuilder::new()
                    .delimiter(byte)
                    .has_headers(false)
                    .buffer_capacity(256)
                    .from_reader(line.as_bytes());
                let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
                record.iter().map(|field| field.trim().trim_matches('"').to_owned()).collect()
            }
            Self::Byte(byte) => line.split(char::from(byte)).map(|field| field.trim().to_owned()).collect(),
            Self::Spaces => line.split_whitespace().map(|field| field.trim_matches('"').to_owned()).collect(),
            Self::WideSpaces => {
                let spaced = line.replace("] ", "]  ");
                spaced.split("  ").map(str::trim).filter(|field| !field.is_empty()).map(str::to_owned).collect()
            }
            Self::Fixed(width) => {
                let characters: Vec<char> = line.strip_prefix(' ').unwrap_or(line).trim_end().chars().collect();
                characters.chunks(width).map(|field| String::from_iter(field).trim().to_owned()).collect()
            }
            Self::Brackets => line
                .split_inclusive(']')
                .map(str::trim)
                .filter(|field| field.starts_with('['))
                .map(String::from)
                .collect(),
            Self::WordsAndUnits => {
                Self::Spaces.split(line).into_iter().fold(Vec::new(), |mut names: Vec<String>, word| {
                    let is_open = |name: &str| name.matches(['[', '(']).count() > name.matches([']', ')']).count();
                    match names.last_mut() {
                        Some(name) if word.starts_with(['[', '(']) || is_open(name) && name.len() < 100 => {
                            *name += &format!(" {word}")
                        }
                        _ => names.push(word),
                    }
                    names
                })
            }
        }
    }

    fn of_rows(self) -> Self {
        if matches!(self, Self::Byte(_)) { self } else { Self::Spaces }
    }
}

pub fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"-:=+".contains(c))
}

pub fn comment(line: &str) -> Option<&str> {
    let start = line.trim_start_matches(['"', ' ', '\t', ',', ';']);
    start.strip_prefix(COMMENT_MARKS).filter(|_| !SPREADSHEET_ERRORS.iter().any(|error| start.starts_with(error)))
}

pub fn is_numbers(row: &str) -> bool {
    comment(row).is_none()
        && row.bytes().filter(u8::is_ascii_digit).count() > row.bytes().filter(u8::is_ascii_alphabetic).count()
}

pub fn uncommented(line: &str) -> &str {
    line.trim_start().trim_start_matches(COMMENT_MARKS)
}

pub struct Layout {
    /// The line after the names.
    pub first_row: usize,
    /// That of the rows.
    pub separator: Separator,
    /// They are empty if the table has none.
    pub headings: Vec<Heading>,
}

/// The line before the numbers that best names a position and something more.
fn by_names(lines: &[&str]) -> Option<Layout> {
    let (numeric, worded): (Vec<_>, Vec<_>) =
        lines.iter().copied().enumerate().take(2 * LONGEST_PREAMBLE).partition(|(_, text)| is_numbers(text));
    let (places, all_rows): (Vec<_>, Vec<_>) = numeric.into_iter().unzip();
    let candidates = worded.into_iter().take_while(|(line, _)| *line < LONGEST_PREAMBLE).flat_map(|(line, text)| {
        let rows = &all_rows[places.partition_point(|place| *place < line)..];
        Separator::ALL.into_iter().filter_map(move |separator| {
            let names = Some(separator.split(uncommented(text))).filter(|names| names.len() <= MOST_COLUMNS)?;
            let headings: Vec<_> =
                fitted(names, rows, separator.of_rows()).iter().map(|name| Heading::new(name)).collect();
            let known = headings.iter().filter(|heading| heading.name != Name::Unknown).count();
            let has_position =
                headings.iter().any(|own| matches!(own.name, Name::Known("x") | Name::Numbered(AXES, _)));
            let fits = rows.first().is_some_and(|row| separator.of_rows().split(row).len() == headings.len());
            // Cutting at fixed places can make names of any words.
            (has_position && known > 1 && (fits || !matches!(separator, Separator::Fixed(_))))
                .then_some(((fits, known), Layout { first_row: line + 1, separator: separator.of_rows(), headings }))
        })
    });
    candidates.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, layout)| layout)
}

/// The first row of numbers, under whatever line of as many words stands above it.
fn by_numbers(lines: &[&str]) -> Option<Layout> {
    let first_row = lines.iter().take(LONGEST_PREAMBLE).position(|line| is_numbers(line))?;
    let (separator, width) = Separator::ALL.into_iter().find_map(|separator| {
        let fields = separator.of_rows().split(lines[first_row]);
        let numbers = fields.iter().filter(|field| number::parse(field).is_some()).count();
        let width = fields.iter().rposition(|field| !field.is_empty())? + 1;
        (numbers > 1 && numbers + 2 > width && width <= MOST_COLUMNS).then_some((separator.of_rows(), width))
    })?;
    let above = lines[..first_row].iter().rfind(|line| !is_blank(uncommented(line)));
    let ways = Separator::ALL.into_iter().filter(|way| way.of_rows() == separator);
    let names = ways.filter_map(|way| Some(way.split(uncommented(above?)))).find(|names| names.len() == width);
    let headings = names.unwrap_or(vec![String::new(); width]).iter().map(|name| Heading::new(name)).collect();
    Some(Layout { first_row, separator, headings })
}

impl Layout {
    pub fn of(lines: &[&str]) -> Result<Self, Error> {
        let mut layout = by_names(lines).or_else(|| by_numbers(lines)).ok_or_else(|| {
            Error::file("this is no problem file, Phantom dump or checkpoint, and as a table it has no rows of numbers")
        })?;
        layout.take_row_of_units(lines);
        lines[..layout.first_row].iter().for_each(|line| layout.take_astropy_unit(line));
        Ok(layout)
    }

    /// Units may stand in a row of their own, under the names.
    fn take_row_of_units(&mut self, lines: &[&str]) {
        let Some(line) = lines[self.first_row..].iter().find(|line| !is_blank(line)) else { return };
        let ways = [self.separator, Separator::Brackets].map(|way| way.split(uncommented(line)));
        let Some(units) = ways.into_iter().find(|units| units.len() == self.headings.len()) else { return };
        let is_word = |unit: &String| unit == "1" || number::parse(unit).is_none();
        let is_repeat = units.iter().zip(&self.headings).all(|(unit, heading)| *unit == heading.text);
        if units.iter().all(is_word) && !is_numbers(line) && !is_repeat {
            for (heading, unit) in self.headings.iter_mut().zip(units).filter(|(own, _)| own.unit.is_empty()) {
                heading.unit = tidy(unit.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&unit));
            }
        }
    }

    /// Astropy's ECSV has a line for each column, such as `# - {name: x, unit: pc, datatype: float64}`.
    fn take_astropy_unit(&mut self, line: &str) {
        let entry = |key: &str| Some(line.split_once(key)?.1.split([',', '}']).next()?.trim());
        if let (Some(name), Some(unit)) = (entry("{name:"), entry(" unit:")) {
            self.headings.iter_mut().filter(|own| own.text == name).for_each(|own| own.unit = tidy(unit));
        }
    }
}
