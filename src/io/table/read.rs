//! Reads any table whose meaning is plain, whichever program wrote it.

use super::number;
use crate::Error;
use crate::case::lattice::MAX_PARTICLES;
use crate::error::excerpt;
use crate::io::dataset::Dataset;

/// Lines to search for the column names.
const LONGEST_PREAMBLE: usize = 200;
const COMMENT_MARKS: [char; 3] = ['#', '%', '!'];

/// Each column that we use, and its other names in lower case without punctuation.
const NAMES: [(&str, &[&str]); 18] = [
    ("x", &["posx", "positionx", "xpos", "points0"]),
    ("y", &["posy", "positiony", "ypos", "points1"]),
    ("z", &["posz", "positionz", "zpos", "points2"]),
    ("vx", &["velx", "velocityx", "v0"]),
    ("vy", &["vely", "velocityy", "v1"]),
    ("vz", &["velz", "velocityz", "v2"]),
    ("bx", &["magx", "b0"]),
    ("by", &["magy", "b1"]),
    ("bz", &["magz", "b2"]),
    ("h", &["smoothinglength", "hsml"]),
    ("m", &["mass", "particlemass", "pmass"]),
    ("rho", &["density", "dens", "ρ"]),
    ("u", &["utherm", "internalenergy", "thermalenergy"]),
    ("p", &["pressure", "pr", "press"]),
    ("psi", &["ψ"]),
    ("alpha", &["α"]),
    ("dye", &[]),
    ("time", &["t"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Byte(u8),
    Spaces,
    /// Names with spaces in them, as SPLASH writes, over numbers with spaces between.
    WideSpaces,
}

impl Separator {
    const ALL: [Self; 6] =
        [Self::Byte(b';'), Self::Byte(b'\t'), Self::Byte(b','), Self::Byte(b'|'), Self::Spaces, Self::WideSpaces];

    fn split(self, line: &str) -> Vec<String> {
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
                line.split("  ").map(str::trim).filter(|field| !field.is_empty()).map(str::to_owned).collect()
            }
        }
    }

    fn of_rows(self) -> Self {
        if self == Self::WideSpaces { Self::Spaces } else { self }
    }
}

fn canonical(heading: &str) -> Option<&'static str> {
    let without_unit = heading.split(['[', '(']).next().unwrap_or_default().replace("\\d", "");
    let plain: String = without_unit
        .to_ascii_lowercase()
        .chars()
        .filter(|c| c.is_ascii_alphanumeric() || ('α'..='ω').contains(c))
        .collect();
    // A name such as |B| or B^2 is another quantity.
    let is_derived = without_unit.contains(['|', '^', '/']);
    NAMES
        .iter()
        .find(|(name, others)| !is_derived && (*name == plain || others.contains(&plain.as_str())))
        .map(|(name, _)| *name)
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"-:=+".contains(c))
}

fn comment(line: &str) -> Option<&str> {
    line.trim_start_matches(['"', ' ', '\t', ',', ';']).strip_prefix(COMMENT_MARKS)
}

struct Header {
    line: usize,
    separator: Separator,
    headings: Vec<String>,
}

/// The last line before the numbers that names an x column and something more.
fn find_header(lines: &[&str]) -> Option<Header> {
    let known = |headings: &[String]| headings.iter().filter_map(|heading| canonical(heading)).collect::<Vec<_>>();
    let candidates = lines.iter().enumerate().take(LONGEST_PREAMBLE).flat_map(|(line, text)| {
        let is_numbers = |row: &&&str| {
            comment(row).is_none()
                && row.bytes().filter(u8::is_ascii_digit).count() > row.bytes().filter(u8::is_ascii_alphabetic).count()
        };
        let first_row = lines[line + 1..].iter().take(LONGEST_PREAMBLE).find(is_numbers);
        Separator::ALL.into_iter().filter_map(move |separator| {
            let headings = separator.split(text.trim_start().trim_start_matches(COMMENT_MARKS));
            let names = known(&headings);
            let fits = first_row.is_some_and(|row| separator.of_rows().split(row).len() == headings.len());
            (names.contains(&"x") && names.len() > 1)
                .then_some(((fits, names.len()), Header { line, separator, headings }))
        })
    });
    candidates.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, header)| header)
}

/// Takes the time, γ, the box and our own link from comments. SPLASH puts the names on
/// one line and the values on the next, so `before` is the comment above.
fn read_comment(dataset: &mut Dataset, text: &str, before: &str) {
    let text = text.trim_matches(['"', ',', ';', ' ', '\t']);
    if let Some(link) = text.strip_prefix("psiwave ") {
        dataset.link = Some(link.to_owned());
        return;
    }
    if let Some((piece, link)) = text.strip_prefix("continued ").zip(dataset.link.as_mut()) {
        return link.push_str(piece);
    }
    let text = text.to_ascii_lowercase();
    let words: Vec<&str> = text.split([' ', '\t', '=', ':', ';', '"']).filter(|word| !word.is_empty()).collect();
    let numbers: Vec<f64> =
        words.iter().filter_map(|word| number::parse(word, false)).filter(|value| value.is_finite()).collect();
    match (&words[..], &numbers[..]) {
        ([kind @ ("periodic" | "walls"), axis, ..], &[low, high]) if low < high => {
            if let Some(axis) = ["x", "y", "z"].iter().position(|name| name == axis) {
                let ends = if *kind == "walls" { &mut dataset.walls } else { &mut dataset.periodic };
                ends[axis] = Some([low, high]);
            }
        }
        ([_, "time"] | ["time" | "t", _], &[time]) => dataset.time = Some(time),
        ([_, "gamma"] | ["gamma", _], &[gamma]) => dataset.gamma = Some(gamma),
        (_, &[time, ..]) if before.trim_start().starts_with("time:") => dataset.time = Some(time),
        _ => {}
    }
}

pub fn read(text: &str) -> Result<Dataset, Error> {
    let lines: Vec<&str> = text.lines().collect();
    let Header { line: header_line, separator, headings } = find_header(&lines)
        .ok_or_else(|| Error::file("this is no problem file, Phantom dump or checkpoint, and as a table it has no line of column names with x among them"))?;
    let mut dataset = Dataset::default();
    for (index, line) in lines.iter().enumerate().take(header_line) {
        read_comment(
            &mut dataset,
            comment(line).unwrap_or(line),
            index.checked_sub(1).and_then(|before| comment(lines[before])).unwrap_or_default(),
        );
    }
    let mut used: Vec<(usize, &str)> =
        headings.iter().enumerate().filter_map(|(place, heading)| Some((place, canonical(heading)?))).collect();
    for (index, (place, name)) in used.iter().enumerate() {
        if let Some((other, _)) = used[..index].iter().find(|(_, earlier)| earlier == name) {
            let message = format!(
                "the columns \"{}\" and \"{}\" both mean {name}; rename or remove one",
                excerpt(&headings[*other]),
                excerpt(&headings[*place])
            );
            return Err(Error::at_line(header_line + 1, message));
        }
    }
    let rows =
        lines.iter().zip(1..).skip(header_line + 1).filter(|(line, _)| !is_blank(line) && comment(line).is_none());
    if rows.clone().count() > MAX_PARTICLES {
        return Err(Error::file(format!("a table may have at most {MAX_PARTICLES} rows")));
    }
    let separator = separator.of_rows();
    let is_plain_decimal = |field: &String| field.contains('.') && !field.contains(',');
    let has_points =
        rows.clone().take(LONGEST_PREAMBLE).any(|(line, _)| separator.split(line).iter().any(is_plain_decimal));
    let width = headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1);
    // A column with a name and nothing under it is no column.
    used.retain(|(place, name)| {
        *name == "x"
            || rows.clone().any(|(line, _)| separator.split(line).get(*place).is_some_and(|field| !field.is_empty()))
    });
    let mut columns = vec![Vec::new(); used.len()];
    for (line, number) in rows {
        let fields = separator.split(line);
        let values: Vec<_> = used
            .iter()
            .map(|(place, _)| fields.get(*place).and_then(|field| number::parse(field, has_points)))
            .collect();
        // A row of units, a repeated header or a footer has no number under any known name.
        if values.iter().all(Option::is_none) {
            continue;
        }
        if fields.len() < width || fields[width..].iter().skip(headings.len() - width).any(|extra| !extra.is_empty()) {
            let hint = if fields.len() < width {
                "the file may be truncated"
            } else {
                "if commas mark decimals, put semicolons between the columns"
            };
            return Err(Error::at_line(
                number,
                format!("this row has {} values under {width} column names; {hint}", fields.len()),
            ));
        }
        for ((value, (place, _)), column) in values.into_iter().zip(&used).zip(&mut columns) {
            let bad = || {
                Error::at_line(
                    number,
                    format!(
                        "{} is \"{}\", which is not a finite number",
                        excerpt(&headings[*place]),
                        excerpt(&fields[*place])
                    ),
                )
            };
            column.push(value.filter(|value| value.is_finite()).ok_or_else(bad)?);
        }
    }
    dataset.columns = used.iter().map(|(_, name)| *name).zip(columns).collect();
    dataset.time = dataset.columns.remove("time").and_then(|times| times.first().copied()).or(dataset.time);
    Ok(dataset)
}
