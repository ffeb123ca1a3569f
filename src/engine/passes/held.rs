//! Held particles coast whatever pushes on them, so gas can press in among them. A few spacings of that do no harm, but a
//! fast flow goes right through. A run then stops.

use super::{End, Globals, PairSum};
use crate::physics::{MethodOf, Pair, Real, Site, Vec3, record};

/// Gas is level with the outermost held particles, or deeper, where they fill this share of the space around it.
const INSIDE: f64 = 0.7;
/// It is leaking if it is also near their edge, and on its way out at this Mach number.
const NEAR_EDGE: f64 = 0.15;
const LEAKING_MACH: f64 = 0.3;

record! {
    /// Sums over the held neighbours: of their share of space, times the direction from them, and times the speed away.
    Enclosure { share, outwards: Vec3, speed, }
}

pub struct FindLeaks;

impl PairSum for FindLeaks {
    const NAME: &str = "find_leaks";
    type Sums<R: Real> = Enclosure<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Enclosure<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        let volume = b.fluid.inverse_rho * (R::of(1.0) - b.particle.free);
        let share = pair.fb * pair.distance * volume * (-1.0 / method.dimensions as f64);
        sums.share += share;
        sums.outwards += pair.e * share;
        sums.speed += (a.fluid.v - b.fluid.v).dot(pair.e) * share;
    }

    #[inline(always)]
    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, sums: &Enclosure<R>, _: &Globals<R::Coefficient>) {
        let (edge, sound) = (sums.outwards.length(), site.fluid.sound_squared.sqrt());
        let is_at_edge = R::of(INSIDE).below(sums.share) & R::of(NEAR_EDGE).below(edge);
        let is_leaving = (edge * sound * LEAKING_MACH).below(sums.speed);
        site.scratch.leaking = R::indicator(is_at_edge & is_leaving) * site.particle.free;
    }
}
