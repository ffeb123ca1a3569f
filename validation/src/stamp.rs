//! What produced a record, and whether the same links would still give it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::process::Command;

use anyhow::Result;
use psiwave::{Case, Error, Simulation};
use xxhash_rust::xxh64::Xxh64;

thread_local! {
    /// Each miniature's fingerprint. Links that differ only in size, and records of two engines, share one.
    static KNOWN: RefCell<HashMap<String, String>> = RefCell::default();
}

/// The commit that this program was started on, marked if its source had been changed since.
pub fn commit() -> String {
    let git = |words: &str| {
        let output = Command::new("git").current_dir(crate::root()).args(words.split(' ')).output().ok();
        output.filter(|own| own.status.success()).map(|own| String::from_utf8_lossy(&own.stdout).trim().to_owned())
    };
    let is_changed = git("status --porcelain src shaders problems validation").is_some_and(|list| !list.is_empty());
    git("rev-parse --short=7 HEAD").map_or("unknown".into(), |hash| hash + if is_changed { ", changed" } else { "" })
}

/// A link's run to its end, with so few particles that it takes a moment. Gas that collapses still makes a sink.
fn miniature(link: &str) -> Result<String> {
    let case = Case::from_link(link)?;
    let has = |wanted: &str| case.settings().any(|(key, _)| key == wanted);
    let is_tube = has("rho_l") || case.name() == "sod";
    let mut changes = vec![("engine", "cpu"), ("threads", "1"), ("n", if is_tube { "16" } else { "6" })];
    if has("sink_density") {
        changes.extend([("sink_density", "1e-16"), ("sink_radius", "500")]);
    }
    let small = case.with(changes)?;
    if let Some(known) = KNOWN.with_borrow(|known| known.get(&small.link()).cloned()) {
        return Ok(known);
    }
    let mut simulation = Simulation::new(&small)?;
    let fingerprint = match simulation.run_to(case.t_end()) {
        Ok(()) | Err(Error::Unstable { .. }) => simulation.status()?.fingerprint,
        Err(error) => return Err(error.into()),
    };
    KNOWN.with_borrow_mut(|known| known.insert(small.link(), fingerprint.clone()));
    Ok(fingerprint)
}

/// A hash that changes with the physics that these links use. It is the CPU engine's, to which tests hold the GPU's.
pub fn physics(links: &[String]) -> Result<String> {
    let mut hash = Xxh64::new(0);
    for link in links {
        hash.update(miniature(link)?.as_bytes());
    }
    Ok(format!("{:016x}", hash.digest()))
}

#[test]
fn a_hash_follows_the_physics_and_not_the_size() {
    let of = |settings: &str| physics(&[format!("?problem=orszag-tang&{settings}")]).unwrap();
    assert_eq!(of("n=64"), of("n=128"));
    assert_ne!(of("n=64"), of("n=64&beta=2.001"));
}

#[test]
fn cases_of_older_physics_can_be_stamped_when_they_are_run_again() {
    let results = crate::report::load().unwrap();
    for record in results.values().flat_map(|records| records.values()).filter(|record| record.physics.is_none()) {
        physics(&record.links).unwrap();
    }
    physics(&["?problem=collapse".into()]).unwrap();
}
