//! Turns a file's particles into a run. The file gets a problem of its own, with no regions, whose
//! parameters let a link or the command line correct the box and γ.

use std::fmt::Write;

use glam::DVec3;

use super::dataset::Dataset;
use crate::Error;
use crate::case::events::can_change_midway;
use crate::case::schema::format_number;
use crate::case::{Case, link::Pairs};
use crate::engine::{Mesh, cell_of_particle};
use crate::physics::quantity::{Largest, present_cleaning_speed};
use crate::physics::time_step::step_tally;
use crate::physics::{Choice, Drive, Matter, Particle, Record, Scratch};
use crate::simulation::initial::{particles_of, solve_density, step_cleaning_speeds};

/// A file's h counts as ours if it is this close.
const SAME_H: f64 = 0.02;
const AXES: [&str; 3] = ["x", "y", "z"];

pub struct Imported {
    pub case: Case,
    pub particles: Vec<Particle<f64>>,
    /// The same particles with the file's own h and ρ, if those can be believed.
    pub as_read: Vec<Particle<f64>>,
}

/// The number in `low..=high` that has the fewest digits.
fn simplest_between(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let rounded = (0..17).map(|digits| format!("{middle:.digits$e}").parse().unwrap_or(middle));
    [0.0].into_iter().chain(rounded).find(|value| (low..=high).contains(value)).unwrap_or(middle)
}

/// The box that the file gives, and along other axes the simplest one around the particles.
fn corners(dataset: &Dataset) -> Vec<[f64; 2]> {
    let extents: Vec<_> = (0..dataset.dimensions()).map(|axis| dataset.extent(axis)).collect();
    let volume: f64 = extents.iter().map(|[low, high]| high - low).product();
    let spacing = libm::pow(volume / dataset.len() as f64, 1.0 / extents.len() as f64);
    let around = |[low, high]: [f64; 2]| {
        [simplest_between(low - 0.7 * spacing, low), simplest_between(high, high + 0.7 * spacing)]
    };
    let given = |axis: usize| dataset.periodic[axis].or(dataset.walls[axis]);
    extents.into_iter().enumerate().map(|(axis, extent)| given(axis).unwrap_or_else(|| around(extent))).collect()
}

fn problem_file(name: &str, dataset: &Dataset, writer: Option<&Case>, guess_periodic: bool) -> String {
    let dimensions = dataset.dimensions();
    let title: String = name.chars().take(100).filter(|c| !c.is_control() && !['"', '\\'].contains(c)).collect();
    let mut file = format!(
        "title = \"{title}\"\nsummary = \"Particles from a file.\"\ndimensions = {dimensions}\nparameter = [\n"
    );
    let gamma = dataset.gamma.filter(|gamma| *gamma > 1.0).unwrap_or(5.0 / 3.0);
    let mut parameter = |key: &str, value: f64, range: &str| {
        let _ = writeln!(file, "  {{ key = \"{key}\", default = \"{}\"{range} }},", format_number(value));
    };
    parameter("gamma", gamma, ", min = 1.0001, max = 10");
    let grid = writer.filter(|case| case.method.is_grid());
    let of_grid = |case: &Case| (0..dimensions).map(|axis| case.bounds.map(|corner| corner[axis])).collect();
    let corners = grid.map_or_else(|| corners(dataset), of_grid);
    for ((axis, [low, high]), given) in AXES.into_iter().zip(corners).zip(dataset.periodic) {
        parameter(&format!("{axis}min"), low, ", min = -1e30, max = 1e30");
        parameter(&format!("{axis}max"), high, ", min = -1e30, max = 1e30");
        parameter(&format!("periodic_{axis}"), f64::from(given.is_some() || guess_periodic), ", min = 0, max = 1");
    }
    let list = |pattern: &str| {
        AXES[..dimensions]
            .iter()
            .map(|axis| format!("\"{}\"", pattern.replace('*', axis)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    file +=
        &format!("]\n[box]\nmin = [{}]\nmax = [{}]\nperiodic = [{}]\n", list("*min"), list("*max"), list("periodic_*"));
    if dataset.walls.iter().any(Option::is_some) {
        file += &format!("walls = {:?}\n", &dataset.walls.map(|ends| ends.is_some())[..dimensions]);
    }
    file += &format!(
        "[view]\ncontrols = [\"t_end\", \"cleaning\"]\n[defaults]\nt_end = \"{:e}\"\n",
        dataset.time.unwrap_or_default()
    );
    for (key, value) in writer
        .iter()
        .flat_map(|case| case.settings().filter(|(key, _)| case.general_key(key).is_some()))
        .filter(|(key, _)| can_change_midway(key) || ["kernel", "timesteps", "seed"].contains(key))
        .chain(grid.iter().flat_map(|case| ["solver", "n"].map(|key| (key, case.value(key)))))
    {
        file += &format!("{key} = \"{value}\"\n");
    }
    file += "[physics]\ngamma = \"gamma\"\n";
    if let Some(writer) = writer.filter(|case| case.method.drive != Drive::None) {
        let formulas = writer.drive.0.each_ref().map(ToString::to_string);
        file += &format!("{} = {formulas:?}\n", writer.method.drive.name());
    }
    let mut entry = |name: &str, value: &dyn std::fmt::Display| {
        let _ = writeln!(file, "{name} = \"{value}\"");
    };
    if let Some(units) = dataset.units.or(writer.and_then(|case| case.units)) {
        entry("length_unit", &format_number(units.length));
        entry("mass_unit", &format_number(units.mass));
    }
    match (writer, dataset.sound_speed) {
        (Some(writer), _) => {
            for (name, given) in writer
                .problem
                .physics
                .entries
                .iter()
                .filter(|(name, _)| !["gamma", "length_unit", "mass_unit"].contains(&name.as_str()))
            {
                let is_word = ["matter", "eos"].contains(&name.as_str());
                entry(
                    name,
                    &writer
                        .formulas
                        .constant(&writer.problem, given)
                        .ok()
                        .filter(|_| !is_word)
                        .map_or(given.text.clone(), format_number),
                );
            }
        }
        (None, Some(speed)) => {
            entry("eos", &"isothermal");
            entry("sound_speed", &format_number(speed));
        }
        (None, None) => {}
    }
    file
}

/// The fraction of particles whose h in the file is the one that we solved for.
fn agreement(dataset: &Dataset, solved: &[Particle<f64>]) -> f64 {
    let pairs = dataset.columns.get("h").into_iter().flatten().zip(solved);
    pairs.filter(|(h, particle)| (*h / particle.h - 1.0).abs() < SAME_H).count() as f64 / solved.len() as f64
}

fn note_what_is_missing(dataset: &mut Dataset, writer: Option<&Case>) {
    if dataset.time.is_none_or(|time| !(0.0..=1e9).contains(&time)) {
        dataset.time = None;
        dataset.notices.push("The file gives no usable time, so it was taken as 0.".into());
    }
    if !AXES.iter().take(dataset.dimensions()).all(|axis| dataset.has(&format!("v{axis}"))) {
        dataset.view_only = Some("it has no velocities, as a small dump has none".into());
    } else if dataset.sound_speed.is_some() || writer.is_some_and(|case| !case.method.has_heat()) {
        dataset.columns.retain(|name, _| !["u", "p"].contains(name));
    } else if !dataset.has("u") && !dataset.has("p") {
        dataset.view_only = Some("it has neither thermal energy nor pressure".into());
    } else if dataset.gamma.is_none_or(|gamma| gamma <= 1.0) {
        dataset.notices.push("The file gives no gamma above 1, so 5/3 was taken; gamma=… sets another.".into());
    }
}

pub async fn import(name: &str, dataset: &mut Dataset, settings: &Pairs) -> Result<Imported, Error> {
    // A link that cannot be read costs only the writer's settings, so it is not worth a refusal.
    let writer =
        dataset.link.take().map(|link| Case::from_link(&link).and_then(|case| case.after_events(case.events.len())));
    let writer = writer.and_then(|case| {
        case.map_err(|error| dataset.notices.push(format!("The link in the file was ignored ({error})."))).ok()
    });
    if writer.as_ref().is_some_and(|case| case.method.matter == Matter::Water) {
        // Water's u and P may be negative, and its pressure follows from ρ.
        dataset.columns.remove("p");
        dataset.columns.entry("u").and_modify(|u| u.iter_mut().for_each(|u| *u = u.max(0.0)));
    }
    dataset.tidy()?;
    note_what_is_missing(dataset, writer.as_ref());
    let writer = writer.filter(|case| case.method.dimensions == dataset.dimensions());
    // A Phantom dump has no place of its own for walls.
    for (axis, domain) in (0..3).filter_map(|axis| Some((axis, writer.as_ref()?.domain))) {
        if domain.between_walls[axis] > 0.0 {
            dataset.walls[axis] = Some(domain.walls().map(|wall| wall[axis]));
        }
    }
    let case_for = |dataset: &Dataset, guess_periodic| {
        let case = Case::from_problem_file(&problem_file(name, dataset, writer.as_ref(), guess_periodic))?;
        case.with(settings.iter().map(|(key, value)| (key.as_str(), value.as_str())))
    };
    let mut case = case_for(dataset, false)?;
    let volume = (case.bounds[1] - case.bounds[0]).to_array()[..dataset.dimensions()].iter().product();
    let mut guesses = dataset.particles(volume);
    if let Some(mesh) = case.domain.mesh {
        return as_cells(case, &mesh, dataset, guesses).await;
    }
    let has_held =
        |case: &&Case| !case.method.is_grid() && case.problem.regions.iter().any(|region| region.held.is_some());
    if let Some(writer) = writer.as_ref().filter(has_held) {
        let originals = particles_of(writer).await?;
        for (guess, original) in guesses.iter_mut().zip(&originals).filter(|_| originals.len() == dataset.len()) {
            (guess.free, guess.omega) = (original.free, original.omega);
        }
    }
    guesses.iter().try_for_each(|guess| case.check_within_walls(guess.x.into()))?;
    let mut particles = solve_density(&case, case.domain, &guesses).await?;

    if !dataset.knows_box
        && writer.is_none()
        && case.domain.period == DVec3::ZERO
        && !case.method.walls
        && agreement(dataset, &particles) < 0.99
    {
        let periodic = case_for(dataset, true)?;
        match solve_density(&periodic, periodic.domain, &guesses).await {
            Ok(solved) if agreement(dataset, &solved) > 0.99 => {
                dataset.notices.push("The file names no box, but its smoothing lengths fit a periodic one.".into());
                (case, particles) = (periodic, solved);
            }
            _ => dataset.notices.push(
                "The file names no box, so its edges are free; periodic_x=1 xmin=… xmax=… and the like set one.".into(),
            ),
        }
    }
    // With edges that may be the wrong ones, only the particles deep inside can agree.
    let is_believed = agreement(dataset, &particles) > if case.domain.period == DVec3::ZERO { 0.05 } else { 0.5 };
    if dataset.has("h") && !is_believed {
        dataset.notices.push(
            "The file's smoothing lengths h do not fit its positions and masses, so h and ρ were worked out afresh."
                .into(),
        );
    }
    complete(&case, dataset, &mut particles).await?;
    let mut as_read = particles.clone();
    if let (Some(h), Some(rho), true) = (dataset.columns.get("h"), dataset.columns.get("rho"), is_believed) {
        as_read
            .iter_mut()
            .zip(h.iter().zip(rho))
            .for_each(|(particle, (h, rho))| (particle.h, particle.rho) = (*h, *rho));
    }
    Ok(Imported { case, particles, as_read })
}

/// The rows of a grid's own dump, each put in its cell.
async fn as_cells(case: Case, mesh: &Mesh, dataset: &Dataset, mut rows: Vec<Particle<f64>>) -> Result<Imported, Error> {
    for row in &mut rows {
        let place = ((DVec3::from(row.x) - mesh.origin) * mesh.inverse).as_uvec3().min(mesh.count - 1);
        let is_central = ((DVec3::from(row.x) - mesh.centre(place)) * mesh.inverse).length() < 0.1;
        (row.id, row.rho) = (if is_central { mesh.index_of(place) as f64 } else { -1.0 }, row.m / mesh.volume);
    }
    complete(&case, dataset, &mut rows).await?;
    rows.sort_unstable_by(|a, b| a.id.total_cmp(&b.id));
    if !rows.iter().map(|row| row.id).eq((0..mesh.cells()).map(|index| index as f64)) {
        return Err(Error::file(format!(
            "a grid needs one row at the centre of each of its {} cells; solver=particles takes any rows",
            mesh.cells()
        )));
    }
    Ok(Imported { case, particles: rows, as_read: Vec::new() })
}

/// Sets what had to wait for the density: u from pressure, and χ from ψ.
async fn complete(case: &Case, dataset: &Dataset, particles: &mut [Particle<f64>]) -> Result<(), Error> {
    let method = &case.method;
    for (particle, pressure) in
        particles.iter_mut().zip(dataset.columns.get("p").filter(|_| !dataset.has("u")).into_iter().flatten())
    {
        particle.u = pressure / ((method.constants.gamma - 1.0) * particle.rho);
    }
    let tally = |particle: &Particle<f64>| match &case.domain.mesh {
        Some(mesh) => mesh.tally(method, &cell_of_particle(method, particle)),
        None => step_tally(method, particle, &Scratch::zeroed()),
    };
    let speed = particles.iter().map(|particle| tally(particle).max[1]).fold(0.0, f64::max);
    let by_step = if method.cleans_by_step() { step_cleaning_speeds(case, particles).await? } else { Vec::new() };
    for (row, particle) in particles.iter_mut().enumerate() {
        let measured = Scratch { ch: by_step.get(row).copied().unwrap_or_default(), ..Scratch::zeroed() };
        let ch = present_cleaning_speed(method, particle, &measured, Largest { speed, field: 0.0 });
        let from_psi = dataset.columns.get("psi").map(|psi| psi[row] / ch);
        particle.chi = if ch > 0.0 { from_psi.unwrap_or(particle.chi) } else { 0.0 };
    }
    Ok(())
}
