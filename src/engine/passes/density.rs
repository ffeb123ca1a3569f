//! What a particle makes of the sums that each engine takes in its own way, over its tree: the density and gravity.

use crate::physics::density::{DensitySums, omega, solved_volume};
use crate::physics::eos::sound_squared;
use crate::physics::gravity::{Pull, zeta};
use crate::physics::ideal_mhd::field_gain;
use crate::physics::leapfrog::set_density;
use crate::physics::pair::set_volume;
use crate::physics::{MethodOf, Real, Site};

/// `sums` are for an `h` within the tolerance of the root. A held particle keeps its volume.
#[inline(always)]
pub fn finish_density<R: Real>(
    method: &MethodOf<R>,
    Site { particle, fluid, .. }: &mut Site<R>,
    sums: DensitySums<R>,
    h: R,
) {
    let (is_free, volume) = (R::zero().below(particle.free), solved_volume(method, sums, h, fluid));
    particle.h = R::select(is_free, volume.h, h);
    let rho = R::select(is_free, volume.rho, particle.rho);
    fluid.b = fluid.b * field_gain(method, particle.rho, rho);
    set_density(method, particle, rho);
    particle.omega = R::select(is_free, omega(method, sums), particle.omega);
    set_volume(fluid, particle.h, particle.rho, particle.omega);
    // Matrix gradients need it of each neighbour, before the derivatives would set it.
    if method.has_matrix() {
        fluid.sound_squared = sound_squared(method, fluid.rho, fluid.u);
    }
}

/// `pull` is that of the gas and the sinks, and `softness` that of the gas alone.
#[inline(always)]
pub fn finish_gravity<R: Real>(Site { particle, fluid, .. }: &mut Site<R>, pull: &Pull<R>, softness: R) {
    (particle.dv, particle.potential) = (pull.acceleration, pull.potential);
    particle.zeta = zeta(fluid, softness);
    fluid.zeta = particle.zeta;
}
