//! The grid solver against Athena++ and exact solutions.

use anyhow::{Context, Result};

use super::Row;
use crate::athena::Table;
use crate::lab::{Lab, Mark, Outcome, mean};
use crate::plot::{Plot, Style};

/// Athena++'s own errors on the vortex, in density and in |B|, with this many cells each way.
const ATHENA_ERRORS: [(u32, f64, f64); 3] = [(48, 0.076, 0.117), (64, 0.063, 0.101), (128, 0.025, 0.037)];

pub fn rows() -> Vec<Row> {
    [
        Row::marked(
            "grid-maps",
            "The grid against Athena++",
            maps,
            "Each of the vortex's marks is 1.25 times Athena++'s own error with as many cells. Changes are the largest in the \
             history of the last vortex, in single precision. In double precision a test holds them under 1e-13.",
        ),
        Row::marked(
            "grid-alfven",
            "The grid's order on the Alfvén wave",
            alfven,
            "The error is the mean |B_z − exact| after one period, over the amplitude.",
        ),
    ]
    .map(|row| row.in_its_own_scheme().too_slow_for_gpu_tests())
    .into()
}

fn maps(lab: &mut Lab) -> Result<()> {
    let (vortex, mut last) = (Table::read(lab, "orszag-tang-t0.5.csv")?, None::<Outcome>);
    for (n, density, field) in &ATHENA_ERRORS[..lab.pick(3, 2)] {
        let run = last.insert(lab.run(&format!("orszag-tang solver=grid n={n} t_end=0.5"))?);
        if let Some(map) = &vortex {
            lab.figure(
                &format!("Vortex, {n}²: density"),
                map.density_map_error(run, 0.0),
                Mark::AtMost(1.25 * density),
            );
            lab.figure(&format!("Vortex, {n}²: |B|"), map.field_map_error(run, 0.0), Mark::AtMost(1.25 * field));
        }
    }
    let run = last.context("no vortex was run")?;
    lab.figure("Relative change in mass", run.drift("mass") / run.first("mass"), Mark::AtMost(2e-6));
    lab.figure("Relative change in energy", run.drift("total") / run.first("total"), Mark::AtMost(2e-6));
    lab.figure("Change in momentum, over the mass", run.drift("momentum") / run.first("mass"), Mark::AtMost(2e-6));
    for (title, problem, file) in [("Rotor", "rotor", "rotor-t0.15.csv"), ("Blast", "blast", "blast-t0.03.csv")] {
        if let Some(map) = Table::read(lab, file)? {
            let run = lab.run(&format!("{problem} solver=grid n=128"))?;
            lab.figure(&format!("{title}, 128²: density"), map.density_map_error(&run, -0.5), Mark::AtMost(0.05));
        }
    }
    Ok(())
}

fn alfven(lab: &mut Lab) -> Result<()> {
    let mut errors: Vec<(f64, f64)> = Vec::new();
    for n in &[16, 32, 64, 128][..lab.pick(4, 2)] {
        let mut run = lab.run(&format!("alfven-wave solver=grid n={n} t_end=1"))?;
        let exact = run.simulation.reference("bz")?.context("the wave has no reference")?;
        let error = mean(run.values("bz").iter().zip(exact).map(|(ours, exact)| (ours - exact).abs())) / 0.1;
        if let Some((_, coarser)) = errors.last() {
            lab.figure(&format!("Order from n = {} to {n}", n / 2), (coarser / error).log2(), Mark::AtLeast(1.9));
        }
        errors.push((f64::from(*n), error));
    }
    lab.plot(Plot::new("n", "error").log_x().log_y().with("grid", Style::Marked, errors));
    Ok(())
}
