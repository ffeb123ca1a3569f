//! Held particles coast whatever pushes on them, so a fast flow can force its way between them. A run then stops.

use super::{End, Globals, PairSum};
use crate::physics::{MethodOf, Pair, Real, Site, Vec3, record};

/// Gas is buried if this share of its neighbours are held ones that face each other. Beside a wall of them it is under 0.1.
const BURIED: f64 = 0.3;

record! {
    /// The weight of all neighbours and of the held ones, and the latter's directions with those weights.
    Enclosure { all, held, lean: Vec3, }
}

pub struct FindBuried;

impl PairSum for FindBuried {
    const NAME: &str = "find_buried";
    type Sums<R: Real> = Enclosure<R>;

    #[inline(always)]
    fn add<R: Real>(_: &MethodOf<R>, sums: &mut Enclosure<R>, _: End<R>, b: End<R>, pair: &Pair<R>) {
        let weight = -pair.fa * pair.distance;
        let of_held = weight * (R::of(1.0) - b.particle.free);
        sums.all += weight;
        sums.held += of_held;
        sums.lean += pair.e * of_held;
    }

    #[inline(always)]
    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, sums: &Enclosure<R>, _: &Globals<R::Coefficient>) {
        site.scratch.buried =
            R::indicator((sums.all * BURIED).below(sums.held - sums.lean.length())) * site.particle.free;
    }
}
