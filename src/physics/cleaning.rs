//! Constrained hyperbolic divergence cleaning (Tricco & Price 2012), evolving χ = ψ/c_h so that
//! energy is conserved when c_h varies (Tricco, Price & Bate 2016).

use super::derivatives::{difference_divergence, difference_gradient, symmetric_divergence, symmetric_gradient};
use super::pair::{diffusion_weight, inverse_mean_density, mean};
use super::{Cleaning, CleaningSpeed, Fluid, Matter, MethodOf, Pair, Particle, Real, Site, Vec3};

/// χ after a step, and the energy that damping and diffusion took on the way.
pub struct ChiStep<R> {
    pub chi: R,
    pub lost: R,
}

/// Δt c_h times the operator's stiffness, with `cleaning_speed=step`. The leapfrog's limit is 2.
pub const CLEANING_COURANT: f64 = 1.5;

/// c_h, from the particle's own fastest wave speed and the largest in the box. Zero where c_h follows the
/// step, and so does not limit it.
#[inline(always)]
pub fn wave_cleaning_speed<R: Real>(method: &MethodOf<R>, own: R, largest: R) -> R {
    let speed = match method.cleaning_speed {
        _ if !method.cleaning.has_waves() => return R::zero(),
        CleaningSpeed::Global => largest,
        CleaningSpeed::Local => own,
        CleaningSpeed::Step => return R::zero(),
    };
    speed * method.constants.overclean
}

/// 1/Δt of the stable step that a particle takes. It is zero before the first step is known.
#[inline(always)]
pub fn stable_rate<R: Real>(method: &MethodOf<R>, own_rate: R, elapsed: R, finest_dt: R) -> R {
    if method.is_individual() {
        // One that has been woken early has a shorter step ahead of it than behind it.
        own_rate / (own_rate * elapsed).at_least(1.0)
    } else {
        R::indicator(R::zero().below(finest_dt)) / finest_dt.at_least(R::TINY)
    }
}

/// The fastest c_h that a particle's operator can bear at that step. Over-cleaning has shortened the
/// step already, and ψ diffusion takes its share of the limit.
#[inline(always)]
pub fn step_cleaning_speed<R: Real>(method: &MethodOf<R>, rate: R, stiffness: R) -> R {
    let share = method.constants.overclean.at_most(1.0) / (method.constants.alpha_psi + 1.0);
    rate * (share * CLEANING_COURANT) * R::indicator(R::zero().below(stiffness)) / stiffness.at_least(R::TINY)
}

/// c_h, given a particle's fastest wave speed.
#[inline(always)]
pub fn cleaning_speed<R: Real>(method: &MethodOf<R>, site: &Site<R>, own: R, largest: R, finest_dt: R) -> R {
    if method.cleans_by_step() {
        let rate = stable_rate(method, site.particle.rate, site.scratch.elapsed, finest_dt);
        step_cleaning_speed(method, rate, site.scratch.stiffness)
    } else {
        wave_cleaning_speed(method, own, largest)
    }
}

/// One pair's share of the ∇·B that drives ψ.
#[inline(always)]
pub fn cleaned_divergence<R: Real>(
    method: &MethodOf<R>,
    a: &Fluid<R>,
    pair: &Pair<R>,
    b_a: Vec3<R>,
    b_b: Vec3<R>,
) -> R {
    if method.cleaning == Cleaning::Symmetric {
        symmetric_divergence(a, pair, b_a, b_b)
    } else {
        difference_divergence(a, pair, b_a - b_b)
    }
}

/// One pair's share of ∇ψ. `unconstrained` takes the operator that is not conjugate to its
/// divergence, and so makes energy wherever particles are unevenly placed.
#[inline(always)]
pub fn psi_gradient<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    let (psi_a, psi_b) = (a.ch * a.chi, b.ch * b.chi);
    if method.cleaning == Cleaning::Constrained {
        symmetric_gradient(method, a, pair, psi_a, psi_b)
    } else {
        difference_gradient(a, pair, psi_a - psi_b)
    }
}

/// One pair's share of dχ/dt from ψ diffusion (Tricco's thesis, appendix A).
#[inline(always)]
pub fn psi_diffusion<R: Real>(method: &MethodOf<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) -> R {
    let signal = mean(a.ch, b.ch) * method.constants.alpha_psi;
    a.rho * signal * (a.chi - b.chi) * diffusion_weight(a, b, pair) * inverse_mean_density(a, b)
}

/// The weight w in a particle's ψ energy, ½wχ².
#[inline(always)]
pub fn psi_inertia<R: Real>(method: &MethodOf<R>, m: R, rho: R) -> R {
    match method.matter {
        Matter::Gas => m / rho,
        Matter::Water => m / rho.squared(),
    }
}

/// Advances χ a whole step, given the divergence at the half step. The decay terms take the
/// trapezoid rule, so undamped waves keep their energy.
#[inline(always)]
pub fn advance_chi<R: Real>(
    method: &MethodOf<R>,
    particle: &Particle<R>,
    ch: R,
    divergence: R,
    div_v: R,
    dt: R,
) -> ChiStep<R> {
    let damping = ch / particle.h * method.constants.sigma;
    let half_decay = (damping + div_v * (method.constants.psi_compression * 0.5)) * dt * 0.5;
    let source = (particle.dchi - ch * divergence) * particle.free;
    let chi = (particle.chi - particle.chi * half_decay + source * dt) / (half_decay + 1.0);
    let middle = mean(particle.chi, chi);
    let drain = (damping * middle - particle.dchi) * middle;
    ChiStep { chi, lost: psi_inertia(method, particle.m, particle.rho) * drain * dt }
}
