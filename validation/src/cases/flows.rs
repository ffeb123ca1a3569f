//! The blast, the water drop and the Kelvin–Helmholtz instability.

use std::f64::consts::TAU;

use anyhow::Result;

use super::TestCase;
use crate::athena::Table;
use crate::lab::{Lab, Outcome};
use crate::numbers::{column, largest, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "blast",
            "Magnetised blast",
            blast,
            "The gain from cleaning grows with resolution: see `blast-methods`.",
        ),
        TestCase::tested(
            "water-drop",
            "Oscillating water drop",
            water_drop,
            "The exact first stretch is 1.932. Both gains depend on the viscosity: see `drop-viscosity`.",
        ).in_its_own_scheme(),
        TestCase::tested(
            "kelvin-helmholtz",
            "Kelvin–Helmholtz instability",
            kelvin_helmholtz,
            "A curl count is the strongest Fourier mode of v_y along an edge. Mixing is measured on two curls with a strong kick, which roll up with few particles; mixed particles have 1.25 < ρ < 1.75.",
        ).too_slow_for_gpu_tests(),
    ]
}

fn blast(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(128, 32);
    let run = lab.run(&format!("blast n={n}"))?;
    lab.report("Density map error", Table::read("blast-t0.03.csv")?.density_map_error(&run, -0.5));
    let (dirty, clean) = (
        lab.run(&format!("blast n={n} resistivity=none cleaning=none"))?,
        lab.run(&format!("blast n={n} resistivity=none"))?,
    );
    lab.report("No resistivity: error, uncleaned over cleaned", dirty.last("error_mean") / clean.last("error_mean"));
    Ok(())
}

/// The size of the Fourier mode with these phases.
pub fn mode(phases: &[f64], values: &[f64]) -> f64 {
    let part = |wave: fn(f64) -> f64| mean(phases.iter().zip(values).map(|(phase, value)| value * wave(*phase)));
    2.0 * part(f64::sin).hypot(part(f64::cos))
}

/// The furthest that any of a drop's water has been from its rest density.
pub fn density_deviation(run: &Outcome) -> f64 {
    largest(run.series("rho_max").into_iter().chain(run.series("rho_min")).map(|rho| (rho / 1000.0 - 1.0).abs()))
}

/// The particles whose density is between those of the Kelvin–Helmholtz problem's two streams.
pub fn mixed(run: &Outcome) -> f64 {
    run.values("density").iter().filter(|rho| (1.25..1.75).contains(*rho)).count() as f64
}

/// How many curls there are along one edge: the strongest wave in v_y.
pub fn curls_along(run: &Outcome, edge: f64) -> u32 {
    (1..=12).max_by(|a, b| edge_mode(run, edge, *a).total_cmp(&edge_mode(run, edge, *b))).expect("there are modes")
}

fn water_drop(lab: &mut Lab) -> Result<()> {
    let (n, end) = lab.pick((50, 0.1), (20, 0.02));
    let (case, mut simulation) = lab.start(&format!("water-drop n={n} t_end={end}"))?;
    let mut stretches = Vec::new();
    for index in 0..=20 {
        lab.advance(&mut simulation, 0.001 * f64::from(index))?;
        stretches.push(mean(column(&simulation.snapshot()?, "y").iter().map(|y| y * y)).sqrt());
    }
    let (clean, dirty) =
        (lab.finish(&case, simulation)?, lab.run(&format!("water-drop n={n} t_end={end} cleaning=none"))?);
    lab.report("Time-mean |∇·v|, uncleaned over cleaned", dirty.time_mean("divv_mean") / clean.time_mean("divv_mean"));
    lab.report("Peak density deviation, uncleaned over cleaned", density_deviation(&dirty) / density_deviation(&clean));
    let first_stretch = largest(stretches.iter().map(|stretch| stretch / stretches[0]));
    lab.report("First stretch", first_stretch);
    lab.plot(Plot::new("t", "mean |∇·v|").with("cleaned", Style::Line, clean.curve("divv_mean")).with(
        "uncleaned",
        Style::Line,
        dirty.curve("divv_mean"),
    ));
    Ok(())
}

/// The size of the wave in v_y that has this many crests along one edge.
fn edge_mode(run: &Outcome, edge: f64, crests: u32) -> f64 {
    let near: Vec<f64> = run
        .values("y")
        .iter()
        .zip(run.values("vy"))
        .map(|(y, vy)| vy * (-(y - edge).abs() * 6.0 * TAU).exp())
        .collect();
    mode(&run.values("x").iter().map(|x| TAU * f64::from(crests) * x).collect::<Vec<_>>(), &near)
}

fn kelvin_helmholtz(lab: &mut Lab) -> Result<()> {
    let (case, curls) = lab.pick(("kelvin-helmholtz n=128", 6), ("kelvin-helmholtz n=44 curls=2", 2));
    let (seeded, run) =
        (lab.run(&format!("{case} t_end=0"))?, lab.run(&format!("{case} t_end={}", lab.pick(0.7, 1.2)))?);
    for edge in [-0.25, 0.25] {
        lab.report(&format!("Curls along y = {edge} at t = 0.7"), curls_along(&run, edge).into());
        // The seed alone would give the right count, so it must also have grown.
        lab.report(
            &format!("Their growth along y = {edge}"),
            edge_mode(&run, edge, curls) / edge_mode(&seeded, edge, curls),
        );
    }
    mixing(lab)
}

fn mixing(lab: &mut Lab) -> Result<()> {
    let (n, end) = lab.pick((48, 2.0), (20, 1.2));
    let case = format!("kelvin-helmholtz n={n} curls=2 kick=0.2");
    let first = lab.run(&format!("{case} t_end=0"))?;
    let (plain, switches) =
        (lab.run(&format!("{case} t_end={end} conductivity=none"))?, ["gradient", "pressure", "approach", "shear"]);
    for switch in &switches[..lab.pick(4, 1)] {
        let run = lab.run(&format!("{case} t_end={end} conductivity={switch}"))?;
        let dense = first.values("y").into_iter().zip(run.values("y")).filter(|(start, _)| start.abs() < 0.25);
        let reach = largest(dense.map(|(_, y)| y.abs() - 0.25)) / 0.5;
        lab.report(&format!("`{switch}`: the curls' height, in wavelengths"), reach);
        lab.report(&format!("`{switch}`: mixed particles over those with none"), mixed(&run) / mixed(&plain));
    }
    Ok(())
}
