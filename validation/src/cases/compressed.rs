//! Cleaning where the gas is compressed, and in water, which should not be.

use anyhow::Result;

use super::TestCase;
use super::flows::density_deviation;
use super::turbulence::CROSSING;
use crate::film::{Film, best};
use crate::lab::{Lab, Outcome};
use crate::numbers::largest;
use crate::plot::{Plot, Style};

const WITH_AND_WITHOUT: [(&str, &str); 2] = [("with ½ψ∇·v", ""), ("without", "psi_compression=0")];

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("collapse-sigma", "The best σ in the collapse", collapse),
        TestCase::of_the_thesis("compression-at-mach-10", "The ½ψ∇·v term at Mach 10", turbulence),
        TestCase::of_the_thesis("drop-viscosity", "The water drop with less viscosity", water_drop),
    ]
}

fn collapse(lab: &mut Lab) -> Result<()> {
    let (case, sigmas) = ("collapse n=24 t_end=9", [0.2, 0.4, 0.8, 1.2]);
    let late_error = |run: &Outcome| run.mean_from("error_mean", 8.0);
    let films = lab.sweep_sigma(case, &sigmas)?;
    lab.plot_errors(&films);
    lab.report("Best σ, after t = 8", best(&sigmas, &films, late_error));
    lab.report("Error with σ = 0.2, over that with 0.8", late_error(&films[0].run) / late_error(&films[2].run));
    let without = lab.run(&format!("{case} psi_compression=0"))?;
    lab.report("Error without ½ψ∇·v, over that with it", late_error(&without) / late_error(&films[2].run));
    Ok(())
}

fn turbulence(lab: &mut Lab) -> Result<()> {
    let films = lab.films("turbulence n=20 t_end=0.4 timesteps=individual", &WITH_AND_WITHOUT, &[])?;
    lab.plot_errors(&films);
    for (what, column) in [("Mean", "error_mean"), ("Largest", "error_max")] {
        let [with, without] = [0, 1].map(|place| films[place].run.mean_from(column, 2.0 * CROSSING));
        lab.report(&format!("{what} error, without over with"), without / with);
    }
    Ok(())
}

fn water_drop(lab: &mut Lab) -> Result<()> {
    let shots = [0.0, 0.012, 0.024, 0.036].map(|time| (time, "particles=1"));
    for alpha in ["0.01", "0.05"] {
        let variants = [("uncleaned", "cleaning=none"), ("cleaned", "")];
        let films = lab.films(&format!("water-drop n=50 alpha={alpha}"), &variants, &shots)?;
        let gain = |measure: fn(&Outcome) -> f64| measure(&films[0].run) / measure(&films[1].run);
        lab.report(&format!("α = {alpha}: gain in the time-mean |∇·v|"), gain(|run| run.time_mean("divv_mean")));
        lab.report(&format!("α = {alpha}: gain in the peak density deviation"), gain(density_deviation));
        let late_peak =
            |run: &Outcome| largest(run.curve("kinetic").iter().filter(|(t, _)| *t > 0.08).map(|own| own.1));
        lab.report(
            &format!("α = {alpha}: last peak of kinetic energy, cleaned over uncleaned"),
            gain(late_peak).recip(),
        );
        if alpha == "0.01" {
            lab.show_in_rows(&films[1..], &[0, 1, 2, 3])?;
            lab.plot_runs(Plot::new("t", "mean |∇·v|").log_y(), &films, "divv_mean");
            lab.plot(films.iter().fold(
                Plot::new("t", "greatest density over 1000, less 1"),
                |plot, Film { name, run, .. }| {
                    plot.with(
                        name,
                        Style::Line,
                        run.curve("rho_max").into_iter().map(|(t, rho)| (t, rho / 1000.0 - 1.0)),
                    )
                },
            ));
            lab.plot_runs(Plot::new("t", "kinetic energy"), &films, "kinetic");
        }
    }
    Ok(())
}
