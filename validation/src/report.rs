//! `docs/validation.md`, written from the results recorded in `docs/validation/results.json`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use anyhow::Result;

use crate::lab::{Engine, Figure, Mark, Record};
use crate::root;
use crate::rows::{Row, reason_under_sharp};

/// The name of a record that the CPU made with `scheme=sharp` added to the row's links.
pub const SHARP: &str = "sharp";

/// By row, then by engine or `SHARP`.
pub type Results = BTreeMap<String, BTreeMap<String, Record>>;

const INTRODUCTION: &str = "# Validation

`cargo xtask validate` runs every row below, fails if a mark is missed, and writes this page. `cargo xtask validate sod` runs
one row, `--engine cpu` one engine, and `--list` names the rows. The tests run a small version of each row that has marks: all on the
CPU, and on the GPU those that a software adapter can run in seconds.

- **CPU** is the CPU engine in single precision, unless a link says otherwise. **GPU** is the GPU engine on llvmpipe, a software
  adapter: it checks the shaders' arithmetic, and its times say nothing about a real GPU.
- **Sharp** is the CPU again, with `scheme=sharp` added to the row's links. The marks were set for the thesis's scheme. A figure is
  called **worse** if it misses its limit or is more than a tenth worse than the CPU's, and **outside** if it leaves its range. The row
  then says why. The sharp scheme's own marks are in the rows whose names start with `sharp`.
- **Error** is the mean of h|∇·B|/(|B| + 0.01 max|B|). A **tube's error** is the mean of |ours − reference| for |x| < 0.45, over
  the reference's largest magnitude. A **map's error** sets each particle against its reference cell, over the mean magnitude.
- Maps and magnetised tubes are compared with Athena++ (HLLD, second order; 512² cells, or 10,000 for a tube), unless a row says not.
- Each row names the commit that it was run on. A test repeats its links with very few particles, and fails if their results have
  changed since. Run the row again, or let `--outdated` mark it as **older physics**.
- To save a software adapter's time, the GPU runs magnetised tubes with `rows=4` added to their links.
- \"Not run\" marks a row that has no recorded result at full size on that engine.
- The thesis ran at far higher resolution. Its figures are quoted for comparison, and none of them is ours.
- Add a link to the page's address, or give it to `psiwave run`, to reproduce its run.
";

/// Three significant digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub fn load() -> Result<Results> {
    let path = root().join("docs/validation/results.json");
    Ok(if path.exists() { serde_json::from_str(&fs::read_to_string(path)?)? } else { Results::new() })
}

/// The names that a row's plots or pictures take, in turn.
fn file_names(row: &Row, extension: &str) -> impl Iterator<Item = String> {
    (1..).map(move |number| match number {
        1 => format!("{}.{extension}", row.name),
        _ => format!("{}-{number}.{extension}", row.name),
    })
}

pub fn update(all: &[Row], row: &Row, column: String, record: Record) -> Result<()> {
    let folder = root().join("docs/validation");
    fs::create_dir_all(&folder)?;
    if column == row.pictured.to_string() {
        for (plot, name) in record.plots.iter().zip(file_names(row, "svg")) {
            plot.write(&folder.join(name))?;
        }
        for (picture, name) in record.pictures.iter().zip(file_names(row, "png")) {
            fs::write(folder.join(name), picture)?;
        }
    }
    let mut results = load()?;
    results.retain(|name, _| all.iter().any(|row| row.name == name));
    results.entry(row.name.into()).or_default().insert(column, record);
    save(all, &results)
}

pub fn save(all: &[Row], results: &Results) -> Result<()> {
    fs::write(root().join("docs/validation/results.json"), serde_json::to_string_pretty(results)? + "\n")?;
    // Read back, so that the page has exactly the digits that were recorded.
    Ok(fs::write(root().join("docs/validation.md"), page(all, &load()?))?)
}

fn figure_in<'a>(records: &'a BTreeMap<String, Record>, column: &str, label: &str) -> Option<&'a Figure> {
    records.get(column)?.figures.iter().find(|own| own.label == label)
}

pub fn worse_under_sharp(records: &BTreeMap<String, Record>) -> impl Iterator<Item = &Figure> {
    let figures = records.get(SHARP).into_iter().flat_map(|record| &record.figures);
    figures.filter(|own| figure_in(records, "cpu", &own.label).is_some_and(|usual| own.is_worse_than(usual.value)))
}

fn cell(records: &BTreeMap<String, Record>, column: &str, label: &str, is_due: bool) -> String {
    match figure_in(records, column, label) {
        Some(own) if column == SHARP && worse_under_sharp(records).any(|worse| worse.label == label) => {
            let verdict = if matches!(own.mark, Mark::Between(..)) { "outside" } else { "worse" };
            format!("**{}, {verdict}**", number(own.value))
        }
        Some(own) if own.is_missed() => format!("**{}, missed**", number(own.value)),
        Some(own) => number(own.value),
        None if records.contains_key(column) || !is_due => "–".into(),
        None => "not run".into(),
    }
}

fn section(text: &mut String, row: &Row, records: &BTreeMap<String, Record>) -> std::fmt::Result {
    let Some(main) = records.values().next() else { return Ok(()) };
    let (heading, rule) = if row.takes_sharp { (" Sharp |", "---|") } else { ("", "") };
    writeln!(
        text,
        "\n### {} (`{}`)\n\n| Figure | Mark | CPU | GPU |{heading}\n|---|---|---|---|{rule}",
        row.title, row.name
    )?;
    for Figure { label, mark, .. } in &main.figures {
        let [cpu, gpu] =
            [Engine::Cpu, Engine::Gpu].map(|own| cell(records, &own.to_string(), label, row.engines.contains(&own)));
        let sharp = if row.takes_sharp { format!(" {} |", cell(records, SHARP, label, true)) } else { String::new() };
        writeln!(text, "| {} | {mark} | {cpu} | {gpu} |{sharp}", label.replace('|', "\\|"))?;
    }
    let stamp = |(engine, record): (&String, &Record)| {
        let age = if record.physics.is_some() { "" } else { " (**older physics**)" };
        let place =
            if engine == SHARP { "under the sharp scheme".into() } else { format!("on the {}", engine.to_uppercase()) };
        format!("{place} at {}{age}", record.commit)
    };
    writeln!(text, "\nRun {}.", records.iter().map(stamp).collect::<Vec<_>>().join(", and "))?;
    if records.values().any(|record| record.lacks_athena) {
        writeln!(
            text,
            "**Athena++'s solutions were not there.** Tubes were compared with our own grid solver, and maps with nothing."
        )?;
    }
    writeln!(text, "\n{}", row.comment)?;
    if let Some(reason) = reason_under_sharp(row.name) {
        writeln!(text, "\n**Under the sharp scheme.** {reason}")?;
    }
    for extension in ["svg", "png"] {
        for name in file_names(row, extension).take_while(|name| root().join("docs/validation").join(name).exists()) {
            writeln!(text, "\n![{}](validation/{name})", row.title)?;
        }
    }
    writeln!(text, "\n```links\n{}\n```", main.links.join("\n"))
}

pub fn page(all: &[Row], results: &Results) -> String {
    let records = || results.values().flat_map(BTreeMap::values);
    let held_to_marks = || results.values().flatten().filter(|(column, _)| *column != SHARP);
    let figures = || held_to_marks().flat_map(|(_, record)| &record.figures);
    let marked = figures().filter(|figure| !matches!(figure.mark, Mark::Reported)).count();
    let mut text = format!(
        "{INTRODUCTION}\nOf {marked} figures with a mark, {} missed it. Of {} records, {} are of older physics.\n",
        figures().filter(|figure| figure.is_missed()).count(),
        records().count(),
        records().filter(|record| record.physics.is_none()).count()
    );
    for (heading, has_marks) in [("Rows with marks", true), ("Experiments", false)] {
        text += &format!("\n## {heading}\n");
        for row in all.iter().filter(|row| row.has_marks == has_marks) {
            if let Some(records) = results.get(row.name) {
                section(&mut text, row, records).expect("writing to a string cannot fail");
            }
        }
    }
    text
}
