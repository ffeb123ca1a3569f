//! The results, which are recorded in `docs/validation/results.json` beside their plots and pictures.

use std::collections::BTreeMap;
use std::fs;

use anyhow::Result;

use crate::cases::TestCase;
use crate::lab::Record;
use crate::root;

/// The name of a record that the CPU made with `scheme=sharp` added to the test case's links.
pub const SHARP: &str = "sharp";

/// By test case, then by engine or `SHARP`.
pub type Results = BTreeMap<String, BTreeMap<String, Record>>;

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

/// The names that a test case's plots or pictures take, in turn.
pub fn file_names(test_case: &TestCase, extension: &str) -> impl Iterator<Item = String> {
    (1..).map(move |number| match number {
        1 => format!("{}.{extension}", test_case.name),
        _ => format!("{}-{number}.{extension}", test_case.name),
    })
}

pub fn update(all: &[TestCase], test_case: &TestCase, column: String, record: Record) -> Result<()> {
    let folder = root().join("docs/validation");
    fs::create_dir_all(&folder)?;
    if column == test_case.pictured.to_string() {
        for (plot, name) in record.plots.iter().zip(file_names(test_case, "svg")) {
            plot.write(&folder.join(name))?;
        }
        for (picture, name) in record.pictures.iter().zip(file_names(test_case, "png")) {
            fs::write(folder.join(name), picture)?;
        }
    }
    change(all, |results| {
        results.retain(|name, _| all.iter().any(|test_case| test_case.name == name));
        results.entry(test_case.name.into()).or_default().insert(column, record);
        Ok(())
    })
}

/// Changes the results, and writes them and their pages. Test cases may be run side by side, so processes take
/// turns, by a lock on a file that is always there.
pub fn change(all: &[TestCase], edit: impl FnOnce(&mut Results) -> Result<()>) -> Result<()> {
    let turn = fs::File::open(root().join("validation/Cargo.toml"))?;
    turn.lock()?;
    let mut results = load()?;
    edit(&mut results)?;
    fs::write(root().join("docs/validation/results.json"), serde_json::to_string_pretty(&results)? + "\n")?;
    // Read back, so that the pages have exactly the digits that were recorded.
    for (path, text) in crate::pages::all(all, &load()?)? {
        fs::write(root().join(path), text)?;
    }
    Ok(())
}
