//! What the lines above a table say: the time, γ, the box, units, sinks, and our own link.

use super::gamma::read_gamma;
use super::layout::{Separator, comment};
use super::number;
use crate::case::unit_names;
use crate::case::units::{Measure, Units};
use crate::io::dataset::{Dataset, FileSink};
use crate::io::dumps::Progress;
use crate::io::headings::AXES;
use crate::physics::{Choice, Record, Sink, Vec3};

/// SPLASH gives each type's name this many characters, after `# npart:`.
const TYPE_NAME_WIDTH: usize = 13;

/// SPLASH puts the names on one line and the values on the next, so `before` is the comment above.
/// Returns whether it was understood.
fn read_comment(dataset: &mut Dataset, text: &str, before: &str) -> bool {
    let text = text.trim_matches(['"', ',', ';', ' ', '\t']);
    if let Some(link) = text.strip_prefix("psiwave ") {
        dataset.link = Some(link.to_owned());
        return true;
    }
    if let Some((piece, link)) = text.strip_prefix("continued ").zip(dataset.link.as_mut()) {
        link.push_str(piece);
        return true;
    }
    if let Some((measure, unit)) = text.split_once(" in ").and_then(|(word, unit)| Some((Measure::named(word)?, unit)))
    {
        dataset.stated_units.push((measure, unit_names::tidy(unit)));
        return true;
    }
    // Several settings may share a line: each is the word before an = and all up to the next.
    if text.matches('=').count() > 1 {
        let parts: Vec<_> = text.split('=').map(str::trim).collect();
        let last_word = |part: &'_ str| part.rfind([' ', ',', ';']).map_or(0, |place| place + 1);
        let mut is_understood = false;
        for (number, pair) in parts.windows(2).enumerate() {
            let value = if number + 2 == parts.len() { pair[1] } else { &pair[1][..last_word(pair[1])] };
            is_understood |= read_comment(dataset, &format!("{} = {value}", &pair[0][last_word(pair[0])..]), "");
        }
        return is_understood;
    }
    if let Some(gamma) = read_gamma(text) {
        dataset.gamma = Some(gamma);
        return true;
    }
    // T is a temperature.
    let lower =
        if text.starts_with("T ") || text.starts_with("T=") { String::new() } else { text.to_ascii_lowercase() };
    let words: Vec<&str> = lower.split([' ', '\t', '=', ':', ';', '"']).filter(|word| !word.is_empty()).collect();
    // A word that starts with a letter is no number, though a formula may know it.
    let number_in = |word: &str| number::constant(word).filter(|_| !word.starts_with(char::is_alphabetic));
    let numbers: Vec<f64> = words.iter().filter_map(|word| number_in(word)).collect();
    let set_time = |dataset: &mut Dataset, time: f64, unit: &str| {
        dataset.time = Some(time);
        dataset.stated_units.push((Measure::Time, unit_names::tidy(unit.trim_matches(['(', ')']))));
    };
    match (&words[..], &numbers[..]) {
        ([kind @ ("periodic" | "walls"), axis, ..], &[low, high]) if low < high => {
            if let Some(axis) = AXES.iter().position(|name| name == axis) {
                let ends = if *kind == "walls" { &mut dataset.walls } else { &mut dataset.periodic };
                ends[axis] = Some([low, high]);
            }
        }
        (["sink", "of", "mass", ..], &[m, x, y, z, vx, vy, vz, ref rest @ ..]) => {
            let (x, v) = (Vec3::new(x, y, z), Vec3::new(vx, vy, vz));
            let sink = Sink { x, v, m, ..Sink::zeroed() };
            dataset.sinks.push(match *rest {
                [radius, x, y, z, ref born @ ..] => {
                    let born = born.first().copied().unwrap_or_default();
                    FileSink { sink: Sink { spin: Vec3::new(x, y, z), born, ..sink }, radius }
                }
                _ => FileSink { sink, radius: 0.0 },
            });
        }
        (["units", "of", _, "cm", ..], &[length, mass, time, _]) if length.min(mass).min(time) > 0.0 => {
            dataset.units = Some(Units::new(length, mass, Some(time)));
        }
        (["rows", "written", _], &[rows]) => dataset.rows_written = Some(rows as usize),
        (["changes", "made", _, "by", "step", _], &[changes, step]) => {
            dataset.progress = Some(Progress { changes: changes as usize, step: step as u32 });
        }
        (["precision", _, "bits"], &[bits]) => dataset.was_double = bits == 64.0,
        ([_, "time"] | ["time" | "t", _], &[time]) => dataset.time = Some(time),
        (["time" | "t", value, _], &[time]) if number_in(value).is_some() => {
            set_time(dataset, time, text.rsplit([' ', '\t']).next().unwrap_or_default());
        }
        ([_, "gamma"] | ["gamma", _], &[gamma]) => dataset.gamma = Some(gamma),
        (_, &[time, ..]) if before.trim_start().starts_with("time:") => {
            set_time(dataset, time, before.split_once('(').map_or("", |(_, unit)| unit.trim_end()));
        }
        _ => return false,
    }
    true
}

/// Returns the numbers of the lines that it did not understand, counted from 1.
pub fn read_comments(dataset: &mut Dataset, lines: &[&str]) -> Vec<usize> {
    let (mut before, mut unread) = ("", Vec::new());
    for (line, number) in lines.iter().zip(1..) {
        unread.extend((!read_comment(dataset, comment(line).unwrap_or(line), before)).then_some(number));
        before = comment(line).unwrap_or_default();
    }
    unread
}

/// The names that SPLASH gives its types of particle, from type 1 on.
pub fn type_names(lines: &[&str]) -> Vec<String> {
    let names = lines.iter().find_map(|line| line.strip_prefix("# npart:"));
    names.map(|names| Separator::Fixed(TYPE_NAME_WIDTH).split(names)).unwrap_or_default()
}
