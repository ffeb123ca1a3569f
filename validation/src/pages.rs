//! All that is written from the record: a summary, a page for each chapter, and the page's atlas.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use anyhow::Result;

use crate::atlas::{self, Chapter, Entry, Verdict};
use crate::cases::TestCase;
use crate::lab::Record;
use crate::report::Results;
use crate::tables::{Columns, section, table};
use crate::tolerances::{Judged, RECORDED, Tolerances};

/// By test case.
type Judgements<'a> = BTreeMap<&'a str, Columns<'a>>;

const OPENING: &str = "# Validation

The thesis has 62 figures and tables of results. These pages set ours beside each, and so does **Atlas** in the page. Most of our runs
are far coarser than the thesis's, and each says its size. Each figure that we measure has a **tolerance**, with its reason, on both engines
and in both schemes.
";

const TOLERANCES: &str = "
## Tolerances

A tolerance comes from an exact solution, a conservation law, the thesis, Athena++, or a claim that these pages make. Where none of those
gives one, the figure is only held near its recorded value: that notices a change, and does not show it to be right. Most timings have no limit.

";

const STANDINGS: [&str; 5] =
    ["Meet their tolerance", "Only held near the record", "No limit", "Known misses", "Missed"];

const CLOSING: &str = "
`cargo xtask validate` runs every test case, fails if a tolerance is missed, and writes these pages. That takes many hours on two cores.
`cargo xtask validate sod` runs one test case, `--engine cpu` one engine, and `--list` names the test cases. `--judge` holds the stored
results to their tolerances, with no run.
[Reading the tables](validation/reading.md) says what their columns and errors mean.
";

fn entry(text: &mut String, entry: &Entry) -> std::fmt::Result {
    let Entry { number, title, shows, thesis, ours, standing, resolution, link, pictures, cases, .. } = entry;
    let cases: Vec<_> = cases.iter().map(|test_case| format!("`{test_case}`")).collect();
    writeln!(text, "\n### {number}: {title}\n\n{shows}\n\n- **The thesis:** {thesis}")?;
    writeln!(text, "- **{standing}** ({resolution}; {}): {ours}", cases.join(", "))?;
    writeln!(text, "- **To watch:** `?{link}`")?;
    pictures.iter().try_for_each(|[file, caption]| writeln!(text, "\n![{title}]({file})\n\n{caption}"))
}

fn chapter_page(chapter: &Chapter, cases: &[TestCase], results: &Results, judged: &Judgements) -> Result<String> {
    let mut text = format!(
        "# {}\n\n{} See also [the summary](../validation.md), and [how to read the tables](reading.md).\n",
        chapter.title, chapter.summary
    );
    if !chapter.figures.is_empty() {
        text += "\n## Figure by figure\n";
    }
    chapter.figures.iter().try_for_each(|own| entry(&mut text, own))?;
    let shown: Vec<_> = chapter.figures.iter().flat_map(|own| &own.pictures).map(|[file, _]| file.as_str()).collect();
    for (heading, is_tested) in [("Test problems", true), ("Experiments", false)] {
        let own = chapter
            .cases
            .iter()
            .filter_map(|name| Some((cases.iter().find(|test_case| test_case.name == name)?, results.get(name)?)));
        for (place, (test_case, records)) in own.filter(|(test_case, _)| test_case.is_tested == is_tested).enumerate() {
            if place == 0 {
                writeln!(text, "\n## {heading}")?;
            }
            section(&mut text, test_case, records, &judged[test_case.name], &shown)?;
        }
    }
    Ok(text)
}

/// A line for each test case and each reason that it has for a known miss.
fn known_misses(text: &mut String, chapters: &[Chapter], judged: &Judgements) -> std::fmt::Result {
    writeln!(
        text,
        "\n## Known misses\n\nThese results are wrong or short of their aim. Their tolerances only keep them from changing unnoticed.\n"
    )?;
    for chapter in chapters {
        for (test_case, columns) in
            chapter.cases.iter().filter_map(|test_case| judged.get_key_value(test_case.as_str()))
        {
            let reasons: BTreeSet<_> = columns.all().filter_map(|own| Some(own.known_miss.as_ref()?.why)).collect();
            reasons.iter().try_for_each(|why| {
                writeln!(text, "- [`{test_case}`](validation/{}.md#{test_case}): {why}", chapter.name)
            })?;
        }
    }
    Ok(())
}

/// The place in `STANDINGS` that a figure is counted in.
fn standing(judged: &Judged) -> usize {
    match &judged.tolerance {
        _ if judged.is_missed() => 4,
        _ if judged.known_miss.is_some() => 3,
        Some(tolerance) if tolerance.limit == "none" => 2,
        Some(tolerance) if tolerance.why == RECORDED => 1,
        _ => 0,
    }
}

fn summary(chapters: &[Chapter], results: &Results, judged: &Judgements) -> Result<String> {
    let page = |chapter: &Chapter| format!("[{}](validation/{}.md)", chapter.title, chapter.name);
    let verdicts = |chapter: &Chapter| {
        let count = |verdict| chapter.figures.iter().filter(|own| own.verdict == verdict).count().to_string();
        [page(chapter)].into_iter().chain(Verdict::ALL.map(count)).collect()
    };
    let mut text = format!("{OPENING}\n");
    let headings = [&["Chapter"][..], &Verdict::ALL.map(Verdict::words)].concat();
    table(&mut text, &headings, chapters.iter().filter(|own| !own.figures.is_empty()).map(verdicts))?;
    let differing = chapters.iter().flat_map(|own| &own.figures).filter(|own| own.verdict == Verdict::Differs);
    let differing: Vec<_> = differing.map(|own| format!("{} ({})", own.title, own.number)).collect();
    writeln!(text, "\n**Where we differ.** {}.", differing.join(". "))?;
    let standings = |chapter: &Chapter| {
        let mut counts = [0; STANDINGS.len()];
        let figures = chapter.cases.iter().filter_map(|name| judged.get(name.as_str())).flat_map(Columns::all);
        figures.for_each(|own| counts[standing(own)] += 1);
        [page(chapter)].into_iter().chain(counts.map(|count| count.to_string())).collect()
    };
    text += TOLERANCES;
    table(&mut text, &[&["Chapter"][..], &STANDINGS].concat(), chapters.iter().map(standings))?;
    let records: Vec<&Record> = results.values().flat_map(|own| own.values()).collect();
    match records.iter().filter(|record| record.physics.is_none()).count() {
        0 => writeln!(text, "\nAll {} records are of today's physics.", records.len())?,
        older => writeln!(text, "\nOf {} records, {older} are of older physics.", records.len())?,
    }
    text += CLOSING;
    known_misses(&mut text, chapters, judged)?;
    Ok(text)
}

/// Each file's path from the root of the project, and its text.
pub fn all(cases: &[TestCase], results: &Results) -> Result<Vec<(String, String)>> {
    let mut chapters = atlas::chapters(results)?;
    let tolerances = Tolerances::load()?;
    let judged = results
        .iter()
        .map(|(test_case, records)| Ok((test_case.as_str(), Columns::judge(&tolerances, test_case, records)?)));
    let judged = judged.collect::<Result<Judgements>>()?;
    let mut files = vec![("docs/validation.md".into(), summary(&chapters, results, &judged)?)];
    for chapter in &chapters {
        files.push((format!("docs/validation/{}.md", chapter.name), chapter_page(chapter, cases, results, &judged)?));
    }
    chapters.retain(|chapter| !chapter.figures.is_empty());
    files.push(("docs/validation/atlas.json".into(), serde_json::to_string_pretty(&chapters)? + "\n"));
    Ok(files)
}
