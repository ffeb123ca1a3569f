//! The thesis's studies of its own tools: fixed dissipation, grids for analysis, and Reynolds numbers.

use anyhow::Result;
use psiwave::unstable::artificial_diffusivities;

use super::TestCase;
use super::turbulence::{CROSSING, dex_a_crossing, in_crossings};
use crate::lab::Lab;
use crate::numbers::{column, largest, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("fixed-alphas", "The dynamo with fixed α and α_B", fixed_alphas),
        TestCase::of_the_thesis("interpolation", "From particles to a grid", interpolation),
        TestCase::of_the_thesis("prandtl", "Effective Reynolds and Prandtl numbers", prandtl),
    ]
}

fn fixed_alphas(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("crossing times", "magnetic energy").log_y();
    for (alpha, alpha_b) in [(1, 1), (3, 3), (10, 10), (1, 10), (10, 1)] {
        let fixed = format!("viscosity=fixed resistivity=fixed alpha={alpha} alpha_b={alpha_b}");
        let run = lab.run(&format!("turbulence n=14 t_end=0.25 timesteps=individual {fixed}"))?;
        let name = format!("α = {alpha}, α_B = {alpha_b}");
        lab.report(&format!("{name}: growth, dex a crossing time"), dex_a_crossing(&run));
        lab.report(&format!("{name}: mean error"), run.mean_from("error_mean", 2.0 * CROSSING));
        plot = plot.with(&name, Style::Line, in_crossings(&run, "magnetic"));
    }
    lab.plot(plot);
    Ok(())
}

fn interpolation(lab: &mut Lab) -> Result<()> {
    const N: usize = 32;
    let (case, simulation) = lab.start(&format!("turbulence n={N} t_end=0.15 timesteps=individual"))?;
    let mut run = lab.finish(&case, simulation)?;
    let energy = run.last("magnetic");
    let mut on_grid = |cells: usize, weighting: &str| {
        run.simulation.statistics(&case.with([("grid", cells.to_string().as_str()), ("weighting", weighting)])?)
    };
    let shells = |energies: &[f64], cells: usize| (0..=cells / 2).map(|k| (k as f64, energies[k])).collect::<Vec<_>>();
    let blank = || Plot::new("waves a box", "share of the energy in the shell").log_x().log_y();
    let shares = |energies: &[f64]| energies.iter().map(|own| own / energies.iter().sum::<f64>()).collect::<Vec<_>>();

    let (by_mass, by_volume, mut plot) = (on_grid(2 * N, "mass")?, on_grid(2 * N, "volume")?, blank());
    for (name, mass, volume) in
        [("kinetic", &by_mass.kinetic, &by_volume.kinetic), ("magnetic", &by_mass.magnetic, &by_volume.magnetic)]
    {
        let differences = (1..=N / 4).map(|k| (volume[k] / mass[k] - 1.0).abs());
        lab.report(
            &format!("Weightings: largest difference in the {name} spectrum, up to k = {}", N / 4),
            largest(differences),
        );
        let total: f64 = mass.iter().sum();
        for (weighting, energies) in [("mass", mass), ("volume", volume)] {
            let scaled: Vec<_> = energies.iter().map(|own| own / total).collect();
            plot = plot.with(&format!("{name}, by {weighting}"), Style::Line, shells(&scaled, 2 * N));
        }
    }
    lab.plot(plot);

    let mut plot = blank();
    for cells in [N, 2 * N, 4 * N] {
        let magnetic = on_grid(cells, "mass")?.magnetic;
        lab.report(
            &format!("{cells}³ cells: magnetic energy over the particles'"),
            magnetic.iter().sum::<f64>() / energy,
        );
        plot = plot.with(&format!("{cells}³ cells"), Style::Line, shells(&shares(&magnetic), cells));
    }
    lab.plot(plot);
    Ok(())
}

/// The means, over some particles, of each one's own Re, Rm and Pm. The flow has Mach 10 on a scale of half the box.
fn own_numbers(diffusivities: &[[f64; 2]], is_counted: impl Fn(usize) -> bool) -> [f64; 3] {
    let counted = || (0..diffusivities.len()).filter(|a| is_counted(*a)).map(|a| diffusivities[a]);
    [
        mean(counted().map(|[nu, _]| 5.0 / nu)),
        mean(counted().map(|[_, eta]| 5.0 / eta)),
        mean(counted().map(|[nu, eta]| nu / eta)),
    ]
}

fn prandtl(lab: &mut Lab) -> Result<()> {
    let mut reynolds = Plot::new("crossing times", "Reynolds number").log_y();
    let mut prandtl = Plot::new("crossing times", "Prandtl number");
    for n in [12, 18, 26] {
        let (_, mut simulation) = lab.start(&format!("turbulence n={n} t_end=0.2 timesteps=individual"))?;
        let (mut converging, mut dense) = (Vec::new(), Vec::new());
        for quarter in 4..=16 {
            lab.advance(&mut simulation, f64::from(quarter) / 80.0)?;
            let snapshot = simulation.snapshot()?;
            let [div_v, rho] = ["divv", "density"].map(|name| column(&snapshot, name));
            let (diffusivities, time) = (artificial_diffusivities(&snapshot), f64::from(quarter) / 4.0);
            converging.push((time, own_numbers(&diffusivities, |a| div_v[a] < 0.0)));
            if rho.iter().any(|rho| *rho > 10.0) {
                dense.push((time, own_numbers(&diffusivities, |a| rho[a] > 10.0)));
            }
        }
        let curve = |samples: &[(f64, [f64; 3])], part: usize| {
            samples.iter().map(|(t, own)| (*t, own[part])).collect::<Vec<_>>()
        };
        let late_mean = |curve: Vec<(f64, f64)>| mean(curve.iter().filter(|own| own.0 >= 2.0).map(|own| own.1));
        for (part, name) in ["Re", "Rm", "Pm"].into_iter().enumerate() {
            lab.report(&format!("{n}³: {name} of converging gas"), late_mean(curve(&converging, part)));
            if n == 26 {
                lab.report(&format!("{n}³: {name} of gas denser than 10"), late_mean(curve(&dense, part)));
            }
        }
        reynolds = reynolds.with(&format!("Re, {n}³"), Style::Line, curve(&converging, 0));
        reynolds = reynolds.with(&format!("Rm, {n}³"), Style::Line, curve(&converging, 1));
        prandtl = prandtl.with(&format!("{n}³"), Style::Line, curve(&converging, 2));
        if n == 26 {
            prandtl = prandtl.with("26³, dense gas", Style::Line, curve(&dense, 2));
        }
    }
    lab.plot(reynolds);
    lab.plot(prandtl);
    Ok(())
}
