//! The tensile correction takes from each particle the force on its monopoles, and with it momentum. Across a thin disc
//! the symmetric ∇·B errs in the same way at every step, so the loss adds up to a steady torque. Where gravity has made
//! the spacing steep, each particle therefore hands that force back to its neighbours. In even gas it may not: a strong
//! field would then gather the particles into sheets.

use super::{Fluid, MethodOf, Pair, Real, Vec3, record};

/// Between these values of h|∇n|/n, for the particles' number density n, ever more of the force is handed back.
const STEEP: [f64; 2] = [0.1, 0.2];

/// Half of the force can always be handed back with no harm. More needs pressure or gravity to hold the gas against the
/// field: this times (P + ρgh)/B².
const STABLE_SHARE: f64 = 3.0;

/// Gas that is over this many times thinner takes no larger a part, or one stray particle would take a whole disc's.
const THINNEST: f64 = 2.0;

record! {
    /// tr T, and the square of the jumps in 1/h, weighted as T is.
    Spacing { spread, jumps, }
}

/// A neighbour's share of tr T at one end of a pair, whose K and F these are.
#[inline(always)]
fn part_of<R: Real>(end: &Fluid<R>, k: R, f: R, distance: R) -> R {
    -(end.rho * k).min(end.inverse_rho * THINNEST) * f * distance
}

#[inline(always)]
pub fn add_spacing<R: Real>(sums: &mut Spacing<R>, a: &Fluid<R>, b: &Fluid<R>, pair: &Pair<R>) {
    let weight = part_of(a, pair.ka, pair.fa, pair.distance);
    sums.spread += weight;
    sums.jumps += weight * (a.inverse_h - b.inverse_h).squared();
}

/// The acceleration that a particle hands back, over B and tr T. Its neighbours take that up at their next step.
/// `monopoles` is the symmetric ∇·B/ρ.
#[inline(always)]
pub fn owed<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>, monopoles: R, sums: &Spacing<R>, gravity: R) -> R {
    let slope_squared = sums.jumps / fluid.inverse_h.squared() * (method.dimensions.pow(2) as f64);
    let [low, high] = STEEP.map(|slope| slope * slope);
    let share = ((slope_squared - low) * (high - low).recip()).at_least(0.0).at_most(1.0);
    let stiffness = fluid.pressure + fluid.rho * gravity / fluid.inverse_h;
    let share = share.min(stiffness * STABLE_SHARE / fluid.b.length_squared().at_least(R::TINY) + 0.5);
    monopoles * share * method.constants.tensile / sums.spread.at_least(R::TINY.sqrt())
}

/// a's part of what b hands back. The parts go by volume, and so are centred on b and exert next to no torque about it.
#[inline(always)]
pub fn handed_back<R: Real>(b: &Fluid<R>, pair: &Pair<R>) -> Vec3<R> {
    b.b * (part_of(b, pair.kb, pair.fb, pair.distance) * b.owed)
}
