//! One test case's section of a page: its figures, what ran them, its comment and its links.

use std::collections::BTreeMap;
use std::fmt::{Result, Write};

use crate::cases::{TestCase, reason_under_sharp};
use crate::lab::Record;
use crate::limit::is_worse;
use crate::report::{SHARP, file_names, number};
use crate::root;
use crate::tolerances::{Judged, Tolerance, Tolerances, Way};

type Records = BTreeMap<String, Record>;

/// A test case's records, with each figure held to its tolerance.
pub struct Columns<'a>(BTreeMap<&'a str, Vec<Judged<'a>>>);

impl<'a> Columns<'a> {
    pub fn judge(tolerances: &'a Tolerances, test_case: &str, records: &'a Records) -> anyhow::Result<Self> {
        let judged = records
            .iter()
            .map(|(name, own)| Ok((name.as_str(), tolerances.judge(test_case, Way::of(name), &own.figures)?)));
        judged.collect::<anyhow::Result<_>>().map(Self)
    }

    pub fn all(&self) -> impl Iterator<Item = &Judged<'a>> {
        self.0.values().flatten()
    }

    pub fn of(&self, column: &str) -> &[Judged<'a>] {
        self.0.get(column).map_or(&[], Vec::as_slice)
    }

    fn find(&self, column: &str, label: &str) -> Option<&Judged<'a>> {
        self.of(column).iter().find(|own| own.figure.label == label)
    }

    pub fn is_worse_under_sharp(&self, sharp: &Judged) -> bool {
        let usual = self.find("cpu", &sharp.figure.label).zip(sharp.tolerance.as_ref());
        usual.is_some_and(|(usual, tolerance)| is_worse(sharp.figure.value, usual.figure.value, &tolerance.limit))
    }
}

/// The reasons that a table has cited so far, which are listed below it.
#[derive(Default)]
struct Reasons<'a>(Vec<&'a str>);

impl<'a> Reasons<'a> {
    fn cite(&mut self, tolerance: Option<&Tolerance<'a>>) -> String {
        let Some(Tolerance { limit, why, .. }) = tolerance else { return "**no tolerance**".into() };
        let place = self.0.iter().position(|known| known == why).unwrap_or_else(|| {
            self.0.push(why);
            self.0.len() - 1
        });
        format!("{limit} <sup>[{}]</sup>", place + 1)
    }

    /// A value and its verdict, with its tolerance unless that is the one that its line has `shown`.
    fn cell(&mut self, own: &Judged<'a>, is_worse: bool, shown: Option<&Tolerance>) -> String {
        let value = number(own.figure.value);
        let text = match &own.known_miss {
            _ if own.is_missed() => format!("**{value}, missed**"),
            Some(aim) => format!("**{value}, a known miss** (aim: {})", self.cite(Some(aim))),
            None if is_worse => format!("**{value}, worse**"),
            None => value,
        };
        let is_shown = own.tolerance.as_ref().zip(shown).is_some_and(|(a, b)| (&a.limit, a.why) == (&b.limit, b.why));
        if is_shown { text } else { format!("{text} (tolerance: {})", self.cite(own.tolerance.as_ref())) }
    }
}

fn table_line(text: &mut String, cells: &[String]) -> Result {
    writeln!(text, "| {} |", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
}

pub fn table(text: &mut String, headings: &[&str], lines: impl IntoIterator<Item = Vec<String>>) -> Result {
    writeln!(text, "| {} |\n|{}", headings.join(" | "), "---|".repeat(headings.len()))?;
    lines.into_iter().try_for_each(|cells| table_line(text, &cells))
}

/// A line for each figure, and a column for each way in which the test case is run.
fn list<'a>(text: &mut String, test_case: &TestCase, columns: &Columns<'a>, reasons: &mut Reasons<'a>) -> Result {
    let names: Vec<_> =
        test_case.columns().map(|name| if name == SHARP { "Sharp".into() } else { name.to_uppercase() }).collect();
    let headings: Vec<_> = ["Figure", "Tolerance"].into_iter().chain(names.iter().map(String::as_str)).collect();
    let line = |Judged { figure, tolerance, .. }: &Judged<'a>| {
        let start = [figure.label.clone(), reasons.cite(tolerance.as_ref())];
        let values = test_case.columns().map(|column| match columns.find(&column, &figure.label) {
            Some(own) => reasons.cell(own, column == SHARP && columns.is_worse_under_sharp(own), tolerance.as_ref()),
            None if columns.of(&column).is_empty() => "not run".into(),
            None => "–".into(),
        });
        start.into_iter().chain(values).collect()
    };
    table(text, &headings, columns.of("cpu").iter().map(line))
}

/// For figures that are labelled `name: column`: a line for each name, which ends in its verdicts.
fn grid<'a>(text: &mut String, test_case: &TestCase, figures: &[Judged<'a>], reasons: &mut Reasons<'a>) -> Result {
    let of_name = |name: &str| {
        let parts = figures.iter().filter_map(|own| Some((own.figure.label.split_once(": ")?, own)));
        parts.filter(|((own, _), _)| *own == name).map(|((_, column), own)| (column, own)).collect::<Vec<_>>()
    };
    let verdicts = || test_case.verdicts.lines().map(|line| line.split(" | ").collect::<Vec<_>>());
    let columns = verdicts().take(1).flat_map(|first| of_name(first[0])).map(|(column, _)| column);
    let headings: Vec<_> = ["Switch"].into_iter().chain(columns).chain(["The thesis says", "Here"]).collect();
    let line = |words: Vec<&str>| {
        let values = of_name(words[0]).into_iter().map(|(_, own)| reasons.cell(own, false, None));
        [format!("`{}`", words[0])]
            .into_iter()
            .chain(values)
            .chain(words[1..].iter().map(|own| (*own).into()))
            .collect()
    };
    table(text, &headings, verdicts().map(line))
}

/// A problem file is packed into its link, where it would fill the page. `results.json` has those links whole.
fn shortened(link: &str) -> String {
    link.split_once("&z=").map_or(link.into(), |(start, _)| format!("{start}&z=…"))
}

fn place_of(column: &str) -> String {
    if column == SHARP { "under the sharp scheme".into() } else { format!("on the {}", column.to_uppercase()) }
}

fn duration(seconds: u64) -> String {
    match seconds {
        ..100 => format!("{} s", seconds.max(1)),
        100..6000 => format!("{} min", (seconds + 30) / 60),
        _ => format!("{:.1} hours", seconds as f64 / 3600.0),
    }
}

/// `shown` has the files that the page has shown already.
pub fn section(
    text: &mut String,
    test_case: &TestCase,
    records: &Records,
    columns: &Columns,
    shown: &[&str],
) -> Result {
    let Some(main) = records.values().next() else { return Ok(()) };
    writeln!(text, "\n### `{}`\n\n**{}**\n", test_case.name, test_case.title)?;
    let mut reasons = Reasons::default();
    if test_case.verdicts.is_empty() {
        list(text, test_case, columns, &mut reasons)
    } else {
        grid(text, test_case, columns.of("cpu"), &mut reasons)
    }?;
    writeln!(text)?;
    reasons.0.iter().zip(1..).try_for_each(|(why, place)| writeln!(text, "{place}. {why}"))?;
    let stamp = |(engine, record): (&String, &Record)| {
        let age = if record.physics.is_some() { "" } else { " (**older physics**)" };
        let place = place_of(engine);
        let took = record.seconds.map_or(String::new(), |seconds| format!(" in {}", duration(seconds)));
        format!("{place} at {}{took}{age}", record.commit)
    };
    writeln!(text, "\nRun {}.", records.iter().map(stamp).collect::<Vec<_>>().join(", and "))?;
    for (engine, record) in records {
        for (link, time) in &record.stopped {
            let place = place_of(engine);
            writeln!(text, "`{}` was stopped as unstable at t = {}, {place}.", shortened(link), number(*time))?;
        }
    }
    if !test_case.comment.is_empty() {
        writeln!(text, "\n{}", test_case.comment.trim_end())?;
    }
    if let Some(reason) = reason_under_sharp(test_case.name) {
        writeln!(text, "\n**Under the sharp scheme.** {reason}")?;
    }
    for extension in ["svg", "png"] {
        let names =
            file_names(test_case, extension).take_while(|name| root().join("docs/validation").join(name).exists());
        for name in names.filter(|name| !shown.contains(&name.as_str())) {
            writeln!(text, "\n![{}]({name})", test_case.title)?;
        }
    }
    let links: Vec<_> = main.links.iter().map(|link| shortened(link)).collect();
    writeln!(text, "\n<details><summary>Links</summary>\n\n```links\n{}\n```\n\n</details>", links.join("\n"))
}
