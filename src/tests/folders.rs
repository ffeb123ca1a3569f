//! Folders depend on each other one way only, in the order that `docs/architecture.md` gives. So do the files
//! inside some of them.

use std::path::{Path, PathBuf};

use super::repository;

/// Each may use those of earlier tiers, and none beside it.
const RUST: &[&[&str]] = &[
    &["error", "physics"],
    &["formula"],
    &["engine"],
    &["cpu", "gpu", "case"],
    &["snapshot"],
    &["simulation", "analysis"],
    &["render"],
    &["io", "records"],
    &["bench"],
    &["cli", "web", "library"],
];
/// The same for what is inside a folder of `src/`. Names in one string count as one.
const INSIDE: &[(&str, &[&[&str]])] = &[
    (
        "case",
        &[
            &["built_in", "link", "typed", "unit_names", "view"],
            &["schema", "measures"],
            &["keys"],
            &["entry", "scheme", "units", "words"],
            &["events", "moment", "sections"],
            &["problem"],
            &["first_version", "settings"],
            &["definition Case", "equations"],
            &["catalogue", "growing", "lattice", "rules"],
            &["drive", "fill", "mass_profile", "mesh", "scatter", "spacing", "walls"],
            &["assembly", "notices", "order", "variants"],
            &["changes", "describe", "migrations", "titles"],
            &["linked"],
            &["mod"],
        ],
    ),
    (
        "cpu",
        &[
            &["lanes", "pool", "no_pool"],
            &["loops", "workers"],
            &["list", "masses", "order"],
            &["tree"],
            &["store"],
            &["mirrors"],
            &["gather"],
            &["grid", "particles"],
            &["mod"],
        ],
    ),
];
const PAGE: &[&[&str]] = &[
    &["types", "wasm", "styles", "public", "offline"],
    &["messages", "format", "checkbox"],
    &["worker"],
    &["state"],
    &["drawing"],
    &["export", "lessons", "editor", "atlas"],
    &["components", "api"],
    &["main"],
];

fn files_in(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
}

/// What follows each path to `module`, from a file `depth` modules down from it.
fn named_in(module: &str, text: &str, depth: usize) -> Vec<String> {
    let code: String = text.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n");
    let relative = if depth == 0 { "self::".into() } else { "super::".repeat(depth) };
    let code = code.replace(&"super::".repeat(depth + 1), "").replace(&relative, module);
    let names = code.split(module).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => {
            let mut open = 0;
            let parts = list.split_once(';').unwrap().0.split(|letter| {
                open += i32::from(letter == '{') - i32::from(letter == '}');
                letter == ',' && open == 0
            });
            parts.map(first_word).collect()
        }
        None => vec![first_word(rest)],
    });
    names.filter(|name| !name.is_empty()).map(String::from).collect()
}

/// A type that the root exports stands for its home.
fn used_by_rust(text: &str, depth: usize) -> Vec<String> {
    let home = |name| match name {
        "Error" | "GpuTrouble" => "error",
        "Case" => "case",
        "Snapshot" => "snapshot",
        "Status" | "History" => "simulation",
        "Simulation" => "library",
        name => name,
    };
    named_in("crate::", text, depth).iter().map(|name| home(name).to_owned()).collect()
}

fn used_by_the_page(text: &str, depth: usize) -> Vec<String> {
    let to_root = if depth == 1 { "\"./".into() } else { format!("\"{}", "../".repeat(depth - 1)) };
    text.split(&to_root).skip(1).map(|rest| first_word(rest).to_owned()).collect()
}

/// Each use that goes against the order, and how many there are that do not.
fn faults(root: &str, tiers: &[&[&str]], used_by: impl Fn(&str, usize) -> Vec<String>) -> (Vec<String>, usize) {
    let all = || tiers.iter().enumerate().flat_map(|(tier, names)| names.iter().map(move |names| (tier, *names)));
    let place_of = |name: &str| all().find(|(_, names)| names.split(' ').any(|own| own == name));
    let (root, mut faults, mut sound) = (repository(root), Vec::new(), 0);
    for file in files_in(&root) {
        let path = file.strip_prefix(&root).unwrap();
        let owner = first_word(path.to_str().unwrap());
        let is_code = path.extension().is_some_and(|ending| ["rs", "ts", "tsx"].iter().any(|own| ending == *own));
        if !is_code || ["lib", "bin", "tests", "wasm"].contains(&owner) {
            continue;
        }
        let place = place_of(owner).unwrap_or_else(|| panic!("{owner} has no place in the order"));
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        for used in used_by(&std::fs::read_to_string(&file).unwrap(), depth) {
            // What is no file of a folder is in its own `mod.rs`.
            match place_of(&used).or(place_of("mod")).filter(|theirs| *theirs != place) {
                Some(theirs) if theirs.0 >= place.0 => faults.push(format!("{} uses {used}", path.display())),
                theirs => sound += usize::from(theirs.is_some()),
            }
        }
    }
    (faults, sound)
}

#[test]
fn folders_use_only_those_before_them() {
    for (faults, sound) in [faults("src", RUST, used_by_rust), faults("www", PAGE, used_by_the_page)] {
        assert!(faults.is_empty() && sound > 100, "{sound} sound uses, and {faults:#?}");
    }
}

#[test]
fn files_in_a_folder_use_only_those_before_them() {
    for (folder, tiers) in INSIDE {
        let used_by = |text: &str, depth| named_in(&format!("crate::{folder}::"), text, depth);
        let (faults, sound) = faults(&format!("src/{folder}"), tiers, used_by);
        assert!(faults.is_empty() && sound > tiers.len(), "{sound} sound uses in {folder}, and {faults:#?}");
    }
}

#[test]
fn every_way_of_naming_a_folder_is_seen() {
    let text = "use crate::{Error, cpu};\nuse super::super::io::table; // crate::web\nfn f() { crate::render::x() }";
    assert_eq!(used_by_rust(text, 2), ["error", "cpu", "io", "render"]);
    let text = "use super::{a::{X, Y}, b,}; use super::super::other; use crate::{Error}; crate::case::c::f()";
    assert_eq!(named_in("crate::case::", text, 1), ["a", "b", "c"]);
    assert_eq!(
        used_by_the_page("import a from \"../state/store\"; import(\"../api\"); \"./own\"", 2),
        ["state", "api"]
    );
}
