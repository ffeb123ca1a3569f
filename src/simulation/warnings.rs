//! What a run that goes on has to warn of, in the same words on the command line and in the page.

use super::history::Row;
use crate::case::units::{Measure, Written};
use crate::error::short;
use crate::physics::Particle;
use crate::physics::time_step::own_speed;
use crate::snapshot::Snapshot;

/// Past this mean divergence error the field is more error than physics. Phantom stops itself there.
const SUSPECT_ERROR: f64 = 0.1;

/// Held particles at which to look for gas that runs into them.
const HELD_SAMPLES: usize = 64;

fn error_of(row: &Row) -> f64 {
    row.get("error_mean").unwrap_or_default()
}

/// When the mean divergence error was too high, if it ever was.
pub fn of_divergence(rows: &[Row], written: Written) -> Option<String> {
    let is_high = |row: &Row| error_of(row) > SUSPECT_ERROR;
    let (first, last) = (rows.iter().position(is_high)?, rows.iter().rposition(is_high)?);
    let time = |row: &Row| written.say(row.get("t").unwrap_or_default(), Measure::Time);
    let (from, peak) = (time(&rows[first]), short(rows.iter().map(error_of).fold(0.0, f64::max)));
    let when = match rows.get(last + 1) {
        Some(after) => format!(
            "was above {SUSPECT_ERROR} from t = {from} to {}, at most {peak}, and has fallen to {}",
            time(after),
            short(error_of(rows.last()?))
        ),
        None => format!("passed {SUSPECT_ERROR} at t = {from}, and has reached {peak}"),
    };
    Some(format!(
        "The mean divergence error {when}. While it is that high the field is not to be trusted, and nor is any \
         growth that it shows."
    ))
}

/// Whether the error is too high now. A sharp edge in the first field counts as error, and gets time to be cleaned.
#[cfg(any(target_arch = "wasm32", test))]
pub fn has_lasting_error(rows: &[Row]) -> bool {
    const CLEANING_STEPS: u32 = 100;
    rows.first().zip(rows.last()).is_some_and(|(first, last)| {
        error_of(last) > SUSPECT_ERROR && (error_of(first) <= SUSPECT_ERROR || last.step() > CLEANING_STEPS)
    })
}

fn most_by<'a>(
    particles: impl Iterator<Item = &'a Particle<f64>>,
    value: impl Fn(&Particle<f64>) -> f64,
) -> Option<&'a Particle<f64>> {
    particles.max_by(|a, b| value(a).total_cmp(&value(b)))
}

/// Held particles coast whatever pushes on them, and gas that meets them piles up and loses its energy.
pub fn of_held_wall(snapshot: &Snapshot) -> Option<String> {
    let (held, free): (Vec<_>, Vec<_>) = snapshot.particles.iter().partition(|particle| particle.free == 0.0);
    let is_run_into = |wall: &&&Particle<f64>| {
        most_by(free.iter().copied(), |gas| -(gas.x - wall.x).length_squared()).is_some_and(|gas| {
            let (offset, is_still) = (wall.x - gas.x, wall.v.length() < 0.1 * gas.v.length());
            is_still && (gas.v - wall.v).dot(offset) > 0.1 * own_speed(&snapshot.method, gas) * offset.length()
        })
    };
    let wall = held.iter().step_by(held.len() / HELD_SAMPLES + 1).find(is_run_into)?;
    Some(format!(
        "Gas runs into the held particles at {}. They cannot stop it: it piles up, loses energy, and makes the run \
         crawl. For a wall that reflects, give walls = [true, …] under [box].",
        snapshot.place_of(wall)
    ))
}
