//! Kick, drift, kick, with rates taken from values predicted for the end of the step.

use super::eos::{pressure, sound_squared};
use super::euler_potential::potential_rate;
use super::ideal_mhd::field_gain;
use super::kernel::to_the_dimension;
use super::pair::set_volume;
use super::resistivity::limit_alpha_b;
use super::viscosity::limit_alpha;
use super::{Field, Fluid, Matter, Method, Particle, Real};

#[inline(always)]
pub fn kick<R: Real>(method: &Method, particle: &mut Particle<R>, dt: R) {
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
pub fn set_density<R: Real>(method: &Method, particle: &mut Particle<R>, rho: R) {
    let gain = field_gain(method, particle.rho, rho);
    (particle.b, particle.db, particle.rho) = (particle.b * gain, particle.db * gain, rho);
}

/// Moves the particle on by `dt`, from `elapsed` into its step, and guesses its new h from
/// dh/dt = h(∇·v)/ν. The first kick waits until the step's length is known, so a particle can be
/// woken early with nothing to undo.
#[inline(always)]
pub fn drift<R: Real>(method: &Method, particle: &mut Particle<R>, elapsed: R, dt: R) {
    if method.fixed_particles {
        return;
    }
    let v = particle.v + particle.dv * (elapsed + dt * 0.5);
    particle.x.x += v.x * dt;
    if method.dimensions > 1 {
        particle.x.y += v.y * dt;
    }
    if method.dimensions > 2 {
        particle.x.z += v.z * dt;
    }
    if method.matter == Matter::Gas {
        let growth = -particle.drho * dt / (particle.rho * method.dimensions as f64);
        let growth = growth.at_least(-0.2).at_most(0.2);
        particle.h += particle.h * growth;
        // Nothing else keeps a sleeping particle's density in step with its h.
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
pub fn predict<R: Real>(method: &Method, particle: &Particle<R>, dt: R) -> Fluid<R> {
    let mut ahead = *particle;
    kick(method, &mut ahead, dt);
    let mut fluid = Fluid::carried_from(&ahead);
    set_volume(&mut fluid, ahead.h, ahead.rho, ahead.omega);
    fluid.pressure = pressure(method, ahead.rho, ahead.u);
    fluid.sound_squared = sound_squared(method, ahead.rho, ahead.u);
    fluid
}
