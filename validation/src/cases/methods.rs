//! The thesis's comparisons of ways to control divergence, on the blast and the vortex.

use anyhow::Result;

use super::TestCase;
use crate::athena::Table;
use crate::film::{Film, best};
use crate::lab::{Lab, Outcome};
use crate::numbers::{least, mean};
use crate::plot::{Plot, Style};

/// Chapter 3 has no resistivity unless it says so. Then it is the old switch, and its σ is 0.4.
const CONTROL: (&str, &str) = ("control", "cleaning=none resistivity=none");
const RESISTIVE: (&str, &str) = ("resistivity", "cleaning=none resistivity=pm05");
const CLEANED: (&str, &str) = ("cleaning", "sigma=0.4 resistivity=none");
const SYMMETRIC: (&str, &str) = ("symmetric cleaning", "cleaning=symmetric sigma=0.4 resistivity=none");

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("blast-methods", "The blast at the thesis's resolution", blast),
        TestCase::of_the_thesis("tensile-maps", "The blast with less tensile correction", tensile),
        TestCase::of_the_thesis("vortex-methods", "Six ways to run the vortex", vortex),
        TestCase {
            comment: "ndspmhd (commit 524db2d1) ran n = 128 with the same lattice, σ and Courant number, and no resistivity. Its errors \
                      have no softening. At t = 1 they were 0.130 uncleaned and 0.0167 cleaned with our tensile correction \
                      (`imagforce=6`), and 0.369 and 0.0226 with its default, a constant stress.",
            ..TestCase::of_the_thesis("vortex-fine", "The vortex up to the thesis's resolution", fine_vortex)
        },
        TestCase::of_the_thesis("sigma-finer", "The best σ on a finer blast and vortex", sigma),
    ]
}

fn report_gains(lab: &mut Lab, control: &Film, others: &[Film]) {
    for Film { name, run, .. } in others {
        for (what, column) in [("mean", "error_mean"), ("largest", "error_max")] {
            lab.report(&format!("Gain in the {what} error from {name}"), control.run.last(column) / run.last(column));
        }
    }
}

fn blast(lab: &mut Lab) -> Result<()> {
    let views = ["lines=1", "show=divb_symmetric range=-300:300", "show=divb range=-100:100"];
    let films = lab.films("blast n=512", &[CONTROL, RESISTIVE, CLEANED, SYMMETRIC], &views.map(|view| (0.03, view)))?;
    let [control, resistive, cleaned, symmetric] = [0, 1, 2, 3].map(|place| &films[place]);
    lab.show_in_columns(&[control, resistive, cleaned], &[0])?;
    lab.show_in_columns(&[control, cleaned, symmetric], &[1])?;
    lab.show_in_columns(&[control, symmetric, cleaned], &[2])?;
    lab.plot_errors(&films[..3]);
    report_gains(lab, control, &films[1..3]);
    for Film { name, run, .. } in [control, cleaned, symmetric] {
        lab.report(&format!("Mean symmetric |∇·B|, with {name}"), run.last("divb_symmetric_mean"));
        lab.report(&format!("Mean difference |∇·B|, with {name}"), run.last("divb_mean"));
    }
    let map = Table::read("blast-t0.03.csv")?;
    for Film { name, run, .. } in &films[..3] {
        lab.report(&format!("Density map error, with {name}"), map.density_map_error(run, -0.5));
    }
    Ok(())
}

fn tensile(lab: &mut Lab) -> Result<()> {
    let variants = [("0.5", "tensile=0.5"), ("0.75", "tensile=0.75"), ("1.0", "tensile=1")];
    let films = lab.films(&format!("blast n=192 {}", CONTROL.1), &variants, &[(0.03, "lines=1")])?;
    lab.show_in_columns(&films.iter().collect::<Vec<_>>(), &[0])?;
    let map = Table::read("blast-t0.03.csv")?;
    for Film { name, run, .. } in &films {
        lab.report(&format!("Density map error, with β̂ = {name}"), map.density_map_error(run, -0.5));
    }
    Ok(())
}

fn vortex(lab: &mut Lab) -> Result<()> {
    let both = ("both together", "sigma=0.4 resistivity=pm05");
    let variants = [CONTROL, RESISTIVE, ("Euler potentials", "field=euler"), CLEANED, both, SYMMETRIC];
    let views = ["range=0.073:0.35", "show=b range=0:0.75", "show=divb range=-8:8"];
    let films = lab.films("orszag-tang n=128", &variants, &views.map(|view| (1.0, view)))?;
    lab.show_in_columns(&films[..4].iter().collect::<Vec<_>>(), &[0, 1, 2])?;
    lab.plot_errors(&films[..5]);
    report_gains(lab, &films[0], &films[1..5]);
    let operators = [&films[3], &films[5]];
    lab.plot_runs(Plot::new("t", "momentum"), operators, "momentum");
    for Film { name, run, .. } in operators {
        lab.report(&format!("Greatest momentum, with {name}"), run.drift("momentum"));
    }
    lab.plot(films.iter().fold(Plot::new("t", "magnetic energy"), |plot, Film { name, run, .. }| {
        plot.with(name, Style::Line, run.curve("magnetic").into_iter().filter(|(t, _)| *t <= 0.5))
    }));
    for Film { name, run, .. } in [&films[1], &films[5]] {
        let share = run.at("magnetic", 0.5) / films[3].run.at("magnetic", 0.5);
        lab.report(&format!("Magnetic energy at t = 0.5 with {name}, over that with cleaning"), share);
    }
    Ok(())
}

fn fine_vortex(lab: &mut Lab) -> Result<()> {
    let (shot, mut films) = ([(1.0, "range=0.073:0.35")], Vec::new());
    for n in [128, 256, 512] {
        let control = lab.run(&format!("orszag-tang n={n} {}", CONTROL.1))?;
        let film = lab.film(&format!("n = {n}"), &format!("orszag-tang n={n} {}", CLEANED.1), &shot)?;
        lab.report(&format!("n = {n}: mean error, control"), control.last("error_mean"));
        lab.report(&format!("n = {n}: mean error, cleaned"), film.run.last("error_mean"));
        lab.report(&format!("n = {n}: gain"), control.last("error_mean") / film.run.last("error_mean"));
        lab.report(&format!("n = {n}: largest error, from t = 0.5 on"), film.run.mean_from("error_max", 0.5));
        // Without its softening, the error is ruled by the nulls of the field.
        let bare = |run: &Outcome| {
            let [h, divergence, b] = ["h", "divb", "b"].map(|name| run.values(name));
            mean((0..h.len()).map(|a| h[a] * divergence[a].abs() / b[a]))
        };
        lab.report(&format!("n = {n}: the gain with no softening"), bare(&control) / bare(&film.run));
        films.push(film);
    }
    lab.plot_errors(&films);
    films.push(lab.film("grid", "orszag-tang n=512 solver=grid", &shot)?);
    lab.show_in_columns(&films.iter().collect::<Vec<_>>(), &[0])
}

fn sigma(lab: &mut Lab) -> Result<()> {
    let sigmas = [0.1, 0.2, 0.3, 0.4, 0.6];
    for (name, case) in [("Blast", "blast n=192"), ("Vortex", "orszag-tang n=128")] {
        let films = lab.sweep_sigma(&format!("{case} resistivity=none"), &sigmas)?;
        lab.plot_errors(&films);
        lab.report(
            &format!("{name}: best σ for the time-mean error"),
            best(&sigmas, &films, |run| run.time_mean("error_mean")),
        );
        lab.report(&format!("{name}: best σ at the end"), best(&sigmas, &films, |run| run.last("error_mean")));
        let errors: Vec<_> = films.iter().map(|film| film.run.time_mean("error_mean")).collect();
        lab.report(&format!("{name}: time-mean error with σ = 0.3, over the least"), errors[2] / least(errors.clone()));
    }
    Ok(())
}
