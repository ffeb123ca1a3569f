//! Folders depend on each other one way only, in the order that `docs/architecture.md` gives.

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

/// What follows each path to the crate's root, from a file `depth` modules down. A type that the root
/// exports stands for its home.
fn used_by_rust(text: &str, depth: usize) -> Vec<String> {
    let code: String = text.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let names = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split_once(';').unwrap().0.split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    });
    let home = |name| match name {
        "Error" | "GpuTrouble" => "error",
        "Case" => "case",
        "Snapshot" => "snapshot",
        "Status" | "History" => "simulation",
        "Simulation" => "library",
        name => name,
    };
    names.map(|name| home(name).to_owned()).collect()
}

fn used_by_the_page(text: &str, depth: usize) -> Vec<String> {
    let to_root = if depth == 1 { "\"./".into() } else { format!("\"{}", "../".repeat(depth - 1)) };
    text.split(&to_root).skip(1).map(|rest| first_word(rest).to_owned()).collect()
}

/// Each use that goes against the order, and how many there are that do not.
fn faults(root: &str, tiers: &[&[&str]], used_by: fn(&str, usize) -> Vec<String>) -> (Vec<String>, usize) {
    let tier_of = |name: &str| tiers.iter().position(|tier| tier.contains(&name));
    let (root, mut faults, mut sound) = (repository(root), Vec::new(), 0);
    for file in files_in(&root) {
        let path = file.strip_prefix(&root).unwrap();
        let owner = first_word(path.to_str().unwrap());
        let is_code = path.extension().is_some_and(|ending| ["rs", "ts", "tsx"].iter().any(|own| ending == *own));
        if !is_code || ["lib", "bin", "tests", "wasm"].contains(&owner) {
            continue;
        }
        let tier = tier_of(owner).unwrap_or_else(|| panic!("{owner} has no place in the order"));
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        for used in used_by(&std::fs::read_to_string(&file).unwrap(), depth).iter().filter(|used| *used != owner) {
            match tier_of(used) {
                Some(theirs) if theirs >= tier => faults.push(format!("{} uses {used}", path.display())),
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
fn every_way_of_naming_a_folder_is_seen() {
    let text = "use crate::{Error, cpu};\nuse super::super::io::table; // crate::web\nfn f() { crate::render::x() }";
    assert_eq!(used_by_rust(text, 2), ["error", "cpu", "io", "render"]);
    assert_eq!(
        used_by_the_page("import a from \"../state/store\"; import(\"../api\"); \"./own\"", 2),
        ["state", "api"]
    );
}
