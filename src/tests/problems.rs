//! Problem files: the built-in ones, formulas, and what a mistake is told.

use super::*;
use crate::case::catalogue::PROBLEMS;
use crate::formula::{Point, Scope};
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::render::scales::Scales;

#[test]
fn every_built_in_problem_is_complete_and_starts() {
    for (name, _) in PROBLEMS {
        let mut run = start(&format!("{name} n=16 engine=cpu"));
        block_on(run.advance(f64::MAX, 3)).unwrap();
        let (case, scales) = (run.case.clone(), Scales::of(&block_on(run.snapshot()).unwrap()));
        let (problem, note) = (&case.problem, &case.problem.note);
        assert!(
            [&problem.title, &problem.summary, &note.watch, &note.physics, &note.artefact, &note.source]
                .iter()
                .all(|text| !text.is_empty()),
            "{name}"
        );
        Case::from_link(&format!("?problem={name}&{}", problem.view.preset)).unwrap();
        problem.view.controls.iter().for_each(|key| assert!(!case.value(&key.text).is_empty()));
        problem.view.comparisons.values().for_each(|text| drop(case.with([("compare", text.as_str())]).unwrap()));
        problem
            .view
            .showpieces
            .values()
            .for_each(|text| drop(Case::from_link(&format!("?problem={name}&{text}")).unwrap()));
        for quantity in Quantity::NAMES {
            let scale = scales.scale(&case, &case.with([("show", *quantity)]).unwrap().view()).unwrap();
            assert!(scale.low < scale.high && scale.high.is_finite(), "{name} {quantity}");
        }
        assert!(
            std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
                .join(format!("www/public/thumbnails/{name}.webp"))
                .exists(),
            "run `cargo xtask pictures`"
        );
    }
}

/// Double precision would keep it from the GPU.
#[test]
fn no_built_in_problem_needs_double_precision() {
    for (name, _) in PROBLEMS {
        assert!(!start(&format!("{name} engine=cpu")).backend.is_double(), "{name}");
    }
}

#[test]
fn set_ups_have_the_thesis_counts_and_equal_masses() {
    for (words, count) in [
        ("advection n=50", 2500),
        ("density-jump n=50", 3700),
        ("free-boundary n=50", 1976),
        ("water-drop n=50", 1976),
        ("orszag-tang n=128", 18_944),
        ("sod n=1000", 1125),
        ("alfven-wave", 29 * 58),
        ("shock-1b n=100", 100 * 26 + 33 * 8),
    ] {
        let particles = block_on(particles_of(&case(words))).unwrap();
        assert_eq!(particles.len(), count, "{words}");
        assert!(largest(particles.iter().map(|a| a.m / particles[0].m - 1.0)) < 1e-12, "{words}");
    }
}

#[test]
fn density_may_be_any_formula_and_pressure_starts_as_given() {
    let case = cube(2, "rho = \"2 + sin(2*pi*x)*cos(2*pi*y)\"\np = \"1 + x\"", "n=48");
    for a in block_on(particles_of(&case)).unwrap() {
        let wanted = 2.0 + (std::f64::consts::TAU * a.x.x).sin() * (std::f64::consts::TAU * a.x.y).cos();
        assert!((a.rho / wanted - 1.0).abs() < 0.01 && (a.u * a.rho / 1.5 - (1.0 + a.x.x)).abs() < 1e-12);
    }
}

#[test]
fn rows_moved_along_an_axis_give_its_density_with_equal_masses() {
    let particles = block_on(particles_of(&case("kelvin-helmholtz-smooth n=64"))).unwrap();
    assert!(largest(particles.iter().map(|a| a.m / particles[0].m - 1.0)) < 1e-3);
    for (y, wanted) in [(0.05, 1.0), (0.5, 2.0)] {
        assert!(largest(particles.iter().filter(|a| (a.x.y - y).abs() < 0.04).map(|a| a.rho / wanted - 1.0)) < 0.02);
    }
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    let mut scope = Scope::default();
    scope.define("twice", "2*later");
    scope.define("later", "x + t");
    let point = Point { x: DVec3::new(3.0, 4.0, 0.0), t: 0.5, lot: 0 };
    for (text, value) in [
        ("1 + 2*3 - 4/8", 6.5),
        ("8/4/2 - 1 - 1", -1.0),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**-1*4", 2.0),
        ("sqrt(X^2 + y^2)", 5.0),
        ("if(x < y and y <= 4 or 0, twice, 0)", 7.0),
        ("mod(-1, 3) + 1.5D1 + .5e-1*20", 18.0),
        ("cos(π) − 1", -2.0),
        ("(4 < x < 5) + 2*(2 < x <= 3 < y) + 4*(5 > y > x) + 8*(y > x > 3)", 6.0),
        ("((4 < x) < 5) + 2*(x < 1 == 0) + 4*(x == 3 == x) + 8*(1 < x < 2 or 0 < t < 1)", 15.0),
        ("hypot(x, y) + pow(-x, 3) + clamp(x, 0, 1) + clamp(t, 1, 2) + log(exp(t))", -19.5),
        ("smoothstep(2, 6, x) + smoothstep(6, 2, x) + smoothstep(0, 1, y) + smoothstep(4, 4, x)", 2.0),
        ("round(1e3*(sinh(t) + 2*cosh(t))) + round(1e3*(asin(t) + 2*acos(t) + 4*atan(t)))", 7249.0),
    ] {
        let formula = scope.compile(text).unwrap();
        assert_eq!(formula.at(&point), value, "{text}");
        assert_eq!(scope.compile(&formula.to_string()).unwrap().at(&point), value, "{text} as {formula}");
    }
}

#[test]
fn a_mistake_is_reported_at_its_line() {
    let rotor = include_str!("../../examples/rotor.toml");
    let nested = format!("p = \"{}1{}\"", "(".repeat(100), ")".repeat(100));
    for (good, bad, words) in [
        ("p = 1", "p = \"1 +\"", "it ends where"),
        ("p = 1", "p = \"sine(x)\"", "did you mean sin?"),
        ("p = 1", "p = \"import os\"", "is not defined"),
        ("p = 1", "p = \"x\"", "must not be negative"),
        ("p = 1", "p = \"1/0\"", "must be finite"),
        ("p = 1", "p = [1]", "a formula in quotes"),
        ("p = 1", "p = 1 1", ""),
        ("p = 1", nested.as_str(), "nests more than"),
        ("vx =", "vq =", "is not one of the fields"),
        ("r = \"sqrt(x^2 + y^2)\"", "r = \"r + 1\"", "in terms of itself"),
        ("lattice = \"triangular\"", "lattice = \"round\"", "is not one of"),
        ("lattice =", "latice =", "unknown field"),
        ("max = [0.5, 0.5]", "max = [0.5]", "needs 2 values"),
        ("gamma = 1.4", "gamma = 1", "above 1"),
    ] {
        let line = 1 + rotor.lines().position(|line| line.starts_with(good)).unwrap();
        let outcome = Case::from_problem_file(&rotor.replace(&format!("\n{good}"), &format!("\n{bad}")))
            .and_then(|case| block_on(particles_of(&case)));
        let message = outcome.err().unwrap_or_else(|| panic!("{bad} was accepted")).to_string();
        assert!(message.starts_with(&format!("line {line}: ")) && message.contains(words), "{bad} gave: {message}");
    }
}

#[test]
fn names_cannot_multiply_into_a_formula_that_never_ends() {
    let mut scope = Scope::default();
    scope.define("f0", "x");
    (1..30).for_each(|level| scope.define(&format!("f{level}"), &format!("f{0}*f{0}", level - 1)));
    assert!(scope.compile("f29").err().unwrap().message.contains("operations"));
    assert!(scope.compile(&scope.compile(&["x"; 200].join("+")).unwrap().to_string()).is_ok());
    assert!(scope.compile(&["x"; 5000].join("+")).is_err());
}

/// The table of keys in the manual is this one. `UPDATE_DOCS=1` rewrites it.
#[test]
fn the_manual_lists_every_key() {
    let row = |key: &crate::case::schema::Key| {
        format!("| `{}` | {} | {} | {} |\n", key.name, key.kind.describe(), key.default, key.help)
    };
    let table = format!(
        "| Key | Values | Default | Meaning |\n|---|---|---|---|\n{}",
        crate::case::keys::KEYS.iter().map(row).collect::<String>()
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/links.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let (before, rest) = manual.split_once("| Key | Values | Default |").unwrap();
    let current = format!("{before}{table}\n{}", rest.split_once("\n\n").unwrap().1);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert!(manual == current, "docs/links.md is out of date; run this test with UPDATE_DOCS=1");
    }
}

/// A built-in problem, with a parameter for its pressure.
fn with_parameter(name: &str, base: &str) -> Result<Case, crate::Error> {
    let file = format!("extends = '{base}'\nparameter = [{{ key = '{name}', default = 2 }}]\nfields.p = '{name}'");
    Case::from_problem_file(&file)?.with([("n", "8")])
}

#[test]
fn a_files_own_parameter_hides_any_key_but_those_that_links_and_the_page_need() {
    let kept = "n t_end then compare sweep moment v problem file z engine show view scale range zoom center follow slice \
                turn tilt cut analysis average_from lesson speed loop paused embed";
    let kept: Vec<_> = kept.split(' ').collect();
    for name in &kept {
        assert!(with_parameter(name, "orszag-tang").err().unwrap().to_string().contains(name), "{name}");
    }
    let fingerprint = |name: &str| {
        let case = with_parameter(name, "orszag-tang").unwrap().with([(name, "3")]).unwrap();
        let mut case = Case::from_link(&case.link()).unwrap();
        case.values.engine = crate::case::keys::Processor::Cpu;
        let swept = case.with([("sweep", format!("{name}:4:5").as_str())]).unwrap().sweeps().unwrap().unwrap().1;
        assert_eq!(swept[0].1[1].1.value(name), "5");
        let mut run = block_on(Run::start(&case)).unwrap();
        block_on(run.advance(f64::MAX, 2)).unwrap();
        block_on(run.status()).unwrap().fingerprint
    };
    let expected = fingerprint("pressure_of_mine");
    for key in crate::case::keys::KEYS.iter().filter(|key| !kept.contains(&key.name)) {
        assert_eq!(fingerprint(key.name), expected, "{}", key.name);
    }
}

#[test]
fn a_hidden_key_is_named_and_lends_the_parameter_no_default() {
    assert_eq!(case("advection").value("resistivity"), "none");
    let own = with_parameter("resistivity", "advection").unwrap();
    assert_eq!(own.value("resistivity"), "2");
    let notice = "The parameter resistivity hides the setting of that name, which stays at gradient.";
    assert_eq!(own.notices().unwrap(), [notice]);
}
