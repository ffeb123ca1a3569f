//! Individual time steps: who takes which step, and when the next ones end.

use super::{Update, World};
use crate::physics::individual_steps::{Schedule, TICKS, ticks_allowed};
use crate::physics::time_step::{own_speed, particle_rate};
use crate::physics::{MethodOf, Real, Site};

/// Gives each active particle its next step, and cuts short those that must wake.
pub struct ChooseSteps;

impl Update for ChooseSteps {
    const NAME: &str = "choose_steps";
    type Totals<R: Real> = Schedule<R>;

    #[inline(always)]
    fn apply<R: Real>(
        _: &MethodOf<R>,
        Site { particle, scratch, .. }: &mut Site<R>,
        world: &impl World<R>,
    ) -> Schedule<R> {
        let (is_new, rate) = (scratch.remaining.below(R::of(0.5)), particle.rate * world.globals().tick_length);
        let allowed = ticks_allowed(rate, world.globals().tick, is_new);
        scratch.remaining = R::select(is_new, allowed, scratch.remaining.min(allowed));
        scratch.elapsed = R::select(is_new, R::zero(), scratch.elapsed);
        Schedule { shortfall: R::of(TICKS.into()) - scratch.remaining, rate }
    }
}

/// 1/Δt as a particle itself needs it.
#[inline(always)]
pub fn own_rate<R: Real>(method: &MethodOf<R>, site: &Site<R>, largest_speed: R) -> R {
    particle_rate(method, &site.particle, own_speed(method, &site.particle), site.scratch.signal, largest_speed)
}

/// The rate that a particle's neighbours must keep near. It passes on what was last demanded of it as well, so a demand
/// spreads one ring further at each step.
#[inline(always)]
pub fn urgency_of<R: Real>(method: &MethodOf<R>, site: &Site<R>, largest_speed: R) -> R {
    let urgency = own_rate(method, site, largest_speed).max(site.particle.rate);
    R::select(site.is_active() & R::zero().below(site.particle.free), urgency, R::zero())
}
