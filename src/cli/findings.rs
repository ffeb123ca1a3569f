//! What there is to say of a run that has ended, for `run` and for each row of a sweep.

use crate::Error;
use crate::analysis::Reference;
use crate::physics::quantity::Quantity;
use crate::simulation::history::History;
use crate::simulation::{Run, Status, warnings};

pub struct Findings {
    pub status: Status,
    pub history: History,
    /// The error against the problem's reference, and what it is taken in.
    pub error: Option<(f64, Quantity)>,
    pub notes: Vec<String>,
}

impl Findings {
    pub async fn of(run: &mut Run) -> Result<Self, Error> {
        let (status, history, mut notes) = (run.status().await?, run.history().await?, Vec::new());
        let error = match Reference::of(&run.case) {
            Ok(Some(_)) if run.case.is_disturbed(run.events_done) => {
                notes
                    .push("The run is not measured against its problem's reference, as a brush has changed it.".into());
                None
            }
            Ok(Some(reference)) => {
                let quantity = reference.judged(run.case.view().quantity);
                reference.error(&run.snapshot().await?, quantity).map(|error| (error, quantity))
            }
            Ok(None) => None,
            // A problem is refused for this before it runs. A checkpoint of one must still open.
            Err(fault) => {
                notes.push(format!("The run is not measured against its problem's reference: {fault}."));
                None
            }
        };
        if run.clock.capped_steps > 0 {
            let times = run.clock.capped_steps;
            notes.push(format!("Cleaning reached its cap of iterations before its tolerance {times} times."));
        }
        notes.extend(warnings::of_divergence(&history.rows, run.case.written()));
        Ok(Self { status, history, error, notes })
    }
}
