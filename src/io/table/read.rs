//! Reads any table whose meaning is plain, whichever program wrote it.

use super::comments::{read_comments, type_names};
use super::gamma::check_gamma;
use super::layout::{Layout, comment, is_blank, is_numbers, uncommented};
use super::marks::Marks;
use super::meanings::{self, Column, reference_to};
use super::stated_units::{read_stated_units, units_in};
use super::{ROWS_WRITTEN, number, types};
use crate::Error;
use crate::case::lattice::MAX_PARTICLES;
use crate::case::unit_names;
use crate::error::excerpt;
use crate::io::dataset::{Dataset, Origin};
use crate::io::headings::{AXES, Heading, Name, VELOCITY};
use crate::io::kinds::Kind;
use crate::io::text::{UNREAD, check_read};

pub struct Table<'a> {
    lines: Vec<&'a str>,
    ends_within_line: bool,
    layout: Layout,
    pub columns: Vec<Column>,
}

/// Whether the characters that could not be read may be more than accents in a remark: a part of a number, a
/// unit or a name, as –, µ and γ are, or a no-break space in a line that says something.
fn may_hide_something(line: &str) -> bool {
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let is_telling = |word: &str| {
        has_digit(word) || word.split(|c: char| !c.is_alphabetic()).any(|piece| unit_names::parse(piece).is_some())
    };
    let spaced = line.replace(UNREAD, " ");
    line.split_whitespace().any(|word| word.contains(UNREAD) && is_telling(word))
        || is_numbers(line)
        || line.split_once(['=', ':', '\t']).is_some_and(|(name, value)| name.contains(UNREAD) && has_digit(value))
        || read_comments(&mut Dataset::default(), &[&spaced]).is_empty()
        || !units_in(uncommented(&spaced)).is_empty()
}

impl<'a> Table<'a> {
    pub fn of(text: &'a str) -> Result<Self, Error> {
        let lines: Vec<&str> = text.lines().collect();
        check_read(text, may_hide_something)?;
        let layout = Layout::of(&lines)?;
        let in_headings = layout.headings.iter().flat_map(|own| [&own.text, &own.unit]).flat_map(|own| own.split(' '));
        let unread: Vec<_> = in_headings.filter(|word| word.contains(UNREAD)).collect();
        check_read(text, |line| unread.iter().any(|word| line.contains(word)))?;
        Ok(Self {
            columns: meanings::as_headed(&layout.headings),
            lines,
            ends_within_line: !text.ends_with('\n'),
            layout,
        })
    }

    /// Each with its line's number.
    fn rows(&self) -> impl Iterator<Item = (Vec<String>, usize)> {
        self.lines_of_rows().map(|(line, number)| (self.layout.separator.split(line), number))
    }

    fn lines_of_rows(&self) -> impl Iterator<Item = (&&'a str, usize)> {
        let lines = self.lines.iter().zip(1..).skip(self.layout.first_row);
        lines.filter(|(line, _)| !is_blank(line) && comment(line).is_none())
    }

    /// The first row that has a number in it.
    pub fn sample(&self) -> Vec<String> {
        let has_number = |fields: &Vec<String>| fields.iter().any(|field| number::parse(field).is_some());
        self.rows().map(|(fields, _)| fields).find(has_number).unwrap_or_default()
    }

    fn place_named(&self, plain: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.heading.plain == plain)
    }

    /// Sarracen writes the gas's rows first, and leaves blank in them what only sinks have.
    fn only_for_sinks(&self, plain: &str) -> Option<usize> {
        self.place_named(plain).filter(|place| self.sample().get(*place).is_some_and(String::is_empty))
    }

    /// Sarracen saves a Phantom dump's arrays as they are, under their tags.
    fn is_phantoms(&self) -> bool {
        let is_splashs =
            self.place_named("particlemass").is_some() || self.columns.iter().any(|own| own.heading.text == "div v");
        !is_splashs && ["iorig", "divv", "curlbx", "maccreted"].into_iter().any(|tag| self.place_named(tag).is_some())
    }

    /// `chosen` is what the user has said of the columns.
    pub fn settle(&mut self, chosen: Option<&str>) -> Result<(), Error> {
        let first = self.sample();
        // A list of meanings overrides a line of names that does not fit the rows.
        if chosen.is_some_and(|list| !list.contains('=') && list.split(',').count() == first.len())
            && first.len() != self.columns.len()
        {
            self.layout.headings = vec![Heading::new(""); first.len()];
            self.columns = meanings::as_headed(&self.layout.headings);
        }
        if let Some(place) = self.place_named("maccreted").and(self.only_for_sinks("m")) {
            self.columns[place].meaning = Some("sink_mass");
        }
        // A column with a name and nothing under it is no column.
        let mut are_empty = vec![true; self.columns.len()];
        for (fields, _) in self.rows() {
            are_empty.iter_mut().zip(&fields).for_each(|(is_empty, field)| *is_empty &= field.is_empty());
            if !are_empty.iter().zip(&self.columns).any(|(is_empty, own)| *is_empty && !own.heading.text.is_empty()) {
                break;
            }
        }
        for (column, _) in
            self.columns.iter_mut().zip(are_empty).filter(|(own, is_empty)| *is_empty && !own.heading.text.is_empty())
        {
            (column.meaning, column.is_chosen) = (None, true);
        }
        meanings::settle(&mut self.columns, chosen)
    }

    fn check_position(&self) -> Result<(), Error> {
        if self.columns.iter().any(|column| column.meaning == Some("x")) {
            return Ok(());
        } else if self.lines_of_rows().next().is_none() {
            return Err(Error::file("this table has names, and no rows under them"));
        }
        let (count, first) = (self.columns.len(), reference_to(&self.columns, 0));
        Err(Error::file(format!(
            "this table has no line of column names with x among them. Name its {count} columns in turn, as in \
             --columns x,y,vx,vy,none,m,u, or some of them, as in --columns {first}=x"
        )))
    }

    fn check_width(&self, fields: &[String], line: usize) -> Result<(), Error> {
        let (named, is_needed) =
            (self.columns.len(), |own: &Column| own.meaning.is_some() || !own.heading.text.is_empty());
        let width = self.columns.iter().rposition(is_needed).map_or(0, |last| last + 1);
        let hint = match fields.len() < width {
            true if self.lines_of_rows().last().is_some_and(|(_, last)| last == line) => "the file may be truncated",
            true => "a value is missing, or a name has a space in it; put commas or tabs between the columns",
            false if fields.iter().skip(named).all(String::is_empty) => return Ok(()),
            false => "a name is missing, or commas mark decimals, and the columns need semicolons between them",
        };
        Err(Error::at_line(line, format!("this row has {} values under {width} column names; {hint}", fields.len())))
    }

    /// Below the names, a line that is no row may be a row of units, a footer, or the same names again.
    fn check_no_row(&self, line: usize) -> Result<(), Error> {
        let text = self.lines[line - 1];
        let names = self.layout.separator.split(uncommented(text));
        let meanings: Vec<_> = names.iter().map(|name| Heading::new(name).name).collect();
        let is_header = meanings.contains(&Name::Known("x")) && meanings.len() == self.columns.len();
        if is_header && !meanings.iter().eq(self.layout.headings.iter().map(|own| &own.name)) {
            let cause =
                "here the columns get other names, as if two tables had been joined; give both the same columns";
            return Err(Error::at_line(line, cause));
        }
        // PowerShell's >> adds UTF-16 to a file in any encoding.
        if text.contains('\0') && is_numbers(text) {
            return Err(Error::at_line(line, "this row is in UTF-16, and those above are not; save all as UTF-8"));
        }
        let numbers = text.split([' ', '\t', ',', ';', '|']).filter(|word| number::parse(word).is_some());
        if is_numbers(text) && numbers.count() > 2 {
            return Err(Error::at_line(line, "this row does not have the separator that the others have"));
        }
        Ok(())
    }

    /// Reads the comments, and returns the lines that may still state units.
    fn read_around(&self, dataset: &mut Dataset, rows: &[usize]) -> Result<Vec<usize>, Error> {
        let first = rows.first().map_or(self.lines.len(), |line| line - 1);
        let unread = read_comments(dataset, &self.lines[..first]);
        check_gamma(dataset, unread.iter().map(|line| (self.lines[line - 1], *line)))?;
        let mut passed = Vec::new();
        for line in (self.layout.first_row + 1..=self.lines.len()).filter(|line| rows.binary_search(line).is_err()) {
            let (text, mut later) = (self.lines[line - 1], Dataset::default());
            read_comments(&mut later, &self.lines[line.saturating_sub(2).max(first).min(line)..line]);
            if later.time.zip(dataset.time).is_some_and(|(later, time)| later != time) {
                return Err(Error::at_line(
                    line,
                    "a second time starts here, so the file has more than one snapshot; keep one",
                ));
            }
            self.check_no_row(line)?;
            passed.extend((line > first && !is_blank(text) && comment(text).is_none()).then_some(line));
        }
        if let Some(line) = passed.first() {
            dataset.notices.push(format!(
                "Lines with no numbers in them were passed over: {} in all, from line {line} on.",
                passed.len()
            ));
        }
        let is_names = |line: &usize| {
            *line == self.layout.first_row && self.layout.headings.iter().any(|own| !own.text.is_empty())
        };
        Ok(unread.into_iter().filter(|line| !is_names(line)).collect())
    }

    /// Our own tables say how many rows they have. `rows` has the line of each that is there.
    fn check_whole(&self, dataset: &Dataset, rows: &[usize]) -> Result<(), Error> {
        let Some(written) = dataset.rows_written else { return Ok(()) };
        let has_exponent = |line: usize| {
            let last = self.layout.separator.split(self.lines[line - 1]).pop().unwrap_or_default();
            last.rsplit_once('e').is_some_and(|(_, exponent)| exponent.parse::<i32>().is_ok())
        };
        match *rows {
            _ if rows.len() < written => Err(Error::file(format!(
                "this table is cut short: it has {} of its {written} rows. If you took rows out on purpose, take out the line \"# {ROWS_WRITTEN} {written}\" too",
                rows.len()
            ))),
            [.., before, last]
                if last == self.lines.len() && self.ends_within_line && has_exponent(before) && !has_exponent(last) =>
            {
                Err(Error::at_line(last, "this table is cut short within its last number"))
            }
            _ => Ok(()),
        }
    }

    /// A column's name, and what it holds on a line.
    fn cell(&self, line: usize, place: usize) -> (String, String) {
        let (fields, heading) = (self.layout.separator.split(self.lines[line - 1]), &self.columns[place].heading.text);
        (if heading.is_empty() { format!("column {}", place + 1) } else { excerpt(heading) }, excerpt(&fields[place]))
    }

    fn two_readings(&self, line: usize, place: usize) -> Error {
        let (name, field) = self.cell(line, place);
        let small = number::parse(&field).unwrap_or_default();
        let large = (1000.0 * small).round();
        Error::at_line(
            line,
            format!(
                "{name} is \"{field}\", which may be {small} or {large}, and the table's other numbers do not settle which; save it with one decimal mark, and none between thousands"
            ),
        )
    }

    fn not_a_number(&self, line: usize, place: usize) -> Error {
        let ((name, field), reference) = (self.cell(line, place), reference_to(&self.columns, place));
        Error::at_line(
            line,
            format!("{name} is \"{field}\", which is not a finite number; mend it, or use --columns {reference}=none"),
        )
    }

    pub fn read(mut self, chosen: Option<&str>) -> Result<Dataset, Error> {
        if self.lines_of_rows().count() > MAX_PARTICLES {
            return Err(Error::file(format!("a table may have at most {MAX_PARTICLES} rows")));
        }
        self.settle(chosen)?;
        self.check_position()?;
        let place_of = |meaning: &str| self.columns.iter().position(|column| column.meaning == Some(meaning));
        let (types_place, accreted_place) = (place_of("type"), self.only_for_sinks("maccreted"));
        let used: Vec<_> =
            (0..self.columns.len()).filter_map(|place| Some((place, self.columns[place].meaning?))).collect();
        let used: Vec<_> = used.into_iter().filter(|(_, meaning)| *meaning != "type").collect();
        let mut marks = vec![Marks::default(); used.len()];
        let (mut columns, mut lines, mut types) = (vec![Vec::new(); used.len()], Vec::new(), Vec::new());
        for (mut fields, line) in self.rows() {
            let value = |&(place, meaning): &(usize, &str)| {
                let flag = |field: &str| field.to_lowercase().parse::<bool>().ok().filter(|_| meaning == "boundary");
                fields.get(place).and_then(|field| number::parse(field).or_else(|| flag(field).map(f64::from)))
            };
            let values: Vec<_> = used.iter().map(value).collect();
            // A row of units, a repeated header or a footer has no number under any known name.
            if values.iter().all(Option::is_none) {
                continue;
            }
            self.check_width(&fields, line)?;
            for (((place, _), marks), _) in used.iter().zip(&mut marks).zip(&values).filter(|(_, own)| own.is_some()) {
                marks.see(&fields[*place], lines.len());
            }
            columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value.unwrap_or(f64::NAN)));
            // Only a sink has accreted any mass.
            types.extend(match accreted_place.map(|place| fields[place].is_empty()) {
                Some(false) => Some("sink".into()),
                Some(true) if types_place.is_none() => Some("gas".into()),
                _ => types_place.map(|place| std::mem::take(&mut fields[place])),
            });
            lines.push(line);
        }
        for (((place, _), column), own) in used.iter().zip(&mut columns).zip(&marks) {
            let rows = own.rows_in_thousands(&marks).map_err(|row| self.two_readings(lines[row], *place))?;
            rows.into_iter().for_each(|row| column[row] = (1000.0 * column[row]).round());
        }

        let mut dataset = Dataset::default();
        let unread = self.read_around(&mut dataset, &lines)?;
        self.check_whole(&dataset, &lines)?;
        dataset.columns = used.iter().map(|(_, meaning)| *meaning).zip(columns).collect();
        let source = types::Source {
            heading: types_place.map_or("", |place| &self.columns[place].heading.plain),
            names: type_names(&self.lines[..self.layout.first_row]),
            is_phantoms: self.is_phantoms(),
        };
        let kinds = if types.is_empty() {
            vec![Kind::Gas; lines.len()]
        } else {
            types::kinds_of(&mut dataset, &types, &source)
        };
        let mass_of_sinks = if dataset.has("sink_mass") { "sink_mass" } else { "m" };
        for (row, kind) in kinds.iter().enumerate() {
            // Other kinds of particle may leave blank what they do not have.
            let is_needed = |meaning: &str| match kind {
                Kind::Gas | Kind::Boundary => meaning != "sink_mass",
                Kind::Sink => meaning == mass_of_sinks || AXES.contains(&meaning) || VELOCITY.contains(&meaning),
                _ => false,
            };
            let is_bad = |meaning: &str| is_needed(meaning) && !dataset.columns[meaning][row].is_finite();
            if let Some((place, _)) = used.iter().find(|(_, meaning)| is_bad(meaning)) {
                return Err(self.not_a_number(lines[row], *place));
            }
        }
        dataset.columns.insert("type", kinds.into_iter().map(Kind::code).collect());
        dataset.columns.insert("number", lines.into_iter().map(|line| line as f64).collect());
        self.account(&mut dataset)?;
        read_stated_units(&mut dataset, unread.into_iter().map(|line| (self.lines[line - 1], line)));
        Ok(dataset)
    }

    /// Tells the dataset where its columns came from, and what those that are left over may mean.
    fn account(&mut self, dataset: &mut Dataset) -> Result<(), Error> {
        let time_place = self.columns.iter().position(|column| column.meaning == Some("time"));
        if let Some((times, place)) = dataset.columns.remove("time").zip(time_place) {
            let times: Vec<_> = times.into_iter().filter(|time| time.is_finite()).collect();
            if times.iter().all(|time| *time == times[0]) {
                dataset.time = times.first().copied();
            } else if self.columns[place].heading.plain == "t" {
                self.columns[place].meaning = None;
            } else {
                return Err(Error::file(format!(
                    "its rows are from more than one time; keep those of one, or leave the column out with --columns {}=none",
                    reference_to(&self.columns, place)
                )));
            }
        }
        // Phantom's psi is ψ/c_h.
        if let Some(chi) = self.is_phantoms().then(|| dataset.columns.remove("psi")).flatten() {
            dataset.columns.insert("chi", chi);
        }
        dataset.view_only = meanings::doubt(&self.columns);
        let origin = |(place, column): (usize, &Column)| Origin {
            heading: if column.heading.text.is_empty() {
                format!("column {}", place + 1)
            } else {
                column.heading.text.clone()
            },
            meaning: column.meaning,
            unit: column.heading.unit.clone(),
            reference: Some(reference_to(&self.columns, place)),
        };
        // A line that ends in its separator has a last column with nothing in it.
        let is_trailing = |own: &Column| {
            own.heading.text.is_empty()
                && own.meaning.is_none()
                && self.layout.headings.iter().any(|own| !own.text.is_empty())
        };
        let count = self.columns.iter().rposition(|column| !is_trailing(column)).map_or(0, |last| last + 1);
        dataset.origins = self.columns[..count].iter().enumerate().map(origin).collect();
        Ok(())
    }
}
