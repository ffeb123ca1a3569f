//! Every problem at both ends of every control: it runs, is refused by name, or stops as unstable.

use super::*;
use crate::Error;
use crate::case::catalogue::PROBLEMS;
use crate::case::keys::{LARGEST, key_named};
use crate::case::schema::{Kind, Need, format_number};
use crate::io::table;

/// Some ends take seconds each. Unless `PSIWAVE_WALK=all`, each of those is tried on one problem.
fn is_passed_over(problem: &str, key: &str, value: &str) -> bool {
    let is_spared = match (key, value) {
        ("rho_l" | "rho_r" | "vx_l" | "vx_r", _) | ("rows", "64") => problem != "shock-5a",
        ("n", "100000") | ("subcycles", "10000") | ("subcycle_tolerance", "1e-15") => problem != "advection",
        _ => false,
    };
    is_spared && !walks_all()
}

fn walks_all() -> bool {
    std::env::var("PSIWAVE_WALK").as_deref() == Ok("all")
}

fn ends(kind: Kind, with_choices: bool) -> Vec<String> {
    match kind {
        // The largest number leaves room for any units. In a problem's own it is too much to start with.
        Kind::Number { min, max: LARGEST } => [min, 1e9, LARGEST].map(format_number).into(),
        Kind::Integer { min, max } | Kind::Number { min, max } | Kind::Tolerance { min, max } => {
            [min, max].map(format_number).into()
        }
        Kind::Flag if with_choices => vec!["0".into(), "1".into()],
        Kind::Choice { options } if with_choices => options.iter().map(|option| (*option).into()).collect(),
        _ => Vec::new(),
    }
}

/// Whether a refusal blames the key that was changed, or says what else about the case is impossible.
fn is_fair(error: &Error, key: &str) -> bool {
    match error {
        // A tube's inflow grows with its length in time.
        Error::Setting { key: blamed, message } if key == "t_end" && blamed == "n" => {
            message.ends_with("a later t_end")
        }
        // This blob's radius is a formula of n.
        Error::Setting { key: blamed, message } if key == "n" && blamed == "r0" => {
            message.contains("outside the range")
        }
        Error::Setting { key: blamed, .. } => blamed == key,
        // Only these can ask for more particles than a device holds.
        Error::Engine(message) => {
            ["n", "rows", "t_end", "rho_l", "rho_r", "vx_l", "vx_r"].contains(&key)
                && message.ends_with("lower n, or use engine=cpu")
        }
        Error::Input(message) => message.starts_with("this case cannot start: "),
        _ => false,
    }
}

/// Whether the case took its steps, or else what it did wrong.
fn attempt(base: &Case, key: &str, value: &str) -> Result<bool, String> {
    let mut run = match base.with([(key, value)]).and_then(|case| block_on(Run::start(&case))) {
        Ok(run) => run,
        Err(error) => return if is_fair(&error, key) { Ok(false) } else { Err(format!("{error:?}")) },
    };
    let outcome = block_on(run.advance(run.case.t_end(), 2));
    if !matches!(outcome, Ok(_) | Err(Error::Unstable { .. })) {
        return Err(format!("{outcome:?}"));
    }
    let snapshot = block_on(run.snapshot()).unwrap();
    let dump = String::from_utf8(table::write(&run, &snapshot, table::Digits::Single)).unwrap();
    let mut rows = dump.lines().filter(|line| !line.starts_with('#')).skip(1);
    rows.find(|row| row.contains("NaN") || row.contains("inf")).map_or(Ok(outcome.is_ok()), |row| Err(row.into()))
}

/// Each choice is a shader to compile, and `agreement` has them all, so the GPU takes the numbers alone.
fn walk(engine: &str) {
    let mut faults = Vec::new();
    let on_grids = ["orszag-tang", "shock-5a", "turbulence", "rayleigh-taylor"].map(|name| (name, "solver=grid"));
    let grids = &on_grids[..if engine == ENGINES[0] { on_grids.len() } else { 1 }];
    let problems = PROBLEMS.iter().map(|(name, _)| (*name, "")).chain(grids.iter().copied());
    for (place, (name, solver)) in problems.enumerate() {
        let n = if name.contains("shock") || name == "sod" || name == "colliding-streams" { 16 } else { 6 };
        let (base, mut ran, mut tried) = (case(&format!("{name} n={n} {engine} {solver}")), 0, 0);
        let is_of_particles = |key: &str| key_named(key).is_some_and(|key| key.needs.contains(&Need::Particles));
        let settings = base.settings.iter().filter(|setting| setting.group.affects_result() && setting.key != "engine");
        let settings = settings.filter(|setting| solver.is_empty() || !is_of_particles(&setting.key));
        for (turn, setting) in (place..).zip(settings) {
            // A software adapter is slow, so there the particles take each key that all problems have on every third.
            let takes_turns = engine == ENGINES[1] && solver.is_empty() && key_named(&setting.key).is_some();
            if takes_turns && setting.key != "n" && turn % 3 != 0 && !walks_all() {
                continue;
            }
            for value in ends(setting.kind, engine == ENGINES[0]) {
                if !is_passed_over(name, &setting.key, &value) {
                    match attempt(&base, &setting.key, &value) {
                        Ok(has_run) => ran += usize::from(has_run),
                        Err(fault) => faults.push(format!("{name} with {}={value}: {fault}", setting.key)),
                    }
                    tried += 1;
                }
            }
        }
        faults.extend((2 * ran <= tried).then(|| format!("only {ran} of {tried} cases of {name} ran")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_cpu_survives_every_end() {
    walk(ENGINES[0]);
}

#[test]
fn the_gpu_survives_every_end() {
    walk(ENGINES[1]);
}
