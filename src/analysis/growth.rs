//! Exponential growth, fitted to a history.

use serde::Serialize;

use crate::case::Case;
use crate::case::growing::Growing;

/// value = exp(intercept + rate·t)
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Growth {
    pub rate: f64,
    pub intercept: f64,
}

/// Least squares on the logarithm of the values from time `from` on. Each counts for the time that
/// it stands for, as samples thin out. `None` unless two different times have values above zero.
pub fn fit(times: &[f64], values: &[f64], from: f64) -> Option<Growth> {
    let points: Vec<(f64, f64)> = times
        .iter()
        .zip(values)
        .filter(|(time, value)| **time >= from && **value > 0.0)
        .map(|(time, value)| (*time, libm::log(*value)))
        .collect();
    let weight = |index: usize| points[(index + 1).min(points.len() - 1)].0 - points[index.saturating_sub(1)].0;
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        points.iter().enumerate().map(|(index, (t, y))| weight(index) * term(*t, *y)).sum::<f64>()
    };
    let total = Some(sum(&|_, _| 1.0)).filter(|total| *total > 0.0)?;
    let (mean_t, mean_y) = (sum(&|t, _| t) / total, sum(&|_, y| y) / total);
    let rate = sum(&|t, y| (t - mean_t) * (y - mean_y)) / sum(&|t, _| (t - mean_t).powi(2));
    Some(Growth { rate, intercept: mean_y - rate * mean_t })
}

/// How fast a run grows, as the page and the command line report it.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GrowthRate {
    /// The column of the history that was fitted.
    #[cfg_attr(test, ts(type = r#""kinetic" | "magnetic""#))]
    pub energy: &'static str,
    /// That energy's fit, in code units.
    pub fit: Growth,
    /// In e-foldings for each unit of the user's time.
    pub rate: f64,
    /// What grows at that rate, in words.
    pub of: &'static str,
    /// The rate in linear theory, if the problem gives one.
    pub theory: Option<f64>,
}

/// `from`, and the history that `column` gives by name, are in code units.
pub fn of_run(case: &Case, from: f64, column: impl Fn(&str) -> Vec<f64>) -> Option<GrowthRate> {
    // An energy grows at twice the rate of its amplitude.
    let (energy, of, share) = match case.growing() {
        Growing::Velocity => ("kinetic", "velocity amplitude", 0.5),
        Growing::Field => ("magnetic", "field amplitude", 0.5),
        Growing::MagneticEnergy => ("magnetic", "magnetic energy", 1.0),
    };
    let fit = fit(&column("t"), &column(energy), from)?;
    let theory = case.problem.view.growth.as_ref().and_then(|entry| case.formulas.constant(&case.problem, entry).ok());
    Some(GrowthRate { energy, fit, rate: share * fit.rate / case.written().time(1.0), of, theory })
}
