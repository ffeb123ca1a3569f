//! The thesis's pictures of a planted blob of divergence, and its sweeps of σ.

use anyhow::Result;

use super::TestCase;
use crate::film::best;
use crate::lab::{Lab, Outcome};
use crate::numbers::{largest, mean};
use crate::plot::Plot;

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("blob-maps", "The blob with and without cleaning", maps),
        TestCase::of_the_thesis("sigma-against-time", "The best σ, and when it is judged", sigma_against_time),
        TestCase::of_the_thesis("edge-maps", "ψ-waves at a jump and at a free edge", edges),
    ]
}

fn maps(lab: &mut Lab) -> Result<()> {
    let variants = [("no cleaning", "cleaning=none"), ("σ = 0", "sigma=0"), ("σ = 0.4", "sigma=0.4")];
    let shots = [0.0, 0.1, 0.33, 1.0].map(|time| (time, "range=-0.4:0.4"));
    let films = lab.films("advection n=50 t_end=3 precision=64", &variants, &shots)?;
    lab.show_in_rows(&films, &[0, 1, 2, 3])?;
    lab.plot_runs(Plot::new("t", "mean |∇·B|").log_y(), &films, "divb_mean");
    lab.plot_runs(Plot::new("t", "largest |∇·B|").log_y(), &films, "divb_max");
    let damped = &films[2].run;
    for (what, column) in [("mean", "divb_mean"), ("largest", "divb_max")] {
        for time in [0.3, 2.0] {
            let fall = damped.first(column) / damped.at(column, time);
            lab.report(&format!("Fall in the {what} |∇·B| by t = {time}"), fall);
        }
    }
    lab.report("Correlation of ∇·B with that of the next particle up, at t = 3", correlation_with_the_next_up(damped));
    let frozen = lab.run("advection n=50 t_end=2 precision=64 sigma=0.4 frozen=1")?;
    lab.report("Frozen, so that h cannot change: fall in the mean", 1.0 / frozen.growth("divb_mean"));
    Ok(())
}

/// Near 1 if ∇·B is in long waves, and near −1 if it changes sign from each row of the lattice to the next.
fn correlation_with_the_next_up(run: &Outcome) -> f64 {
    const SPACING: f64 = 2.0 / 50.0;
    let [x, y, divb] = ["x", "y", "divb"].map(|name| run.values(name));
    let is_above = |a: usize, b: usize| (x[b] - x[a]).hypot(y[b] - y[a] - SPACING) < SPACING / 2.0;
    let product = |a: usize| (0..x.len()).find(|b| is_above(a, *b)).map(|b| divb[a] * divb[b]);
    mean((0..x.len()).filter_map(product)) / mean(divb.iter().map(|value| value * value))
}

fn sigma_against_time(lab: &mut Lab) -> Result<()> {
    for (name, case, sigmas) in [
        ("2D", "advection n=50 r0=h t_end=2", [0.1, 0.2, 0.25, 0.3, 0.4, 0.6]),
        ("3D", "advection-3d n=50 t_end=0.5", [0.2, 0.4, 0.6, 0.8, 1.0, 1.2]),
    ] {
        let films = lab.sweep_sigma(case, &sigmas)?;
        for time in [0.1, 0.25, 0.5, 1.0, 2.0].into_iter().filter(|time| *time <= films[0].run.last("t")) {
            lab.report(
                &format!("{name}: best σ at t = {time}"),
                best(&sigmas, &films, |run| run.at("divb_mean", time)),
            );
        }
        lab.plot_runs(Plot::new("t", "mean |∇·B|").log_y(), &films, "divb_mean");
        lab.plot_runs(Plot::new("t", "largest |∇·B|").log_y(), &films, "divb_max");
    }
    Ok(())
}

fn edges(lab: &mut Lab) -> Result<()> {
    let variants = [
        ("unconstrained, σ = 0", "cleaning=unconstrained"),
        ("constrained, σ = 0", ""),
        ("unconstrained, σ = 0.4", "cleaning=unconstrained sigma=0.4"),
        ("constrained, σ = 0.4", "sigma=0.4"),
    ];
    let shots = [0.0, 0.15, 0.3, 0.45].map(|time| (time, "range=-0.5:0.5"));
    for problem in ["density-jump", "free-boundary"] {
        let films = lab.risking(|lab| lab.films(&format!("{problem} n=50 t_end=2"), &variants, &shots))?;
        lab.show_in_rows(&films[..2], &[0, 1, 2, 3])?;
        lab.plot_runs(Plot::new("t", "largest |∇·B|").log_y(), &films, "divb_max");
        for film in &films {
            let peak = largest(film.run.series("divb_max")) / film.run.first("divb_max");
            lab.report(&format!("{problem}, {}: peak |∇·B| over its start", film.name), peak);
        }
    }
    Ok(())
}
