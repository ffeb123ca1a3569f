//! Sink particles (Bate, Bonnell & Price 1995): point masses that stand in for gas too dense to
//! follow. A sink keeps the mass, momentum and angular momentum that it takes, and none of the field.

use super::diagnostics::{Energies, Totals, energies};
use super::eos::pressure;
use super::ewald::{nearest, remove_cloud};
use super::gravity::{Pull, softened_pull};
use super::kernel::kernel_radius;
use super::time_step::{force_rate, travel_rate};
use super::{Coefficient, Fluid, Method, MethodOf, Particle, Real, Record, Scratch, Site, Vec3, record, reduction};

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
pub fn sink_pull<R: Real>(method: &MethodOf<R>, offset: Vec3<R>, m: R) -> Pull<R> {
    let inverse_h = R::splat(method.constants.sink_radius.recip() * 2.0);
    softened_pull(offset, m, inverse_h, inverse_h)
}

/// The same, less what periodic gravity has in its waves.
#[inline(always)]
pub fn sink_pull_in_box<R: Real>(method: &MethodOf<R>, offset: Vec3<R>, m: R) -> Pull<R> {
    let offset = nearest(method, offset);
    let mut pull = sink_pull(method, offset, m);
    remove_cloud(method, &mut pull, offset, m);
    pull
}

/// 1/Δt for a sink.
pub fn sink_rate<C: Coefficient>(method: &Method<C>, sink: &Sink<C>) -> C {
    let inverse_h = method.constants.sink_radius.recip() * 2.0;
    force_rate(sink.dv.length(), inverse_h).max(travel_rate(method, sink.v, inverse_h))
}

/// The first kick, and the drift.
pub fn drifted_sink<R: Real>(sink: &Sink<R>, dt: R) -> Sink<R> {
    let v = sink.v + sink.dv * (dt * 0.5);
    Sink { x: sink.x + v * dt, v, ..*sink }
}

/// The second kick.
pub fn pulled_sink<R: Real>(sink: &Sink<R>, pull: &Pull<R>, dt: R) -> Sink<R> {
    Sink { dv: pull.acceleration, potential: pull.potential, v: sink.v + pull.acceleration * (dt * 0.5), ..*sink }
}

/// Adds to that.
pub fn accelerated_sink<R: Real>(sink: &Sink<R>, acceleration: Vec3<R>, dt: R) -> Sink<R> {
    Sink { dv: sink.dv + acceleration, v: sink.v + acceleration * (dt * 0.5), ..*sink }
}

/// Whether a particle may become a sink, if it is near no other.
#[inline(always)]
pub fn is_dense_enough<R: Real>(method: &MethodOf<R>, site: &Site<R>) -> R::Mask {
    site.is_active() & R::splat(method.constants.sink_density).below(site.particle.rho * site.particle.free)
}

/// Whether a new sink here would overlap this one.
#[inline(always)]
pub fn is_near_sink<R: Real>(method: &MethodOf<R>, sink: &Sink<R>, x: Vec3<R>) -> R::Mask {
    nearest(method, x - sink.x).length().below(R::splat(method.constants.sink_radius * 2.0))
}

/// Whether gas at `x` is of the clump around `centre`: within its kernel, or the radius of the sink that it would make.
pub fn is_in_clump<C: Coefficient>(method: &Method<C>, centre: &Particle<C>, x: Vec3<C>) -> C::Mask {
    nearest(method, x - centre.x).length().below((centre.h * kernel_radius(method)).max(method.constants.sink_radius))
}

/// The potential of one particle at another, or at itself.
#[inline(always)]
pub fn potential_from<R: Real>(method: &MethodOf<R>, source: &Particle<R>, at: &Particle<R>) -> R {
    softened_pull(nearest(method, at.x - source.x), source.m, at.h.recip(), source.h.recip()).potential
}

reduction! {
    /// The test for a sink: a clump's rate of compression, and its own energy.
    Clump { sums { compression, energy, } }
}

/// One particle's share of the clump around `centre`. `potential` is that of the clump alone, at the particle.
pub fn clump_of<C: Coefficient>(
    method: &Method<C>,
    centre: &Particle<C>,
    other: &Particle<C>,
    potential: C,
) -> Clump<C> {
    let Particle { m, rho, .. } = *other;
    let heat = if method.has_heat() { other.u } else { pressure(method, rho, other.u) * 1.5 / rho };
    let energy = ((other.v - centre.v).length_squared() + other.b.length_squared() / rho + potential) * 0.5 + heat;
    Clump { compression: m * other.drho / rho, energy: m * energy }
}

/// Whether a clump is converging and bound.
pub fn is_collapsing<R: Real>(clump: &Clump<R>) -> R::Mask {
    R::zero().below(clump.compression) & clump.energy.below(R::zero())
}

/// The energy that a particle has in itself, and a sink has no place for: heat, field, ψ and its own gravity.
#[inline(always)]
pub fn inner_energy<R: Real>(method: &MethodOf<R>, particle: &Particle<R>) -> R {
    let Energies { magnetic, thermal, psi, .. } = energies(method, particle);
    magnetic + thermal + psi + particle.m * potential_from(method, particle, particle) * 0.5
}

pub fn sink_of<C: Coefficient>(method: &Method<C>, particle: &Particle<C>, time: C) -> Sink<C> {
    let Particle { x, m, v, dv, .. } = *particle;
    let potential = particle.potential - potential_from(method, particle, particle);
    Sink { x, m, v, dv, potential, born: time, taken: C::of(1.0), ..Sink::zeroed() }
}

/// Inside 0.8 of the radius always. Out to the radius if bound, and too slow for an orbit there.
#[inline(always)]
pub fn is_taken<R: Real>(method: &MethodOf<R>, sink: &Sink<R>, particle: &Particle<R>) -> R::Mask {
    let (offset, v, radius) = (nearest(method, particle.x - sink.x), particle.v - sink.v, method.constants.sink_radius);
    let distance = offset.length();
    let is_bound = (v.length_squared() * 0.5 + sink_pull(method, offset, sink.m).potential).below(R::zero());
    let is_slow = offset.cross(v).length_squared().below(sink.m * radius);
    let is_inside = distance.below(R::splat(radius * 0.8)) | (distance.below(R::splat(radius)) & is_bound & is_slow);
    is_inside & R::zero().below(particle.free)
}

reduction! {
    /// What a sink gains, relative to itself, so that no small change is lost beside a large value.
    Gains {
        sums {
            m,
            particles,
            /// The energy that leaves the gas.
            energy,
            /// Each of these is times the mass.
            x: Vec3,
            v: Vec3,
            dv: Vec3,
            spin: Vec3,
            potential,
        }
    }
}

/// The gains from a mass `m` of the particle.
#[inline(always)]
pub fn gains_from<R: Real>(method: &MethodOf<R>, sink: &Sink<R>, particle: &Particle<R>, m: R) -> Gains<R> {
    let (offset, v) = (nearest(method, particle.x - sink.x), particle.v - sink.v);
    // Each holds the other's pull in its potential, and that energy goes when they become one.
    let mutual = sink_pull(method, offset, sink.m).potential;
    let potential = particle.potential - potential_from(method, particle, particle) - mutual * 2.0;
    let is_taken = R::indicator(R::zero().below(m));
    let energy = (v.length_squared() * 0.5 + mutual) * m + inner_energy(method, particle) * is_taken;
    Gains {
        m,
        particles: is_taken,
        energy,
        x: offset * m,
        v: v * m,
        dv: (particle.dv - sink.dv) * m,
        spin: offset.cross(v) * m,
        potential: (potential - sink.potential) * m,
    }
}

/// Returns the energy that has gone into the sink, and is not in its motion.
pub fn accrete<R: Real>(sink: &mut Sink<R>, gains: &Gains<R>) -> R {
    sink.m += gains.m;
    let (moved, kicked) = (gains.x * sink.m.recip(), gains.v * sink.m.recip());
    sink.x += moved;
    sink.v += kicked;
    sink.dv += gains.dv * sink.m.recip();
    sink.potential += gains.potential / sink.m;
    sink.spin += gains.spin - moved.cross(kicked) * sink.m;
    sink.taken += gains.particles;
    gains.energy - sink.m * 0.5 * kicked.length_squared()
}

/// What is left of a particle that a sink has taken. It keeps its place in storage, and does nothing.
#[inline(always)]
pub fn remains_of<R: Real>(site: &Site<R>) -> Site<R> {
    let Particle { x, h, rho, omega, id, .. } = site.particle;
    let particle = Particle { x, h, rho, omega, id, ..Particle::zeroed() };
    Site { particle, fluid: Fluid { m: R::zero(), ..site.fluid }, scratch: Scratch::zeroed() }
}

/// A sink's share of the history, where there are `sinks` in all.
pub fn sink_totals<R: Real>(&Sink { x, v, m, potential, spin, .. }: &Sink<R>, sinks: R) -> Totals<R> {
    Totals {
        kinetic: m * 0.5 * v.length_squared(),
        potential: m * 0.5 * potential,
        momentum: v * m,
        angular_momentum: x.cross(v) * m + spin,
        sink_mass: m,
        sinks,
        ..Totals::zeroed()
    }
}
