//! The thesis's chapter 4, and the switches that its chapter 2 reviews.

use anyhow::Result;

use super::TestCase;
use super::flows::{curls_along, mixed};
use super::tubes::{errors_of, field_error, own_error};
use super::waves::alfven_amplitude;
use crate::film::Film;
use crate::lab::Lab;
use crate::numbers::mean;
use crate::plot::Plot;

/// Each line has a switch, the thesis's verdict on it, and ours.
const VERDICTS: &str = include_str!("verdicts.txt");

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("old-switch-tubes", "The old switch on each tube", tubes),
        TestCase::of_the_thesis("switch-maps", "Where the two switches act in the vortex", maps),
        TestCase::of_the_thesis("curls", "Kelvin–Helmholtz curls with each conductivity", curls),
        TestCase {
            verdicts: VERDICTS,
            comment: "Each line changes one key from the general defaults. The problems are Sod's tube at n = 400, tube 5A at 200, \
                      the Alfvén wave at 20 after three periods, the vortex at 64 and t = 0.5, and two Kelvin–Helmholtz curls at 32. \
                      The wave's true amplitude is 0.1, and the vortex's magnetic energy 0.0615. The cost is that of the vortex, \
                      as the best of five timings. Only the default switches have loops compiled for them.",
            ..TestCase::of_the_thesis("every-switch", "Every switch on the same problems", every_switch)
        },
    ]
}

fn tubes(lab: &mut Lab) -> Result<()> {
    let (plane, solid) = (&[("by", "By")][..], &[("by", "By"), ("bz", "Bz")][..]);
    for (problem, size, parts) in
        [("shock-1b", "n=800 rows=4", plane), ("shock-2a", "n=400", solid), ("shock-5a", "n=800 rows=4", plane)]
    {
        for switch in ["gradient", "pm05"] {
            let errors = errors_of(lab, problem, &format!("{size} resistivity={switch}"), parts)?;
            for ((_, name), error) in parts.iter().zip(errors) {
                lab.report(&format!("{problem}, `{switch}`: {name} error"), error);
            }
        }
    }
    Ok(())
}

fn maps(lab: &mut Lab) -> Result<()> {
    let views = ["range=0.08:0.35", "show=b range=0:0.6", "show=alpha_b range=0:1"].map(|view| (1.0, view));
    let mut films = Vec::new();
    for (n, switch) in [48, 96, 192].into_iter().flat_map(|n| [(n, "pm05"), (n, "gradient")]) {
        let film =
            lab.film(&format!("{switch}, n = {n}"), &format!("orszag-tang n={n} resistivity={switch}"), &views)?;
        lab.report(&format!("{}: mean α_B", film.name), film.run.last("alpha_b_mean"));
        lab.report(&format!("{}: magnetic energy", film.name), film.run.last("magnetic"));
        films.push(film);
    }
    lab.plot_runs(Plot::new("t", "magnetic energy"), &films, "magnetic");
    lab.show_in_rows(&films[4..], &[0, 1, 2])
}

fn curls(lab: &mut Lab) -> Result<()> {
    let (shots, mut films) = ([0.7, 1.4, 2.1, 2.8].map(|time| (time, "range=1:2")), Vec::new());
    for switch in ["none", "gradient", "approach", "shear", "pressure"] {
        films.push(lab.film(switch, &format!("kelvin-helmholtz n=128 conductivity={switch}"), &shots)?);
    }
    for Film { name, run, .. } in &films {
        lab.report(&format!("`{name}`: share of mixed particles"), mixed(run) / run.values("x").len() as f64);
        lab.report(&format!("`{name}`: curls at the end"), curls_along(run, 0.25).into());
    }
    lab.show_in_rows(&films, &[0, 1, 2, 3])
}

fn every_switch(lab: &mut Lab) -> Result<()> {
    let mut plain_seconds = None;
    for switch in VERDICTS.lines().filter_map(|line| line.split(" | ").next()) {
        let words = if switch == "defaults" { "" } else { switch };
        // Each problem has some defaults of its own, so all start from the general ones.
        let general = ["viscosity=mm97", "resistivity=gradient", "conductivity=pressure"];
        let is_set = |own: &&str| own.split('=').next() == words.split('=').next();
        let words = format!("{} {words}", general.into_iter().filter(|own| !is_set(own)).collect::<Vec<_>>().join(" "));
        let sod = own_error(&mut lab.run(&format!("sod n=400 {words}"))?, "vx");
        let tube = field_error(lab, "shock-5a", &format!("n=200 rows=4 {words}"))?;
        let wave = lab.run(&format!("alfven-wave n=20 t_end=3 {words}"))?;
        let vortex = lab.timed(&format!("orszag-tang n=64 t_end=0.5 threads=1 {words}"))?;
        let shear = lab.run(&format!("kelvin-helmholtz n=32 curls=2 kick=0.2 t_end=1.5 {words}"))?;
        for (problem, value) in [
            ("Sod, error in v", sod),
            ("5A, error in B_y", tube),
            ("Alfvén amplitude", alfven_amplitude(&wave)),
            ("Vortex, magnetic energy", vortex.last("magnetic")),
            ("Vortex, mean α", mean(vortex.values("alpha"))),
            ("Vortex, mean α_B", vortex.last("alpha_b_mean")),
            ("Shear, mixed share", mixed(&shear) / shear.values("x").len() as f64),
            ("Cost", vortex.seconds / *plain_seconds.get_or_insert(vortex.seconds)),
        ] {
            lab.report(&format!("{switch}: {problem}"), value);
        }
    }
    Ok(())
}
