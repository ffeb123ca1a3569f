//! Which of a file's particles are held, and how long those at the ends of a tube can feed it.

use glam::DVec3;

use crate::Error;
use crate::case::Case;
use crate::engine::Domain;
use crate::io::dataset::Dataset;
use crate::physics::Particle;
use crate::physics::density::ETA;
use crate::simulation::initial::particles_of;

/// The name under which the problem of a file's particles has the time at which their inflow ends.
pub const FED_UNTIL: &str = "fed_until";
/// A held particle is found if one lies within this share of its h from where it has coasted to.
const NEAR: f64 = 0.1;

/// The row of each held particle of a run's start. Rows may have been sorted, added or taken out since.
fn rows_of(held: &[&Particle<f64>], writer: &Case, time: f64, guesses: &[Particle<f64>]) -> Option<Vec<usize>> {
    let around_zero = Domain { origin: -writer.domain.period / 2.0, ..writer.domain };
    let row_of = |original: &&Particle<f64>| {
        let place = DVec3::from(original.x + original.v * time);
        let is_there =
            |guess: &Particle<f64>| around_zero.wrap(DVec3::from(guess.x) - place).length() < NEAR * original.h;
        let own = original.id as usize;
        if guesses.get(own).is_some_and(is_there) { Some(own) } else { guesses.iter().position(is_there) }
    };
    held.iter().map(row_of).collect()
}

/// Holds the particles that the file marks, or else those that the writer's problem does. They keep the file's h and ρ.
pub async fn hold(dataset: &mut Dataset, writer: Option<&Case>, guesses: &mut [Particle<f64>]) -> Result<(), Error> {
    let mut omegas: Vec<_> = dataset.columns["boundary"].iter().map(|flag| (*flag != 0.0).then_some(1.0)).collect();
    let holds_some = |case: &&Case| case.problem.regions.iter().any(|region| region.held.is_some());
    if let Some(writer) = writer.filter(holds_some).filter(|_| omegas.iter().all(Option::is_none)) {
        let originals = particles_of(writer).await?;
        let held: Vec<_> = originals.iter().filter(|original| original.free == 0.0).collect();
        let by_number = || (originals.len() == guesses.len()).then(|| held.iter().map(|own| own.id as usize).collect());
        match rows_of(&held, writer, dataset.time.unwrap_or_default(), guesses).or_else(by_number) {
            Some(rows) => rows.into_iter().zip(held).for_each(|(row, original)| omegas[row] = Some(original.omega)),
            None => dataset
                .notices
                .push("Particles have been added or removed, so those that the run held are now free.".into()),
        }
    }
    let dimensions = dataset.dimensions() as f64;
    for (row, (guess, omega)) in
        guesses.iter_mut().zip(omegas).enumerate().filter_map(|(row, (own, omega))| Some((row, (own, omega?))))
    {
        let rho = dataset.value("rho", row).unwrap_or(guess.m * libm::pow(ETA / guess.h, dimensions));
        (guess.free, guess.omega, guess.rho) = (0.0, omega, rho);
    }
    Ok(())
}

/// The time at which the inflow of a run from a file ends, if it has one.
pub fn fed_until(case: &Case) -> Option<f64> {
    case.problem.define.get(FED_UNTIL).filter(|_| case.problem.regions.is_empty())?.text.parse().ok()
}

/// A problem may place beyond its box just the gas that flows in before its `t_end`. That has run out when the last
/// held particle behind it comes into the box.
pub fn end_of_inflow(writer: &Case, time: f64, particles: &[Particle<f64>]) -> Option<f64> {
    if writer.problem.regions.is_empty() || !writer.problem.mentions("t_end") {
        return fed_until(writer);
    }
    let (closed, [low, high]) = (writer.domain.period + writer.domain.between_walls, writer.bounds);
    let is_open = |axis: &usize| closed[*axis] == 0.0;
    let ends = (0..writer.method.dimensions).filter(is_open).flat_map(|axis| [(axis, low, 1.0), (axis, high, -1.0)]);
    let left_at = |(axis, end, inward): (usize, DVec3, f64)| {
        let held = particles.iter().filter(|particle| particle.free == 0.0);
        let beyond = |particle: &Particle<f64>| inward * (end - DVec3::from(particle.x))[axis] + particle.h;
        let last = held.max_by(|a, b| beyond(a).total_cmp(&beyond(b)))?;
        let speed = inward * DVec3::from(last.v)[axis];
        (speed > 0.0).then(|| beyond(last).max(0.0) / speed)
    };
    ends.filter_map(left_at).reduce(f64::min).map(|left| (time + left).max(writer.t_end()))
}
