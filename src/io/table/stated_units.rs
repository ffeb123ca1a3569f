//! Units that a table states away from its headings: in a comment, or in a row that cannot be matched to the columns.

use super::layout::uncommented;
use crate::case::unit_names;
use crate::case::units::Measure;
use crate::io::dataset::Dataset;
use crate::io::headings::measure_of;
use crate::physics::Choice;

const SYSTEMS: [(&str, [&str; 4]); 2] = [("cgs", ["cm", "g", "s", "G"]), ("si", ["m", "kg", "s", "T"])];

/// The measure that a unit is of, by its dimensions.
fn recognised(text: &str) -> Option<(Measure, String, f64)> {
    let name = unit_names::tidy(text.trim().trim_end_matches('.'));
    Measure::ALL.iter().find_map(|measure| Some((*measure, name.clone(), measure.exact_size_of(&name, 3, 1.0)?)))
}

/// The units in a line that speaks of units, has some after the word "in", or is made of little else.
pub fn units_in(line: &str) -> Vec<(Measure, String, f64)> {
    let pieces = || line.split([',', ';', '\t', '[', ']', ':', '=']).map(str::trim).filter(|piece| !piece.is_empty());
    let of_words = |piece: &str| piece.split_whitespace().filter_map(recognised).collect::<Vec<_>>();
    let of_piece = |piece: &str| recognised(piece).map_or_else(|| of_words(piece), |unit| vec![unit]);
    let (all, words): (Vec<_>, Vec<_>) =
        (pieces().flat_map(of_piece).collect(), line.split([' ', ',', ';', '\t']).collect());
    let lower = line.to_lowercase();
    if all.len() > 2 && 2 * all.len() > words.iter().filter(|word| !word.is_empty()).count() {
        return all;
    } else if !lower.contains("unit") {
        return pieces().filter_map(|piece| recognised(piece.rsplit_once(" in ")?.1)).collect();
    }
    let is_named = |system: &str| lower.split(|c: char| !c.is_alphabetic()).any(|word| word == system);
    let of_system = SYSTEMS.iter().filter(|(system, _)| is_named(system)).flat_map(|(_, units)| units);
    // Before = or : stands the name of a quantity, such as T or m, and a lone letter among words is likewise no unit.
    let is_name =
        |piece: &&str| ["=", " =", ":"].iter().any(|mark| piece.len() == 1 && line.contains(&format!("{piece}{mark}")));
    let of_prose = |piece: &str| match recognised(piece.rsplit(" in ").next().unwrap_or(piece)) {
        Some(unit) => vec![unit],
        None => of_words(piece).into_iter().filter(|(_, name, _)| name.chars().count() > 1).collect(),
    };
    pieces()
        .filter(|piece| !is_name(piece))
        .flat_map(of_prose)
        .chain(of_system.filter_map(|unit| recognised(unit)))
        .collect()
}

/// Gives each measure that has no unit yet the one that these lines state. `lines` come with their numbers.
pub fn read_stated_units<'a>(dataset: &mut Dataset, lines: impl Iterator<Item = (&'a str, usize)>) {
    let found: Vec<_> = lines
        .flat_map(|(line, number)| units_in(uncommented(line)).into_iter().map(move |unit| (unit, number)))
        .collect();
    let mut taken = Vec::new();
    for measure in Measure::ALL {
        let is_headed = dataset
            .origins
            .iter()
            .any(|own| own.meaning.and_then(measure_of) == Some(*measure) && !own.unit.is_empty());
        if is_headed || dataset.stated_units.iter().any(|(own, name)| own == measure && !name.is_empty()) {
            continue;
        }
        let mut own = found.iter().filter(|((of, ..), _)| of == measure);
        let Some(((_, name, size), line)) = own.next() else { continue };
        match own.find(|((.., other), _)| (other / size - 1.0).abs() > 1e-9) {
            Some(((_, other, _), _)) => {
                dataset.view_only.get_or_insert(format!(
                    "from line {line} on it gives both {name} and {other} for {}; give each column's unit, as in --columns 'x=x[pc]'",
                    measure.name()
                ));
            }
            None => {
                dataset.stated_units.push((*measure, name.clone()));
                taken.push(format!("{} in {name} (line {line})", measure.name()));
            }
        }
    }
    dataset
        .notices
        .extend((!taken.is_empty()).then(|| format!("Units were found outside the headings: {}.", taken.join(", "))));
}
