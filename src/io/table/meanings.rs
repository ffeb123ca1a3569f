//! Settles what each of a table's columns means, from all its headings together and from what the user has said.

use crate::Error;
use crate::case::unit_names;
use crate::case::units::Measure;
use crate::error::{excerpt, suggestion};
use crate::io::headings::{AXES, FIELD, Heading, MEANINGS, Name, VELOCITY, for_people, split_unit};

/// The meaning that leaves a column out.
const NONE: &str = "none";

#[derive(Clone)]
pub struct Column {
    pub heading: Heading,
    pub meaning: Option<&'static str>,
    /// Whether the user gave that, and not the heading.
    pub is_chosen: bool,
}

/// How `--columns` names a column: by its name, or where that would not do by its number.
pub fn reference_to(columns: &[Column], place: usize) -> String {
    let own = &columns[place].heading.plain;
    let is_sole = columns.iter().filter(|column| column.heading.plain == *own).count() == 1;
    if is_sole && own.starts_with(char::is_alphabetic) { excerpt(own) } else { (place + 1).to_string() }
}

fn place_of(columns: &[Column], reference: &str) -> Result<usize, Error> {
    let places = |is_meant: &dyn Fn(&Heading) -> bool| -> Vec<usize> {
        (0..columns.len()).filter(|place| is_meant(&columns[*place].heading)).collect()
    };
    let (exact, plain) = (places(&|own| own.text == reference), Heading::new(reference).plain);
    match (reference.parse::<usize>(), &exact[..], &places(&|own| own.plain == plain)[..]) {
        (Ok(number), ..) if (1..=columns.len()).contains(&number) => Ok(number - 1),
        (Err(_), [place], _) | (Err(_), [], [place]) => Ok(*place),
        _ => Err(Error::Input(format!(
            "--columns: \"{}\" is not the name of one column, or a number from 1 to {}",
            excerpt(reference),
            columns.len()
        ))),
    }
}

/// `chosen` is a list of `column=meaning`, or of meanings for the columns in turn. A meaning may have a `[unit]`.
fn choose(columns: &mut [Column], chosen: &str) -> Result<(), Error> {
    let entries: Vec<_> = chosen.split(',').map(str::trim).collect();
    let is_list = entries.iter().all(|entry| !entry.contains('='));
    if is_list && entries.len() != columns.len() {
        return Err(Error::Input(format!(
            "--columns names {} columns, and the table has {}; write {NONE} for each one to leave out",
            entries.len(),
            columns.len()
        )));
    }
    for (number, entry) in entries.into_iter().enumerate() {
        let (place, text) = match entry.rsplit_once('=') {
            Some((reference, text)) => (place_of(columns, reference.trim())?, text.trim()),
            None if is_list => (number, entry),
            None => return Err(Error::Input(format!("--columns: \"{}\" is not column=meaning", excerpt(entry)))),
        };
        let ((name, unit), column) = (split_unit(text), &mut columns[place]);
        column.meaning = match Heading::new(&name).name {
            Name::Known(meaning) => Some(meaning),
            _ if [NONE, "-", "_", ""].contains(&name.trim()) => None,
            _ => {
                let names = MEANINGS.map(|(_, name, _)| name);
                let (name, near) = (excerpt(&name), suggestion(&name, names));
                return Err(Error::Input(format!(
                    "--columns: \"{name}\" is not {NONE} or one of {}{near}",
                    names.join(", ")
                )));
            }
        };
        column.is_chosen = true;
        if text.contains(['[', '(']) {
            column.heading.unit = unit_names::tidy(&unit);
        }
    }
    Ok(())
}

fn has(columns: &[Column], meaning: &str) -> bool {
    columns.iter().any(|column| column.meaning == Some(meaning))
}

/// A vector counts from 0 if it has a 0, and from 1 if it has a 3. With neither it does as the others do.
fn count_components(columns: &mut [Column]) -> Result<(), Error> {
    let numbered = |column: &Column| match column.heading.name {
        Name::Numbered(vector, number) if !column.is_chosen => Some((vector, number)),
        _ => None,
    };
    // Beside x and y, x0 is something else.
    let is_named = |vector: &[&str; 3]| {
        columns.iter().any(|column| !column.is_chosen && column.meaning.is_some_and(|own| vector.contains(&own)))
    };
    let found: Vec<_> = columns.iter().filter_map(numbered).filter(|(vector, _)| !is_named(vector)).collect();
    for column in columns {
        let Some((vector, number)) = numbered(column).filter(|own| found.contains(own)) else { continue };
        let first = match [0, 3].map(|end| found.contains(&(vector, end))) {
            [true, true] => {
                let name = for_people(vector[0]);
                return Err(Error::file(format!(
                    "the components of {} are numbered from 0 to 3, which is one too many; say which are which, as in --columns {}={name}",
                    name.strip_suffix('x').filter(|stem| !stem.is_empty()).unwrap_or("position"),
                    column.heading.plain
                )));
            }
            [false, false] => usize::from(found.iter().all(|(_, number)| *number != 0)),
            [from_zero, _] => usize::from(!from_zero),
        };
        column.meaning = Some(vector[number - first]);
    }
    Ok(())
}

/// Settles the single letters. `u` is a velocity beside `v` and `w`, and else thermal energy.
fn read_letters(columns: &mut [Column]) -> Result<(), Error> {
    let find = |columns: &[Column], letter: &str| {
        columns.iter().position(|column| {
            !column.is_chosen && column.heading.plain == letter && !column.heading.text.contains(['|', '^'])
        })
    };
    let [u, v, w, e, t] = ["u", "v", "w", "e", "t"].map(|letter| find(columns, letter));
    let is_speed = |place: usize| columns[place].heading.has_unit_of(Measure::Speed);
    let is_heat = |place: usize| columns[place].heading.has_unit_of(Measure::Heat);
    let (is_line, lacks_velocity) = (!has(columns, "y"), !has(columns, "vx"));
    let has_other_heat = e.is_some() || columns.iter().filter(|column| column.meaning == Some("u")).count() > 1;
    let velocity = match (u, v) {
        _ if !lacks_velocity => [None; 3],
        (Some(u), _) if is_speed(u) => [Some(u), v, w],
        (Some(u), Some(_)) if !is_heat(u) && (!is_line || w.is_some() || has_other_heat) => [Some(u), v, w],
        (Some(u), None) if is_line && !is_heat(u) && has_other_heat => [Some(u), None, None],
        (Some(u), None) if is_line && !is_heat(u) && has(columns, "p") => {
            return Err(Error::file(
                "u may be the velocity or the thermal energy; say which with --columns u=vx or --columns u=u",
            ));
        }
        (_, Some(v)) if is_line => [Some(v), None, None],
        _ => [None; 3],
    };
    for (place, meaning) in velocity.into_iter().zip(VELOCITY) {
        place.into_iter().for_each(|place| columns[place].meaning = Some(meaning));
    }
    if let Some(e) = e.filter(|_| !has(columns, "u")) {
        columns[e].meaning = Some("u");
    }
    // T is a temperature, unless every name is in capitals.
    let are_capitals = columns.iter().all(|column| !column.heading.text.starts_with(char::is_lowercase));
    let is_time = |heading: &Heading| match heading.unit.as_str() {
        "" => heading.text.starts_with('t') || are_capitals,
        _ => heading.has_unit_of(Measure::Time),
    };
    if let Some(t) = t.filter(|t| !has(columns, "time") && is_time(&columns[*t].heading)) {
        columns[t].meaning = Some("time");
    }
    Ok(())
}

/// Each column with what its heading alone says.
pub fn as_headed(headings: &[Heading]) -> Vec<Column> {
    let column = |heading: &Heading| {
        let meaning = if let Name::Known(meaning) = heading.name { Some(meaning) } else { None };
        Column { heading: heading.clone(), meaning, is_chosen: false }
    };
    headings.iter().map(column).collect()
}

/// After a refusal the columns are as far as they got, for the page to offer.
pub fn settle(columns: &mut [Column], chosen: Option<&str>) -> Result<(), Error> {
    chosen.map_or(Ok(()), |chosen| choose(columns, chosen))?;
    count_components(columns)?;
    read_letters(columns)?;
    // What the user has said of one column displaces what another's heading says.
    let taken: Vec<_> = columns.iter().filter(|column| column.is_chosen).map(|column| column.meaning).collect();
    for column in columns.iter_mut().filter(|column| !column.is_chosen && taken.contains(&column.meaning)) {
        column.meaning = None;
    }
    for (place, column) in columns.iter().enumerate() {
        let Some(meaning) = column.meaning else { continue };
        if let Some(earlier) = columns[..place].iter().position(|earlier| earlier.meaning == Some(meaning)) {
            return Err(Error::file(format!(
                "the columns \"{}\" and \"{}\" both mean {}; leave one out with --columns {}={NONE} or --columns {}={NONE}",
                excerpt(&columns[earlier].heading.text),
                excerpt(&column.heading.text),
                for_people(meaning),
                reference_to(columns, earlier),
                reference_to(columns, place),
            )));
        }
    }
    Ok(())
}

/// Why the table must not run, if it seems to have a field or a velocity that was not understood.
pub fn doubt(columns: &[Column]) -> Option<String> {
    let first_lacking = |vector: [&'static str; 3]| vector.into_iter().position(|part| !has(columns, part));
    let dimensions = AXES.iter().filter(|axis| has(columns, axis)).count();
    let mut unused = columns.iter().enumerate().filter(|(_, column)| column.meaning.is_none() && !column.is_chosen);
    unused.find_map(|(place, Column { heading, .. })| {
        let (what, vector) = match heading {
            heading if heading.seems_a_field() => ("a magnetic field", FIELD),
            heading if heading.seems_a_velocity() => ("a velocity", VELOCITY),
            _ => return None,
        };
        // Beside all the components in the plane, a size or a radial part adds nothing.
        let is_derived = heading.seems_a_size() || ["vr", "vel", "br"].contains(&&*heading.plain);
        let part = for_people(vector[first_lacking(vector).filter(|axis| *axis < dimensions || !is_derived)?]);
        let reference = reference_to(columns, place);
        let use_it = match heading.text.split(['[', '(']).next().is_some_and(|name| name.contains('/')) || heading.seems_a_size() {
            true => "give the table its plain components".into(),
            false => format!("say what it is, as in --columns {reference}={part}"),
        };
        Some(format!(
            "its column \"{}\" seems to be {what}, and was not understood; {use_it}, or leave it out with --columns {reference}={NONE}",
            excerpt(&heading.text)
        ))
    })
}
