//! Cases with a known answer that a grid gets with ease, and particles only with care.

use std::f64::consts::PI;

use anyhow::Result;

use super::TestCase;
use crate::lab::Lab;
use crate::numbers::{largest, mean};

const STREAMS: &str = r#"dimensions = 2
physics = { eos = "isothermal", sound_speed = 1 }
box = { min = [-1, 0], max = [1, "24*sqrt(0.75)/n"] }
region = [{ lattice = "triangular", count = ["n", 12] }]
fields = { rho = 1, vx = "-mach*sign(x)", bx = 1e-4, by = 1e-4, bz = 1e-4 }
parameter = [{ key = "mach", default = 3 }]"#;

const SWIRL: &str = r#"dimensions = 2
defaults = { t_end = 0.375, ohmic = 0.006, shear_viscosity = 0.03 }
physics = { eos = "isothermal", sound_speed = 1 }
box = { min = [0, 0], max = [1, 1] }
region = [{ lattice = "triangular", count = ["n", "2*round(n/sqrt(3))"] }]
[fields]
rho = 1
vx = "-4*sin(2*pi*y) + 2*sin(2*pi*x + 1)"
vy = "4*sin(2*pi*x)"
bx = "-1e-4*sin(2*pi*y)"
by = "1e-4*sin(4*pi*x)"
bz = "1e-4*cos(2*pi*(x + y))""#;

const SQUARE: &str = r#"dimensions = 2
box = { min = [0, 0], max = [1, 1] }
region = [{ lattice = "triangular", count = ["n", "2*round(n/sqrt(3))"] }]
define.within = "max(abs(x - 0.5), abs(y - 0.5)) < 0.25"
fields = { rho = "if(within, 100, 1)", p = "1 - within/2", bz = "within" }"#;

const CUBE: &str = r#"dimensions = 3
box = { min = [0, 0, 0], max = [1, 1, 1] }
fields = { rho = 1, p = 0.6, bx = 1, by = 1, bz = 1 }
[[region]]
"#;

const PARKER: &str = r#"dimensions = 2
physics = { eos = "isothermal", sound_speed = 1, acceleration = [0, -2] }
box = { min = [0, 0], max = [12, 6], walls = [false, true] }
region = [{ lattice = "triangular", count = ["n", "2*round(n/2/sqrt(3))"] }]
fields = { rho = "exp(-y)", bx = "sqrt(2*exp(-y))", vx = "-0.001*sin(2*pi*x/12)*sin(pi*y/6)" }"#;

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::experiment(
            "frozen-in",
            "A feeble field through shocks and a swirl",
            frozen_in,
            "Two isothermal streams collide, which at Mach 5 compresses the gas 27-fold. Each figure is a mean over the gas that has \
             at least half that density, over its value ahead of the shocks, and should be 1. The supersonic swirl has physical \
             diffusion, and its last magnetic energy is set against that of a grid of 256² cells.",
        ),
        TestCase::experiment(
            "at-rest",
            "Gas that should stay at rest",
            at_rest,
            "The square is a hundred times as dense as the gas round it, and its particles a hundred times as heavy. A field makes \
             up half its pressure. The cube is uniform gas in a uniform field.",
        ),
        TestCase::experiment(
            "parker",
            "The Parker instability",
            parker,
            "A layer that a field helps to hold up buckles, at a rate of 0.213 in linear theory. The seed has a thousandth of the sound speed.",
        ),
    ]
}

fn frozen_in(lab: &mut Lab) -> Result<()> {
    for mach in [2.0, 3.0, 5.0] {
        let run = lab.run_file(STREAMS, &format!("n=128 mach={mach} t_end={}", 0.3 / mach))?;
        let [rho, by, bz] = ["density", "by", "bz"].map(|name| run.values(name));
        let compression = (0.5 * (mach + f64::hypot(mach, 2.0))).powi(2);
        let behind = || (0..rho.len()).filter(|a| rho[*a] > 0.5 * compression);
        lab.report(&format!("Mach {mach}: B_y/ρ"), mean(behind().map(|a| by[a] / rho[a])) / 1e-4);
        lab.report(&format!("Mach {mach}: B_z/ρ"), mean(behind().map(|a| bz[a] / rho[a])) / 1e-4);
    }
    let is_sharp = std::mem::take(&mut lab.is_sharp);
    let on_a_grid = lab.run_file(SWIRL, "solver=grid n=256")?.growth("magnetic");
    lab.is_sharp = is_sharp;
    for n in [48, 96] {
        let run = lab.run_file(SWIRL, &format!("n={n} resistivity=none"))?;
        lab.report(&format!("Swirl, n = {n}: over the grid's"), run.growth("magnetic") / on_a_grid);
    }
    Ok(())
}

fn at_rest(lab: &mut Lab) -> Result<()> {
    let square = lab.run_file(SQUARE, "n=32 t_end=2")?;
    lab.report(
        "Square: rms speed at t = 2",
        mean(square.values("speed").into_iter().map(|speed| speed * speed)).sqrt(),
    );
    lab.report("Square: change in total energy", (square.growth("total") - 1.0).abs());
    for (start, region, lattice) in [
        ("the default lattice", "", "auto"),
        ("a glass", "equal_masses = true", "auto"),
        ("a cubic lattice", "", "square"),
    ] {
        let cube = lab.run_file(&format!("{CUBE}{region}"), &format!("n=12 t_end=12 lattice={lattice}"))?;
        lab.report(&format!("Cube, from {start}: greatest rms Mach number by t = 12"), largest(cube.series("mach")));
    }
    Ok(())
}

fn parker(lab: &mut Lab) -> Result<()> {
    let mut amplitude_at = |time: f64| -> Result<f64> {
        let run = lab.run_file(PARKER, &format!("n=64 t_end={time}"))?;
        let [x, y, by, m, rho] = ["x", "y", "by", "m", "density"].map(|name| run.values(name));
        let weighted = |a: usize| by[a] * m[a] / rho[a] * (PI * y[a] / 6.0).sin();
        let part = |phase: f64| (0..x.len()).map(|a| weighted(a) * (PI * x[a] / 6.0 + phase).cos()).sum::<f64>();
        Ok(part(0.0).hypot(part(PI / 2.0)))
    };
    let rate = (amplitude_at(24.0)? / amplitude_at(14.0)?).ln() / 10.0;
    lab.report("The mode's growth rate, from t = 14 to 24", rate);
    Ok(())
}
