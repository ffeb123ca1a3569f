//! What must hold on anyone's problem: laws, tried on generated problems, and known answers to problems of our own.
//!
//! `LAWS_CASES`, `LAWS_SEED` and `LAWS_FIRST` set how many problems are tried, and which. `LAWS_ENGINE=gpu` takes that engine,
//! and `LAWS_ONLY` the laws with that word in their names.

mod balance;
mod cold_flow;
mod digits;
mod frozen_in;
mod gas;
mod held;
mod laws;
mod regions;
mod rest;
mod self_gravity;
mod setup;
mod steps;

use self::laws::LAWS;
use self::setup::Dice;

const ENGINES: [&str; 2] = ["engine=cpu", "engine=gpu"];
const METHODS: [&str; 3] = ["scheme=thesis", "scheme=sharp", "solver=grid"];

fn number_from(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |text| text.parse().unwrap())
}

fn try_laws(engine: &str, cases: u64) {
    let (seed, first) = (number_from("LAWS_SEED", 1), number_from("LAWS_FIRST", 0));
    let (only, mut broken) = (std::env::var("LAWS_ONLY").unwrap_or_default(), 0);
    for number in first..first + cases {
        let (name, law) = LAWS[number as usize % LAWS.len()];
        if !name.contains(&only) {
            continue;
        }
        if let Err(breach) = law(&mut Dice::new(seed, number), engine) {
            println!("Case {number} of seed {seed} breaks \"{name}\": {breach}\n");
            broken += 1;
        }
    }
    assert_eq!(broken, 0, "of {cases} cases");
}

#[test]
fn generated_problems_obey_the_laws() {
    let engine = std::env::var("LAWS_ENGINE").unwrap_or("cpu".into());
    try_laws(&engine, number_from("LAWS_CASES", 25 * LAWS.len() as u64));
}

/// A software adapter compiles shaders for each, so they are few.
#[test]
fn some_do_on_the_gpu() {
    try_laws("gpu", LAWS.len() as u64);
}
