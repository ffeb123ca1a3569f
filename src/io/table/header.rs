//! Fits a line of names to the rows under it, where a program has put more or less in it than one name for each.

use super::layout::Separator;
use super::number;

/// Rows that must count up, for a first column to be taken as their index.
const INDEX_ROWS: usize = 50;

/// The name without its column's own number, as in `x(1)`, `1:x` and `[01 x]`.
fn unnumbered(name: &str, number: usize) -> Option<&str> {
    let after = [format!("({number})"), format!("[{number}]")].into_iter().find_map(|mark| name.strip_suffix(&mark));
    let inner =
        name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(name).trim_start_matches(['(', '[']);
    let rest = inner.trim_start_matches(|c: char| c.is_ascii_digit());
    let before = (inner[..inner.len() - rest.len()].parse() == Ok(number))
        .then(|| rest.trim_start_matches([':', '_', ' ', ')', ']', '=']));
    after.or(before).filter(|name| !name.is_empty())
}

/// pandas and R write each row's number first, under no name.
fn is_indexed(rows: &[&str], separator: Separator) -> bool {
    let firsts = || rows.iter().take(INDEX_ROWS).map(|row| number::parse(&separator.split(row)[0]));
    let counts_from = |start: f64| firsts().zip(0..).all(|(first, row)| first == Some(start + f64::from(row)));
    rows.len() > 3 && (counts_from(0.0) || counts_from(1.0))
}

/// `rows` are the first rows of numbers, which `separator` splits.
pub fn fitted(mut names: Vec<String>, rows: &[&str], separator: Separator) -> Vec<String> {
    let width = rows.first().map_or(names.len(), |row| separator.split(row).len());
    // Words such as `columns:`, `VARIABLES =` and `ITEM: ATOMS` may lead the names.
    if let Some(extra @ 1..) = names.len().checked_sub(width)
        && (names[extra - 1].ends_with([':', '=']) || names[0] == "ITEM:")
    {
        names.drain(..extra);
    } else if names.len() + 1 == width && is_indexed(rows, separator) {
        names.insert(0, "index".into());
    }
    let bare: Option<Vec<_>> =
        names.iter().zip(1..).map(|(name, number)| unnumbered(name, number).map(String::from)).collect();
    bare.filter(|bare| bare.len() > 3).unwrap_or(names)
}
