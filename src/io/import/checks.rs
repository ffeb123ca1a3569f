//! Columns that contradict each other, and particles that the engines cannot take.

use std::collections::HashMap;

use glam::DVec3;

use crate::Error;
use crate::case::units::{Measure, Written};
use crate::error::short;
use crate::io::dataset::Dataset;
use crate::physics::Particle;
use crate::snapshot::median;

/// P and (γ − 1)ρu agree if they are this close.
const SAME_HEAT: f64 = 0.05;
/// Free edges can halve the summed density of a few particles. Beyond this factor it is another density than the file's.
const OTHER_DENSITY: f64 = 2.5;
/// Single precision must place a particle to within this share of its h.
const FINEST_PLACE: f64 = 0.02;
/// The engines square the density.
const DENSITIES: std::ops::Range<f64> = 1e-18..1e18;

fn way_out(dataset: &Dataset, column: &str) -> Option<String> {
    dataset.origin(column)?.reference.as_ref().map(|reference| format!("--columns {reference}=none"))
}

/// Where a file has P, ρ and u, they must obey one γ. That is then the gas's, unless it is isothermal.
pub fn reconcile_heat(dataset: &mut Dataset, written: Written) -> Result<(), Error> {
    let [Some(p), Some(rho), Some(u)] = ["p", "rho", "u"].map(|name| dataset.columns.get(name)) else {
        if dataset.has("p") && dataset.has("u") {
            dataset.notices.push("With no rho to check them by, u was used and P was not.".into());
        }
        return Ok(());
    };
    let [pressure, density, heat, speed] =
        [Measure::Pressure, Measure::Density, Measure::Heat, Measure::Speed].map(|own| written.measure(own));
    let has_heat = u.iter().any(|u| *u > 0.0);
    let ratio = |row: usize| p[row] / pressure / (rho[row] / density) / if has_heat { u[row] / heat } else { 1.0 };
    let rows = || (0..p.len()).filter(|row| p[*row] > 0.0 || u[*row] > 0.0);
    let (usual, stated) = (median(rows().map(ratio)), dataset.gamma.filter(|gamma| *gamma > 1.0 && has_heat));
    let wanted = stated.map_or(usual, |gamma| gamma - 1.0);
    let strays: Vec<_> =
        rows().filter(|row| !(1.0 - SAME_HEAT..1.0 + SAME_HEAT).contains(&(ratio(*row) / wanted))).collect();
    let is_gas = !has_heat || (1e-4..=9.0).contains(&wanted) || rows().next().is_none();
    if 20 * strays.len() > p.len() || !is_gas {
        let row = strays.first().copied().unwrap_or_default();
        let gamma = stated.map_or("any one γ".into(), |gamma| format!("γ = {}", short(gamma)));
        let [p_out, u_out] = ["p", "u"].map(|column| way_out(dataset, column).unwrap_or_default());
        return Err(Error::file(format!(
            "its P, rho and u contradict each other for {gamma}: {} has P = {:e}, rho = {:e} and u = {:e}. Keep u with {p_out}, or P with {u_out}",
            dataset.particle(row),
            p[row],
            rho[row],
            u[row]
        )));
    }
    if usual > 0.0 && !has_heat {
        dataset.sound_speed = Some(usual.sqrt() * speed);
        dataset
            .notices
            .push("u is zero and P/rho is the same everywhere, so the gas is taken to be isothermal.".into());
    } else if usual > 0.0 && stated.is_none() {
        // Rounded columns give a γ that is only near the one that was meant.
        let gamma =
            [5.0 / 3.0, 1.4, 4.0 / 3.0].into_iter().find(|own| (own - 1.0 - usual).abs() < 2e-3).unwrap_or(1.0 + usual);
        dataset.gamma = Some(gamma);
        dataset.notices.push(format!("The file gives no gamma, but its P, rho and u make it {}.", short(gamma)));
    }
    Ok(())
}

/// A table's ρ must not be far from the one that its masses and positions give.
pub fn check_density(dataset: &Dataset, solved: &[Particle<f64>]) -> Result<(), Error> {
    let Some(rho) = dataset.columns.get("rho") else { return Ok(()) };
    let ratio = median(rho.iter().zip(solved).map(|(rho, particle)| rho / particle.rho));
    let other = if dataset.origin("m").is_some() { "m" } else { "h" };
    match [way_out(dataset, "rho"), way_out(dataset, other)] {
        [Some(rho_out), Some(other_out)] if !(1.0 / OTHER_DENSITY..OTHER_DENSITY).contains(&ratio) => {
            Err(Error::file(format!(
                "its rho is {} times the density that its {other} and its positions give, so a unit or a column is wrong. Keep {other} with {rho_out}, or rho with {other_out}; or give a unit, as in --columns 'rho=rho[g/cm^3]'",
                short(ratio)
            )))
        }
        _ => Ok(()),
    }
}

/// Why single precision cannot hold these particles, if it cannot.
pub fn beyond_single(dataset: &Dataset, guesses: &[Particle<f64>]) -> Option<String> {
    guesses.iter().enumerate().find_map(|(row, guess)| {
        let rounding = DVec3::from(guess.x).abs().max_element() * f64::from(f32::EPSILON) / 2.0;
        let fault = match guess.m / guess.h.powi(dataset.dimensions() as i32) {
            _ if rounding > FINEST_PLACE * guess.h => "lies too far from the origin for how close its neighbours are",
            rho if !DENSITIES.contains(&rho) => "has a density too far from that of the rest",
            _ => return None,
        };
        Some(format!("{} {fault}", dataset.particle(row)))
    })
}

/// Adds to a failed start the particles that lie in one place, if any do.
pub fn blame(dataset: &Dataset, guesses: &[Particle<f64>], error: Error) -> Error {
    let mut places = HashMap::<_, (usize, usize)>::new();
    for (row, guess) in guesses.iter().enumerate() {
        places.entry(DVec3::from(guess.x).to_array().map(|x| (x + 0.0).to_bits())).or_insert((0, row)).0 += 1;
    }
    match (places.into_values().max_by_key(|(count, row)| (*count, usize::MAX - row)), error) {
        (Some((count @ 2.., row)), Error::Input(_)) => Error::file(format!(
            "{count} particles lie in the same place, so no smoothing length fits them; the first is {}. Move them apart, or merge them",
            dataset.particle(row)
        )),
        (_, error) => error,
    }
}
