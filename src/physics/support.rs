//! How a wall holds up gas that a force presses against it. Images have the pressure of their originals, so
//! across a wall it peaks or dips where it should go on rising, and neither solver would see its true slope there.

use super::cell::{Gas, either};
use super::kernel::kernel_radius;
use super::{MethodOf, Real, Vec3};

/// A cell's gas may differ from that beyond its wall by this many times what its weight explains.
pub const LEEWAY: f64 = 2.0;

/// The share of a force that the pressure's sum can balance, `q` smoothing lengths from a wall. It is a fit to the
/// kernel's weight on the wall's near side, less that beyond. Where the density falls with the pressure, its sum is
/// blunted too, and the thesis's gradients then hold up more than the weight. That `surplus` is fitted to square lattices.
#[inline(always)]
fn balanced_share<R: Real>(method: &MethodOf<R>, q: R) -> R {
    let s = q * (1.2 + 0.35 * kernel_radius(method)).recip();
    let beyond = (R::of(1.0) - s).at_least(0.0).squared().squared() * (s * 2.0 + 1.0);
    let surplus = s * (R::of(1.5) - s).at_least(0.0).squared() * (0.2 + 0.28 / method.dimensions as f64);
    R::of(1.0) - beyond + surplus * f64::from(!method.has_matrix())
}

/// An outer force as a particle feels it, between walls at `low` and `high`.
#[inline(always)]
pub fn beside_walls<R: Real>(
    method: &MethodOf<R>,
    force: Vec3<R>,
    x: Vec3<R>,
    h: R,
    low: Vec3<R>,
    high: Vec3<R>,
) -> Vec3<R> {
    if !method.walls {
        return force;
    }
    let (above, below) = ((x - low) * h.recip(), (high - x) * h.recip());
    Vec3::new(
        force.x * (balanced_share(method, above.x) + balanced_share(method, below.x) - 1.0),
        force.y * (balanced_share(method, above.y) + balanced_share(method, below.y) - 1.0),
        force.z * (balanced_share(method, above.z) + balanced_share(method, below.z) - 1.0),
    )
}

/// The gas beyond a wall if it went on changing as it does from `inner` to `here`, as far as `lean` can explain that.
#[inline(always)]
fn continued<R: Real>(here: &Gas<R>, inner: &Gas<R>, image: &Gas<R>, lean: R, across: Vec3<R>) -> Gas<R> {
    let share = (here.rho * lean * LEEWAY / (here.p + here.b.length_squared() * 0.5)).at_most(LEEWAY);
    let (most, reach) = (share + 1.0, here.b.length() * share);
    let scaled = |here: R, inner: R| here * (here / inner).min(most).max(most.recip());
    // A part of the field that the wall reverses is zero there, and has its true slope already.
    let field = |is_across: R, here: R, inner: R, image: R| {
        image + (here - inner).min(reach).max(-reach) * R::indicator(R::zero().below(here * image)) * is_across
    };
    let b = Vec3::new(
        field(across.x, here.b.x, inner.b.x, image.b.x),
        field(across.y, here.b.y, inner.b.y, image.b.y),
        field(across.z, here.b.z, inner.b.z, image.b.z),
    );
    Gas { rho: scaled(here.rho, inner.rho), p: scaled(here.p, inner.p), b, ..*image }
}

/// Three cells in a line, as the middle one's slope is to be taken. `lean` is the force along the line
/// times a cell's width: above zero with a wall before the cell, below zero with one after it, and else zero.
/// `across` is 0 along the line, and 1 along the other axes.
#[inline(always)]
pub fn held_up<R: Real>(line: [&Gas<R>; 3], lean: R, across: Vec3<R>) -> [Gas<R>; 2] {
    let [before, here, after] = line;
    [
        either(R::zero().below(lean), &continued(here, after, before, lean.abs(), across), before),
        either(lean.below(R::zero()), &continued(here, before, after, lean.abs(), across), after),
    ]
}

/// The `lean` of a cell along each axis, given which `sides` of it have a wall: 1 before it, and −1 after.
#[inline(always)]
pub fn lean_of<R: Real>(force: Vec3<R>, width: Vec3<R>, sides: Vec3<R>) -> Vec3<R> {
    let along = |axis: usize| force.along(axis).abs() * width.along(axis) * sides.along(axis);
    Vec3::new(along(0), along(1), along(2))
}

/// δ², for a density or pressure that falls by δ e-folds a cell, and zero at a jump. If each cell holds the mean of
/// such a layer, its faces have 1 ± δ/2 + δ²/12 times its value, and the pressures on them carry just its weight.
#[inline(always)]
pub fn layering<R: Real>(before: R, here: R, after: R, slope: R) -> R {
    let inverse = here.recip();
    ((before + after) * inverse - 2.0).min((slope * inverse).squared()).at_most(0.25).at_least(0.0)
}
