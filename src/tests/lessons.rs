//! Each number that a lesson quotes is what its run gives. `www/lessons/parse.ts` describes their form.

use super::*;
use crate::analysis::Reference;

/// The text between each `open` and the `close` that follows it.
fn enclosed<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).map(move |rest| rest.split_once(close).unwrap().0)
}

/// One run for each panel, at its end.
fn runs_of(link: &str) -> Vec<Run> {
    let case = Case::from_link(link).unwrap().with([("engine", "cpu"), ("threads", "1")]).unwrap();
    let mut panels: Vec<_> = case.comparison().unwrap().into_iter().map(|(_, own)| own).collect();
    panels.extend(panels.is_empty().then_some(case));
    let finish = |case: &Case| {
        let mut run = block_on(Run::start(case)).unwrap();
        assert!(matches!(block_on(run.run_to(case.t_end())), Ok(()) | Err(crate::Error::Unstable { .. })));
        run
    };
    panels.iter().map(finish).collect()
}

/// `first(column@panel)`, `last(column@panel)`, `error(@panel)` against the reference, or the `rate` or `decay` of the
/// amplitude whose energy is `column`.
fn measure(term: &str, runs: &mut [Run]) -> f64 {
    let (what, subject) = term.trim_end_matches(')').split_once('(').unwrap();
    let (column, panel) = subject.split_once('@').unwrap_or((subject, "1"));
    let run = &mut runs[panel.parse::<usize>().unwrap() - 1];
    let rows = block_on(run.history()).unwrap().rows;
    match what {
        "first" => rows[0].get(column),
        "last" => rows[rows.len() - 1].get(column),
        "rate" | "decay" => {
            let [times, energies] =
                ["t", column].map(|name| rows.iter().filter_map(|row| row.get(name)).collect::<Vec<_>>());
            let growth = crate::analysis::growth::fit(&times, &energies, run.case.values.average_from);
            growth.map(|growth| growth.rate * if what == "rate" { 0.5 } else { -0.5 })
        }
        "error" => {
            let snapshot = block_on(run.snapshot()).unwrap();
            let reference = Reference::of(&run.case).unwrap().unwrap();
            reference.error(&snapshot, reference.judged(run.case.view().quantity))
        }
        _ => None,
    }
    .unwrap_or_else(|| panic!("{term} means nothing"))
}

/// A value with as many significant digits as `quoted` shows. Noughts that end a whole number do not count.
fn rounded_like(quoted: &str, value: f64) -> f64 {
    let shown = if quoted.contains('.') { quoted } else { quoted.trim_end_matches('0') };
    format!("{value:.*e}", shown.replace('.', "").trim_start_matches('0').len() - 1).parse().unwrap()
}

fn check_lessons(is_taken: fn(char) -> bool) {
    let (mut checked, mut wrong) = (0, Vec::new());
    let files = repository("www/lessons").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|path| {
        path.extension().is_some_and(|ending| ending == "md")
            && path.file_name().unwrap().to_string_lossy().starts_with(is_taken)
    }) {
        for step in crate::io::text::decode(&std::fs::read(&file).unwrap()).split("\n## ").skip(1) {
            let mut runs = runs_of(&enclosed(step, "```run\n", "\n```").next().unwrap().replace('\n', "&"));
            for quotation in enclosed(step, "{{", "}}") {
                let (quoted, ratio) = quotation.split_once(" = ").unwrap();
                let value = match ratio.split_once('/') {
                    Some((above, below)) => measure(above, &mut runs) / measure(below, &mut runs),
                    None => measure(ratio, &mut runs),
                };
                if Ok(rounded_like(quoted, value)) != quoted.parse() {
                    wrong.push(format!("{}: {quotation} is {value}", file.display()));
                }
                checked += 1;
            }
        }
    }
    assert!(wrong.is_empty() && checked > 10, "of {checked}: {wrong:#?}");
}

// In two halves, for two cores.
#[test]
fn early_lessons_quote_their_runs() {
    check_lessons(|first| first < '6');
}

#[test]
fn late_lessons_quote_their_runs() {
    check_lessons(|first| first >= '6');
}
