//! A step of the cleaning equations alone: all of a `frozen` run, or one sub-cycle.

use super::derivatives::store_chi;
use super::{End, Globals, PairSum, Update, World};
use crate::physics::cleaning::{cleaned_divergence, cleaning_speed, psi_diffusion, psi_gradient};
use crate::physics::eos::fastest_speed;
use crate::physics::individual_steps::turns_taken;
use crate::physics::{MethodOf, Pair, Real, Scratch, Site, Vec3, record};

/// The page has no bytes to spare for more copies of these.
const IS_HOT: bool = !cfg!(target_arch = "wasm32");

record! {
    Divergence { value, }
}

record! {
    CleaningRates { cleaning: Vec3, dchi, }
}

#[inline(always)]
fn cleaning_dt<R: Real>(method: &MethodOf<R>, scratch: &Scratch<R>, globals: &Globals<R::Coefficient>) -> R {
    if method.is_individual() { scratch.elapsed } else { R::splat(globals.dt) }
}

/// Activates the particles that clean in this turn of a sub-cycle, or all once it is over.
pub struct TakeTurn;

impl Update for TakeTurn {
    const NAME: &str = "take_turn";
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(_: &MethodOf<R>, Site { particle, scratch, .. }: &mut Site<R>, world: &impl World<R>) {
        let Globals { dt, span_due, turns, .. } = *world.globals();
        let (taken, goes_on) = (turns_taken(particle.rate * dt, span_due, turns), R::zero().below(R::splat(turns)));
        scratch.elapsed = taken * dt * R::indicator(particle.is_alive());
        scratch.remaining = R::indicator(taken.below(R::of(0.5)) & particle.is_alive() & goes_on);
    }
}

/// Half-kicks B.
pub struct KickField;

impl Update for KickField {
    const NAME: &str = "kick_field";
    const IS_ITERATION: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, Site { particle, scratch, .. }: &mut Site<R>, world: &impl World<R>) {
        particle.b += scratch.cleaning * (cleaning_dt(method, scratch, world.globals()) * 0.5);
    }
}

/// Advances χ with the divergence of that field.
pub struct CleanPsi;

impl PairSum for CleanPsi {
    const NAME: &str = "clean_psi";
    const IS_HOT: bool = IS_HOT;
    const IS_ITERATION: bool = true;
    type Sums<R: Real> = Divergence<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sum: &mut Divergence<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        sum.value += cleaned_divergence(method, &a.fluid, pair, a.particle.b, b.particle.b);
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        site: &mut Site<R>,
        divergence: &Divergence<R>,
        globals: &Globals<R::Coefficient>,
    ) {
        let own_speed = fastest_speed(site.fluid.sound_squared, site.particle.b, site.fluid.inverse_rho);
        let ch = cleaning_speed(method, site, own_speed, R::splat(globals.largest_speed), R::splat(globals.finest_dt));
        store_chi(method, site, ch, divergence.value, R::zero(), cleaning_dt(method, &site.scratch, globals));
    }
}

/// Half-kicks B with the new ψ, and swaps the new cleaning term into dB/dt.
pub struct CleanField;

impl PairSum for CleanField {
    const NAME: &str = "clean_field";
    const IS_HOT: bool = IS_HOT;
    const IS_ITERATION: bool = true;
    type Sums<R: Real> = CleaningRates<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, rates: &mut CleaningRates<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        rates.cleaning -= psi_gradient(method, &a.fluid, &b.fluid, pair);
        if method.diffuses_psi() {
            rates.dchi += psi_diffusion(method, &a.fluid, &b.fluid, pair);
        }
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { particle, scratch, .. }: &mut Site<R>,
        rates: &CleaningRates<R>,
        globals: &Globals<R::Coefficient>,
    ) {
        let cleaning = rates.cleaning * particle.free;
        particle.db = particle.db - scratch.cleaning + cleaning;
        particle.b += cleaning * (cleaning_dt(method, scratch, globals) * 0.5);
        particle.dchi = rates.dchi;
        scratch.cleaning = cleaning;
    }
}
