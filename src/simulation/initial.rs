//! A case's first particles. They are made on the CPU in double precision for every engine, since
//! a GPU's sines are too rough.

use super::state::Sizes;
use super::step::{Plan, run_all};
use super::{failure, fit, memory, quiet, relax, weights};
use crate::case::Case;
use crate::case::lattice::check_enough;
use crate::engine::{Clock, Domain, Download, Frame, Halt, Pass, Start};
use crate::physics::{Evolve, Matter, Method, Particle, Timesteps};
use crate::{Error, cpu};

/// Tight enough that a lattice's particles all get the same h.
const FIRST_H_TOLERANCE: f64 = 1e-10;

pub async fn particles_of(case: &Case) -> Result<Vec<Particle<f64>>, Error> {
    if case.problem.regions.is_empty() {
        return Err(Error::Input(
            "this problem has no [[region]] of particles; if they came from a file, open that file again".into(),
        ));
    }
    let mut particles = Vec::new();
    let (mut gives_pressure, mut rooms) = (Vec::new(), Vec::new());
    let blocks = case.blocks()?;
    memory::check(blocks.iter().map(|block| block.count.element_product() as usize).sum(), Sizes::of(case).start)?;
    for block in blocks {
        let (mut region, room) = if block.has_equal_masses {
            let (places, m) = relax::equal_masses(case, &block).await?;
            (case.fill_at(&block, particles.len(), &places, m)?, vec![1.0; places.len()])
        } else {
            case.fill(&block, particles.len(), &quiet::sites_of(case, &block).await?)?
        };
        // Held particles keep the density that they would have if their region went on for ever.
        if region.iter().any(|particle| particle.free == 0.0) {
            let [low, high] = block.corners;
            let endless = Domain { origin: low, period: high - low, ..Domain::default() };
            let all_free: Vec<_> = region.iter().map(|particle| Particle { free: 1.0, ..*particle }).collect();
            for (particle, solved) in region.iter_mut().zip(solve_density(case, endless, &all_free).await?) {
                (particle.h, particle.rho, particle.omega) = (solved.h, solved.rho, solved.omega);
            }
        }
        particles.append(&mut region);
        rooms.extend(room);
        gives_pressure.resize(particles.len(), block.gives_pressure);
    }
    let follows_n = case.problem.regions.iter().any(|region| region.count.is_none());
    check_enough(particles.len())
        .map_err(|error| if follows_n { Error::setting("n", error.to_string()) } else { error })?;
    let mut as_given = particles.clone();
    set_heat(case, &mut as_given, &gives_pressure);
    weights::choose(case, &mut as_given).await?;
    // A site with more room takes more mass, and keeps its weight. No weight may be below the mass.
    let most_room = rooms.iter().copied().fold(1.0, f64::max);
    for ((particle, weighed), room) in particles.iter_mut().zip(as_given).zip(rooms) {
        (particle.m, particle.overweight) = (particle.m * room, (weighed.overweight + 1.0) * most_room / room - 1.0);
    }
    let given: Vec<f64> = particles.iter().map(|particle| particle.rho).collect();
    let mut particles = solve_density(case, case.domain, &particles).await?;
    set_heat(case, &mut particles, &gives_pressure);
    if case.method.leans_on_walls() {
        super::layers::ease(case, &mut particles, &given, &gives_pressure).await?;
    }
    Ok(particles)
}

/// Turns `u` into the thermal energy, where it still holds the pressure.
fn set_heat(case: &Case, particles: &mut [Particle<f64>], gives_pressure: &[bool]) {
    for (particle, &is_pressure) in particles.iter_mut().zip(gives_pressure) {
        if case.method.matter == Matter::Water || !case.method.has_heat() {
            particle.u = 0.0;
        } else if is_pressure {
            particle.u /= (case.method.constants.gamma - 1.0) * particle.rho;
        }
    }
}

/// The kernel's sum of some positive values over each one itself, with the volumes m/ρ as weights.
pub(super) async fn kernel_sums(case: &Case, particles: &[Particle<f64>], values: &[f64]) -> Result<Vec<f64>, Error> {
    let weighted = particles.iter().zip(values).enumerate().map(|(id, (own, value))| Particle {
        m: own.m / own.rho * value,
        rho: *value,
        overweight: 0.0,
        id: id as f64,
        ..*own
    });
    // One step of the solve is enough for a slope, and at a sharp peak h would grow to span the box.
    let summed = solve_density_within(1.0, case, case.domain, &weighted.collect::<Vec<_>>()).await?;
    Ok(summed.iter().zip(values).map(|(summed, value)| summed.rho / value).collect())
}

/// Returns the particles in order of their numbers, with h, ρ and Ω solved for.
pub async fn solve_density(
    case: &Case,
    domain: Domain,
    particles: &[Particle<f64>],
) -> Result<Vec<Particle<f64>>, Error> {
    solve_density_within(FIRST_H_TOLERANCE, case, domain, particles).await
}

async fn solve_density_within(
    h_tolerance: f64,
    case: &Case,
    domain: Domain,
    particles: &[Particle<f64>],
) -> Result<Vec<Particle<f64>>, Error> {
    let mut method = Method { timesteps: Timesteps::Global, walls: domain.has_walls(), ..case.method };
    method.constants.h_tolerance = h_tolerance;
    // B is as given, and must not follow the density from its first guess.
    method.evolve = Evolve::B;
    let passes = [Pass::Sort, Pass::BeginRest, Pass::Drift, Pass::Density];
    let mut solved = after(case, method, domain, particles, &passes).await?.particles;
    solved.sort_unstable_by(|a, b| a.id.total_cmp(&b.id));
    Ok(solved)
}

/// Each particle's c_h where that follows the step, in order of their numbers.
pub async fn step_cleaning_speeds(case: &Case, particles: &[Particle<f64>]) -> Result<Vec<f64>, Error> {
    let first = [Pass::Sort, Pass::Refresh, Pass::BeginRest];
    let passes = [&first[..], &Plan::of(case).evaluation(), &[Pass::EndStep, Pass::Measure]].concat();
    let evaluated = after(case, case.method, case.domain, particles, &passes).await?;
    let mut speeds = vec![0.0; particles.len()];
    for (particle, scratch) in evaluated.particles.iter().zip(&evaluated.scratch) {
        speeds[particle.id as usize] = scratch.ch;
    }
    Ok(speeds)
}

/// The particles after some passes of the CPU engine.
pub(super) async fn after(
    case: &Case,
    method: Method,
    domain: Domain,
    particles: &[Particle<f64>],
    passes: &[Pass],
) -> Result<Download, Error> {
    after_in(fit::units_for(case, particles), true, case, method, domain, particles, passes).await
}

/// The same, in any frame and either precision.
pub(super) async fn after_in(
    frame: Frame,
    double_precision: bool,
    case: &Case,
    method: Method,
    domain: Domain,
    particles: &[Particle<f64>],
    passes: &[Pass],
) -> Result<Download, Error> {
    let options = cpu::Options { double_precision, threads: case.values.threads as usize };
    let clock = frame.clock_out(&method, &Clock::default());
    let start = Start { frame, method, domain, drive: &case.drive, particles, sinks: &[], cells: &[], clock };
    let mut engine = cpu::build(&start, options)?;
    run_all(&mut *engine, passes);
    match engine.report().await?.clock.halt {
        Halt::Running => engine.download().await,
        halt => Err(failure::cannot_start(halt)),
    }
}
