//! Cases with an exact answer that the particles are known to get wrong.

use anyhow::Result;

use super::TestCase;
use crate::lab::Lab;
use crate::numbers::{largest, mean};

const STREAMS: &str = r#"dimensions = 2
physics = { eos = "isothermal", sound_speed = 1 }
box = { min = [-1, 0], max = [1, "24*sqrt(0.75)/n"] }
region = [{ lattice = "triangular", count = ["n", 12] }]
fields = { rho = 1, vx = "-3*sign(x)", bx = 1e-4, by = 1e-4, bz = 1e-4 }"#;

const SQUARE: &str = r#"dimensions = 2
box = { min = [0, 0], max = [1, 1] }
region = [{ lattice = "triangular", count = ["n", "2*round(n/sqrt(3))"] }]
fields = { rho = "if(max(abs(x - 0.5), abs(y - 0.5)) < 0.25, 10, 1)", p = 1 }"#;

const CUBE: &str = r#"dimensions = 3
box = { min = [0, 0, 0], max = [1, 1, 1] }
region = [{ count = ["n", "n", "n"] }]
fields = { rho = 1, p = 0.6, bx = 1, by = 1, bz = 1 }"#;

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::experiment(
            "frozen-in",
            "A feeble field through an isothermal shock",
            frozen_in,
            "Two streams collide at Mach 3, which compresses the gas elevenfold. Each figure is a mean behind the shocks, over its \
             value ahead of them, and should be 1. The misses are far larger at Mach 5.",
        ),
        TestCase::experiment(
            "at-rest",
            "Gas that should stay at rest",
            at_rest,
            "The square is ten times as dense as the gas round it, at the same pressure, and its particles ten times as heavy. \
             The cube is uniform gas in a uniform field, on the default lattice.",
        ),
    ]
}

fn frozen_in(lab: &mut Lab) -> Result<()> {
    let run = lab.run_file(STREAMS, "n=128 t_end=0.1")?;
    let [x, rho, bx, by, bz] = ["x", "density", "bx", "by", "bz"].map(|name| run.values(name));
    // The shocks are at ±0.03.
    let behind = || (0..x.len()).filter(|a| x[*a].abs() < 0.02);
    lab.report("B_x", mean(behind().map(|a| bx[a])) / 1e-4);
    lab.report("B_y/ρ", mean(behind().map(|a| by[a] / rho[a])) / 1e-4);
    lab.report("B_z/ρ", mean(behind().map(|a| bz[a] / rho[a])) / 1e-4);
    Ok(())
}

fn at_rest(lab: &mut Lab) -> Result<()> {
    let square = lab.run_file(SQUARE, "n=32 t_end=2")?;
    lab.report("Square: greatest speed at t = 2", largest(square.values("speed")));
    let cube = lab.run_file(CUBE, "n=12 t_end=12")?;
    lab.report("Cube: greatest rms Mach number by t = 12", largest(cube.series("mach")));
    Ok(())
}
