//! A line above a table that gives γ, as people write it.

use super::layout::comment;
use super::number::constant;
use crate::Error;
use crate::error::excerpt;
use crate::io::dataset::Dataset;

const NAMES_OF_GAMMA: [&str; 7] =
    ["gamma", "γ", "gam", "adiabatic index", "adiabatic_index", "adiabatic exponent", "ratio of specific heats"];

/// What follows the name in `gamma = 7/5`, or in `Adiabatic index: 1.4`.
fn stated_gamma(text: &str) -> Option<&str> {
    // A spreadsheet has the name in one cell, and the value in the next.
    let (name, value) = text.split_once(['=', ':']).or(text.split_once([',', ';', '\t']))?;
    let name = name.to_lowercase();
    let is_named = |own: &&str| {
        name.strip_prefix(own).is_some_and(|rest| {
            let rest = rest.trim_matches([' ', '\t', ',', ';', '(', ')', '"']);
            rest.is_empty() || NAMES_OF_GAMMA.contains(&rest)
        })
    };
    NAMES_OF_GAMMA.iter().any(is_named).then(|| value.trim_matches(['"', ',', ';', ' ', '\t']))
}

/// The longest constant that a text starts with, as a remark may follow it.
fn leading_constant(text: &str) -> Option<f64> {
    let is_remark = |end: &usize| {
        text[*end..].trim_start_matches([' ', ',', ';']).starts_with(|c: char| c.is_alphabetic() || "([#".contains(c))
    };
    let ends = text.match_indices([' ', ',', ';']).map(|(end, _)| end).take(8).filter(is_remark);
    ends.chain([text.len()]).filter_map(|end| constant(&text[..end])).last()
}

/// A γ that cannot be read must not pass for none. `unread` are the lines that were not understood, with their numbers.
pub fn check_gamma<'a>(dataset: &Dataset, mut unread: impl Iterator<Item = (&'a str, usize)>) -> Result<(), Error> {
    match unread.find_map(|(line, number)| Some((stated_gamma(comment(line).unwrap_or(line).trim())?, number))) {
        Some((value, line)) if dataset.gamma.is_none() && value.contains(|c: char| c.is_numeric()) => {
            Err(Error::at_line(
                line,
                format!("gamma is \"{}\", which is not a number; write it as 1.4 or 7/5", excerpt(value)),
            ))
        }
        _ => Ok(()),
    }
}

pub fn read_gamma(text: &str) -> Option<f64> {
    stated_gamma(text).and_then(leading_constant)
}
