//! What the page's controls do to a case, and what its panels are called.

use super::*;
use crate::case::link::Pairs;
use crate::case::titles::titles;
use crate::render::camera::{Camera, kept_in_view};
use crate::render::scales::Scales;

fn pairs(words: &str) -> Pairs {
    words.split(' ').map(|pair| pair.split_once('=').unwrap()).map(|(key, value)| (key.into(), value.into())).collect()
}

/// The case after each of some changes in turn.
fn after(words: &str, changes: &[&str]) -> Case {
    let change = |(case, set_aside): (Case, Pairs), words: &&str| case.changed(&pairs(words), &set_aside).unwrap();
    changes.iter().fold((case(words), Pairs::new()), change).0
}

#[test]
fn a_setting_that_gave_way_comes_back() {
    for (words, changes) in [
        ("advection sigma=0.03", ["cleaning=none", "n=default", "cleaning=default"]),
        ("rotor scheme=thesis kernel=quintic", ["solver=grid", "show=default", "solver=default"]),
        ("rotor sweep=sigma:0.1:0.2", ["cleaning=none", "zoom=default", "cleaning=default"]),
        ("rotor zoom=2 lines=1", ["view=profile", "n=default", "view=default"]),
    ] {
        assert_ne!(after(words, &changes[..2]).given().len(), case(words).given().len() + 1, "{words}");
        assert_eq!(after(words, &changes).link(), case(words).link());
    }
    assert!(case("advection cleaning=none").changed(&pairs("sigma=0.1"), &Pairs::new()).is_err());
}

#[test]
fn changes_on_the_way_stay_unless_they_would_undo_the_change_or_do_nothing() {
    let words = "rotor then=2:stir:0:0:0:0.2:1:0:0,4:sigma:1:beta:3,t0.1:clean";
    for (change, then) in [
        ("n=20", "2:stir:0:0:0:0.2:1:0:0,4:sigma:1:beta:3,t0.1:clean"),
        ("sigma=0.1", "2:stir:0:0:0:0.2:1:0:0,4:beta:3,t0.1:clean"),
        ("compare=sigma:0,sigma:1", "2:stir:0:0:0:0.2:1:0:0,4:beta:3,t0.1:clean"),
        ("sweep=beta:1:2", "2:stir:0:0:0:0.2:1:0:0,4:sigma:1,t0.1:clean"),
        ("frozen=1", "t0.1:clean"),
    ] {
        assert_eq!(after(words, &[change]).value("then"), then, "{change}");
    }
}

#[test]
fn an_edited_problem_keeps_the_settings_but_for_edited_defaults() {
    let before = case("rayleigh-taylor n=12 g=0.8 sigma=0.1 colors=ocean");
    let edited = |text: &str| before.with_problem_file(text).unwrap().given();
    assert_eq!(edited("extends = 'rayleigh-taylor'"), before.given());
    assert_eq!(edited("extends = 'rayleigh-taylor'\ndefaults.n = 20"), pairs("g=0.8 sigma=0.1 colors=ocean"));
    assert_eq!(edited("extends = 'rayleigh-taylor'\ndefaults.cleaning = 'none'"), pairs("n=12 g=0.8 colors=ocean"));
}

#[test]
fn a_title_tells_of_all_that_the_variant_really_has() {
    let titles_of = |words: &str| titles(&case(words).comparison().unwrap());
    assert_eq!(
        titles_of("gresho gradients=kernel slopes=0 compare=scheme:thesis,scheme:sharp"),
        ["Thesis's scheme", "Sharp scheme · Plain gradients · Limited slopes off"]
    );
    assert_eq!(
        titles_of("advection compare=sigma:0,sigma:1 then=t0.3:sigma:0.5"),
        ["No damping, then Damping σ = 0.5", "Damping σ = 1, then Damping σ = 0.5"]
    );
    assert_eq!(
        titles_of("rotor scheme=thesis cleaning=projection compare=solver:particles,solver:grid"),
        ["Particles · Cleaning by projection", "Grid · ψ-waves"]
    );
}

#[test]
fn a_sweep_is_of_each_panel_and_each_point_has_its_own_end() {
    let series = |words: &str| case(words).sweeps().unwrap().unwrap().1;
    let both = series("colliding-streams compare=solver:grid,solver:particles sweep=mach:10:40 plot=mach");
    assert_eq!(both.iter().map(|(title, _)| &**title).collect::<Vec<_>>(), ["Grid", "Particles"]);
    let (_, last) = &both[0].1[1];
    assert_eq!((last.given(), last.t_end()), (pairs("mach=40 solver=grid"), 0.02));
    assert!(case("rotor then=4:sigma:1").sets_midway("sigma") && !case("rotor then=4:beta:1").sets_midway("sigma"));
    assert_eq!(series("advection compare=sigma:0,sigma:1 sweep=sigma:0.1:0.2").len(), 1);
    assert_eq!(
        series("advection compare=cleaning:none,cleaning:symmetric sweep=sigma:0.1:0.2")[0].0,
        "Symmetric ψ-waves"
    );
}

#[test]
fn a_view_turns_about_what_is_in_its_middle() {
    for view in ["glow", "slice"] {
        let mut now = case(&format!("turbulence view={view} turn=30 tilt=65 zoom=3 center=0.8:0.5"));
        let (first, mut pivot) = (Camera::new(&now, &now.view(), 100).centre, None);
        for turn in (40..180).step_by(10) {
            let turned = now.adjusted(&pairs(&format!("turn={turn} tilt={}", 95 - turn))).unwrap();
            let (moved, point) = kept_in_view(&now, &turned, pivot);
            (now, pivot) = (turned.adjusted(&moved).unwrap(), Some(point));
            let seen = Camera::new(&now, &now.view(), 100).pixel_of(first);
            assert!((seen.x - 50.0).hypot(seen.y - 50.0) < 0.5 && (view == "glow" || seen.z.abs() < 0.5), "{seen}");
        }
    }
}

#[test]
fn a_range_suits_a_faint_pulse_and_a_stirred_gas() {
    let range = |case: Case| {
        let snapshot = block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap();
        let scale = Scales::of(&snapshot).scale(&case, &case.view()).unwrap();
        [scale.low, scale.high]
    };
    let pulse = "dimensions = 2\nbox = { min = [0, 0], max = [1, 1] }\n[[region]]\n[fields]\n\
                 rho = '1 + 0.001*exp(-50*((x - 0.5)^2 + (y - 0.5)^2))'\np = 'rho'";
    let of = |show| range(Case::from_problem_file(pulse).unwrap().with([("engine", "cpu"), ("show", show)]).unwrap());
    let ([low, high], [_, fastest]) = (of("density"), of("vx"));
    assert!(
        low < 1.0 && high > 1.001 && high - low < 0.004 && (2e-4..2e-3).contains(&fastest),
        "{low} {high} {fastest}"
    );
    let [_, fastest] = range(case("turbulence n=6 engine=cpu show=speed"));
    assert!((12.0..40.0).contains(&fastest), "{fastest}");
}

#[test]
fn a_slip_in_a_problem_file_is_named_at_its_line() {
    let file = |line: &str| Case::from_problem_file(&format!("extends = 'rotor'\n{line}"));
    for (line, words) in [
        (
            "view.ranges.presure = [0, 1]",
            "line 2: there is no quantity \"presure\", so it is ignored; did you mean pressure?",
        ),
        ("view.controls = ['nope']", "line 2: there is no key \"nope\", so it is ignored"),
        ("view.plot = 'enrgy'", "did you mean energy?"),
    ] {
        assert!(file(line).unwrap().notices().unwrap().concat().contains(words), "{line}");
    }
    for (line, words) in [("defaults.t_end = -1", "line 2: t_end: "), ("fields.vx = 'sinn(x)'", "did you mean sin?")] {
        assert!(file(line).err().unwrap().to_string().contains(words), "{line}");
    }
}
