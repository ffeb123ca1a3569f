//! Reproducibility, failure, iteration and changes on the way.

use std::task::{Context, Poll, Waker};

use super::*;
use crate::engine::{Image, Pending, Report, Workload};
use crate::simulation::advance::Goal;
use crate::simulation::late::LateState;
use crate::simulation::timeline::Timeline;
use crate::{Error, cpu};

fn last(run: &mut Run, column: &str) -> f64 {
    block_on(run.history()).unwrap().column(column).unwrap().pop().unwrap()
}

#[test]
fn bits_depend_on_neither_threads_nor_vector_width() {
    for words in [
        "orszag-tang n=40 engine=cpu",
        "orszag-tang-3d n=10 engine=cpu cleaning=projection",
        "shock-5a n=60 engine=cpu",
        "sedov n=12 engine=cpu",
        "rotor n=30 engine=cpu",
        "turbulence n=9 engine=cpu timesteps=individual scheme=sharp",
        "turbulence n=9 engine=cpu timesteps=individual",
        "turbulence n=19 engine=cpu solver=grid mach=30 ohmic=0.01",
        "rayleigh-taylor n=139 engine=cpu solver=grid b0=0.1",
        "collapse n=11 sink_density=3e-15 sink_radius=200 engine=cpu",
    ] {
        let end = if words.starts_with("collapse") { 9.2 } else { 0.03 };
        let expected = fingerprint_at(&mut start(&format!("{words} threads=1")), end);
        assert_eq!(fingerprint_at(&mut start(&format!("{words} threads=3")), end), expected, "{words}");

        let mut first = start(words);
        let state = block_on(first.state()).unwrap();
        let from = Start {
            frame: Default::default(),
            method: first.case.method.for_particles(&state.particles),
            domain: first.case.domain,
            drive: &first.case.drive,
            particles: &state.particles,
            sinks: &state.sinks,
            cells: &state.cells,
            clock: state.clock,
        };
        for (engine, lanes) in cpu::of_other_widths(&from).into_iter().zip([4, 16]) {
            let mut run = start(words);
            run.engine = engine;
            run.engine.run(Pass::Refresh);
            assert_eq!(fingerprint_at(&mut run, end), expected, "{words} on {lanes} lanes");
        }
    }
}

#[test]
fn nor_do_bits_depend_on_threads_in_double_precision() {
    for words in ["orszag-tang-3d n=10 cleaning=projection", "rayleigh-taylor n=139 solver=grid b0=0.1"] {
        let [one, three] =
            [1, 3].map(|threads| fingerprint_at(&mut start(&format!("{words} precision=64 threads={threads}")), 0.03));
        assert_eq!(one, three, "{words}");
    }
}

#[test]
fn looking_at_a_run_does_not_change_it() {
    let cases = [
        "orszag-tang n=20",
        "orszag-tang n=16 scheme=sharp",
        "orszag-tang n=16 solver=grid",
        "density-jump n=16 cleaning_speed=local",
        "orszag-tang n=10 timesteps=individual cleaning_speed=local",
        "orszag-tang n=10 subcycle_tolerance=5e-3 then=9:sigma:0.1,t0.2:clean",
    ];
    for words in cases.iter().flat_map(|words| ENGINES.map(|engine| format!("{words} {engine}"))) {
        let (mut straight, mut watched) = (start(&words), start(&words));
        for stop in 1..12 {
            fingerprint_at(&mut watched, 0.031 * f64::from(stop));
            block_on(watched.history()).unwrap();
            block_on(watched.state()).unwrap();
        }
        assert_eq!(fingerprint_at(&mut watched, 0.4), fingerprint_at(&mut straight, 0.4), "{words}");
        assert_eq!(block_on(watched.history()).unwrap().rows, block_on(straight.history()).unwrap().rows, "{words}");
        assert_eq!(watched.clock.time, 0.4);
    }
}

/// An engine whose reports come late, as a browser's do: only once they have been asked after so many times.
struct Tardy(Box<dyn Engine>, u32);

impl Engine for Tardy {
    fn run(&mut self, pass: Pass) {
        self.0.run(pass);
    }

    fn report(&mut self) -> Pending<Report> {
        let (mut report, mut delay) = (self.0.report(), 0..self.1);
        Box::pin(std::future::poll_fn(move |context| match delay.next() {
            Some(_) => {
                context.waker().wake_by_ref();
                Poll::Pending
            }
            None => report.as_mut().poll(context),
        }))
    }

    fn download(&mut self) -> Pending<Download> {
        self.0.download()
    }

    fn workload(&mut self) -> Pending<Workload> {
        self.0.workload()
    }

    fn neighbours(&mut self) -> Vec<Vec<Image>> {
        self.0.neighbours()
    }

    fn grow_lists(&mut self) -> Result<(), Error> {
        self.0.grow_lists()
    }
}

/// Plays as the page does, in 100 frames. Returns the run, the frames that waited, and the most steps in flight.
fn played(words: &str, end: f64) -> (Run, u32, u32) {
    let (mut run, mut waits, mut ahead, mut events_done) = (start(words), 0, 0, None);
    let mut checkpoint = LateState::default();
    for frame in 1..=100 {
        // Each event brings a new engine.
        if events_done.replace(run.events_done) != Some(run.events_done) {
            run.engine = Box::new(Tardy(run.engine, 6));
        }
        let target = (end * f64::from(frame) / 80.0).min(end).max(run.clock.time);
        let outcome = {
            let mut going = std::pin::pin!(run.go(Goal { target, end, moves: 3, by_substeps: false, waits: false }));
            match going.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(outcome) => outcome,
                Poll::Pending => {
                    waits += 1;
                    block_on(going)
                }
            }
        };
        if let Err(error) = outcome {
            assert_eq!(Some(error), run.failure);
            break;
        }
        ahead = ahead.max(run.estimated_step() - run.clock.step);
        match checkpoint.take(&run).unwrap() {
            Some(arrival) => assert_eq!(arrival.snapshot(&run).time, arrival.into_state().clock.time),
            None => checkpoint.ask(&mut run),
        }
    }
    (run, waits, ahead)
}

#[test]
fn playback_does_not_wait_for_reports_and_is_the_same_run() {
    for engine in ENGINES {
        for (then, most_waits) in [("", 1), ("then=12:sigma:0.1,t0.5:sigma:1", 3)] {
            let words = format!("orszag-tang n=16 {engine} {then}");
            let ((mut run, waits, ahead), mut straight) = (played(&words, 0.8), start(&words));
            assert!(waits <= most_waits && ahead > 3, "{waits} waits and {ahead} steps ahead in {words}");
            assert!(run.clock.time + run.clock.stable_dt > 0.8, "{words}");
            assert_eq!(fingerprint_at(&mut run, 0.8), fingerprint_at(&mut straight, 0.8), "{words}");
            assert_eq!(run.rows, straight.rows, "{words}");
        }
    }
}

#[test]
fn playback_that_blows_up_in_flight_stops_on_the_same_step() {
    let words = "free-boundary n=20 cleaning=unconstrained engine=cpu";
    let mut straight = start(words);
    let failure = block_on(straight.run_to(5.0)).err();
    let (mut run, ..) = played(words, 2.0 * straight.clock.time);
    assert!(failure.is_some() && run.failure == failure, "{:?}", run.failure);
    assert_eq!(block_on(run.status()).unwrap().fingerprint, block_on(straight.status()).unwrap().fingerprint);
}

#[test]
fn scrubbing_and_editing_the_past_give_the_run_of_the_link() {
    let words = "advection n=16 engine=cpu then=20:inject:0.5:0.5:0:0.4:0.3:0:0";
    let mut run = start(words);
    let mut timeline = block_on(Timeline::new(&mut run, 1 << 20)).unwrap();
    while !block_on(run.advance(1.0, 5)).unwrap() {
        timeline.record(&mut run).unwrap();
    }
    for time in [0.35, 0.0, 0.9, 0.1] {
        block_on(timeline.rewind(&mut run, time)).unwrap();
        assert_eq!(fingerprint_at(&mut run, time), fingerprint_at(&mut start(words), time));
    }
    let edited = "advection n=16 engine=cpu then=t0.1:heat:0.5:0.5:0:0.4:1:0:0";
    assert!(block_on(timeline.adopt(&mut run, &case(edited))).unwrap());
    block_on(timeline.rewind(&mut run, 0.8)).unwrap();
    assert_eq!(fingerprint_at(&mut run, 0.8), fingerprint_at(&mut start(edited), 0.8));
    assert!(!block_on(timeline.adopt(&mut run, &case("advection n=16 engine=cpu sigma=0"))).unwrap());
}

#[test]
fn each_brush_adds_what_it_says() {
    let brushes = [("inject", "divb_mean"), ("stir", "kinetic"), ("heat", "thermal")];
    for (solver, (brush, column)) in
        ["engine=cpu", "solver=grid precision=64"].into_iter().flat_map(|solver| brushes.map(|own| (solver, own)))
    {
        let mut run = start(&format!("orszag-tang n=24 {solver} then=0:{brush}:0:0.75:0:0.2:1:0:0"));
        block_on(run.run_to(0.0)).unwrap();
        let history = block_on(run.history()).unwrap();
        for other in ["divb_mean", "kinetic", "thermal"] {
            let values = history.column(other).unwrap();
            assert_eq!(values[1] - values[0] > 1e-3, other == column, "{brush} and {other} with {solver}");
        }
    }
}

#[test]
fn a_run_that_blows_up_stops_on_the_step_before() {
    for engine in ENGINES {
        let words = format!("free-boundary n=20 cleaning=unconstrained {engine}");
        let mut run = start(&words);
        let Err(Error::Unstable { time, reason }) = block_on(run.run_to(5.0)) else { panic!("it stayed stable") };
        assert!(reason.contains("energy") && time == run.clock.time);
        let mut careful = start(&words);
        block_on(careful.advance(5.0, run.clock.step)).unwrap();
        assert_eq!(block_on(careful.status()).unwrap().fingerprint, block_on(run.status()).unwrap().fingerprint);
        assert!(block_on(careful.advance(5.0, 1)).is_err() && block_on(run.run_to(5.0)).is_err());
        assert_eq!(last(&mut run, "t"), time);
    }
}

#[test]
fn a_full_list_grows_in_the_middle_of_a_run() {
    // A strong blast leaves a few huge kernels beside a dense shell.
    let fields = "rho = 1\np = \"if((x - 0.5)^2 + (y - 0.5)^2 < 0.002, 1e4, 0.01)\"";
    let [mut roomy, mut cramped, mut cpu] = ["engine=gpu", "engine=gpu", "precision=64"]
        .map(|engine| block_on(Run::start(&cube(2, fields, &format!("n=48 {engine}")))).unwrap());
    block_on(cramped.advance(f64::MAX, 11)).unwrap();
    let engine: &mut dyn std::any::Any = &mut *cramped.engine;
    engine.downcast_mut::<crate::gpu::GpuEngine>().unwrap().inner.cramp_lists();
    let bytes = block_on(cramped.engine.workload()).unwrap().bytes;
    for run in [&mut roomy, &mut cramped, &mut cpu] {
        block_on(run.run_to(0.009)).unwrap();
    }
    assert!(block_on(cramped.engine.workload()).unwrap().bytes > bytes);
    assert_eq!(last(&mut cramped, "kinetic"), last(&mut roomy, "kinetic"));
    assert!((last(&mut cramped, "kinetic") / last(&mut cpu, "kinetic") - 1.0).abs() < 1e-3);
}

#[test]
fn iterations_reach_their_tolerance_or_report_their_cap() {
    for engine in ENGINES {
        let run = |settings: &str| {
            let mut run = start(&format!("orszag-tang n=16 {engine} {settings}"));
            block_on(run.run_to(0.15)).unwrap();
            ["error_mean", "iterations", "capped_steps"].map(|column| last(&mut run, column))
        };
        let [plain, counted, reached, capped] =
            ["", "subcycles=4", "subcycle_tolerance=5e-3", "subcycle_tolerance=1e-6 subcycles=3"].map(run);
        assert!(counted[0] < plain[0] && counted[1] == 3.0);
        assert!(plain[0] > 5e-3 && reached[0] < 5e-3 && reached[2] == 0.0, "{plain:?} {reached:?}");
        assert!(capped[1] == 2.0 && capped[2] > 0.0);
    }
}

#[test]
fn cleaning_now_reaches_round_off_and_lowers_the_energy() {
    let mut run = start("orszag-tang scheme=thesis n=32 precision=64 then=t0.5:clean");
    block_on(run.run_to(0.5)).unwrap();
    let history = block_on(run.history()).unwrap();
    let magnetic = history.column("magnetic").unwrap();
    assert!(
        last(&mut run, "error_mean") < 1e-12
            && last(&mut run, "iterations") < 600.0
            && last(&mut run, "psi_energy") == 0.0
    );
    assert!(magnetic[magnetic.len() - 1] < magnetic[magnetic.len() - 2]);
}

#[test]
fn hard_tubes_run_and_follow_their_references() {
    let mach_10 = "rho_r=1 p_l=0.6 p_r=0.6 vx_l=10 vx_r=-10 by_r=1 t_end=0.03";
    for (settings, tolerance) in [
        (mach_10, 0.06),
        ("by_r=0 bx=0", 0.02),
        ("vx_l=0.75 by_l=0 by_r=0 bx=0", 0.02),
        ("rho_r=0.02 p_r=0.01 bx=0 by_r=0", 0.02),
        ("rho_r=8 p_r=3 vx_l=-0.5 vx_r=0.5", 0.02),
    ] {
        let mut run = start(&format!("shock-tube n=100 engine=cpu {settings}"));
        block_on(run.run_to(run.case.t_end())).unwrap();
        let snapshot = block_on(run.snapshot()).unwrap();
        let error = crate::analysis::Reference::of(&run.case)
            .unwrap()
            .unwrap()
            .error(&snapshot, crate::physics::quantity::Quantity::Density)
            .unwrap();
        assert!(error < tolerance, "{error} with {settings}");
        let (first, ends) = (snapshot.particles[0], snapshot.known_column("x"));
        assert!(
            Ok(first.v.x) == run.case.value("vx_l").parse() && (first.rho - 1.0).abs() < 0.01,
            "the left end did not hold its state"
        );
        assert!(ends.iter().any(|x| *x < -0.49) && ends.iter().any(|x| *x > 0.48), "an inflow ran dry");
    }
}
