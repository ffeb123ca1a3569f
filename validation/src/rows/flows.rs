//! The blast, the Alfvén wave, the water drop and the Kelvin–Helmholtz instability.

use std::f64::consts::TAU;

use anyhow::Result;

use super::Row;
use crate::athena::Table;
use crate::lab::{Lab, Mark, Outcome, largest, mean};
use crate::plot::{Plot, Style};

pub fn rows() -> Vec<Row> {
    vec![
        Row::marked(
            "blast",
            "Magnetised blast",
            blast,
            "The gain from cleaning grows with resolution: see `blast-methods`.",
        ),
        Row::marked(
            "alfven-wave",
            "Alfvén wave after six periods",
            alfven_wave,
            "The wave starts with an amplitude of 0.1. The thesis found 0.09, and under 0.06 with the old switch, at this resolution.",
        )
        .too_slow_for_gpu_tests(),
        Row::marked(
            "water-drop",
            "Oscillating water drop",
            water_drop,
            "The exact first stretch is 1.932. Both gains depend on the viscosity: see `drop-viscosity`.",
        ).in_its_own_scheme(),
        Row::marked(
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
    if let Some(map) = Table::read(lab, "blast-t0.03.csv")? {
        lab.figure("Density map error", map.density_map_error(&run, -0.5), Mark::AtMost(lab.pick(0.1, 0.2)));
    }
    let (dirty, clean) = (
        lab.run(&format!("blast n={n} resistivity=none cleaning=none"))?,
        lab.run(&format!("blast n={n} resistivity=none"))?,
    );
    lab.figure(
        "No resistivity: error, uncleaned over cleaned",
        dirty.last("error_mean") / clean.last("error_mean"),
        Mark::AtLeast(lab.pick(4.0, 1.5)),
    );
    Ok(())
}

/// The size of the Fourier mode with these phases.
fn mode(phases: &[f64], values: &[f64]) -> f64 {
    let part = |wave: fn(f64) -> f64| mean(phases.iter().zip(values).map(|(phase, value)| value * wave(*phase)));
    2.0 * part(f64::sin).hypot(part(f64::cos))
}

/// Each particle's phase in the wave, and its field across the wave.
fn alfven_profile(run: &Outcome) -> (Vec<f64>, Vec<f64>) {
    let (cos, sin) = (0.75f64.sqrt(), 0.5);
    let combine = |first: &str, a: f64, second: &str, b: f64| {
        run.values(first).iter().zip(run.values(second)).map(|(x, y)| a * x + b * y).collect::<Vec<_>>()
    };
    (combine("x", TAU * cos, "y", TAU * sin), combine("bx", -sin, "by", cos))
}

pub fn alfven_amplitude(run: &Outcome) -> f64 {
    let (phases, across) = alfven_profile(run);
    mode(&phases, &across)
}

fn alfven_wave(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("position along the wave", "B across the wave");
    let marks = [("gradient", Mark::Between(0.088, 0.1)), ("pm05", Mark::Between(0.05, 0.065))];
    for (switch, mark) in marks {
        let run = lab.run(&format!("alfven-wave n=29 resistivity={switch}"))?;
        lab.figure(&format!("`{switch}`: amplitude"), alfven_amplitude(&run), mark);
        let (phases, across) = alfven_profile(&run);
        plot = plot.with(switch, Style::Dots, phases.iter().map(|phase| (phase / TAU).rem_euclid(1.0)).zip(across));
    }
    lab.plot(plot.with(
        "exact",
        Style::Line,
        (0..=100).map(|index| f64::from(index) / 100.0).map(|x| (x, 0.1 * (TAU * x).sin())),
    ));
    Ok(())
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
    (1..=12).max_by(|a, b| edge_mode(run, edge, *a).total_cmp(&edge_mode(run, edge, *b))).unwrap_or_default()
}

fn water_drop(lab: &mut Lab) -> Result<()> {
    const EXACT_STRETCH: f64 = 1.932;
    let (n, end) = lab.pick((50, 0.1), (20, 0.02));
    let (case, mut simulation) = lab.start(&format!("water-drop n={n} t_end={end}"))?;
    let mut stretches = Vec::new();
    for index in 0..=20 {
        lab.advance(&mut simulation, 0.001 * f64::from(index))?;
        stretches.push(mean(simulation.snapshot()?.column("y").into_iter().flatten().map(|y| y * y)).sqrt());
    }
    let (clean, dirty) =
        (lab.finish(&case, simulation)?, lab.run(&format!("water-drop n={n} t_end={end} cleaning=none"))?);
    lab.figure(
        "Time-mean |∇·v|, uncleaned over cleaned",
        dirty.time_mean("divv_mean") / clean.time_mean("divv_mean"),
        Mark::AtLeast(2.0),
    );
    lab.figure(
        "Peak density deviation, uncleaned over cleaned",
        density_deviation(&dirty) / density_deviation(&clean),
        Mark::Above(1.0),
    );
    let tolerance = lab.pick(0.03, 0.08);
    let first_stretch = largest(stretches.iter().map(|stretch| stretch / stretches[0]));
    lab.figure(
        "First stretch",
        first_stretch,
        Mark::Between(EXACT_STRETCH * (1.0 - tolerance), EXACT_STRETCH * (1.0 + tolerance)),
    );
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
        lab.figure(
            &format!("Curls along y = {edge} at t = 0.7"),
            curls_along(&run, edge).into(),
            Mark::Between(curls.into(), curls.into()),
        );
        // The seed alone would give the right count, so it must also have grown.
        lab.figure(
            &format!("Their growth along y = {edge}"),
            edge_mode(&run, edge, curls) / edge_mode(&seeded, edge, curls),
            Mark::AtLeast(2.0),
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
        lab.figure(&format!("`{switch}`: the curls' height, in wavelengths"), reach, Mark::AtLeast(0.15));
        lab.figure(
            &format!("`{switch}`: mixed particles over those with none"),
            mixed(&run) / mixed(&plain),
            Mark::Above(1.0),
        );
    }
    Ok(())
}
