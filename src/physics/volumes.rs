//! Volumes for unequal masses: V_a = X_a/Σ X_b W_ab, and ρ_a = m_a/V_a (Ott & Schnetter 2003; Hopkins 2013).
//! The thesis's weight X is the mass. A light particle beside heavy ones then seems far too dense, and a contact boils.
//! With matrix gradients each particle has its own X, which is chosen at the start to keep X/V smooth.

use super::{Fluid, MethodOf, Particle, Real};

/// The column of a dump that holds X/m − 1.
pub const OVERWEIGHT: &str = "overweight";

/// Single precision must hold X/m, and its products.
pub const MOST_OVERWEIGHT: f64 = 1e12;

/// To single precision, or so.
pub fn have_equal_masses(particles: &[Particle<f64>]) -> bool {
    particles.iter().all(|own| (own.m - particles[0].m).abs() <= 1e-6 * own.m)
}

#[inline(always)]
pub fn set_weighting<R: Real>(method: &MethodOf<R>, fluid: &mut Fluid<R>, particle: &Particle<R>) {
    if method.weighs {
        fluid.weighting = particle.overweight + 1.0;
        fluid.inverse_weighting = fluid.weighting.recip();
    }
}

/// X.
#[inline(always)]
pub fn weight_of<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>) -> R {
    if method.weighs { fluid.m * fluid.weighting } else { fluid.m }
}

/// How much more b counts in a's density than its mass would say.
#[inline(always)]
pub fn share_in<R: Real>(a: &Fluid<R>, b: &Fluid<R>) -> R {
    a.inverse_weighting * b.weighting
}
