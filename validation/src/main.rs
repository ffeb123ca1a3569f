//! `cargo xtask validate`: runs the test problems against their tolerances, and writes the validation docs and the atlas.

mod athena;
mod atlas;
mod cases;
mod film;
mod lab;
mod limit;
mod montage;
mod numbers;
mod pages;
mod plot;
mod report;
mod stamp;
mod tables;
mod tolerances;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::cases::TestCase;
use crate::lab::{Engine, Lab, Record};
use crate::report::SHARP;
use crate::tolerances::{Tolerances, Way};

/// Runs the test problems against their tolerances. A full run takes many hours without a real GPU.
#[derive(Parser)]
#[command(name = "cargo xtask validate")]
struct Arguments {
    /// The test cases to run. The others keep their recorded results.
    cases: Vec<String>,
    /// Only this engine.
    #[arg(long)]
    engine: Option<Engine>,
    /// Only this scheme. Test cases are recorded under the sharp one on the CPU alone.
    #[arg(long, value_parser = ["thesis", SHARP])]
    scheme: Option<String>,
    /// Small versions with tolerances of their own, as the tests run them. Nothing is written.
    #[arg(long)]
    quick: bool,
    /// List the test cases, and run nothing.
    #[arg(long)]
    list: bool,
    /// Flag each record whose physics has changed since it was run, write the pages, and run nothing.
    #[arg(long)]
    outdated: bool,
    /// Hold the records to their tolerances, write the pages, and run nothing.
    #[arg(long)]
    judge: bool,
}

impl Arguments {
    /// Each engine that is asked for, and whether `scheme=sharp` is added.
    fn ways_to_run(&self, test_case: &TestCase) -> impl Iterator<Item = (Engine, bool)> {
        let ways = test_case.engines.iter().flat_map(|engine| [(*engine, false), (*engine, true)]);
        ways.filter(|&(engine, is_sharp)| {
            let is_asked = self.engine.is_none_or(|only| only == engine)
                && self.scheme.as_ref().is_none_or(|only| (only == SHARP) == is_sharp);
            let is_spared = self.quick && engine == Engine::Gpu && !test_case.is_quick_on_the_gpu;
            is_asked && !is_spared && (!is_sharp || (test_case.takes_sharp && (engine == Engine::Cpu || self.quick)))
        })
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A test case's record, and its faults.
fn run(test_case: &TestCase, engine: Engine, is_quick: bool, is_sharp: bool) -> Result<(Record, Vec<String>)> {
    let (mut lab, tolerances) = (Lab::new(engine, is_quick, is_sharp), Tolerances::load()?);
    let start = Instant::now();
    (test_case.run)(&mut lab).with_context(|| format!("{} on the {engine}", test_case.name))?;
    lab.record.seconds = Some(start.elapsed().as_secs());
    let way = Way::new(engine, is_quick, is_sharp);
    for judged in tolerances.judge(test_case.name, way, &lab.record.figures)? {
        let verdict = match (judged.is_missed(), &judged.known_miss) {
            (true, _) => "MISSED",
            (false, Some(_)) => "known miss",
            (false, None) => "ok",
        };
        println!(
            "{:<20} {engine}{} {verdict:<10} {}: {} ({})",
            test_case.name,
            if is_sharp { ", sharp" } else { "" },
            judged.figure.label,
            report::number(judged.figure.value),
            judged.tolerance.map_or("no tolerance".into(), |tolerance| tolerance.limit)
        );
    }
    let faults = tolerances.faults(test_case.name, way, &lab.record.figures)?;
    Ok((lab.record, faults))
}

/// All that is wrong with the stored records, and each that is lacking.
fn recorded_faults(cases: &[TestCase], results: &report::Results) -> Result<Vec<String>> {
    let (tolerances, mut faults) = (Tolerances::load()?, Vec::new());
    for test_case in cases {
        for column in test_case.columns() {
            match results.get(test_case.name).and_then(|records| records.get(&column)) {
                Some(record) => faults.extend(tolerances.faults(test_case.name, Way::of(&column), &record.figures)?),
                None => faults.push(format!("{} ({column}): it has not been run", test_case.name)),
            }
        }
    }
    Ok(faults)
}

fn pass(faults: &[String]) -> Result<()> {
    ensure!(faults.is_empty(), "validation has failed:\n{}", faults.join("\n"));
    Ok(())
}

/// Flags each record whose links no longer give what they gave, and returns their names.
fn outdate(results: &mut report::Results) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for (test_case, records) in results {
        for (engine, record) in records.iter_mut().filter(|(_, record)| record.physics.is_some()) {
            if record.physics != Some(stamp::physics(&record.links)?) {
                record.physics = None;
                names.push(format!("{test_case} on the {engine}"));
            }
        }
    }
    Ok(names)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let all = cases::all();
    if arguments.list {
        all.iter().for_each(|test_case| println!("{:<20} {}", test_case.name, test_case.title));
        return Ok(());
    }
    if arguments.outdated {
        return report::change(&all, |results| {
            outdate(results)?.iter().for_each(|name| println!("{name} is of older physics"));
            Ok(())
        });
    }
    if arguments.judge {
        report::change(&all, |_| Ok(()))?;
        return pass(&recorded_faults(&all, &report::load()?)?);
    }
    let commit = stamp::commit();
    for name in &arguments.cases {
        ensure!(all.iter().any(|test_case| test_case.name == name), "there is no test case {name}; see --list");
    }
    let mut missed = Vec::new();
    for test_case in all
        .iter()
        .filter(|test_case| arguments.cases.is_empty() || arguments.cases.iter().any(|name| name == test_case.name))
    {
        for (engine, is_sharp) in arguments.ways_to_run(test_case) {
            let (record, faults) = run(test_case, engine, arguments.quick, is_sharp)?;
            missed.extend(faults);
            if !arguments.quick {
                // JSON has no such numbers, and could not be read back.
                let unmeasured = record.figures.iter().find(|figure| !figure.value.is_finite());
                ensure!(
                    unmeasured.is_none(),
                    "{} has a figure that is not finite, and is not recorded",
                    test_case.name
                );
                let physics = Some(stamp::physics(&record.links)?);
                let column = if is_sharp { SHARP.into() } else { engine.to_string() };
                report::update(&all, test_case, column, Record { commit: commit.clone(), physics, ..record })?;
            }
        }
    }
    pass(&missed)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quick_cases_pass(engine: Engine, is_taken: fn(usize) -> bool) {
        let mut missed = Vec::new();
        let cases =
            cases::all().into_iter().filter(|test_case| test_case.is_tested && test_case.engines.contains(&engine));
        let cases = cases.filter(|test_case| engine == Engine::Cpu || test_case.is_quick_on_the_gpu);
        for (_, test_case) in cases.enumerate().filter(|(place, _)| is_taken(*place)) {
            missed.extend(run(&test_case, engine, true, false).unwrap().1);
        }
        pass(&missed).unwrap();
    }

    #[test]
    fn quick_cases_pass_under_the_sharp_scheme() {
        let cases = cases::all().into_iter().filter(|test_case| test_case.is_tested && test_case.takes_sharp);
        pass(&cases.flat_map(|test_case| run(&test_case, Engine::Cpu, true, true).unwrap().1).collect::<Vec<_>>())
            .unwrap();
    }

    #[test]
    fn every_stored_figure_has_a_tolerance_and_meets_it() {
        pass(&recorded_faults(&cases::all(), &report::load().unwrap()).unwrap()).unwrap();
    }

    /// A tolerance so wide that no fault could reach it would pass the test above.
    #[test]
    fn every_stored_figure_with_a_limit_would_miss_it_if_it_were_far_off() {
        let tolerances = Tolerances::load().unwrap();
        let mut loose = Vec::new();
        for (test_case, records) in &mut report::load().unwrap() {
            for (column, Record { figures, .. }) in records {
                for place in 0..figures.len() {
                    let value = figures[place].value;
                    // A result at round-off may be far below its limit by luck, and an exact zero has no size to multiply.
                    let added = if value == 0.0 { 0.01 } else { 2e-5 };
                    let mut far_off = [100.0 * value, value / 100.0, value + added].into_iter();
                    let can_fail = far_off.any(|wrong| {
                        figures[place].value = wrong;
                        let judged = tolerances.judge(test_case, Way::of(column), figures).unwrap().swap_remove(place);
                        judged.is_missed() || judged.tolerance.is_some_and(|tolerance| tolerance.limit == "none")
                    });
                    figures[place].value = value;
                    loose.extend((!can_fail).then(|| format!("{test_case} ({column}): {}", figures[place].label)));
                }
            }
        }
        pass(&loose).unwrap();
    }

    // Tests start in the order of their names, and this is the longest on one core.
    #[test]
    fn all_records_are_of_todays_physics_or_say_that_they_are_not() {
        let changed = outdate(&mut report::load().unwrap()).unwrap();
        assert!(changed.is_empty(), "run these again, or `cargo xtask validate --outdated`: {changed:#?}");
    }

    // Each engine's test cases go in two halves, for two cores.
    #[test]
    fn even_quick_cases_pass_on_the_cpu() {
        quick_cases_pass(Engine::Cpu, |place| place % 2 == 0);
    }

    #[test]
    fn odd_quick_cases_pass_on_the_cpu() {
        quick_cases_pass(Engine::Cpu, |place| place % 2 == 1);
    }

    #[test]
    fn even_quick_cases_pass_on_the_gpu() {
        quick_cases_pass(Engine::Gpu, |place| place % 2 == 0);
    }

    #[test]
    fn odd_quick_cases_pass_on_the_gpu() {
        quick_cases_pass(Engine::Gpu, |place| place % 2 == 1);
    }

    #[test]
    fn a_test_case_gives_a_reason_if_it_is_worse_under_the_sharp_scheme() {
        let (results, tolerances) = (report::load().unwrap(), Tolerances::load().unwrap());
        let worse = results.iter().filter(|(test_case, records)| {
            let columns = tables::Columns::judge(&tolerances, test_case, records).unwrap();
            columns.of(SHARP).iter().any(|own| columns.is_worse_under_sharp(own))
        });
        let unexplained: Vec<_> = worse
            .map(|(test_case, _)| test_case)
            .filter(|test_case| cases::reason_under_sharp(test_case).is_none())
            .collect();
        assert!(unexplained.is_empty(), "add these to under-sharp.md: {unexplained:?}");
    }

    #[test]
    fn the_pages_are_what_the_recorded_results_give() {
        for (path, text) in pages::all(&cases::all(), &report::load().unwrap()).unwrap() {
            assert!(
                std::fs::read_to_string(root().join(&path)).unwrap() == text,
                "{path}: run `cargo xtask validate --judge`"
            );
        }
    }
}
