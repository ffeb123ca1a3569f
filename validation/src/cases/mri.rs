//! The magnetorotational instability.

use std::f64::consts::TAU;

use anyhow::Result;

use super::TestCase;
use crate::lab::Lab;
use crate::numbers::largest;
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "mri-mode",
            "One magnetorotational mode",
            fastest_mode,
            "The rate is half that of the kinetic energy, fitted from t = 4 to 8. Linear theory gives 0.75.",
        )
        .too_slow_for_gpu_tests(),
        TestCase::experiment(
            "mri-dispersion",
            "Magnetorotational growth against linear theory",
            dispersion,
            "The same wave in fields of several strengths. A slow mode is fitted before it has outgrown its oscillating partners.",
        ),
        TestCase::experiment(
            "mri",
            "Magnetorotational turbulence",
            turbulence,
            "The thesis found growth and then turbulent decay, with a higher peak for more particles or less resistivity.",
        ),
        TestCase::of_the_thesis("mri-maps", "The field in magnetorotational turbulence", maps),
    ]
}

pub fn growth_rate(lab: &mut Lab, settings: &str) -> Result<f64> {
    Ok(lab.run(&format!("mri-mode t_end=8 {settings}"))?.rate_from("kinetic", 4.0) / 2.0)
}

fn fastest_mode(lab: &mut Lab) -> Result<()> {
    let rate = growth_rate(lab, lab.pick("n=32", "n=16"))?;
    lab.report("Growth rate", rate);
    if !lab.is_quick {
        let rate = growth_rate(lab, "n=32 kernel=cubic")?;
        lab.report("With the cubic kernel", rate);
    }
    Ok(())
}

/// Balbus & Hawley's (1991) rate for q = 3/2, where `tension` is k·v_A/Ω.
fn linear_rate(tension: f64) -> f64 {
    (((1.0 + 16.0 * tension * tension).sqrt() - 1.0) / 2.0 - tension * tension).max(0.0).sqrt()
}

fn dispersion(lab: &mut Lab) -> Result<()> {
    let fields = [0.06, 0.09, 0.12, 0.15, 0.18, 0.21, 0.24];
    let rates = fields.map(|b0| Ok((TAU * b0, growth_rate(lab, &format!("n=32 b0={b0}"))?)));
    let rates = rates.into_iter().collect::<Result<Vec<_>>>()?;
    lab.report("Largest difference from theory", largest(rates.iter().map(|(x, rate)| (rate - linear_rate(*x)).abs())));
    let theory = (0..=175).map(|step| f64::from(step) / 100.0).map(|x| (x, linear_rate(x)));
    lab.plot(Plot::new("k v_A/Ω", "growth rate/Ω").with("measured", Style::Marked, rates).with(
        "theory",
        Style::Line,
        theory,
    ));
    Ok(())
}

fn maps(lab: &mut Lab) -> Result<()> {
    let shots = [
        (1.0, "show=bz range=-0.02:0.02"),
        (15.0, "show=bz range=-0.1:0.1"),
        (20.0, "show=bz range=-0.3:0.3"),
        (25.0, "show=bz range=-0.3:0.3"),
    ];
    let film = lab.film("n = 96", "mri n=96 t_end=25", &shots)?;
    let peak = film.run.curve("magnetic").into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
    lab.report("Time of the greatest magnetic energy", peak.map_or(f64::NAN, |(t, _)| t));
    lab.show_in_rows([&film], &[0, 1, 2, 3])
}

fn turbulence(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("orbits", "magnetic energy").log_y();
    for settings in ["n=64", "n=128", "n=64 resistivity=none"] {
        let run = lab.run(&format!("mri t_end=40 {settings}"))?;
        let peak = largest(run.series("magnetic"));
        lab.report(&format!("`{settings}`: peak magnetic energy over the first"), peak / run.first("magnetic"));
        lab.report(&format!("`{settings}`: last over the peak"), run.last("magnetic") / peak);
        plot = plot.with(settings, Style::Line, run.curve("magnetic").into_iter().map(|(t, energy)| (t / TAU, energy)));
    }
    lab.plot(plot);
    Ok(())
}
