//! What a file's run had, what of that goes on, and what must be assumed in its place.

use super::cells::Cells;
use super::edges::spacing;
use crate::Error;
use crate::case::Case;
use crate::case::events::{Event, Moment};
use crate::case::keys::{LATEST_TIME, Precision, key};
use crate::case::units::{Measure, Written};
use crate::io::dataset::Dataset;
use crate::io::dumps::Progress;
use crate::io::headings::{FIELD, Heading, POTENTIAL, VELOCITY, for_people};
use crate::physics::density::ETA;
use crate::physics::sink::MAX_SINKS;
use crate::physics::{Field, Matter};
use crate::snapshot::median;

/// How the names of Phantom's arrays start, for physics that we lack.
const LACKED: [(&[&str], &str); 2] = [
    (&["etaor", "etaad", "etahe", "etaohm", "etaambi", "etahall"], "non-ideal MHD"),
    (&["radf", "radiationenergy"], "radiation"),
];

/// What the columns that are not used show of the run's physics.
pub fn read_unused(dataset: &mut Dataset) {
    let names: Vec<_> = dataset.origins.iter().map(|origin| Heading::new(&origin.heading).plain).collect();
    let has = |start: &str| names.iter().any(|name| name.starts_with(start));
    // Phantom works out `poten` only for a gas with self-gravity.
    dataset.has_gravity |= names.iter().any(|name| name == "poten");
    dataset.has_dust |= has("dustfrac");
    // Phantom writes the density in the gas's own frame only where that differs from the one that h gives.
    if has("densprim") {
        dataset.view_only = Some("its run was relativistic, and psiwave's equations are Newtonian".into());
    }
    for (_, what) in LACKED.iter().filter(|(starts, _)| starts.iter().any(|start| has(start))) {
        dataset.lose(what);
    }
}

/// What a run from a file lost when that was first opened.
pub fn losses_of(case: &Case) -> Option<String> {
    let losses: String = case.problem.note.artefact.chars().filter(|c| !c.is_control()).take(2000).collect();
    (case.problem.regions.is_empty() && !losses.is_empty()).then_some(losses)
}

/// The settings in force when the file was written. The dataset gets the changes that were still to come.
fn as_it_stood(case: &Case, dataset: &mut Dataset) -> Result<Case, Error> {
    let Some(Progress { changes, step }) = dataset.progress.filter(|own| own.changes < case.events.len()) else {
        return case.after_events(case.events.len());
    };
    // A run from a file counts its steps afresh.
    let recounted = |event: &Event| match event.moment {
        Moment::Step(own) => Event { moment: Moment::Step(own.saturating_sub(step)), ..event.clone() },
        Moment::Time(_) => event.clone(),
    };
    let in_force = case.after_events(changes)?;
    let to_come: Vec<_> = case.events[changes..].iter().map(recounted).collect();
    dataset.changes_to_come = Some(in_force.with_events(&to_come)?.text_of(key!(then)).into());
    Ok(in_force)
}

/// The case that wrote the file, as it stood then. Where there is one, it knows the physics better than a header does.
pub fn writer_of(dataset: &mut Dataset) -> Option<Case> {
    let writer = Case::from_link(&dataset.link.take()?).and_then(|case| as_it_stood(&case, dataset));
    // A link that cannot be read costs only the writer's settings, so it is not worth a refusal.
    let lost =
        |cause| format!("The link in the file cannot be read ({cause}), so its run's forces and settings are lost.");
    let writer = writer.map_err(|error| dataset.losses.push(lost(error))).ok()?;
    if dataset.is_dump {
        (dataset.view_only, dataset.sound_speed) = (None, None);
        dataset.losses.clear();
    }
    dataset.has_gravity = writer.method.gravity;
    dataset.was_double |= writer.values.precision == Precision::Double;
    if writer.problem.regions.is_empty() {
        let reason = writer.problem.view_only.as_ref().map(|reason| reason.chars().take(400).collect());
        dataset.view_only = reason.or(dataset.view_only.take());
        dataset.losses.extend(losses_of(&writer));
    }
    if writer.method.field == Field::Euler && !dataset.has(POTENTIAL) {
        dataset.losses.push("The Euler potential is not in the file, so B itself is evolved from here on.".into());
    }
    if writer.method.matter == Matter::Water {
        // Water's u and P may be negative, and its pressure follows from ρ.
        dataset.columns.remove("p");
        dataset.columns.entry("u").and_modify(|u| u.iter_mut().for_each(|u| *u = u.max(0.0)));
    }
    Some(writer)
}

fn missing(dataset: &Dataset, parts: &[&'static str]) -> Vec<&'static str> {
    parts.iter().filter(|part| !dataset.has(part)).map(|part| for_people(part)).collect()
}

/// `second` is the file's time in one code unit.
pub fn note_what_is_missing(dataset: &mut Dataset, writer: Option<&Case>, second: f64) {
    if dataset.time.is_none_or(|time| !(0.0..=LATEST_TIME * second).contains(&time)) {
        dataset.time = None;
        dataset.notices.push("The file gives no usable time, so it was taken as 0.".into());
    }
    let needed = missing(dataset, &VELOCITY[..dataset.dimensions()]);
    let mut view_only = None;
    if dataset.sound_speed.is_some() || writer.is_some_and(|case| !case.method.has_heat()) {
        dataset.columns.retain(|name, _| !["u", "p"].contains(name));
    } else if !dataset.has("u") && !dataset.has("p") {
        view_only = Some("it has neither thermal energy nor pressure".into());
    } else if dataset.gamma.is_none_or(|gamma| gamma <= 1.0) {
        dataset.notices.push("The file gives no gamma above 1, so 5/3 was taken; gamma=… sets another.".into());
    }
    if needed.len() == dataset.dimensions() {
        view_only =
            Some(format!("it has no velocities{}", if dataset.is_dump { ", as a small dump has none" } else { "" }));
    } else if !needed.is_empty() {
        view_only = Some(format!("its velocities lack {}", needed.join(" and ")));
    }
    dataset.view_only = dataset.view_only.take().or(view_only);
    if let zero @ ([_] | [_, _]) = &missing(dataset, &FIELD)[..] {
        dataset.notices.push(format!("The field lacks {}, which was taken as zero.", zero.join(" and ")));
    }
    if dataset.has_dust {
        dataset
            .losses
            .push("The run had dust mixed into its gas. That now counts as gas, and its drift is lost.".into());
    }
}

/// `volume` is the box's, from which masses are guessed if nothing gives them.
pub fn add_masses(dataset: &mut Dataset, cells: Option<&Cells>, volume: f64, written: Written) {
    let (count, dimensions) = (dataset.len(), dataset.dimensions() as f64);
    let [length, mass, density] = [Measure::Length, Measure::Mass, Measure::Density].map(|own| written.measure(own));
    // The mass of a unit of volume at a unit of density, all in the file's units.
    let unit = mass / density / libm::pow(length, dimensions);
    let masses = match ["m", "h", "rho"].map(|name| dataset.columns.get(name)) {
        [Some(_), ..] => return,
        [None, Some(h), Some(rho)] => {
            dataset
                .notices
                .push(format!("The file gives no masses, so they were worked out as rho (h/{ETA})^{dimensions}."));
            h.iter().zip(rho).map(|(h, rho)| unit * rho * libm::pow(h / ETA, dimensions)).collect()
        }
        [None, None, Some(rho)] if cells.is_some() => cells
            .iter()
            .flat_map(|cells| rho.iter().enumerate().map(|(row, rho)| unit * rho * cells.volume(row)))
            .collect(),
        [None, _, rho] => {
            let mass = unit * volume / rho.map_or(count as f64, |rho| rho.iter().map(|rho| rho.recip()).sum());
            let which = if rho.is_some() { "they were guessed from its densities" } else { "equal ones were assumed" };
            dataset.notices.push(format!("The file gives no masses, so {which}."));
            dataset.view_only.get_or_insert("it gives no masses".into());
            vec![mass; count]
        }
    };
    dataset.columns.insert("m", masses);
}

/// Decides whether the file's sinks take part in the run. Returns their radius if they do, and the writer gave none.
pub fn admit_sinks(dataset: &mut Dataset, writer: Option<&Case>) -> Option<f64> {
    let count = dataset.sinks.len();
    let sinks = if count == 1 { "1 sink particle".into() } else { format!("{count} sink particles") };
    let obstacle = match () {
        _ if count == 0 => return None,
        _ if count > MAX_SINKS => Some(format!("it has {count} sinks, and a run may have {MAX_SINKS}")),
        _ if writer.is_some_and(|case| case.method.has_sinks()) => return None,
        _ if dataset.dimensions() < 3 => Some("it has sinks, which need three dimensions".into()),
        _ if dataset.walls.iter().any(Option::is_some) => Some("it has sinks, which do not go with walls".into()),
        _ => writer
            .filter(|case| {
                case.units.as_ref().is_some_and(|units| units.names().is_some()) || !case.solver_has_gravity()
            })
            .map(|_| "it has sinks, and the run that wrote it had none".into()),
    };
    dataset.view_only = dataset.view_only.take().or(obstacle);
    if dataset.view_only.is_some() {
        dataset
            .notices
            .push(format!("It has {sinks}. Sinks are drawn and written again, but here they are not measured."));
        return None;
    }
    let radii = || dataset.sinks.iter().map(|own| own.radius).filter(|radius| *radius > 0.0);
    let (least, most) = (radii().fold(f64::MAX, f64::min), radii().fold(0.0, f64::max));
    let (radius, which) = match () {
        _ if most == 0.0 => {
            let h = dataset.columns.get("h").map_or_else(|| ETA * spacing(dataset), |h| median(h.iter().copied()));
            (0.5 * h, ", half a smoothing length, as the file gives none")
        }
        _ if least < 0.99 * most => (least, ", the least of their radii, as all share one"),
        _ => (most, ""),
    };
    let gravity = if dataset.has_gravity {
        ""
    } else {
        " Sinks come with the gas's own gravity, which the file's run may not have had."
    };
    let radius_text = crate::error::short(radius);
    dataset.notices.push(format!(
        "It has {sinks}. Sinks go on, with a radius of {radius_text}{which}. No new ones form.{gravity}"
    ));
    dataset.has_gravity = true;
    Some(radius)
}

/// Says what acts on the gas, where no link of ours does.
pub fn note_forces(dataset: &mut Dataset) {
    let notice = match (dataset.has_gravity, dataset.dimensions()) {
        (true, 3) => "The file's run had self-gravity, so that is on.",
        (true, _) => {
            dataset.has_gravity = false;
            return dataset.losses.push("The run had self-gravity, which needs three dimensions, and is lost.".into());
        }
        (false, 3) if !dataset.knows_box => "The file names no forces, so none act; self_gravity=1 adds gravity.",
        (false, _) if !dataset.knows_box => "The file names no forces, so none act.",
        (false, _) => return,
    };
    dataset.notices.extend(dataset.view_only.is_none().then(|| notice.into()));
}
