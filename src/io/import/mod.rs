//! Turns a file's particles into the start of a run, and notes all that had to be assumed on the way.

mod cells;
mod checks;
mod edges;
mod guess;
mod held;
mod physics;
mod recipe;
mod units;

use glam::DVec3;

use self::cells::Cells;
use self::edges::{SAME_H, Search};
pub use self::held::fed_until;
pub use self::physics::losses_of;
use self::recipe::{Recipe, asks_for};
use super::dataset::Dataset;
use super::headings::POTENTIAL;
use crate::Error;
use crate::case::keys::key;
use crate::case::units::{Measure, Written};
use crate::case::{Case, link::Pairs};
use crate::engine::{Mesh, cell_of_particle};
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::density::ETA;
use crate::physics::quantity::{Largest, present_cleaning_speed};
use crate::physics::time_step::step_totals;
use crate::physics::volumes::OVERWEIGHT;
use crate::physics::{Eos, Field, Matter, Particle, Record, Scratch};
use crate::simulation::initial::{solve_density, step_cleaning_speeds};
use crate::simulation::{memory, weights};
use crate::snapshot::median;

pub struct Imported {
    pub case: Case,
    pub particles: Vec<Particle<f64>>,
    /// The same particles with the file's own h and ρ, if those can be believed.
    pub as_read: Vec<Particle<f64>>,
    /// Of a grid's cells, if the file has it.
    pub unresolved: Vec<f64>,
}

async fn solve(case: &Case, guesses: &[Particle<f64>]) -> Result<Vec<Particle<f64>>, Error> {
    guesses.iter().try_for_each(|guess| case.check_within_walls(guess.x.into()))?;
    // A guess knows nothing of the box's images.
    let sides = (case.domain.period + case.domain.between_walls).to_array();
    let widest = sides.into_iter().filter(|side| *side > 0.0).fold(f64::MAX, f64::min);
    let within =
        |guess: &Particle<f64>| Particle { h: if guess.free > 0.0 { guess.h.min(widest) } else { guess.h }, ..*guess };
    solve_density(case, case.domain, &guesses.iter().map(within).collect::<Vec<_>>()).await
}

/// The particles with weights of our choice, if those give the file's own densities better than its masses do.
async fn weighed(case: &Case, dataset: &Dataset, by_mass: Vec<Particle<f64>>) -> Result<Vec<Particle<f64>>, Error> {
    let Some(densities) = dataset.columns.get("rho") else { return Ok(by_mass) };
    let mut given: Vec<_> = by_mass.iter().zip(densities).map(|(own, rho)| Particle { rho: *rho, ..*own }).collect();
    set_heat(case, dataset, &mut given);
    weights::choose(case, &mut given).await?;
    if given.iter().all(|own| own.overweight == 0.0) {
        return Ok(by_mass);
    }
    let misfit = |solved: &[Particle<f64>]| -> f64 {
        solved.iter().zip(densities).map(|(own, rho)| libm::log(own.rho / rho).abs()).sum()
    };
    let chosen = solve(case, &given).await?;
    Ok(if misfit(&chosen) < misfit(&by_mass) { chosen } else { by_mass })
}

/// That of an isothermal gas from a file, in the file's units. The code units may yet change with its gravity.
fn sound_speed_of(writer: &Case) -> Option<f64> {
    let is_isothermal = writer.problem.units.is_some() && writer.method.eos == Eos::Isothermal;
    is_isothermal.then(|| writer.method.constants.sound_speed * writer.written().measure(Measure::Speed))
}

/// Leaves the dataset complete, and in the file's units. `corners` serve along each axis for which it has none.
fn recipe_of<'a>(
    name: &'a str,
    dataset: &mut Dataset,
    writer: Option<&'a Case>,
    mut corners: Vec<[f64; 2]>,
) -> Result<Recipe<'a>, Error> {
    let units = units::choose(dataset, writer);
    // An unknown unit would show here as a contradiction, which is not the cause to name.
    if writer.is_none_or(|case| case.method.has_heat() && case.method.matter == Matter::Gas)
        && dataset.view_only.is_none()
    {
        checks::reconcile_heat(dataset, Written::of(&units[0]))?;
    }
    let second = units.iter().map(|own| Written::of(own).measure(Measure::Time)).fold(f64::MAX, f64::min);
    physics::note_what_is_missing(dataset, writer, second);
    let cells = Cells::of(dataset).filter(|_| writer.is_none());
    let resolution = cells.as_ref().and_then(|cells| cells.settle(dataset));
    corners = cells.as_ref().map_or(corners, Cells::corners);
    for (axis, ends) in corners.iter_mut().enumerate() {
        // A Phantom dump has no place of its own for walls, and a grid's rows do not show where it ends.
        if let Some(writer) = writer {
            let own = writer.bounds.map(|corner| corner[axis] * writer.written().measure(Measure::Length));
            dataset.walls[axis] = (writer.domain.between_walls[axis] > 0.0).then_some(own).or(dataset.walls[axis]);
            *ends = if ends[0] == ends[1] { own } else { *ends };
            if writer.method.is_grid() {
                *ends = own;
                continue;
            }
        }
        *ends = dataset.periodic[axis].or(dataset.walls[axis]).unwrap_or(*ends);
    }
    physics::add_masses(
        dataset,
        cells.as_ref(),
        corners.iter().map(|[low, high]| high - low).product(),
        Written::of(&units[0]),
    );
    if writer.is_none() && dataset.sinks.is_empty() || dataset.dimensions() < 3 && dataset.has_gravity {
        physics::note_forces(dataset);
    }
    let sink_radius = physics::admit_sinks(dataset, writer);
    let is_closed = dataset.periodic.iter().chain(&dataset.walls).any(Option::is_some);
    Ok(Recipe {
        name,
        writer,
        time: dataset.time.unwrap_or_default(),
        gamma: dataset.gamma.filter(|gamma| *gamma > 1.0).unwrap_or(5.0 / 3.0),
        sound_speed: dataset.sound_speed.or(writer.and_then(sound_speed_of)),
        has_gravity: dataset.has_gravity,
        is_isolated: writer.map_or(dataset.has_gravity && is_closed, |own| {
            own.method.gravity && is_closed && !own.method.periodic_gravity
        }),
        sink_radius,
        periodic: [0, 1, 2].map(|axis| axis < corners.len() && dataset.periodic[axis].is_some()),
        walls: [0, 1, 2].map(|axis| axis < corners.len() && dataset.walls[axis].is_some()),
        corners,
        units,
        needs_double: dataset.was_double,
        has_potential: dataset.has(POTENTIAL) && writer.is_some_and(|case| case.method.field == Field::Euler),
        is_mesh: cells.is_some(),
        resolution,
        fed_until: None,
        view_only: dataset.view_only.clone(),
        losses: dataset.losses.clone(),
    })
}

/// The particles with the density of a file that has nothing else from which to get masses.
fn with_own_density(case: &Case, dataset: &Dataset, solved: &[Particle<f64>]) -> Vec<Particle<f64>> {
    let own = |(row, (particle, rho)): (usize, (&Particle<f64>, &f64))| {
        let h = ETA * libm::pow(particle.m / rho, (case.method.dimensions as f64).recip());
        let u = dataset.value("u", row).unwrap_or(particle.u * particle.rho / rho);
        Particle { h, rho: *rho, u, ..*particle }
    };
    solved.iter().zip(&dataset.columns["rho"]).enumerate().map(own).collect()
}

/// The particles with the file's own h and ρ, if those are the ones that its masses and positions give.
fn as_read(case: &Case, dataset: &mut Dataset, solved: &[Particle<f64>], is_ours: bool) -> Vec<Particle<f64>> {
    let ratio = |name: &str, own: f64, particle: &Particle<f64>| Some(dataset.value(name, particle.id as usize)? / own);
    let same: Vec<_> =
        solved.iter().filter(|own| ratio("h", own.h, own).is_none_or(|ratio| (ratio - 1.0).abs() < SAME_H)).collect();
    // With edges that may be the wrong ones, only the particles deep inside can agree.
    let least = if case.domain.period == DVec3::ZERO { 0.05 } else { 0.5 };
    let is_h_right = same.len() as f64 > least * solved.len() as f64;
    let is_rho_right =
        is_ours || (0.9..1.1).contains(&median(same.iter().filter_map(|own| ratio("rho", own.rho, own))));
    let mut particles = solved.to_vec();
    match ["h", "rho"].map(|name| dataset.columns.get(name)) {
        [Some(h), Some(rho)] if is_h_right && is_rho_right => {
            particles.iter_mut().zip(h.iter().zip(rho)).for_each(|(own, (h, rho))| (own.h, own.rho) = (*h, *rho));
        }
        [Some(_), _] if !is_h_right => dataset.notices.push(
            "The file's smoothing lengths h do not fit its positions and masses, so h and ρ were worked out afresh."
                .into(),
        ),
        [_, Some(_)] if !is_rho_right => dataset
            .notices
            .push("The file's densities do not fit its positions and masses, so they were worked out afresh.".into()),
        _ => {}
    }
    particles
}

/// Leaves the dataset's time and sinks in code units.
pub async fn import(name: &str, dataset: &mut Dataset, settings: &Pairs) -> Result<Imported, Error> {
    if !dataset.has("x") || (dataset.has("z") && !dataset.has("y")) {
        return Err(Error::file("positions need x, or x and y, or x, y and z"));
    }
    dataset.notices.insert(0, dataset.account());
    physics::read_unused(dataset);
    let mut writer = physics::writer_of(dataset);
    dataset.sort_kinds()?;
    memory::check(dataset.len(), memory::FROM_FILE)?;
    dataset.tidy(writer.as_ref().map(|case| case.method.dimensions))?;
    if writer.take_if(|case| case.method.dimensions != dataset.dimensions()).is_some() {
        dataset
            .losses
            .push("The file has other dimensions than the run in its link, whose forces and settings are lost.".into());
    }
    // A `then` that is given takes the place of the file's.
    let to_come = dataset.changes_to_come.take().filter(|_| writer.is_some()).map(|text| (key!(then).to_owned(), text));
    let version = dataset.has_first_defaults.then(|| ("v".to_owned(), "1".to_owned()));
    let settings = &to_come.into_iter().chain(version).chain(settings.iter().cloned()).collect::<Pairs>();
    let has_only_density = dataset.has("rho") && !dataset.has("m") && !dataset.has("h");
    let simplest = edges::simplest_box(dataset);
    let mut recipe = recipe_of(name, dataset, writer.as_ref(), simplest.clone())?;
    // What is lost matters most, and a long list of notes may not be read to its end.
    dataset.notices.splice(..0, std::mem::take(&mut dataset.losses));
    let (boxes, mut case) = ([simplest, edges::filled_box(dataset)], recipe.case(settings)?);
    units::into_code_units(dataset, &case);
    dataset.notices.extend(units::notice(&case));
    dataset.notices.extend(units::notice_of_gravity(&case).filter(|_| writer.is_none() && !dataset.is_dump));
    let mut guesses = guess::particles(dataset, edges::spacing(dataset));
    if let Some(mesh) = case.domain.mesh {
        return as_cells(case, &mesh, dataset, guesses).await;
    }
    let of_particles = writer.as_ref().filter(|case| !case.method.is_grid());
    held::hold(dataset, of_particles, &mut guesses).await?;
    recipe.fed_until =
        of_particles.and_then(|own| held::end_of_inflow(own, dataset.time.unwrap_or_default(), &guesses));
    let beyond_single = checks::beyond_single(dataset, &guesses).filter(|_| writer.is_none() || dataset.was_double);
    recipe.needs_double |= beyond_single.is_some();
    if let Some(reason) = beyond_single {
        if !recipe.takes_double(settings) {
            return Err(Error::file(format!("for single precision, {reason}; it runs with precision=64, on the CPU")));
        }
        dataset.notices.push(format!("It runs with precision=64, on the CPU, as for single precision {reason}."));
    } else if recipe.takes_double(settings) && asks_for(settings, (key!(engine), "gpu")) {
        dataset.notices.push("It runs with precision=64, on the CPU, as the run that wrote it did.".into());
    }

    let is_box_key = |key: &str| key.starts_with("periodic_") || key.ends_with("min") || key.ends_with("max");
    let (mut solved, sets_box) = (None, settings.iter().any(|(key, _)| is_box_key(key)));
    if writer.is_none() && !recipe.is_mesh {
        let neutral = settings.iter().filter(|(key, _)| key == key!(threads)).cloned().collect();
        let (trial, note) = Search { dataset, guesses: &guesses, settings: neutral, boxes }.best(recipe).await?;
        dataset.notices.extend(note.filter(|_| !sets_box));
        let is_as_tried = !sets_box
            && settings.iter().all(|(key, _)| key != key!(kernel) && key != key!(slopes) && key != key!(scheme));
        (recipe, solved) = (trial.recipe, is_as_tried.then_some(trial.solved));
    }
    case = recipe.case(settings)?;
    let solved = match solved {
        Some(solved) => solved,
        None => solve(&case, &guesses).await,
    };
    let mut particles = solved.map_err(|error| checks::blame(dataset, &guesses, error))?;
    if has_only_density && !recipe.is_mesh {
        particles.iter_mut().zip(&dataset.columns["rho"]).for_each(|(own, rho)| own.m *= rho / own.rho);
        particles = solve(&case, &particles).await?;
    } else if !dataset.has(OVERWEIGHT) && dataset.view_only.is_none() {
        particles = weighed(&case, dataset, particles).await?;
    }
    if case.method.matter == Matter::Gas && dataset.view_only.is_none() {
        checks::check_density(dataset, &particles)?;
    }
    complete(&case, dataset, &mut particles).await?;
    let as_read = match has_only_density {
        true => with_own_density(&case, dataset, &particles),
        false => as_read(&case, dataset, &particles, writer.is_some()),
    };
    Ok(Imported { case, particles, as_read, unresolved: Vec::new() })
}

/// The rows of a grid's dump, each put in its cell.
async fn as_cells(case: Case, mesh: &Mesh, dataset: &Dataset, mut rows: Vec<Particle<f64>>) -> Result<Imported, Error> {
    for row in &mut rows {
        let place = ((DVec3::from(row.x) - mesh.origin) * mesh.inverse).as_uvec3().min(mesh.count - 1);
        let is_central = ((DVec3::from(row.x) - mesh.centre(place)) * mesh.inverse).length() < 0.1;
        (row.id, row.rho) = (if is_central { mesh.index_of(place) as f64 } else { -1.0 }, row.m / mesh.volume);
    }
    complete(&case, dataset, &mut rows).await?;
    let places: Vec<_> = rows.iter().map(|row| row.id as usize).collect();
    rows.sort_unstable_by(|a, b| a.id.total_cmp(&b.id));
    if !rows.iter().map(|row| row.id).eq((0..mesh.cells()).map(|index| index as f64)) {
        return Err(Error::file(format!(
            "a grid needs one row at the centre of each of its {} cells; solver=particles takes any rows",
            mesh.cells()
        )));
    }
    let given = dataset.columns.get(UNRESOLVED).map_or(&[][..], Vec::as_slice);
    let mut unresolved = vec![0.0; given.len()];
    places.into_iter().zip(given).for_each(|(place, value)| unresolved[place] = *value);
    Ok(Imported { case, particles: rows, as_read: Vec::new(), unresolved })
}

/// Takes u from the pressure, if the file has only that.
fn set_heat(case: &Case, dataset: &Dataset, particles: &mut [Particle<f64>]) {
    let pressures = dataset.columns.get("p").filter(|_| !dataset.has("u"));
    for (particle, pressure) in particles.iter_mut().zip(pressures.into_iter().flatten()) {
        particle.u = pressure / ((case.method.constants.gamma - 1.0) * particle.rho);
    }
}

/// Sets what had to wait for the density: u from pressure, and χ from ψ.
async fn complete(case: &Case, dataset: &Dataset, particles: &mut [Particle<f64>]) -> Result<(), Error> {
    let method = &case.method;
    set_heat(case, dataset, particles);
    let totals = |particle: &Particle<f64>| match &case.domain.mesh {
        Some(mesh) => mesh.step_totals(method, &cell_of_particle(method, particle)),
        None => step_totals(method, particle, &Scratch::zeroed()),
    };
    let speed = particles.iter().map(|particle| totals(particle).speed).fold(0.0, f64::max);
    let by_step = if method.cleans_by_step() { step_cleaning_speeds(case, particles).await? } else { Vec::new() };
    for (row, particle) in particles.iter_mut().enumerate() {
        let measured = Scratch { ch: by_step.get(row).copied().unwrap_or_default(), ..Scratch::zeroed() };
        let ch = present_cleaning_speed(method, particle, &measured, Largest { speed, field: 0.0 });
        let from_psi = dataset.columns.get("psi").map(|psi| psi[row] / ch);
        particle.chi = if ch > 0.0 { from_psi.unwrap_or(particle.chi) } else { 0.0 };
    }
    Ok(())
}
