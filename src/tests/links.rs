//! Links: what they mean, what they survive, and how they are refused.

use super::*;
use crate::case::link;

fn refusal(link: &str) -> String {
    Case::from_link(link).err().unwrap_or_else(|| panic!("{link} was accepted")).to_string()
}

/// Each line of the fixture is a link, or `key=value` words that the link above must resolve to.
#[test]
fn version_1_links_keep_their_meaning() {
    let lines: Vec<&str> = include_str!("../../tests/fixtures/links-v1.txt").lines().collect();
    for [link, resolved] in lines.as_chunks().0 {
        // The fixture's links with no version were typed when the first was the newest.
        let case = Case::from_link(&format!("{link}&v=1")).unwrap();
        assert!(case.settings().eq(Case::from_link(&case.link()).unwrap().settings()), "{link}");
        pairs(resolved).for_each(|(key, value)| assert_eq!(case.value(key), value, "{key} of {link}"));
        assert!(pairs(resolved).count() > 25);
    }
    let mut missing = String::new();
    for (name, _) in crate::case::catalogue::PROBLEMS {
        if !lines.iter().any(|link| link.starts_with(&format!("?v=1&problem={name}&n="))) {
            let link = format!("?v=1&problem={name}&n=32");
            let case = Case::from_link(&link).unwrap();
            let settings = case.settings().filter(|(_, value)| !value.is_empty());
            let words: Vec<String> = settings.map(|(key, value)| format!("{key}={}", value.replace(' ', ""))).collect();
            missing += &format!("{link}\n{}\n", words.join(" "));
        }
    }
    assert!(missing.is_empty(), "add these lines to the fixture:\n{missing}");
}

#[test]
fn links_survive_mail_and_chat() {
    let clean = "?v=2&problem=blast&n=40&cleaning=symmetric&sigma=0.25";
    let address = format!("https://example.org/lab/{clean}");
    let mangled = [
        address.replace('&', "&amp;"),
        address.replace('&', "&amp;amp;"),
        address.replace('?', "#"),
        address.to_ascii_uppercase(),
        format!("{address}."),
        format!("({address})."),
        format!("<{address}>"),
        format!("[a link]({address})"),
        format!("{address}&utm_source=mail&fbclid=AbC&gclid="),
        format!("{address}#top"),
        address.replace('?', "?utm_medium=x#"),
        address.replace("&n=", "\r\n&n="),
        clean[1..].to_owned(),
    ];
    for link in mangled {
        assert_eq!(Case::from_link(&link).unwrap_or_else(|error| panic!("{link}: {error}")).link(), clean, "{link}");
    }
    assert_eq!(Case::from_link("(?r0=1/sqrt(9)).").unwrap().value("r0"), "1/sqrt(9)");
    assert_eq!(Case::from_link("?t_end=1e+1").unwrap().t_end(), 10.0);
}

#[test]
fn a_refusal_names_its_cause() {
    for (link, words) in [
        ("?sigam=1", "sigam: this problem has no such key; did you mean sigma?"),
        ("?problem=blsat", "did you mean blast?"),
        ("?v=3&whatever=1", "needs a newer psiwave"),
        ("?problem=blast&sigma=", "cut off"),
        ("?problem=blast&sig", "cut off"),
        ("?problem=blast&cleaning=sym", "cut off"),
        ("?problem=custom&n=4", "cut off"),
        ("?sigma=-1", "sigma: -1 is outside"),
        ("?sigma=NaN", "sigma: \"nan\" is not a number"),
        ("?n=10.5", "whole number"),
        ("?n=50000", "n: 50000 would make"),
        ("?problem=sod&n=1000000", "n: 1000000 is outside the range"),
        ("?sigma=1&sigma=2", "twice"),
        ("?r0=oops", "r0: \"oops\" is not defined"),
        ("?engine=gpu&precision=64", "engine: gpu has no precision=64"),
        ("?cleaning=none&overclean=2", "overclean: 2 has no effect with cleaning=none"),
        ("?cleaning=projection&subcycles=2", "subcycles: 2 has no effect"),
        ("?projection_tolerance=1e-3", "has no effect with cleaning=constrained"),
        ("?cleaning=projection&projection_tolerance=1e-10&precision=32", "add precision=64"),
        ("?problem=orszag-tang&field=euler&cleaning=constrained", "field=euler"),
        ("?problem=sod&field=euler", "two dimensions"),
        ("?field=euler", "needs a potential"),
        ("?problem=blast&resistivity=shear&alpha_b=0.5", "resistivity=shear"),
        ("?frozen=1&viscosity=fixed", "frozen=1"),
        ("?problem=water-drop&cleaning=projection", "water"),
        ("?problem=water-drop&then=3:heat:0:0:0:1:1:0:0", "water"),
        ("?then=3:n:20", "cannot change during a run"),
        ("?compare=sigma:0", "two to four"),
        ("?compare=sigma:0,sigma:99", "compare: sigma"),
    ] {
        assert!(refusal(link).contains(words), "{link} gave: {}", refusal(link));
    }
}

#[test]
fn long_cases_are_compressed_and_any_cut_is_noticed() {
    let file = include_str!("../../examples/rotor.toml");
    let link = Case::from_problem_file(file).unwrap().link();
    assert!(link.starts_with("?v=2&problem=custom&n=") && link.contains("&z=") && !link.contains('%'));
    assert_eq!(Case::from_link(&link.to_ascii_uppercase()).unwrap().problem.source(), file);
    for length in (link.find("&z=").unwrap()..link.len()).step_by(7) {
        assert!(refusal(&link[..length]).contains("cut off"), "{}", refusal(&link[..length]));
    }
    let bomb = link::format([("then", "0".repeat(2 * link::MAX_LINK_BYTES).as_str())]);
    assert!(bomb.len() < 10_000 && refusal(&bomb).contains("at most"));
}

#[test]
fn a_written_link_carries_n_and_any_seed_that_matters() {
    assert_eq!(case("advection paused=1 embed=1").link(), "?v=2&problem=advection&n=90");
    let noisy = |settings| cube(1, "rho = 1\np = 1\nvx = \"random(0)\"", settings);
    assert!(noisy("").link().contains("&seed=1"));
    let [first, again, other] =
        ["seed=1", "", "seed=2"].map(|settings| block_on(particles_of(&noisy(settings))).unwrap()[5].v.x);
    assert!(first == again && first != other);
}

#[test]
fn a_control_makes_settings_that_no_longer_apply_give_way() {
    let changed = case("blast n=96 sigma=0.5 beta=3").adjusted(&[("cleaning".into(), "none".into())]).unwrap();
    assert_eq!(changed.link(), "?v=2&problem=blast&n=96&cleaning=none&beta=3");
}

#[test]
fn a_moment_is_judged_by_bits_on_the_cpu_and_by_energy_elsewhere() {
    let moment = |words: &str| {
        let mut run = start(words);
        block_on(run.run_to(0.1)).unwrap();
        crate::case::moment::SharedMoment::parse(&block_on(run.moment()).unwrap().to_string()).unwrap().unwrap()
    };
    let sent = moment("orszag-tang n=16 engine=cpu");
    for (words, is_reproduced, message) in [
        ("engine=cpu", true, "bit for bit"),
        ("engine=gpu", true, "within tolerance"),
        ("engine=cpu sigma=0.31", false, "fingerprints differ"),
        ("engine=gpu resistivity=none", false, "Not reproduced"),
    ] {
        let verdict = sent.judge(&moment(&format!("orszag-tang n=16 {words}")));
        assert!(verdict.reproduced == is_reproduced && verdict.message.contains(message), "{verdict:?}");
    }
}

#[test]
fn a_control_that_is_greyed_out_says_why() {
    let frozen = case("density-jump");
    let controls = serde_json::to_value(frozen.describe(&frozen, &[])).unwrap()["controls"].take();
    let idle = |key: &str| controls.as_array().unwrap().iter().find(|own| own["key"] == key).unwrap()["idle"].clone();
    assert_eq!(idle("balsara"), "has no effect with frozen=1");
    assert!(idle("sigma").is_null());
    assert_eq!(start("sod n=20 precision=64").backend.why_not_gpu(), Some("WebGPU has no double precision"));
}

#[test]
fn a_version_1_link_is_written_anew_with_the_scheme_and_the_lattice_that_it_had() {
    let anew = |query: &str| Case::from_link(&format!("?v=1&{query}")).unwrap().link();
    assert_eq!(anew("problem=evrard&n=8"), "?v=2&problem=evrard&n=8&scheme=thesis&lattice=square");
    assert_eq!(anew("problem=rotor&n=8"), "?v=2&problem=rotor&n=8");
    assert_eq!(anew("problem=blast&n=8&alpha_b=0.5"), "?v=2&problem=blast&n=8&scheme=thesis&alpha_b=0.5");
    assert_eq!(case("evrard n=8 v=1").link(), anew("problem=evrard&n=8"));
    let beside_a_grid = Case::from_link("?v=1&problem=blast&solver=grid&compare=n:8,solver:particles").unwrap();
    assert_eq!(beside_a_grid.comparison().unwrap()[1].1.value("gradients"), "kernel");

    // A file's own switch stands in today's default scheme. In version 1 it gave way to the sharp one's.
    let switch = |settings: &str| {
        let file = Case::from_problem_file("extends = 'blast'\ndefaults.resistivity = 'pm05'").unwrap();
        file.with(pairs(settings)).unwrap().value("resistivity").to_owned()
    };
    assert_eq!(["", "scheme=thesis", "v=1", "v=1 scheme=sharp"].map(switch), ["pm05", "pm05", "pm05", "relative"]);
}

#[test]
fn the_steps_of_a_lesson_in_a_version_1_link_stay_of_that_version() {
    let lesson = "# A\n## B\n```run\nproblem=sod\n```\n```runner\n```\n## C\n  ``` Run\r\nproblem=blast\n```";
    let link = crate::case::link::format([("problem", "sod"), ("lesson_text", lesson)]);
    let text_of = |link: &str| Case::from_link(link).unwrap().value("lesson_text").to_owned();
    assert_eq!(text_of(&link), lesson);
    let upgraded = Case::from_link(&link.replace("?v=2", "?v=1")).unwrap().link();
    assert_eq!(text_of(&upgraded), lesson.replace("problem=", "v=1\nproblem="));
    assert_eq!(text_of(&upgraded.replace("?v=2", "?v=1")), text_of(&upgraded));
}
