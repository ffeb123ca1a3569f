//! What a run that goes on has to warn of, in the same words on the command line and in the page.

use super::history::Row;
use crate::case::units::{Measure, Written};
use crate::error::short;

/// Past this mean divergence error the field is more error than physics. Phantom stops itself there.
const SUSPECT_ERROR: f64 = 0.1;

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
pub fn has_lasting_error(rows: &[Row]) -> bool {
    const CLEANING_STEPS: u32 = 100;
    rows.first().zip(rows.last()).is_some_and(|(first, last)| {
        error_of(last) > SUSPECT_ERROR && (error_of(first) <= SUSPECT_ERROR || last.step() > CLEANING_STEPS)
    })
}
