//! The heat of cold gas on a grid. What is left of a cell's energy is mostly error where the motion or the field changes
//! across it by more than its heat. If that flow is smooth, the heat follows its own equation instead, as in the
//! dual-energy schemes of Ryu et al. (1993) and Bryan et al. (1995). The cell keeps its total energy, and books the
//! difference as `unresolved`. That goes along with the gas, and becomes heat in a shock or once the gas is warm.

use super::cell::{Cell, Gas, heat_of};
use super::cell_diffusion::diffusive_heating;
use super::muscl_hancock::{DRAINED, monotonised};
use super::{MethodOf, Real, record};

/// The column of dumps that has a cell's unresolved energy, for each unit of mass.
pub const UNRESOLVED: &str = "unresolved";
/// Gas is cold if its heat is this many times below ρc², where c is the fastest signal in the box.
pub const COLDNESS: f64 = 25.0;
/// The total energy will do while the contrast between neighbours is below this share of the heat.
pub const HARMLESS_CONTRAST: f64 = 0.05;
/// A flow is smooth while its kinks are below this share of its contrast, as in a wave of nine cells or more.
pub const SMOOTH_KINKS: f64 = 0.1;
/// A rough flow keeps this share of a smooth one's heat. Just ahead of a shock it would else have less than none, and the
/// safe flux would smear the shock. With all of it, a blast gains 5% in heat.
const LEAST_SHARE: f64 = 0.5;

record! {
    /// What the cells round a cell say of it, summed over the axes.
    Surroundings {
        /// ρ|Δv|² + |ΔB|² between neighbours, as a mean over four faces, and the same of the third differences.
        contrast,
        kinks,
        /// The changes in a step: of P as the flow carries it, and of the volume's logarithm.
        carried,
        swelling,
    }
}

/// Rises from 0 at `start` to 1 at twice that, so that no rounding can throw a switch.
#[inline(always)]
fn beyond<R: Real>(value: R, start: R) -> R {
    (value / start.at_least(R::TINY) - 1.0).at_least(0.0).at_most(1.0)
}

/// The ρc² up to which this gas is warm.
#[inline(always)]
pub fn warmth<R: Real>(method: &MethodOf<R>, gas: &Gas<R>) -> R {
    gas.p * ((method.constants.gamma - 1.0).recip() * COLDNESS)
}

/// From 0 for warm gas to 1 for cold.
#[inline(always)]
pub fn coldness<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, largest_speed: R) -> R {
    beyond(gas.rho * largest_speed.squared(), warmth(method, gas))
}

/// The energy in a difference of v and B.
#[inline(always)]
fn contrast<R: Real>(rho: R, from: &Gas<R>, to: &Gas<R>) -> R {
    rho * (to.v - from.v).length_squared() + (to.b - from.b).length_squared()
}

/// The same in the third difference of four cells.
#[inline(always)]
fn kink<R: Real>(rho: R, [a, b, c, d]: [&Gas<R>; 4]) -> R {
    let three = R::of(3.0);
    rho * (d.v - a.v - (c.v - b.v) * three).length_squared() + (d.b - a.b - (c.b - b.b) * three).length_squared()
}

/// Adds a line of five cells along x, whose middle three are also given half a step on. `ratio` is Δt over their width.
#[inline(always)]
pub fn surrounded_along_x<R: Real>(
    so_far: &Surroundings<R>,
    [a, b, c, d, e]: &[Gas<R>; 5],
    [before, here, after]: &[Gas<R>; 3],
    ratio: R,
) -> Surroundings<R> {
    let contrasts = contrast(c.rho, a, b) + contrast(c.rho, b, c) + contrast(c.rho, c, d) + contrast(c.rho, d, e);
    let slope = monotonised(b.p, c.p, d.p);
    let from_before = here.p - before.p + (slope - monotonised(a.p, b.p, c.p)) * 0.5;
    let from_after = after.p - here.p + (slope - monotonised(c.p, d.p, e.p)) * 0.5;
    Surroundings {
        contrast: so_far.contrast + contrasts * 0.25,
        kinks: so_far.kinks + (kink(c.rho, [a, b, c, d]) + kink(c.rho, [b, c, d, e])) * 0.25,
        carried: so_far.carried - here.v.x * R::select(here.v.x.below(R::zero()), from_after, from_before) * ratio,
        swelling: so_far.swelling + (after.v.x - before.v.x) * ratio * 0.5,
    }
}

/// The cell after its step, with its heat from ∂P/∂t = −v·∇P − γP∇·v + (γ − 1)Q as far as its flow is cold and smooth.
/// `gas` is from the step's start, and `half` and its `slopes` from its middle.
#[inline(always)]
pub fn with_smooth_heat<R: Real>(
    method: &MethodOf<R>,
    cell: &Cell<R>,
    [gas, half]: [&Gas<R>; 2],
    slopes: &[Gas<R>; 3],
    around: &Surroundings<R>,
    coldness: R,
    dt: R,
) -> Cell<R> {
    let gamma = method.constants.gamma;
    let p = (gas.p + around.carried - half.p * around.swelling * gamma).max(gas.p * DRAINED);
    let heat = p * (gamma - 1.0).recip() + diffusive_heating(method, half.rho, slopes) * dt;
    let is_needed = beyond(around.contrast, gas.p * ((gamma - 1.0).recip() * HARMLESS_CONTRAST));
    let is_rough = beyond(around.kinks, around.contrast * SMOOTH_KINKS);
    let share = coldness * is_needed * (R::of(1.0) - is_rough);
    let gain = R::select(R::zero().below(share), (heat - heat_of(method, cell)) * share, R::zero());
    let least = R::select(R::zero().below(coldness), heat * coldness * LEAST_SHARE, R::zero());
    let lack = (least - heat_of(method, cell)) * coldness;
    let gain = R::select(R::zero().below(lack), gain.max(lack), gain);
    // A debt takes at most half of the heat beyond that in a step.
    let released = (cell.unresolved - gain) * (R::of(1.0) - coldness * (R::of(1.0) - is_needed * is_rough));
    let released = released.max((heat_of(method, cell) + gain - least).at_least(0.0) * -0.5);
    Cell { unresolved: cell.unresolved - gain - released, ..*cell }
}

/// Adds to a flux what its mass takes along, given the unresolved energy in a unit of mass on each side.
#[inline(always)]
pub fn with_unresolved<R: Real>(flux: &Cell<R>, left: R, right: R) -> Cell<R> {
    let unresolved = flux.rho * R::select(flux.rho.below(R::zero()), right, left);
    Cell { energy: flux.energy + unresolved, unresolved, ..*flux }
}

/// A cell that has no unresolved energy, given this much.
pub fn keeping(cell: &Cell<f64>, unresolved: f64) -> Cell<f64> {
    Cell { energy: cell.energy + unresolved, unresolved, ..*cell }
}
