//! Sink particles (Bate, Bonnell & Price 1995): point masses that stand in for gas too dense to
//! follow. A sink keeps the mass, momentum and angular momentum that it takes, and none of the field.

use super::diagnostics::energy_tally;
use super::eos::pressure;
use super::ewald::{nearest, remove_cloud};
use super::gravity::{Pull, softened_pull};
use super::kernel::kernel_radius;
use super::time_step::{force_rate, travel_rate};
use super::{Method, Particle, Real, Record, Tally, Vec3, record};

/// No more form once there are this many.
pub const MAX_SINKS: usize = 16;

record! {
    Sink {
        x: Vec3,
        m,
        v: Vec3,
        /// Of the gas and the other sinks.
        potential,
        dv: Vec3,
        /// When it formed.
        born,
        /// Angular momentum about its own centre.
        spin: Vec3,
        /// How many particles it has taken.
        taken,
    }
}

/// A sink's pull is softened so that its kernel ends at its radius. `offset` is from the mass.
#[inline(always)]
pub fn sink_pull<R: Real>(method: &Method, offset: Vec3<R>, m: R) -> Pull<R> {
    let inverse_h = R::of(2.0 / method.constants.sink_radius);
    softened_pull(offset, m, inverse_h, inverse_h)
}

/// The same, less what periodic gravity has in its waves.
#[inline(always)]
pub fn sink_pull_in_box<R: Real>(method: &Method, offset: Vec3<R>, m: R) -> Pull<R> {
    let offset = nearest(method, offset);
    let mut pull = sink_pull(method, offset, m);
    remove_cloud(method, &mut pull, offset, m);
    pull
}

/// 1/Δt for a sink.
pub fn sink_rate(method: &Method, sink: &Sink<f64>) -> f64 {
    let inverse_h = 2.0 / method.constants.sink_radius;
    force_rate(sink.dv.length(), inverse_h).max(travel_rate(method, sink.v, inverse_h))
}

/// Whether a new sink here would overlap this one.
#[inline(always)]
pub fn is_near_sink<R: Real>(method: &Method, sink: &Sink<R>, x: Vec3<R>) -> R::Mask {
    nearest(method, x - sink.x).length().below(R::of(2.0 * method.constants.sink_radius))
}

/// Whether gas at `x` is of the clump around `centre`: within its kernel, or the radius of the sink that it would make.
pub fn is_in_clump(method: &Method, centre: &Particle<f64>, x: Vec3<f64>) -> bool {
    nearest(method, x - centre.x).length() < (kernel_radius(method) * centre.h).max(method.constants.sink_radius)
}

/// The potential of one particle at another, or at itself.
#[inline(always)]
pub fn potential_from<R: Real>(method: &Method, source: &Particle<R>, at: &Particle<R>) -> R {
    softened_pull(nearest(method, at.x - source.x), source.m, at.h.recip(), source.h.recip()).potential
}

/// One particle's share of the test for a sink at `centre`. `potential` is that of the clump alone, at the particle.
/// Sums: the rate of compression, which must be above zero, and the clump's own energy, which must be below.
pub fn formation_tally(method: &Method, centre: &Particle<f64>, other: &Particle<f64>, potential: f64) -> Tally<f64> {
    let Particle { m, rho, .. } = *other;
    let heat = if method.has_heat() { other.u } else { 1.5 * pressure(method, rho, other.u) / rho };
    let energy = 0.5 * ((other.v - centre.v).length_squared() + other.b.length_squared() / rho + potential) + heat;
    Tally { sum: [m * other.drho / rho, m * energy, 0.0, 0.0], max: [0.0; 4] }
}

/// The energy that a particle has in itself, and a sink has no place for: heat, field, ψ and its own gravity.
#[inline(always)]
pub fn inner_energy<R: Real>(method: &Method, particle: &Particle<R>) -> R {
    let [_, magnetic, thermal, psi] = energy_tally(method, particle).sum;
    magnetic + thermal + psi + particle.m * potential_from(method, particle, particle) * 0.5
}

pub fn sink_of(method: &Method, particle: &Particle<f64>, time: f64) -> Sink<f64> {
    let Particle { x, m, v, dv, .. } = *particle;
    let potential = particle.potential - potential_from(method, particle, particle);
    Sink { x, m, v, dv, potential, born: time, taken: 1.0, ..Sink::zeroed() }
}

/// Inside 0.8 of the radius always. Out to the radius if bound, and too slow for an orbit there.
#[inline(always)]
pub fn is_taken<R: Real>(method: &Method, sink: &Sink<R>, particle: &Particle<R>) -> R::Mask {
    let (offset, v, radius) = (nearest(method, particle.x - sink.x), particle.v - sink.v, method.constants.sink_radius);
    let distance = offset.length();
    let is_bound = (v.length_squared() * 0.5 + sink_pull(method, offset, sink.m).potential).below(R::zero());
    let is_slow = offset.cross(v).length_squared().below(sink.m * radius);
    let is_inside = distance.below(R::of(0.8 * radius)) | (distance.below(R::of(radius)) & is_bound & is_slow);
    is_inside & R::zero().below(particle.free)
}

/// What a sink gains from a mass `m` of the particle, relative to itself, so that no small change is
/// lost beside a large value. Sums: position and mass; momentum and potential; angular momentum and
/// a count; force, and the energy that leaves the gas.
#[inline(always)]
pub fn accretion_tallies<R: Real>(method: &Method, sink: &Sink<R>, particle: &Particle<R>, m: R) -> [Tally<R>; 4] {
    let (offset, v) = (nearest(method, particle.x - sink.x), particle.v - sink.v);
    // Each holds the other's pull in its potential, and that energy goes when they become one.
    let mutual = sink_pull(method, offset, sink.m).potential;
    let potential = particle.potential - potential_from(method, particle, particle) - mutual * 2.0;
    let is_taken = R::indicator(R::zero().below(m));
    let energy = (v.length_squared() * 0.5 + mutual) * m + inner_energy(method, particle) * is_taken;
    [
        Tally::of(offset * m, m),
        Tally::of(v * m, (potential - sink.potential) * m),
        Tally::of(offset.cross(v) * m, is_taken),
        Tally::of((particle.dv - sink.dv) * m, energy),
    ]
}

/// Returns the energy that has gone into the sink, and is not in its motion.
pub fn accrete(sink: &mut Sink<f64>, [place, motion, spin, force]: [Tally<f64>; 4]) -> f64 {
    sink.m += place.sum[3];
    let (moved, kicked) = (place.vector() * sink.m.recip(), motion.vector() * sink.m.recip());
    sink.x += moved;
    sink.v += kicked;
    sink.dv += force.vector() * sink.m.recip();
    sink.potential += motion.sum[3] / sink.m;
    sink.spin += spin.vector() - moved.cross(kicked) * sink.m;
    sink.taken += spin.sum[3];
    force.sum[3] - 0.5 * sink.m * kicked.length_squared()
}

/// What is left of a particle that a sink has taken. It keeps its place in storage, and does nothing.
#[inline(always)]
pub fn remains_of<R: Real>(particle: &Particle<R>) -> Particle<R> {
    let Particle { x, h, rho, omega, id, .. } = *particle;
    Particle { x, h, rho, omega, id, ..Particle::zeroed() }
}

/// A sink's share of the history's energy, motion and spin tallies.
pub fn sink_tallies(sink: &Sink<f64>, number: u32) -> [Tally<f64>; 3] {
    [
        Tally::of(Vec3::new(0.5 * sink.m * sink.v.length_squared(), 0.0, 0.0), 0.0),
        Tally::of(sink.v * sink.m, 0.5 * sink.m * sink.potential),
        Tally {
            max: [(number + 1).into(), 0.0, 0.0, 0.0],
            ..Tally::of(sink.x.cross(sink.v) * sink.m + sink.spin, sink.m)
        },
    ]
}
