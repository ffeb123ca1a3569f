//! What acts from outside: the problem's own acceleration or flow, and the stirring.

use super::{End, Globals, PairSum, Update, World};
use crate::physics::drive::{Power, accelerate, advection, impose, induce};
use crate::physics::leapfrog::in_space;
use crate::physics::stirring::Stirring;
use crate::physics::support::beside_walls;
use crate::physics::{MethodOf, Pair, Particle, Real, Record, Site, TINY, Vec3};

pub struct Accelerate;

impl Update for Accelerate {
    const NAME: &str = "accelerate";
    type Totals<R: Real> = Power<R>;

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) -> Power<R> {
        let (Globals { time, low_walls, high_walls, .. }, Particle { x, h, .. }) = (*world.globals(), site.particle);
        // An accreted particle may lie just where the formula has no value.
        let acceleration = Vec3::select(site.particle.is_alive(), world.drive_at(x, time), Vec3::zeroed());
        let acceleration = beside_walls(method, acceleration, x, h, Vec3::splat(low_walls), Vec3::splat(high_walls));
        let if_active = Vec3::select(site.is_active(), acceleration, Vec3::zeroed());
        accelerate(&mut site.particle, if_active, site.scratch.elapsed);
        Power { power: acceleration.dot(site.fluid.v) * site.particle.m * site.particle.free }
    }
}

pub struct ImposeFlow;

impl Update for ImposeFlow {
    const NAME: &str = "impose_flow";
    const ONLY_ACTIVE: bool = true;
    type Totals<R: Real> = ();

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, Site { particle, scratch, .. }: &mut Site<R>, world: &impl World<R>) {
        let (time, dt) = (world.globals().time, world.globals().finest_dt.at_least(TINY));
        let flow = world.drive_at(particle.x, time);
        let ahead = match method.fixed_particles {
            true if world.is_drive_steady() => flow,
            true => world.drive_at(particle.x, time + dt),
            false => world.drive_at(particle.x + in_space(method, flow) * R::splat(dt), time + dt),
        };
        impose(particle, flow, ahead, R::splat(dt));
        // No force tells the step how fast this flow turns.
        scratch.signal += flow.length();
    }
}

pub struct Advect;

impl PairSum for Advect {
    const NAME: &str = "advect";
    type Sums<R: Real> = Vec3<R>;

    #[inline(always)]
    fn add<R: Real>(_: &MethodOf<R>, rate: &mut Vec3<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        *rate += advection(&a.fluid, &b.fluid, pair);
    }

    #[inline(always)]
    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, rate: &Vec3<R>, _: &Globals<R::Coefficient>) {
        induce(&mut site.particle, *rate, site.scratch.elapsed);
    }
}

/// Leaves the stirring's acceleration in `dv`, beside gravity's. The forces take its mean away.
pub struct Stir;

impl Update for Stir {
    const NAME: &str = "stir";
    type Totals<R: Real> = Stirring<R>;

    #[inline(always)]
    fn apply<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, world: &impl World<R>) -> Stirring<R> {
        let (acceleration, active) = (world.stirring_at(site.particle.x), R::indicator(site.is_active()));
        let kept = if method.gravity { R::of(1.0) } else { R::of(1.0) - active };
        site.particle.dv = site.particle.dv * kept + acceleration * active;
        Stirring { force: acceleration * site.particle.m, mass: site.particle.m }
    }
}
