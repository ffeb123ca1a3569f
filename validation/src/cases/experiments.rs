//! Smaller experiments from the thesis.

use anyhow::Result;

use super::TestCase;
use crate::athena::Table;
use crate::film::best;
use crate::lab::{Lab, Outcome};
use crate::numbers::least;
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::experiment(
            "tensile",
            "Half the tensile correction on the blast",
            tensile,
            "The thesis, at n = 512, saw ragged shock fronts with `tensile=0.5` that are absent at 1. Here half the correction raises both errors.",
        ),
        TestCase::experiment(
            "symmetric",
            "Cleaning the symmetric divergence",
            symmetric,
            "The thesis, at n = 512, found 10% less magnetic energy by t = 0.5, and no better momentum. At n = 128 we lose more of the energy, and momentum is tiny either way.",
        ),
        TestCase::experiment(
            "psi-diffusion",
            "Diffusing ψ",
            psi_diffusion,
            "The thesis, at n = 512, found no gain over damping alone, and nor do we.",
        ),
        TestCase::experiment(
            "psi-compression",
            "Dropping the ½ψ∇·v term",
            psi_compression,
            "The thesis saw no change.",
        ),
        TestCase::experiment(
            "sigma-in-flows",
            "The best σ on the blast and the vortex",
            sigma_in_flows,
            "The best σ is the one with the least time-mean error. The thesis, at n = 512, found 0.2 to 0.3. Ours is higher at n = 64, where errors span fewer particles, and the minimum is shallow.",
        ),
        TestCase::experiment(
            "vortex-resolution",
            "The vortex's error against resolution",
            vortex_resolution,
            "The thesis found that the mean error falls with resolution, and the maximum does not. Our maximum falls too, but more and more slowly.",
        ),
    ]
}

fn tensile(lab: &mut Lab) -> Result<()> {
    let map = Table::read("blast-t0.03.csv")?;
    for tensile in [0.5, 1.0] {
        let run = lab.run(&format!("blast n=128 cleaning=none tensile={tensile}"))?;
        lab.report(&format!("`tensile={tensile}`: peak density"), run.last("rho_max"));
        lab.report(&format!("`tensile={tensile}`: error"), run.last("error_mean"));
        lab.report(&format!("`tensile={tensile}`: density map error"), map.density_map_error(&run, -0.5));
    }
    Ok(())
}

fn symmetric(lab: &mut Lab) -> Result<()> {
    let (difference, symmetric) =
        (lab.run("orszag-tang n=128 t_end=0.5")?, lab.run("orszag-tang n=128 t_end=0.5 cleaning=symmetric")?);
    for (label, column) in [
        ("Magnetic energy", "magnetic"),
        ("Mean symmetric |∇·B|", "divb_symmetric_mean"),
        ("Mean difference |∇·B|", "divb_mean"),
    ] {
        lab.report(&format!("{label}, symmetric over constrained"), symmetric.last(column) / difference.last(column));
    }
    lab.report("Momentum, constrained", difference.last("momentum"));
    lab.report("Momentum, symmetric", symmetric.last("momentum"));
    Ok(())
}

fn psi_diffusion(lab: &mut Lab) -> Result<()> {
    let mut films = Vec::new();
    for (sigma, alpha) in [(0.3, 0.0), (0.2, 0.0), (0.2, 0.1), (0.1, 0.2)] {
        let name = format!("σ = {sigma}, α_ψ = {alpha}");
        let film = lab.film(&name, &format!("orszag-tang n=64 sigma={sigma} alpha_psi={alpha}"), &[])?;
        lab.report(&format!("{name}: time-mean error"), film.run.time_mean("error_mean"));
        films.push(film);
    }
    lab.plot_errors(&films);
    Ok(())
}

fn psi_compression(lab: &mut Lab) -> Result<()> {
    let (with, without) = (lab.run("orszag-tang n=64")?, lab.run("orszag-tang n=64 psi_compression=0")?);
    lab.report("Time-mean error, without over with", without.time_mean("error_mean") / with.time_mean("error_mean"));
    lab.report("Magnetic energy at t = 1, without over with", without.last("magnetic") / with.last("magnetic"));
    Ok(())
}

fn sigma_in_flows(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("σ", "time-mean error over its least");
    let (sigmas, error) = ([0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 1.0], |run: &Outcome| run.time_mean("error_mean"));
    for problem in ["blast", "orszag-tang"] {
        let films = lab.sweep_sigma(&format!("{problem} n=64 resistivity=none"), &sigmas)?;
        lab.report(&format!("{problem}, n = 64: best σ"), best(&sigmas, &films, error));
        let errors = || films.iter().map(|film| error(&film.run));
        plot = plot.with(problem, Style::Marked, sigmas.into_iter().zip(errors().map(|own| own / least(errors()))));
    }
    lab.plot(plot);
    Ok(())
}

fn vortex_resolution(lab: &mut Lab) -> Result<()> {
    for n in [64, 128, 256] {
        let run = lab.run(&format!("orszag-tang n={n} t_end=0.5"))?;
        lab.report(&format!("n = {n}: mean error at t = 0.5"), run.last("error_mean"));
        lab.report(&format!("n = {n}: largest error at t = 0.5"), run.last("error_max"));
    }
    Ok(())
}
