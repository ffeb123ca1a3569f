//! Keeps the field frozen in where matrix gradients alone would not. They see a strong shock compress the gas by more or
//! less than the sum for ρ does, and they see a strain where particles only shuffle past each other.

use super::leapfrog::in_space;
use super::matrix::{Gradient, change_over, strain_of, times};
use super::{Fluid, MethodOf, Pair, Real, Vec3, record};

/// A slip is at most this many times the part of it that no linear flow explains.
const LEEWAY: f64 = 8.0;

/// Neighbours shuffle in part together, and so hide some of the slip. This is fitted to shocks and to a swirl's energy.
const SLIP_GAIN: f64 = 1.2;

/// The gas takes up the work of a magnetic pressure of at most this many times its own, and so keeps its heat positive.
const MOST_BOOKED: f64 = 2.0;

record! {
    /// The jumps in v and in x to a particle's neighbours, each weighted by its pair's share of tr T.
    Shuffling { ahead: Vec3, aside: Vec3, }
}

#[inline(always)]
pub fn add_shuffling<R: Real>(
    method: &MethodOf<R>,
    sums: &mut Shuffling<R>,
    a: &Fluid<R>,
    b: &Fluid<R>,
    pair: &Pair<R>,
) {
    let share = -(a.rho * pair.ka) * pair.fa * pair.distance;
    sums.ahead += (a.v - b.v) * share;
    sums.aside += in_space(method, pair.e * pair.distance) * share;
}

/// A particle's velocity through its neighbours, given ∇**v** and tr T. A rigid rotation is no slip. Nor is a strain, but
/// a fitted one takes up some of the shuffling, and so only sets a limit.
#[inline(always)]
pub fn slip_of<R: Real>(method: &MethodOf<R>, sums: &Shuffling<R>, of_v: &Gradient<R>, trace: R) -> Vec3<R> {
    let unexplained = sums.ahead - change_over(method, of_v, sums.aside);
    let slip = unexplained + times(method, &strain_of(of_v), sums.aside);
    let (most, length) = (unexplained.length() * LEEWAY, slip.length());
    slip * (most.min(length) / length.at_least(R::TINY) * SLIP_GAIN / trace.at_least(R::TINY.sqrt()))
}

/// A term of dB/dt. The induction equation changes the total flux by −Σ V **v** ∇·B, with the symmetric divergence.
/// Particles shuffle down the very unevenness that this divergence measures, so the flux would grow steadily at any
/// resolution. This leaves only the smooth part of **v** in that sum. Its work is what the tensile correction takes
/// from the shuffling, and so it too goes with β̂.
#[inline(always)]
pub fn flux_kept<R: Real>(method: &MethodOf<R>, slip: Vec3<R>, symmetric_div_b: R) -> Vec3<R> {
    slip * (symmetric_div_b * method.constants.tensile)
}

/// What compression adds to the rates of B and u.
pub struct Squeeze<R> {
    pub db: Vec3<R>,
    pub du: R,
}

/// B is compressed as ρ is, at the rate `summed`, but the forces work against the matrix's rate, `felt`. The heat pays
/// the difference. Where it is too scant to, B takes the mean of the two rates, which conserves energy by itself.
#[inline(always)]
pub fn squeeze<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>, summed: R, felt: R) -> Squeeze<R> {
    let own = if method.evolves_b_over_rho() { R::zero() } else { summed };
    if !method.has_heat() {
        return Squeeze { db: fluid.b * own, du: R::zero() };
    }
    let (unfelt, magnetic) = (summed - felt, fluid.b.length_squared() * 0.5);
    let booked = magnetic.min(fluid.pressure * MOST_BOOKED);
    let unbooked = (magnetic - booked) / magnetic.at_least(R::TINY);
    Squeeze {
        db: fluid.b * (own - unfelt * unbooked * 0.5),
        du: (felt * fluid.pressure - unfelt * booked) * fluid.inverse_rho,
    }
}
