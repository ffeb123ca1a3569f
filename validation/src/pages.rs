//! All that is written from the record: a summary, a page for each chapter, and the page's atlas.

use std::fmt::Write;

use anyhow::Result;

use crate::atlas::{self, Chapter, Entry, Verdict};
use crate::lab::{Mark, Record};
use crate::report::{Results, SHARP};
use crate::rows::Row;
use crate::tables::{section, table};

const OPENING: &str = "# Validation

The thesis has 62 figures and tables of results. These pages set ours beside each, and so does **Atlas** in the page. Most of our runs
are far coarser than the thesis's, and each says its size. Rows with marks then hold the solver to exact solutions and to Athena++.
";

const CLOSING: &str = "
`cargo xtask validate` runs every row, fails if a mark is missed, and writes these pages. That takes many hours on two cores.
`cargo xtask validate sod` runs one row, `--engine cpu` one engine, and `--list` names the rows.
[Reading the tables](validation/reading.md) says what their columns and errors mean.
";

fn entry(text: &mut String, entry: &Entry) -> std::fmt::Result {
    let Entry { number, title, shows, thesis, ours, standing, resolution, link, pictures, rows, .. } = entry;
    let rows: Vec<_> = rows.iter().map(|row| format!("`{row}`")).collect();
    writeln!(text, "\n### {number}: {title}\n\n{shows}\n\n- **The thesis:** {thesis}")?;
    writeln!(text, "- **{standing}** ({resolution}; {}): {ours}", rows.join(", "))?;
    writeln!(text, "- **To watch:** `?{link}`")?;
    pictures.iter().try_for_each(|[file, caption]| writeln!(text, "\n![{title}]({file})\n\n{caption}"))
}

fn chapter_page(chapter: &Chapter, rows: &[Row], results: &Results) -> Result<String> {
    let mut text = format!(
        "# {}\n\n{} See also [the summary](../validation.md), and [how to read the tables](reading.md).\n",
        chapter.title, chapter.summary
    );
    if !chapter.figures.is_empty() {
        text += "\n## Figure by figure\n";
    }
    chapter.figures.iter().try_for_each(|own| entry(&mut text, own))?;
    let shown: Vec<_> = chapter.figures.iter().flat_map(|own| &own.pictures).map(|[file, _]| file.as_str()).collect();
    for (heading, has_marks) in [("Rows with marks", true), ("Experiments", false)] {
        let own = chapter
            .rows
            .iter()
            .filter_map(|name| Some((rows.iter().find(|row| row.name == name)?, results.get(name)?)));
        for (place, (row, records)) in own.filter(|(row, _)| row.has_marks == has_marks).enumerate() {
            if place == 0 {
                writeln!(text, "\n## {heading}")?;
            }
            section(&mut text, row, records, &shown)?;
        }
    }
    Ok(text)
}

fn summary(chapters: &[Chapter], results: &Results) -> Result<String> {
    let line = |chapter: &Chapter| {
        let records = || chapter.rows.iter().filter_map(|name| results.get(name)).flatten();
        let figures = || records().filter(|(column, _)| *column != SHARP).flat_map(|(_, record)| &record.figures);
        let count = |verdict: Verdict| match chapter.figures.iter().filter(|own| own.verdict == verdict).count() {
            _ if chapter.figures.is_empty() => "–".into(),
            count => count.to_string(),
        };
        let marked = figures().filter(|figure| !matches!(figure.mark, Mark::Reported)).count();
        let met = marked - figures().filter(|figure| figure.is_missed()).count();
        let page = format!("[{}](validation/{}.md)", chapter.title, chapter.name);
        [page].into_iter().chain(Verdict::ALL.map(count)).chain([format!("{met} of {marked}")]).collect()
    };
    let mut text = format!("{OPENING}\n");
    let headings = [&["Chapter"][..], &Verdict::ALL.map(Verdict::words), &["Marks met"]].concat();
    table(&mut text, &headings, chapters.iter().map(line))?;
    let differing = chapters.iter().flat_map(|own| &own.figures).filter(|own| own.verdict == Verdict::Differs);
    let differing: Vec<_> = differing.map(|own| format!("{} ({})", own.title, own.number)).collect();
    writeln!(text, "\n**Where we differ.** {}.", differing.join(". "))?;
    let records: Vec<&Record> = results.values().flat_map(|own| own.values()).collect();
    match records.iter().filter(|record| record.physics.is_none()).count() {
        0 => writeln!(text, "\nAll {} records are of today's physics.", records.len())?,
        older => writeln!(text, "\nOf {} records, {older} are of older physics.", records.len())?,
    }
    Ok(text + CLOSING)
}

/// Each file's path from the root of the project, and its text.
pub fn all(rows: &[Row], results: &Results) -> Result<Vec<(String, String)>> {
    let mut chapters = atlas::chapters(results)?;
    let mut files = vec![("docs/validation.md".into(), summary(&chapters, results)?)];
    for chapter in &chapters {
        files.push((format!("docs/validation/{}.md", chapter.name), chapter_page(chapter, rows, results)?));
    }
    chapters.retain(|chapter| !chapter.figures.is_empty());
    files.push(("docs/validation/atlas.json".into(), serde_json::to_string_pretty(&chapters)? + "\n"));
    Ok(files)
}
