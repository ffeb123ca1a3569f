//! Writes a dump in any format, with what its run needs in order to go on.

use super::open::Opened;
use super::{Format, checkpoint, phantom, table, vtk};
use crate::Error;
use crate::case::Case;
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::volumes::OVERWEIGHT;
use crate::physics::{Conductivity, Field, Resistivity};
use crate::simulation::Run;
use crate::snapshot::Snapshot;

/// A table has room for no longer link above its column names.
const LONGEST_LINK: usize = 150_000;

/// How far a run had got through its changes on the way, where some were still to come.
#[derive(Clone, Copy)]
pub struct Progress {
    pub changes: usize,
    pub step: u32,
}

pub fn progress_of(run: &Run) -> Option<Progress> {
    (run.events_done < run.case.events.len()).then_some(Progress { changes: run.events_done, step: run.clock.step })
}

/// The link does not tell this where it leaves the precision to be chosen.
pub fn bits_of(run: &Run) -> u32 {
    if run.backend.is_double() { 64 } else { 32 }
}

/// The link that a dump carries, from which its physics is restored. Thousands of brush strokes are left out,
/// and a link that is too long even so is empty.
pub fn link_of(run: &Run) -> String {
    // With no commas, a spreadsheet keeps it in one cell.
    let written = |case: &Case| Some(case.link().replace(',', "%2C")).filter(|link| link.len() <= LONGEST_LINK);
    written(&run.case).or_else(|| written(&run.in_force)).unwrap_or_default()
}

/// What only some runs need in order to go on: dye, switches that remember, unequal masses' weights, and a cold grid's
/// energy. Each has its heading, and its name in a snapshot.
pub fn extra_columns(snapshot: &Snapshot) -> impl Iterator<Item = (&'static str, &'static str)> {
    let method = &snapshot.method;
    let extras = [
        (("alpha_B", "alpha_b"), matches!(method.resistivity, Resistivity::Pm05 | Resistivity::Fading)),
        (("alpha_u", "alpha_u"), matches!(method.conductivity, Conductivity::Pm05 | Conductivity::Rh12)),
        (("dye", "dye"), snapshot.has_dye()),
        ((OVERWEIGHT, OVERWEIGHT), snapshot.needs_weights()),
        ((UNRESOLVED, UNRESOLVED), snapshot.has_unresolved()),
    ];
    extras.into_iter().filter(|(_, is_needed)| *is_needed).map(|(column, _)| column)
}

/// The Euler potential, if the field is taken from one.
pub fn potential_of(snapshot: &Snapshot) -> Option<Vec<f64>> {
    (snapshot.method.field == Field::Euler).then(|| snapshot.each().map(|particle| particle.az).collect())
}

/// Which particles are held, where some are and the link cannot say which. They may have come from a file, or have
/// been placed for a later end than the link now gives.
pub fn held_of(case: &Case, snapshot: &Snapshot) -> Option<Vec<bool>> {
    let has_other_start = case.t_end() < snapshot.time && case.problem.mentions("t_end");
    let particles = if case.problem.regions.is_empty() || has_other_start { &snapshot.particles[..] } else { &[] };
    Some(particles.iter().map(|particle| particle.free == 0.0).collect::<Vec<_>>()).filter(|held| held.contains(&true))
}

/// The bytes of a dump of `snapshot`, which must be where the run stands. Pictures are drawn elsewhere.
pub async fn dump(
    opened: &mut Opened,
    snapshot: &Snapshot,
    format: Format,
    series: phantom::Series,
) -> Result<Vec<u8>, Error> {
    let run = &mut opened.run;
    match format {
        Format::Csv => Ok(table::write(run, snapshot, table::Digits::Single)),
        Format::Text => Ok(table::write(run, snapshot, table::Digits::Double)),
        Format::Vtk => Ok(vtk::write(snapshot)),
        Format::Phantom => Ok(phantom::write(run, snapshot, series)),
        Format::Checkpoint => {
            let state = run.state().await?;
            checkpoint::bytes_of(run, &opened.scales, state, &run.rows, snapshot)
        }
        Format::Png => Err(Error::Input("a picture is not a particle dump".into())),
    }
}
