//! Settles scattered particles until their summed density is the one asked for. Each is given a pressure that
//! rises with its density over the wanted one, and creeps down that pressure's gradient (after Rosswog 2020).

use glam::DVec3;

use super::initial::after;
use super::{fit, quiet};
use crate::Error;
use crate::case::Case;
use crate::case::lattice::Block;
use crate::engine::{Domain, Pass};
use crate::physics::kernel::kernel_radius;
use crate::physics::walls::bounced;
use crate::physics::{Constants, Method, Particle, Record, Vec3};

const ROUNDS: usize = 60;
/// The pressure at the wanted density. Some is needed to keep particles apart, and more would squeeze dense peaks.
const RESTING_PRESSURE: f64 = 0.07;
/// A move is this times h²∇P, and `MOMENTUM` of the move before, and at most `LONGEST_MOVE` of h.
const STRIDE: f64 = 0.4;
const MOMENTUM: f64 = 0.7;
pub const LONGEST_MOVE: f64 = 0.25;
/// A weak pull back to the first place, as the scatter is already right on large scales.
const TETHER: f64 = 0.01;
/// A density that changes by less than this factor across a kernel is nearly even.
const LEVEL: f64 = 1.4;
/// The kernel's width along one axis, over h.
const KERNEL_DEVIATION: f64 = 0.56;

/// The block, periodic where it fills a periodic box, and else between walls.
pub fn enclosure(case: &Case, block: &Block) -> Domain {
    let size = block.corners[1] - block.corners[0];
    let period = DVec3::select((size - case.domain.period).abs().cmple(1e-9 * size), size, DVec3::ZERO);
    Domain { mesh: None, origin: block.corners[0], period, between_walls: size - period }
}

/// It is judged against the wanted density as a kernel would blur it. Asking for more would push particles off every edge.
fn pressure_of(case: &Case, block: &Block, particle: &Particle<f64>) -> Result<f64, Error> {
    let (x, [low, high], dimensions) =
        (DVec3::from(particle.x), enclosure(case, block).walls(), case.method.dimensions);
    let reach = KERNEL_DEVIATION * particle.h * (dimensions as f64).sqrt();
    let offsets = DVec3::AXES[..dimensions].iter().flat_map(|axis| [*axis * reach, *axis * -reach]);
    let around: f64 =
        offsets.map(|offset| case.wanted_density(block, (x + offset).clamp(low, high))).sum::<Result<_, _>>()?;
    let wanted = case.wanted_density(block, x)?;
    let blurred = (around / (2 * dimensions) as f64).max(0.5 * wanted);
    // A particle far out on a tail can never be thin enough, and must not squeeze the whole cloud for that.
    let trust = (wanted / blurred).min(1.0);
    Ok((RESTING_PRESSURE + particle.rho / blurred - 1.0).clamp(0.0, 1.0) * trust * trust)
}

/// The densities at the edge of a particle's kernel, over its own.
fn surroundings(case: &Case, block: &Block, particle: &Particle<f64>) -> Result<Vec<f64>, Error> {
    let (x, [low, high]) = (DVec3::from(particle.x), enclosure(case, block).walls());
    let (reach, own) = (kernel_radius(&case.method) * particle.h, case.wanted_density(block, x)?);
    let offsets = DVec3::AXES[..case.method.dimensions].iter().flat_map(|axis| [*axis * reach, *axis * -reach]);
    offsets.map(|offset| Ok(case.wanted_density(block, (x + offset).clamp(low, high))? / own)).collect()
}

/// The places of a block's particles, and the mass of each.
pub async fn equal_masses(case: &Case, block: &Block) -> Result<(Vec<DVec3>, f64), Error> {
    let ((places, m), domain) = (case.scatter(block)?, enclosure(case, block));
    // With γ = 2, P is ρu.
    let constants = Constants { gamma: 2.0, h_tolerance: 1e-2, ..Constants::zeroed() };
    let method = Method { kernel: case.method.kernel, ..Method::of(case.method.dimensions, constants) };
    let mut particles = Vec::with_capacity(places.len());
    for (id, x) in places.into_iter().enumerate() {
        let rho = case.wanted_density(block, x)?;
        let (x, h, id) = (Vec3::of(x), case.guess_h(block, m, rho), id as f64);
        particles.push(Particle { x, h, rho, m, omega: 1.0, free: 1.0, id, ..Particle::zeroed() });
    }
    let ([low, high], mut journeys) = (domain.walls().map(Vec3::of), vec![[DVec3::ZERO; 2]; particles.len()]);
    for _ in 0..ROUNDS {
        let passes = [Pass::Sort, Pass::BeginRest, Pass::Drift, Pass::Density];
        let mut solved = after(case, method, domain, &particles, &passes).await?.particles;
        for particle in &mut solved {
            particle.u = pressure_of(case, block, particle)? / particle.rho;
        }
        for pushed in after(case, method, domain, &solved, &[Pass::Refresh, Pass::Forces]).await?.particles {
            let (particle, [last, so_far]) = (&mut particles[pushed.id as usize], &mut journeys[pushed.id as usize]);
            let downhill = DVec3::from(pushed.dv) * (pushed.h * pushed.h * pushed.rho) - *so_far * TETHER;
            *last = (*last * MOMENTUM + downhill * STRIDE).clamp_length_max(LONGEST_MOVE * pushed.h);
            let x = bounced(&method, &Particle { x: pushed.x + Vec3::of(*last), ..pushed }, low, high).x;
            if case.wanted_density(block, x.into())? > 0.0 {
                (particle.x, particle.h, particle.rho, *so_far) = (x, pushed.h, pushed.rho, *so_far + *last);
            }
        }
    }
    let mut has_edge = false;
    for particle in &mut particles {
        let around = surroundings(case, block, particle)?;
        // An even pressure would flatten a steep slope, and cannot hold an edge at all.
        particle.free = around.iter().all(|ratio| (LEVEL.recip()..LEVEL).contains(ratio)).into();
        has_edge |= around.contains(&0.0);
    }
    if !has_edge {
        let (frame, wanted) = (fit::units_for(case, &particles), |x| case.wanted_density(block, x));
        // A glass settles ever more slowly. Only heat can make up for a scatter in its density.
        let aim = quiet::Aim { force: 4e-4, scatter: if case.method.has_heat() { 0.006 } else { 0.0 } };
        particles = quiet::settled(case, (frame, domain), particles, aim, wanted).await?;
    }
    Ok((particles.iter().map(|particle| particle.x.into()).collect(), m))
}
