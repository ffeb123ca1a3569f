//! What the page offers, and the words that it offers it in.

use std::collections::BTreeSet;

use super::*;
use crate::case::catalogue::problems;
use crate::case::keys::{KEYS, key_named};
use crate::case::schema::Kind;
use crate::case::titles::titles;
use crate::case::words::words_for;
use crate::formula::functions::FUNCTIONS;
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::records::file_schema::{FileEntry, FileSchema, Holds};
use crate::render::features::{Feature, features, quantities};
use crate::render::scales::Scales;

#[test]
fn every_choice_has_plain_words() {
    for key in KEYS.iter().filter(|key| !["show", "plot"].contains(&key.name)) {
        let Kind::Choice { options } = key.kind else { continue };
        let words: BTreeSet<_> = options.iter().map(|option| words_for(key.name, option)).collect();
        assert!(words.len() == options.len() && options.iter().all(|option| !words.contains(option)), "{}", key.name);
    }
}

#[test]
fn the_page_has_each_plot_that_a_link_may_name() {
    let Kind::Choice { options } = key_named("plot").unwrap().kind else { panic!() };
    let table =
        include_str!("../../www/drawing/plots.ts").split_once("const PLOTS").unwrap().1.split_once("\n};").unwrap().0;
    let names = table.lines().filter_map(|line| Some(line.strip_prefix("  ")?.split_once(':')?.0));
    assert_eq!(names.filter(|name| !name.starts_with(' ')).collect::<Vec<_>>(), options[1..]);
}

#[test]
fn panels_are_titled_by_what_sets_them_apart() {
    let titles_of = |words: &str| titles(&case(words).comparison().unwrap());
    assert_eq!(
        titles_of("advection compare=cleaning:none,cleaning:constrained:sigma:0,sigma:0.3"),
        ["No cleaning", "ψ-waves · No damping", "ψ-waves · Damping σ = 0.3"]
    );
    assert_eq!(titles_of("rayleigh-taylor compare=slopes:0:b0:0,slopes:0:b0:0.1"), ["Field = 0", "Field = 0.1"]);
    assert_eq!(titles_of("sod compare=balsara:1,balsara:1"), ["Less viscosity in shear on"; 2]);
}

#[test]
fn a_quantity_is_left_out_only_if_it_would_show_nothing() {
    for (words, has_field, has_motion) in [
        ("kelvin-helmholtz", false, true),
        ("kelvin-helmholtz then=0:inject:0:0:0:0.3:1:0:0", true, true),
        ("rayleigh-taylor b0=0.1", true, true),
        ("sod", false, true),
        ("density-jump", true, false),
        ("density-jump then=1:frozen:0", true, true),
    ] {
        let mut run = start(&format!("{words} n=16 engine=cpu"));
        let scales = Scales::of(&block_on(run.snapshot()).unwrap());
        let own = features(&run.case, &scales);
        assert_eq!([Feature::Field, Feature::Motion].map(|one| own.contains(&one)), [has_field, has_motion], "{words}");
        let offered = quantities(&run.case.method, &own, &scales);
        assert_eq!(offered.contains(&"divb"), has_field);
        block_on(run.advance(f64::MAX, 5)).unwrap();
        let snapshot = block_on(run.snapshot()).unwrap();
        for quantity in Quantity::ALL.iter().filter(|quantity| has_motion && !offered.contains(&quantity.name())) {
            let values = snapshot.values(*quantity);
            assert!(values.iter().all(|value| *value == values[0]), "{words} hides {quantity:?}");
        }
    }
}

#[test]
fn the_gallery_is_in_groups_and_its_showpieces_are_in_the_sky() {
    let all = problems();
    let mut groups: Vec<_> = all.iter().map(|problem| problem.group.as_str()).collect();
    groups.dedup();
    assert!(groups[0] == "Showpieces" && groups.len() == BTreeSet::from_iter(&groups).len() && !groups.contains(&""));
    assert!(all.iter().all(|problem| problem.group != groups[0] || !problem.sky.is_empty()));
    assert_eq!(all.iter().filter(|problem| problem.is_first).count(), 1);
}

/// The solver's refusal of a line under a heading. It lists what could have stood there.
fn refusal(heading: &str, line: &str) -> String {
    let case = Case::from_problem_file(&format!("extends = 'rotor'\n{heading}\n{line}"));
    case.and_then(|case| crate::analysis::Reference::of(&case)).err().unwrap().to_string()
}

fn assert_names(heading: &str, entries: &[FileEntry]) {
    let message = refusal(heading, "unheard_of = 1");
    let known: BTreeSet<_> = match heading {
        "[physics]" => crate::case::equations::PHYSICS.into(),
        "[fields]" => crate::case::lattice::FIELDS.into_iter().chain(["u"]).collect(),
        _ => message.split('`').skip(3).step_by(2).collect(),
    };
    assert_eq!(entries.iter().map(|entry| entry.name).collect::<BTreeSet<_>>(), known, "{message}");
}

#[test]
fn the_editor_knows_the_entries_that_the_solver_reads() {
    let FileSchema { entries, variables, functions } = FileSchema::new();
    assert_names("", &entries);
    for FileEntry { name, holds, entries, .. } in &entries {
        if entries.is_empty() || *name == "defaults" {
            continue;
        }
        let heading = if *holds == Holds::List { format!("[[{name}]]") } else { format!("[{name}]") };
        assert_names(&heading, entries);
        for FileEntry { name, words, .. } in entries.iter().filter(|entry| !entry.words.is_empty()) {
            let needed = if *name == "quantity" { "kind = 'riemann'\n" } else { "" };
            let message = refusal(&heading, &format!("{needed}{name} = 'unheard of'"));
            assert!(message.ends_with(&words.join(", ")), "{message}");
        }
    }
    let is_called = |name: &&str| name.starts_with(char::is_alphabetic) && !["and", "or"].contains(name);
    assert_eq!(
        functions.iter().map(|(name, _)| *name).collect::<BTreeSet<_>>(),
        FUNCTIONS.iter().map(|function| function.name).filter(is_called).collect()
    );
    for (name, _) in variables {
        Case::from_problem_file(&format!("extends = 'sod'\ndefine.probe = '{name}'")).unwrap();
    }
}

#[test]
fn the_editors_template_runs() {
    let case = Case::from_problem_file(include_str!("../../www/editor/new-problem.toml")).unwrap();
    let mut run = block_on(Run::start(&case.with(pairs("n=24 engine=cpu")).unwrap())).unwrap();
    block_on(run.run_to(case.t_end())).unwrap();
}

#[test]
fn a_lesson_comes_through_a_link_as_it_was_written() {
    for text in ["# A.", &"# Ünïcode & 100% \"Sure\"?\n\n\t$B^2$ #z=1.".repeat(40)] {
        let link = case("sod").with([("lesson_text", text), ("kiosk", "1")]).unwrap().link();
        assert_eq!(Case::from_link(&format!("{}.", link.to_uppercase())).unwrap().value("lesson_text"), text);
        assert!(!link.contains("kiosk"));
    }
    let refusal = case("sod").with([("lesson_text", "x".repeat(50_001).as_str())]).err().unwrap();
    assert_eq!(refusal.to_string(), "lesson_text: may have at most 50000 bytes");
}
