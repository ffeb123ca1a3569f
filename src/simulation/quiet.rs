//! Moves particles to where the run's own forces vanish at an even pressure. A right density is not enough for that:
//! the forces also feel how unevenly the neighbours lie, and would set a still gas moving at a twentieth of its sound speed.

use glam::DVec3;

use super::initial::after_in;
use super::relax::{LONGEST_MOVE, enclosure};
use crate::Error;
use crate::case::Case;
use crate::case::lattice::Block;
use crate::engine::{Domain, Frame, Pass};
use crate::physics::density::ETA;
use crate::physics::walls::bounced;
use crate::physics::{Constants, Method, Particle, Record, Vec3};

const MOST_ROUNDS: usize = 400;
/// A move is this times h²∇P/P, and `MOMENTUM` of the move before. Twice the stride would be unstable.
const STRIDE: f64 = 0.4;
const MOMENTUM: f64 = 0.95;
/// Each round the heat makes up for this share of the density's scatter, as all of it does at the start of a run.
const EVENING: f64 = 0.1;
/// The shape of a lattice's cell is rounded to one part in this many.
const SHAPE_DIGITS: f64 = 4096.0;

/// When particles have settled.
pub struct Aim {
    /// The root mean square of h∇P/P that may be left.
    pub force: f64,
    /// How far a density may be from the one wanted.
    pub scatter: f64,
}

/// The particles at rest, in their order, with the `wanted` density. Those that are not `free` stay where they are.
pub async fn settled(
    case: &Case,
    (frame, domain): (Frame, Domain),
    particles: Vec<Particle<f64>>,
    aim: Aim,
    wanted: impl Fn(DVec3) -> Result<f64, Error>,
) -> Result<Vec<Particle<f64>>, Error> {
    // With γ = 2, P is ρu.
    let constants = Constants { gamma: 2.0, h_tolerance: 1e-2, ..Constants::zeroed() };
    let (kernel, gradients, walls) = (case.method.kernel, case.method.gradients, domain.has_walls());
    let method = Method { kernel, gradients, walls, ..Method::of(case.method.dimensions, constants) };
    let are_free: Vec<_> = particles.iter().map(|own| own.free > 0.0).collect();
    let even = |own: Particle<f64>| Particle { u: own.rho.recip(), free: 1.0, ..own };
    let mut particles: Vec<_> = particles.into_iter().map(even).collect();
    let ([low, high], mut moves) = (domain.walls().map(Vec3::of), vec![DVec3::ZERO; particles.len()]);
    for _ in 0..MOST_ROUNDS {
        let passes = [Pass::Sort, Pass::BeginRest, Pass::Drift, Pass::Density, Pass::Derivatives, Pass::Forces];
        let mut squares = 0.0;
        for pushed in after_in(frame, false, case, method, domain, &particles, &passes).await?.particles {
            let id = pushed.id as usize;
            if !are_free[id] {
                continue;
            }
            let slope = DVec3::from(pushed.dv) * (pushed.h * pushed.rho);
            squares += slope.length_squared();
            moves[id] = (moves[id] * MOMENTUM + slope * (STRIDE * pushed.h)).clamp_length_max(LONGEST_MOVE * pushed.h);
            let x = bounced(&method, &Particle { x: pushed.x + Vec3::of(moves[id]), ..pushed }, low, high).x;
            let rho = wanted(x.into())?;
            if rho == 0.0 {
                continue;
            }
            (particles[id].x, particles[id].h, particles[id].rho) = (x, pushed.h, pushed.rho);
            let (even, right) = (pushed.u + (pushed.rho.recip() - pushed.u) * EVENING, rho.recip());
            particles[id].u = even.clamp(right * (1.0 - aim.scatter), right * (1.0 + aim.scatter));
        }
        if squares <= aim.force.powi(2) * are_free.iter().filter(|is_free| **is_free).count() as f64 {
            break;
        }
    }
    Ok(particles)
}

/// The sites of a block's lattice, each with its volume in cells. A body-centred one is not its own image in a wall, so one
/// that we chose must settle.
pub async fn sites_of(case: &Case, block: &Block) -> Result<Vec<(DVec3, f64)>, Error> {
    if !block.must_settle {
        return Ok(block.places().map(|place| (block.corners[0] + place * block.cell(), 1.0)).collect());
    }
    // Sites buckle where walls meet, and which way must not depend on the units, or on where the box lies.
    let cell = (block.cell() / block.cell().x * SHAPE_DIGITS).round() / SHAPE_DIGITS;
    let (size, walled) = (cell * block.count.as_dvec3(), enclosure(case, block).between_walls.cmpgt(DVec3::ZERO));
    let between_walls = DVec3::select(walled, size, DVec3::ZERO);
    let domain = Domain { period: size - between_walls, between_walls, ..Domain::default() };
    let m = cell.element_product();
    let blank = Particle { h: ETA * libm::cbrt(m), m, rho: 1.0, omega: 1.0, free: 1.0, ..Particle::zeroed() };
    let each =
        block.places().enumerate().map(|(id, place)| Particle { x: Vec3::of(place * cell), id: id as f64, ..blank });
    // With matrix gradients each site can have the mass of its own volume, whatever that is.
    let (has_own_masses, has_heat) = (case.method.has_matrix(), case.method.has_heat());
    let aim = Aim { force: 3e-5, scatter: if has_own_masses { 0.1 } else { 0.006 * f64::from(has_heat) } };
    let sites = settled(case, (Frame::default(), domain), each.collect(), aim, |_| Ok(1.0)).await?;
    let mean = sites.iter().map(|site| site.rho.recip()).sum::<f64>() / sites.len() as f64;
    let volume = |site: &Particle<f64>| if has_own_masses { (site.rho * mean).recip() } else { 1.0 };
    Ok(sites.iter().map(|site| (block.corners[0] + DVec3::from(site.x) / cell * block.cell(), volume(site))).collect())
}
