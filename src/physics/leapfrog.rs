//! Kick, drift, kick, with rates taken from values predicted for the end of the step.

use super::eos::{pressure, sound_squared};
use super::euler_potential::potential_rate;
use super::ideal_mhd::field_gain;
use super::kernel::to_the_dimension;
use super::pair::set_volume;
use super::resistivity::limit_alpha_b;
use super::viscosity::limit_alpha;
use super::volumes::set_weighting;
use super::{Field, Fluid, Matter, MethodOf, Particle, Real, Vec3};

#[inline(always)]
pub fn kick<R: Real>(method: &MethodOf<R>, particle: &mut Particle<R>, dt: R) {
    particle.v += particle.dv * dt;
    particle.b += particle.db * dt;
    particle.u += particle.du * dt;
    particle.alpha = limit_alpha(method, particle.alpha + particle.dalpha * dt);
    particle.alpha_b = limit_alpha_b(method, particle.alpha_b + particle.dalpha_b * dt);
    if method.matter == Matter::Water {
        particle.rho += particle.drho * dt;
    }
}

#[inline(always)]
pub fn set_density<R: Real>(method: &MethodOf<R>, particle: &mut Particle<R>, rho: R) {
    let gain = field_gain(method, particle.rho, rho);
    (particle.b, particle.db, particle.rho) = (particle.b * gain, particle.db * gain, rho);
}

/// A vector's parts along the axes that the problem has.
#[inline(always)]
pub fn in_space<R: Real>(method: &MethodOf<R>, vector: Vec3<R>) -> Vec3<R> {
    let along = |axis: usize, part: R| if axis < method.dimensions { part } else { R::zero() };
    Vec3::new(vector.x, along(1, vector.y), along(2, vector.z))
}

/// The nearest whole number of grains. Sums and differences of such lengths are exact, in whatever order a GPU takes them.
#[inline(always)]
pub fn whole_grains<R: Real>(method: &MethodOf<R>, length: Vec3<R>) -> Vec3<R> {
    let grain = method.constants.grain;
    let round = |part: R| (part * grain.recip() + 0.5).floor() * grain;
    Vec3::new(round(length.x), round(length.y), round(length.z))
}

/// Moves the particle on by `dt`, from `elapsed` into its step, and guesses its new h from
/// dh/dt = h(∇·v)/ν. The first kick waits until the step's length is known, so a particle can be
/// woken early with nothing to undo.
#[inline(always)]
pub fn drift<R: Real>(method: &MethodOf<R>, particle: &mut Particle<R>, elapsed: R, dt: R) {
    if method.fixed_particles {
        return;
    }
    let v = particle.v + particle.dv * (elapsed + dt * 0.5);
    let mut stride = in_space(method, v) * dt;
    if method.splits_positions() {
        let whole = stride + particle.remainder;
        stride = whole_grains(method, whole);
        particle.remainder = whole - stride;
    }
    particle.x += stride;
    if method.matter == Matter::Gas {
        let growth = -particle.drho * dt / (particle.rho * method.dimensions as f64);
        let growth = growth.at_least(-0.2).at_most(0.2);
        particle.h += particle.h * growth;
        // Nothing else keeps an inactive particle's density in step with its h.
        if method.is_individual() {
            set_density(method, particle, particle.rho / to_the_dimension(method, growth + 1.0));
        }
    }
    if method.field == Field::Euler {
        particle.az += potential_rate(method, v) * dt;
    }
}

/// The particle as its neighbours will see it after a further kick of `dt`.
#[inline(always)]
pub fn predict<R: Real>(method: &MethodOf<R>, particle: &Particle<R>, dt: R) -> Fluid<R> {
    let mut ahead = *particle;
    kick(method, &mut ahead, dt);
    let mut fluid = Fluid::carried_from(&ahead);
    set_weighting(method, &mut fluid, particle);
    set_volume(&mut fluid, ahead.h, ahead.rho, ahead.omega);
    fluid.pressure = pressure(method, ahead.rho, ahead.u);
    fluid.sound_squared = sound_squared(method, ahead.rho, ahead.u);
    fluid
}
