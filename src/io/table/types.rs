//! Reads a table's column of particle types.

use super::number;
use crate::error::excerpt;
use crate::io::dataset::Dataset;
use crate::io::kinds::{Kind, Numbering};
use crate::physics::Choice;

/// Types that a note lists.
const MOST_LISTED: usize = 12;

/// What a table shows of where its types came from.
pub struct Source<'a> {
    pub heading: &'a str,
    /// SPLASH's names for its numbers, if it gave them.
    pub names: Vec<String>,
    pub is_phantoms: bool,
}

/// SPLASH's 3 is a sink, and Phantom's a boundary particle, which has heat and a gas particle's mass.
fn numbering(dataset: &Dataset, source: &Source, numbers: &[Option<f64>]) -> Numbering {
    let rows_of = |kind: f64| (0..numbers.len()).filter(move |row| numbers[*row] == Some(kind));
    if source.names.len() > 1 {
        return Numbering::Splash;
    } else if source.is_phantoms {
        return Numbering::Phantom;
    } else if rows_of(0.0).next().is_some() {
        return if source.heading == "itype" { Numbering::Ndspmhd } else { Numbering::Gadget };
    }
    let is_like_gas = |row: usize| match (dataset.columns.get("u"), dataset.columns.get("m")) {
        (Some(u), _) => u[row] > 0.0,
        (None, Some(m)) => rows_of(1.0).next().is_some_and(|gas| m[row] == m[gas]),
        (None, None) => true,
    };
    let has_boundary = rows_of(3.0).next().is_some() && rows_of(3.0).all(is_like_gas);
    if has_boundary { Numbering::Phantom } else { Numbering::Splash }
}

/// Each row's kind, and a note on how they were read.
pub fn kinds_of(dataset: &mut Dataset, fields: &[String], source: &Source) -> Vec<Kind> {
    let number = |field: &String| number::parse(field.strip_prefix("PartType").unwrap_or(field));
    let numbers: Vec<_> = fields.iter().map(number).collect();
    let (numbering, names) = (numbering(dataset, source, &numbers), &source.names);
    let kind = |(field, number): (&String, &Option<f64>)| match *number {
        Some(number) => {
            let name = (number as usize).checked_sub(1).and_then(|place| names.get(place));
            name.and_then(|name| Kind::of_word(name)).unwrap_or(numbering.kind(number))
        }
        None => Kind::of_word(field).unwrap_or(Kind::Unknown),
    };
    let kinds: Vec<_> = fields.iter().zip(&numbers).map(kind).collect();
    let mut listed: Vec<(&String, Kind)> = Vec::new();
    for (field, kind) in fields.iter().zip(&kinds) {
        if listed.len() < MOST_LISTED && listed.iter().all(|(seen, _)| *seen != field) {
            listed.push((field, *kind));
        }
    }
    if listed.len() > 1 && numbers.iter().any(Option::is_some) {
        let each: Vec<_> =
            listed.iter().map(|(field, kind)| format!("{} is {}", excerpt(field), kind.name())).collect();
        dataset.notices.push(format!(
            "The types were read as {} numbers them: {}. The column may also hold the words gas, boundary, sink, dust and accreted.",
            numbering.name(),
            each.join(", ")
        ));
    }
    kinds
}
