//! Problems with an acceleration, an imposed flow or Ohmic diffusion.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use psiwave::Snapshot;

use super::TestCase;
use crate::lab::Lab;
use crate::numbers::{column, largest, least, mean};
use crate::plot::{Plot, Style};

/// Athena++'s reconnected flux at t = 0, 0.5, … 4 (commit ed4d1e3e; HLLD, second order, 128 × 256 cells).
const ATHENA_FLUX: [f64; 9] = [0.00951, 0.01256, 0.01868, 0.02249, 0.02407, 0.02575, 0.02739, 0.02803, 0.02821];

pub fn cases() -> Vec<TestCase> {
    [
        TestCase::tested(
            "rayleigh-taylor",
            "Rayleigh–Taylor instability",
            rayleigh_taylor,
            "The rate is that of the seeded wave in v_y, from t = 0 to 3. Theory is the compressible eigenvalue problem for this \
             layer between these walls. Sound crosses the box in a time of 1, and the critical field is 0.10.",
        ),
        TestCase::tested(
            "reconnection",
            "Reconnection in two Harris sheets",
            reconnection,
            "The flux is ∫B_y dx from the island's middle to the X, averaged across the sheet with a Gaussian of width 0.02. \
             Differences are the largest at any half unit of time. The grid is `solver=grid` with 256² cells, on the CPU. \
             Athena++ had the same η, and 128 × 256 cells.",
        ),
        TestCase::tested(
            "roberts",
            "The Roberts dynamo",
            roberts,
            "The rate of |B| is fitted from t = 10 to 20. The exact rates are 0.1005 and −0.0825. The CPU has n = 32, and the GPU 16.",
        ),
        TestCase::tested(
            "disc",
            "A cold ring in orbit",
            disc,
            "After ten orbits. The ring is whole if its emptiest twelfth, by angle, has over half its share of the gas. Its \
             spread in radius starts at 0.144.",
        ),
    ]
    .map(|test_case| test_case.in_its_own_scheme().too_slow_for_gpu_tests())
    .into()
}

/// The mean of `value` by volume, with each particle counted by `weight` of its y.
fn weighted(snapshot: &Snapshot, quantity: &str, shape: fn(f64) -> f64, weight: fn(f64) -> f64) -> f64 {
    let [x, y, m, rho, value] = ["x", "y", "m", "density", quantity].map(|name| column(snapshot, name));
    let share = |a: usize| m[a] / rho[a] * weight(y[a]);
    (0..x.len()).map(|a| share(a) * value[a] * shape(x[a])).sum::<f64>() / (0..x.len()).map(share).sum::<f64>()
}

/// What `measure` gives at every multiple of `interval`.
fn follow(lab: &mut Lab, settings: &str, interval: f64, measure: fn(&Snapshot) -> f64) -> Result<Vec<(f64, f64)>> {
    let (case, mut simulation) = lab.start(settings)?;
    let times = (0..).map(|count| f64::from(count) * interval).take_while(|time| *time <= case.t_end());
    let sample = |time| {
        lab.advance(&mut simulation, time)?;
        Ok((time, measure(&simulation.snapshot()?)))
    };
    times.map(sample).collect()
}

/// Shoots the linear equations for the displacement ξ and the pressure's change from wall to wall, and bisects on the rate.
fn linear_rate() -> f64 {
    let (g, width, steps) = (0.2, 0.085, 30_000);
    let displacement_at_the_top = |rate: f64| {
        let (mut xi, mut dp, dy) = (0.0, 1.0, 1.5 / f64::from(steps));
        for y in (0..steps).map(|step| (f64::from(step) + 0.5) * dy - 0.75) {
            let (rho, slope) = (1.5 + 0.5 * (y / width).tanh(), 0.5 / width / (y / width).cosh().powi(2));
            let sound_squared = 1.4 * (2.5 - g * (1.5 * y + 0.5 * width * (y / width).cosh().ln())) / rho;
            let buoyancy = -g * (slope / rho + g / sound_squared);
            xi += dy * (g * xi / sound_squared - ((TAU / rate).powi(2) + 1.0 / sound_squared) * dp / rho);
            dp -= dy * (rho * (rate * rate + buoyancy) * xi + g * dp / sound_squared);
        }
        xi
    };
    let halve = |[low, high]: [f64; 2], _| {
        let middle = low.midpoint(high);
        if displacement_at_the_top(middle) < 0.0 { [low, middle] } else { [middle, high] }
    };
    (0..30).fold([0.4, 1.0], halve)[0]
}

fn rayleigh_taylor(lab: &mut Lab) -> Result<()> {
    let wave = |snapshot: &Snapshot| weighted(snapshot, "vy", |x| (TAU * x).cos(), |y| (-TAU * y.abs()).exp()).abs();
    let (n, end) = lab.pick((44, 3.0), (20, 2.0));
    let free = follow(lab, &format!("rayleigh-taylor n={n} t_end={end}"), 0.25, wave)?;
    let rate = (free[free.len() - 1].1 / free[0].1).ln() / end;
    lab.report("Growth rate over linear theory's", rate / linear_rate());
    if lab.is_quick {
        return Ok(());
    }
    lab.report("Linear theory's rate", linear_rate());
    let held = follow(lab, "rayleigh-taylor n=32 b0=0.15", 0.25, wave)?;
    lab.report(
        "With `b0=0.15`: the wave's greatest speed over its first",
        largest(held.iter().map(|own| own.1)) / held[0].1,
    );
    let mach = |snapshot: &Snapshot| {
        let [speed, p, rho] = ["speed", "pressure", "density"].map(|name| column(snapshot, name));
        largest((0..p.len()).map(|a| speed[a] / (1.4 * p[a] / rho[a]).sqrt()))
    };
    let still = follow(lab, "rayleigh-taylor ripple=0 t_end=10", 0.02, mach)?;
    lab.report("With no ripple: the greatest Mach number in ten crossings", largest(still.iter().map(|own| own.1)));
    lab.plot(Plot::new("t", "speed of the wave").log_y().with("no field", Style::Marked, free).with(
        "b0 = 0.15",
        Style::Line,
        held,
    ));
    Ok(())
}

fn reconnection(lab: &mut Lab) -> Result<()> {
    let flux =
        |snapshot: &Snapshot| weighted(snapshot, "by", f64::signum, |y| (-((y - 0.25) / 0.02).powi(2)).exp()) / 2.0;
    let apart = |ours: &[(f64, f64)], theirs: &[(f64, f64)]| {
        largest(ours.iter().zip(theirs).map(|(a, b)| (a.1 / b.1 - 1.0).abs()))
    };
    let athena: Vec<_> = (0..).map(|count| f64::from(count) / 2.0).zip(ATHENA_FLUX).collect();
    let settings = lab.pick("n=64", "n=40 t_end=1");
    let coarse = follow(lab, &format!("reconnection {settings}"), 0.5, flux)?;
    lab.report("Flux at the end over the first", coarse[coarse.len() - 1].1 / coarse[0].1);
    let on_grid = format!("reconnection solver=grid {}", lab.pick("n=256", "n=96 t_end=1"));
    let grid = lab.on_the_cpu(|lab| follow(lab, &on_grid, 0.5, flux))?;
    lab.report("The grid's difference from Athena++", apart(&grid, &athena));
    lab.report("Difference from the grid", apart(&coarse, &grid));
    if !lab.is_quick {
        let fine = lab.on_the_cpu(|lab| follow(lab, "reconnection n=128", 0.5, flux))?;
        lab.report("Difference from n = 128 on the CPU", apart(&coarse, &fine));
        let plot = Plot::new("t", "reconnected flux").with("n = 64", Style::Marked, coarse).with(
            "n = 128",
            Style::Marked,
            fine,
        );
        lab.plot(plot.with("grid", Style::Line, grid).with("Athena++", Style::Line, athena));
    }
    Ok(())
}

fn roberts(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(lab.by_engine(32, 16), 10);
    let mut plot = Plot::new("t", "magnetic energy").log_y();
    for ohmic in [0.1, 0.25] {
        let run = lab.run(&format!("roberts n={n} t_end={} ohmic={ohmic}", lab.pick(20, 13)))?;
        lab.report(&format!("Rate at η = {ohmic}"), run.rate_from("magnetic", 10.0) / 2.0);
        plot = plot.with(&format!("η = {ohmic}"), Style::Line, run.curve("magnetic"));
    }
    lab.plot(plot);
    Ok(())
}

fn disc(lab: &mut Lab) -> Result<()> {
    let run = lab.run(&format!("disc {}", lab.pick("", "n=48 t_end=12")))?;
    lab.report("Change in angular momentum", run.drift("angular_momentum") / run.first("angular_momentum"));
    let mut sectors = [0.0; 12];
    for (x, y) in run.values("x").into_iter().zip(run.values("y")) {
        sectors[((y.atan2(x) + PI) / TAU * 12.0) as usize % 12] += 1.0;
    }
    lab.report("The emptiest twelfth over the mean", least(sectors) / mean(sectors));
    let (radii, middle) = (run.radii(), mean(run.radii()));
    lab.report("Spread in radius", mean(radii.iter().map(|r| (r - middle).powi(2))).sqrt());
    Ok(())
}
