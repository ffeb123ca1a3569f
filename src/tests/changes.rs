//! Changes on the way happen at their own moments, in whatever order they are written.

use super::*;
use crate::Error;
use crate::io::checkpoint;
use crate::simulation::timeline::Timeline;

const STIR: &str = "stir:0.5:0.5:0:0.3:1:0:0";

fn vortex(settings: &str, changes: &[&str]) -> Run {
    start(&format!("orszag-tang n=12 t_end=0.3 {settings} then={}", changes.join(",")))
}

#[test]
fn a_change_does_not_wait_for_one_that_is_written_before_it() {
    let stir = format!("2:{STIR}");
    for engine in ["engine=cpu threads=1", "engine=gpu"] {
        let [plain, alone, late] = [&["t5:clean"][..], &[&stir], &["t5:clean", &stir]]
            .map(|changes| fingerprint_at(&mut vortex(engine, changes), 0.1));
        assert!(late == alone && late != plain, "{engine}");
    }
}

#[test]
fn every_order_of_a_list_gives_the_same_run() {
    let stir = format!("t0.01:{STIR}");
    let changes = [&stir, "3:sigma:1", "t0.2:sigma:0.5", "4:clean", "t0.25:dye:0.5:0.5:0:0.3:1:0:0"];
    for settings in ["", "solver=grid", "timesteps=individual"].map(|own| format!("engine=cpu threads=1 {own}")) {
        let outcomes = [[0, 1, 3, 2, 4], [4, 2, 3, 1, 0], [2, 0, 4, 1, 3], [3, 1, 0, 4, 2]].map(|order| {
            let mut run = vortex(&settings, &order.map(|place| changes[place]));
            (fingerprint_at(&mut run, 0.3), run.events_done, run.case.link())
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0] && outcome.1 == 5), "{settings}: {outcomes:?}");
    }
}

#[test]
fn changes_at_one_moment_happen_as_they_are_written() {
    for (changes, sigma) in [(["0:sigma:1", "t0:sigma:2"], "2"), (["t0:sigma:2", "0:sigma:1"], "1")] {
        let mut run = vortex("engine=cpu", &[&["t9:clean"], &changes[..]].concat());
        block_on(run.run_to(0.01)).unwrap();
        assert_eq!(run.in_force.value("sigma"), sigma);
    }
}

#[test]
fn a_checkpoint_and_the_timeline_know_which_changes_are_done() {
    let changes = ["t0.2:sigma:1", &format!("2:{STIR}"), "t0.15:clean"];
    let whole = fingerprint_at(&mut vortex("engine=cpu", &changes), 0.3);
    let mut run = vortex("engine=cpu", &changes);
    let (as_written, mut timeline) = (run.case.clone(), block_on(Timeline::new(&mut run, 1 << 24)).unwrap());
    block_on(run.run_to(0.12)).unwrap();
    assert_eq!(run.events_done, 1);
    let snapshot = block_on(run.snapshot()).unwrap();
    let saved = checkpoint::read(&block_on(checkpoint::write(&mut run, &snapshot)).unwrap()).unwrap();
    let mut resumed = block_on(Run::resume(&saved.case, run.backend.clone(), &saved.state, saved.rows)).unwrap();
    assert_eq!(fingerprint_at(&mut resumed, 0.3), whole);

    assert!(block_on(timeline.adopt(&mut run, &as_written)).unwrap());
    assert_eq!((run.clock.time, run.events_done), (0.12, 1));
    assert_eq!(fingerprint_at(&mut run, 0.3), whole);
    block_on(timeline.rewind(&mut run, 0.01)).unwrap();
    assert_eq!(fingerprint_at(&mut run, 0.3), whole);
}

#[test]
fn changes_are_checked_in_the_order_in_which_they_happen() {
    let with = |changes| case("orszag-tang n=12 engine=cpu").with([("then", changes)]);
    assert!(with("t2:sigma:1,t1:cleaning:none").err().unwrap().to_string().contains("has no effect"));
    assert!(with("t2:cleaning:none,t1:sigma:1").is_ok());
    let mut run = block_on(Run::start(&with("t2:sigma:1,1:cleaning:none").unwrap())).unwrap();
    let Err(Error::Unstable { reason, .. }) = block_on(run.run_to(0.3)) else { panic!("it went on") };
    assert!(reason.contains("sigma: 1 has no effect") && run.clock.step == 1, "{reason}");
}
