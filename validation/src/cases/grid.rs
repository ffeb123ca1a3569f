//! The grid solver against Athena++.

use anyhow::{Context, Result};

use super::TestCase;
use crate::athena::Table;
use crate::lab::{Lab, Outcome};

pub fn cases() -> Vec<TestCase> {
    let comment = "Changes are the largest in the history of the last vortex, in single precision. In double precision a test holds \
                   them under 1e-13.";
    vec![
        TestCase::tested("grid-maps", "The grid against Athena++", maps, comment)
            .in_its_own_scheme()
            .too_slow_for_gpu_tests(),
    ]
}

fn maps(lab: &mut Lab) -> Result<()> {
    let (map, mut last) = (Table::read("orszag-tang-t0.5.csv")?, None::<Outcome>);
    for n in &[48, 64, 128][..lab.pick(3, 2)] {
        let run = last.insert(lab.run(&format!("orszag-tang solver=grid n={n} t_end=0.5"))?);

        lab.report(&format!("Vortex, {n}²: density"), map.density_map_error(run, 0.0));
        lab.report(&format!("Vortex, {n}²: |B|"), map.field_map_error(run, 0.0));
    }
    let run = last.context("no vortex was run")?;
    lab.report("Relative change in mass", run.drift("mass") / run.first("mass"));
    lab.report("Relative change in energy", run.drift("total") / run.first("total"));
    lab.report("Change in momentum, over the mass", run.drift("momentum") / run.first("mass"));
    for (title, problem, file) in [("Rotor", "rotor", "rotor-t0.15.csv"), ("Blast", "blast", "blast-t0.03.csv")] {
        let map = Table::read(file)?;
        let run = lab.run(&format!("{problem} solver=grid n=128"))?;
        lab.report(&format!("{title}, 128²: density"), map.density_map_error(&run, -0.5));
    }
    Ok(())
}
