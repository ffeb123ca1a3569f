//! `docs/validation.md`, written from the results recorded in `docs/validation/results.json`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use anyhow::Result;

use crate::lab::{Engine, Record};
use crate::root;
use crate::rows::Row;

/// By row, then by engine.
pub type Results = BTreeMap<String, BTreeMap<String, Record>>;

const INTRODUCTION: &str = "# Validation

`cargo xtask validate` runs every row below, fails if a mark is missed, and writes this page. `cargo xtask validate sod` runs
one row, `--engine cpu` one engine, and `--list` names the rows. The tests run a small version of each row that has marks.

- **CPU** is the CPU engine in single precision, unless a link says otherwise. **GPU** is the GPU engine on llvmpipe, a software
  adapter: it checks the shaders' arithmetic, and its times say nothing about a real GPU.
- **Error** is the mean of h|∇·B|/(|B| + 0.01 max|B|). A **tube's error** is the mean of |ours − reference| for |x| < 0.45, over
  the reference's largest magnitude. A **map's error** sets each particle against its reference cell, over the mean magnitude.
- Maps and magnetised tubes are compared with Athena++ (HLLD, second order; 512² cells, or 10,000 for a tube), unless a row says not.
- Each row names the commit that it was run on. A test repeats its links with very few particles, and fails if their results have
  changed since. Run the row again, or let `--outdated` mark it as **older physics**.
- To save a software adapter's time, the GPU runs magnetised tubes with `rows=4` added to their links.
- \"Not run\" marks a row that has no recorded result at full size on that engine. The tests still run its small version there.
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

pub fn update(all: &[Row], row: &Row, engine: Engine, record: Record) -> Result<()> {
    let folder = root().join("docs/validation");
    fs::create_dir_all(&folder)?;
    if engine == row.pictured {
        for (plot, name) in record.plots.iter().zip(file_names(row, "svg")) {
            plot.write(&folder.join(name))?;
        }
        for (picture, name) in record.pictures.iter().zip(file_names(row, "png")) {
            fs::write(folder.join(name), picture)?;
        }
    }
    let mut results = load()?;
    results.retain(|name, _| all.iter().any(|row| row.name == name));
    results.entry(row.name.into()).or_default().insert(engine.to_string(), record);
    save(all, &results)
}

pub fn save(all: &[Row], results: &Results) -> Result<()> {
    fs::write(root().join("docs/validation/results.json"), serde_json::to_string_pretty(results)? + "\n")?;
    // Read back, so that the page has exactly the digits that were recorded.
    Ok(fs::write(root().join("docs/validation.md"), page(all, &load()?))?)
}

fn section(text: &mut String, row: &Row, records: &BTreeMap<String, Record>) -> std::fmt::Result {
    let Some(main) = records.values().next() else { return Ok(()) };
    writeln!(text, "\n### {} (`{}`)\n\n| Figure | Mark | CPU | GPU |\n|---|---|---|---|", row.title, row.name)?;
    for figure in &main.figures {
        let cell = |engine: Engine| match records
            .get(&engine.to_string())
            .and_then(|record| record.figures.iter().find(|own| own.label == figure.label))
        {
            Some(own) if own.is_missed() => format!("**{}, missed**", number(own.value)),
            Some(own) => number(own.value),
            None if records.contains_key(&engine.to_string()) || !row.engines.contains(&engine) => "–".into(),
            None => "not run".into(),
        };
        writeln!(
            text,
            "| {} | {} | {} | {} |",
            figure.label.replace('|', "\\|"),
            figure.mark,
            cell(Engine::Cpu),
            cell(Engine::Gpu)
        )?;
    }
    let stamp = |(engine, record): (&String, &Record)| {
        let age = if record.physics.is_some() { "" } else { " (**older physics**)" };
        format!("{} at {}{age}", engine.to_uppercase(), record.commit)
    };
    writeln!(text, "\nRun on the {}.", records.iter().map(stamp).collect::<Vec<_>>().join(", and on the "))?;
    if records.values().any(|record| record.lacks_athena) {
        writeln!(
            text,
            "**Athena++'s solutions were not there.** Tubes were compared with our own grid solver, and maps with nothing."
        )?;
    }
    writeln!(text, "\n{}", row.comment)?;
    for extension in ["svg", "png"] {
        for name in file_names(row, extension).take_while(|name| root().join("docs/validation").join(name).exists()) {
            writeln!(text, "\n![{}](validation/{name})", row.title)?;
        }
    }
    writeln!(text, "\n```links\n{}\n```", main.links.join("\n"))
}

pub fn page(all: &[Row], results: &Results) -> String {
    let records = || results.values().flat_map(BTreeMap::values);
    let figures = || records().flat_map(|record| &record.figures);
    let marked = figures().filter(|figure| !matches!(figure.mark, crate::lab::Mark::Reported)).count();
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
