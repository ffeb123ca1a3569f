//! Settles scattered particles until their summed density is the one asked for. Each is given a pressure of
//! its density over the wanted one, and creeps down that pressure's gradient (after Rosswog 2020).

use glam::DVec3;

use super::initial::after;
use crate::Error;
use crate::case::Case;
use crate::case::lattice::Block;
use crate::engine::{Domain, Pass};
use crate::physics::density::ETA;
use crate::physics::walls::bounced;
use crate::physics::{Constants, Method, Particle, Record, Vec3};

const ROUNDS: usize = 60;
/// A move is this times h²∇P/P, and `MOMENTUM` of the move before, and at most `LONGEST_MOVE` of h.
const STRIDE: f64 = 0.4;
const MOMENTUM: f64 = 0.7;
const LONGEST_MOVE: f64 = 0.25;
/// A particle stays where it is if the wanted density falls below this share of its own within its kernel,
/// as pressure would push it out into the void.
const CLIFF: f64 = 0.1;

/// The block, periodic where it fills a periodic box, and else between walls.
fn enclosure(case: &Case, block: &Block) -> Domain {
    let size = block.corners[1] - block.corners[0];
    let period = DVec3::select((size - case.domain.period).abs().cmple(1e-9 * size), size, DVec3::ZERO);
    Domain { origin: block.corners[0], period, between_walls: size - period }
}

fn is_at_a_cliff(case: &Case, block: &Block, particle: &Particle<f64>) -> bool {
    let [low, high] = enclosure(case, block).walls();
    let offsets = DVec3::AXES[..case.method.dimensions].iter().flat_map(|axis| [*axis, -*axis]);
    let mut around = offsets.map(|offset| (DVec3::from(particle.x) + offset * 1.5 * particle.h).clamp(low, high));
    around.any(|x| !case.wanted_density(block, x).is_ok_and(|rho| rho > CLIFF * particle.rho))
}

/// The places of a block's particles, and the mass of each.
pub async fn equal_masses(case: &Case, block: &Block) -> Result<(Vec<DVec3>, f64), Error> {
    let ((places, m), domain, dimensions) = (case.scatter(block)?, enclosure(case, block), case.method.dimensions);
    // With γ = 2, P is ρu.
    let constants = Constants { gamma: 2.0, h_tolerance: 1e-2, ..Constants::zeroed() };
    let method = Method { kernel: case.method.kernel, ..Method::of(dimensions, constants, |_| None) };
    let mut particles = Vec::with_capacity(places.len());
    for (id, x) in places.into_iter().enumerate() {
        let rho = case.wanted_density(block, x)?;
        let h = ETA * libm::pow(m / rho, 1.0 / dimensions as f64);
        let particle = Particle { x: Vec3::of(x), h, u: rho.recip(), rho, m, omega: 1.0, ..Particle::zeroed() };
        particles.push(Particle { free: f64::from(!is_at_a_cliff(case, block, &particle)), id: id as f64, ..particle });
    }
    let ([low, high], mut moves) = (domain.walls().map(Vec3::of), vec![DVec3::ZERO; particles.len()]);
    for _ in 0..ROUNDS {
        let passes = [Pass::Sort, Pass::BeginRest, Pass::Drift, Pass::Density, Pass::Derivatives, Pass::Forces];
        for pushed in after(case, method, domain, &particles, &passes).await?.particles {
            let (particle, last) = (&mut particles[pushed.id as usize], &mut moves[pushed.id as usize]);
            let downhill = DVec3::from(pushed.dv) * (pushed.h * pushed.h / pushed.u);
            *last = (*last * MOMENTUM + downhill * STRIDE).clamp_length_max(LONGEST_MOVE * pushed.h);
            let x = bounced(&Particle { x: pushed.x + Vec3::of(*last), ..pushed }, low, high).x;
            let wanted = case.wanted_density(block, x.into())?;
            if wanted > 0.0 {
                (particle.x, particle.h, particle.u) = (x, pushed.h, wanted.recip());
            }
        }
    }
    Ok((particles.iter().map(|particle| particle.x.into()).collect(), m))
}
