//! `psiwave sweep`

use std::path::PathBuf;
use std::process::ExitCode;

use indicatif::ProgressBar;

use super::files::{self, Source};
use super::{UNSTABLE, parse_settings, print};
use crate::Error;
use crate::case::link::Pairs;
use crate::case::schema::{self, Kind, format_number};
use crate::simulation::history::COLUMNS;

const MAX_CASES: usize = 100_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A problem's name, a link, a problem file or a particle file.
    case: String,
    /// Settings. Those with several values are swept, in every combination.
    #[arg(value_name = "key=a,b,c", required = true)]
    settings: Vec<String>,
    /// Say what a table's columns mean: all in turn (x,y,none,m), or some by name or number ('u=vx,4=Bx[G]').
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<String>,
    /// Write the table here, not to standard output.
    #[arg(long, value_name = "FILE", conflicts_with = "print")]
    output: Option<PathBuf>,
    /// Print one `psiwave run` command a line, for GNU parallel or a Slurm array, and run nothing.
    #[arg(long)]
    print: bool,
}

/// Splits at commas, but not inside a formula's brackets or a key whose own value has commas.
fn values_of<'a>(key: &str, text: &'a str) -> Vec<&'a str> {
    if schema::key(key).is_some_and(|key| matches!(key.kind, Kind::Text)) {
        return vec![text];
    }
    let mut depth = 0;
    let is_separator = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(is_separator).collect()
}

/// Every combination, with the last key changing fastest.
fn grid(settings: &Pairs) -> Result<Vec<Pairs>, Error> {
    settings.iter().try_fold(vec![Pairs::new()], |cases, (key, text)| {
        let values = values_of(key, text);
        if cases.len() * values.len() > MAX_CASES {
            return Err(Error::Input(format!("a sweep may have at most {MAX_CASES} cases")));
        }
        Ok(cases
            .iter()
            .flat_map(|case| values.iter().map(|value| [&case[..], &[(key.clone(), (*value).to_owned())]].concat()))
            .collect())
    })
}

fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./:,+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

pub async fn sweep(arguments: &Arguments) -> Result<ExitCode, Error> {
    let settings = parse_settings(&arguments.settings)?;
    let (source, cases) = (Source::find(&arguments.case, arguments.columns.as_deref())?, grid(&settings)?);
    cases.iter().try_for_each(|case| source.case(case).map(drop))?;
    if arguments.print {
        let command = |case: &Pairs| {
            let words: String =
                case.iter().map(|(key, value)| format!(" {}", quoted(&format!("{key}={value}")))).collect();
            let columns =
                arguments.columns.as_deref().map(|own| format!(" --columns {}", quoted(own))).unwrap_or_default();
            format!("psiwave run {}{words}{columns} --json", quoted(&arguments.case))
        };
        return print(&cases.iter().map(command).collect::<Vec<_>>().join("\n"));
    }
    arguments.output.as_deref().map_or(Ok(()), files::check_writable)?;

    let mut lines = Vec::new();
    // Each row is out as soon as its case is done, so an interrupted sweep keeps what it has.
    let mut emit = |fields: Vec<String>| {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let line = writer.write_record(fields).ok().and_then(|()| writer.into_inner().ok()).unwrap_or_default();
        lines.extend(&line);
        match &arguments.output {
            Some(path) => files::write(path, &lines),
            None => print(String::from_utf8_lossy(&line).trim_end()).map(drop),
        }
    };
    let outcome_columns = ["particles", "seconds", "fingerprint", "outcome", "link"];
    emit(
        settings.iter().map(|(key, _)| key.as_str()).chain(COLUMNS).chain(outcome_columns).map(String::from).collect(),
    )?;
    let (bar, mut any_unstable) = (ProgressBar::new(cases.len() as u64), false);
    let mut said = std::collections::HashSet::new();
    for case in cases {
        let mut opened = source.open(&case).await?;
        opened.notices.extend(opened.run.crawl().await?);
        for notice in opened.notices.into_iter().filter(|notice| said.insert(notice.clone())) {
            bar.suspend(|| eprintln!("note: {notice}"));
        }
        let run = &mut opened.run;
        let outcome = match run.run_to(run.case.t_end().max(run.clock.time)).await {
            Ok(()) => "ok",
            Err(Error::Unstable { .. }) => "unstable",
            Err(error) => return Err(error),
        };
        any_unstable |= outcome != "ok";
        let (status, last) = (run.status().await?, run.history().await?.rows.pop());
        let numbers = last
            .into_iter()
            .flat_map(|row| row.written(run.case.written()).0)
            .chain([status.particles as f64, status.seconds])
            .map(format_number);
        let row = case.into_iter().map(|(_, value)| value).chain(numbers).chain([
            status.fingerprint,
            outcome.into(),
            status.link,
        ]);
        bar.suspend(|| emit(row.collect()))?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    Ok(if any_unstable { ExitCode::from(UNSTABLE) } else { ExitCode::SUCCESS })
}
