//! One row's section of a page: its figures, what ran them, its comment and its links.

use std::collections::BTreeMap;
use std::fmt::{Result, Write};

use crate::lab::{Engine, Figure, Mark, Record};
use crate::report::{SHARP, figure_in, file_names, number, worse_under_sharp};
use crate::root;
use crate::rows::{Row, reason_under_sharp};

type Records = BTreeMap<String, Record>;

fn cell(records: &Records, column: &str, label: &str) -> String {
    match figure_in(records, column, label) {
        Some(own) if column == SHARP && worse_under_sharp(records).any(|worse| worse.label == label) => {
            let verdict = if matches!(own.mark, Mark::Between(..)) { "outside" } else { "worse" };
            format!("**{}, {verdict}**", number(own.value))
        }
        Some(own) if own.is_missed() => format!("**{}, missed**", number(own.value)),
        Some(own) => number(own.value),
        None if records.contains_key(column) => "–".into(),
        None => "not run".into(),
    }
}

fn table_line(text: &mut String, cells: &[String]) -> Result {
    writeln!(text, "| {} |", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
}

pub fn table(text: &mut String, headings: &[&str], lines: impl IntoIterator<Item = Vec<String>>) -> Result {
    writeln!(text, "| {} |\n|{}", headings.join(" | "), "---|".repeat(headings.len()))?;
    lines.into_iter().try_for_each(|cells| table_line(text, &cells))
}

/// A line for each figure, and a column for each way in which the row is run.
fn list(text: &mut String, row: &Row, records: &Records, main: &Record) -> Result {
    let ways = [
        ("CPU", Engine::Cpu.to_string(), true),
        ("GPU", Engine::Gpu.to_string(), row.engines.contains(&Engine::Gpu)),
        ("Sharp", SHARP.into(), row.takes_sharp),
    ];
    let ways = || ways.iter().filter(|(_, _, is_due)| *is_due);
    let headings = ["Figure"].into_iter().chain(row.has_marks.then_some("Mark")).chain(ways().map(|way| way.0));
    let line = |Figure { label, mark, .. }: &Figure| {
        let values = ways().map(|(_, column, _)| {
            // A smaller run may have a mark of its own.
            let own_mark = figure_in(records, column, label).map(|own| own.mark).filter(|own| own != mark);
            cell(records, column, label) + &own_mark.map_or(String::new(), |own| format!(" (mark: {own})"))
        });
        [label.clone()].into_iter().chain(row.has_marks.then(|| mark.to_string())).chain(values).collect()
    };
    table(text, &headings.collect::<Vec<_>>(), main.figures.iter().map(line))
}

/// For figures that are labelled `name: column`: a line for each name, which ends in its verdicts.
fn grid(text: &mut String, row: &Row, main: &Record) -> Result {
    let of_name = |name: &str| {
        let parts = main.figures.iter().filter_map(|own| Some((own.label.split_once(": ")?, own.value)));
        parts.filter(|((own, _), _)| *own == name).map(|((_, column), value)| (column, value)).collect::<Vec<_>>()
    };
    let verdicts = || row.verdicts.lines().map(|line| line.split(" | ").collect::<Vec<_>>());
    let columns = verdicts().take(1).flat_map(|first| of_name(first[0])).map(|(column, _)| column);
    let headings: Vec<_> = ["Switch"].into_iter().chain(columns).chain(["The thesis says", "Here"]).collect();
    let line = |words: Vec<&str>| {
        let values = of_name(words[0]).into_iter().map(|(_, value)| number(value));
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
pub fn section(text: &mut String, row: &Row, records: &Records, shown: &[&str]) -> Result {
    let Some(main) = records.values().next() else { return Ok(()) };
    writeln!(text, "\n### `{}`\n\n**{}**\n", row.name, row.title)?;
    if row.verdicts.is_empty() { list(text, row, records, main) } else { grid(text, row, main) }?;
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
    if records.values().any(|record| record.lacks_athena) {
        writeln!(
            text,
            "**Athena++'s solutions were not there.** Tubes were compared with our own grid solver, and maps with nothing."
        )?;
    }
    if !row.comment.is_empty() {
        writeln!(text, "\n{}", row.comment.trim_end())?;
    }
    if let Some(reason) = reason_under_sharp(row.name) {
        writeln!(text, "\n**Under the sharp scheme.** {reason}")?;
    }
    for extension in ["svg", "png"] {
        let names = file_names(row, extension).take_while(|name| root().join("docs/validation").join(name).exists());
        for name in names.filter(|name| !shown.contains(&name.as_str())) {
            writeln!(text, "\n![{}]({name})", row.title)?;
        }
    }
    let links: Vec<_> = main.links.iter().map(|link| shortened(link)).collect();
    writeln!(text, "\n<details><summary>Links</summary>\n\n```links\n{}\n```\n\n</details>", links.join("\n"))
}
