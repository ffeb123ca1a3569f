//! Projection, judged by sums of its own that share nothing with the solver's.

use anyhow::Result;

use super::TestCase;
use crate::lab::{Engine, Lab, Outcome};
use crate::numbers::{largest, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![TestCase::tested(
        "vortex-projection",
        "Projection",
        projection,
        "The thesis leaves projection as future work. It reaches round-off, but it is not free. It removes whatever part of the field has a \
         divergence as the particles measure it, and on disordered particles that includes some of the true field. Magnetic energy is therefore \
         lost at every step, and is not turned into heat. Errors are summed afresh over every pair, outside the solver. A true projection \
         lowers the energy by exactly the energy of the field that it removes. `cheap-projection` has a far cheaper use of it.",
    )]
}

/// The cubic spline's slope w′, but for its constant factor.
fn spline_slope(q: f64) -> f64 {
    3.0 * (1.0 - q).max(0.0).powi(2) - 0.75 * (2.0 - q).max(0.0).powi(2)
}

/// The mean divergence error in the periodic unit square. In two dimensions Ωρ is −½ Σ m q w′, times the kernel's factor.
fn error_of(run: &Outcome) -> f64 {
    let [x, y, h, m, bx, by, b] = ["x", "y", "h", "m", "bx", "by", "b"].map(|name| run.values(name));
    let floor = 0.01 * largest(b.iter().copied());
    let error = |a: usize| {
        let (mut flux, mut weight) = (0.0, 0.0);
        for other in (0..x.len()).filter(|other| *other != a) {
            let [dx, dy] = [x[a] - x[other], y[a] - y[other]].map(|offset| offset - offset.round());
            let (r, slope) = (dx.hypot(dy), spline_slope(dx.hypot(dy) / h[a]));
            flux += m[other] * slope * ((bx[a] - bx[other]) * dx + (by[a] - by[other]) * dy) / r;
            weight -= m[other] * slope * r / h[a] / 2.0;
        }
        (flux / weight).abs() / (b[a] + floor)
    };
    mean((0..x.len()).map(error))
}

/// The energy of the difference between two fields on the same particles.
fn energy_between(one: &Outcome, other: &Outcome) -> f64 {
    let volumes: Vec<f64> = one.values("m").iter().zip(one.values("density")).map(|(m, rho)| m / rho).collect();
    let part = |name: &str| -> f64 {
        let differences = one.values(name).into_iter().zip(other.values(name)).map(|(a, b)| a - b);
        differences.zip(&volumes).map(|(difference, volume)| volume * difference * difference / 2.0).sum()
    };
    part("bx") + part("by") + part("bz")
}

fn projection(lab: &mut Lab) -> Result<()> {
    let (n, end) = lab.pick((48, 0.5), (16, 0.2));
    let is_cpu = lab.engine == Engine::Cpu;
    let mut run = |settings: &str| lab.run(&format!("orszag-tang n={n} t_end={end} {settings}"));
    let (waves, once) = (run("")?, run(&format!("then=t{end}:clean"))?);
    let single = run("cleaning=projection projection_tolerance=1e-5")?;
    let double = is_cpu.then(|| run("cleaning=projection projection_tolerance=1e-10 precision=64")).transpose()?;
    let loose = is_cpu.then(|| run("cleaning=projection projection_tolerance=1e-3")).transpose()?;
    // The sums here have plain gradients.
    let error_of = if lab.is_sharp { |run: &Outcome| run.last("error_mean") } else { error_of };
    if !lab.is_sharp {
        let ratio = error_of(&waves) / waves.last("error_mean");
        lab.report("With ψ-waves: error, over the solver's own", ratio);
    }
    lab.report("Error at the end, single precision", error_of(&single));
    lab.report("Iterations in a step, on average", single.last("total_iterations") / single.last("step"));
    lab.report("Magnetic energy over that with ψ-waves", single.last("magnetic") / waves.last("magnetic"));
    lab.report("Change in total energy", single.growth("total") - 1.0);
    lab.report("Momentum at the end", single.last("momentum"));
    lab.report("Momentum at the end, with ψ-waves", waves.last("momentum"));
    lab.report("\"Clean now\" on the run with ψ-waves: error", error_of(&once));
    lab.report("\"Clean now\": iterations", once.last("total_iterations"));
    let kept = once.last("magnetic") / waves.last("magnetic");
    lab.report("\"Clean now\": magnetic energy kept", kept);
    lab.report(
        "\"Clean now\": energy lost, over that of the field removed",
        (waves.last("magnetic") - once.last("magnetic")) / energy_between(&waves, &once),
    );
    if let (Some(double), Some(loose)) = (double, loose) {
        lab.report("Error at the end, double precision", error_of(&double));
        lab.report("Iterations in a step, double precision", double.last("total_iterations") / double.last("step"));
        lab.report("Cost in single precision over that with ψ-waves", single.seconds / waves.seconds);
        let runs = [
            ("ψ-waves", &waves),
            ("projection to 1e-3", &loose),
            ("projection to 1e-5", &single),
            ("projection to 1e-10", &double),
        ];
        lab.plot(runs.iter().fold(Plot::new("t", "magnetic energy"), |plot, (label, run)| {
            plot.with(label, Style::Line, run.curve("magnetic"))
        }));
    }
    Ok(())
}
