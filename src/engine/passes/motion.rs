//! The ends of a step, which need no neighbours.

use super::{Update, World};
use crate::physics::cleaning::wave_cleaning_speed;
use crate::physics::eos::fastest_speed;
use crate::physics::leapfrog::{drift, kick, predict};
use crate::physics::time_step::{StepTotals, step_totals};
use crate::physics::walls::bounced;
use crate::physics::{MethodOf, Real, Record, Scratch, Site, Vec3};

/// Moves every particle on, and gives those whose step ends there their first kick.
pub struct Drift;

impl Update for Drift {
    const NAME: &str = "drift";
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) {
        let (globals, dt) = (world.globals(), R::splat(world.globals().dt));
        let before = if method.is_individual() { site.scratch.elapsed } else { R::zero() };
        drift(method, &mut site.particle, before, dt);
        if method.walls {
            site.particle =
                bounced(method, &site.particle, Vec3::splat(globals.low_walls), Vec3::splat(globals.high_walls));
        }
        site.scratch.elapsed = before + dt;
        if method.is_individual() {
            site.scratch.remaining = (site.scratch.remaining - globals.substep_ticks).at_least(0.0);
        }
        let active = R::indicator(site.is_active());
        let Site { particle, fluid, scratch } = site;
        let kicked = scratch.elapsed * 0.5 * active;
        kick(method, particle, kicked);
        let ch = fluid.ch;
        *fluid = predict(method, particle, scratch.elapsed - kicked);
        if method.is_individual() && method.cleans_by_step() {
            fluid.ch = ch;
        } else if method.is_individual() {
            let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
            fluid.ch = wave_cleaning_speed(method, speed, R::splat(globals.largest_speed));
        }
    }
}

/// Works out all that follows from a particle alone.
pub struct Refresh;

impl Update for Refresh {
    const NAME: &str = "refresh";
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, _: &impl World<R>) {
        site.fluid = predict(method, &site.particle, R::zero());
        // When frozen, cleaning is all of dB/dt. Otherwise the forces set it before its use.
        site.scratch = Scratch { cleaning: site.particle.db, ..Scratch::zeroed() };
    }
}

pub struct TotalStep;

impl Update for TotalStep {
    const NAME: &str = "total_step";
    type Totals<R: Real> = StepTotals<R>;

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, _: &impl World<R>) -> StepTotals<R> {
        let totals = step_totals(method, &site.particle, &site.scratch);
        site.scratch.lost = R::zero();
        totals
    }
}
