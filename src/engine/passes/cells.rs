//! A grid's step, for one cell or the face below it. Each engine has its own way to the cells around.

use crate::physics::cell::{Cell, Gas, as_particle, shifted, turned_back, turned_gas};
use crate::physics::cell_diffusion::{diffusive_flux, measured, parabolic_diffusivity};
use crate::physics::cell_forces::{Work, kicked, pushed, work_of};
use crate::physics::cleaning::wave_cleaning_speed;
use crate::physics::cold_flow::{Surroundings, coldness, surrounded_along_x, warmth, with_smooth_heat};
use crate::physics::diagnostics::{Totals, totals_of};
use crate::physics::muscl_hancock::{at_face, face_flux, predicted_along};
use crate::physics::{Cleaning, Coefficient, Method, MethodOf, Particle, Real, Record, Scratch, Vec3, record};

/// A cell, and the way to those up to two further on. Beyond an edge they are the images that it makes.
pub trait Stencil<R: Real>: Copy {
    fn along(self, axis: usize, cells: i32) -> Self;
    /// At the start of the step.
    fn gas(self) -> Gas<R>;
    /// Half a step on.
    fn half(self) -> Gas<R>;
    /// The gas before and after the cell from which its slope is taken, with `support::held_up` beside a wall.
    fn beside(self, method: &MethodOf<R>, axis: usize) -> [Gas<R>; 2];
}

record! {
    /// What is the same for all cells in a step.
    GridStep {
        /// One over a cell's width, and Δt over it.
        inverse: Vec3,
        ratio: Vec3,
        ch,
        parabolic,
        /// The e-folds by which ψ decays.
        decay,
        dt,
        largest_speed,
    }
}

impl<C: Coefficient> GridStep<C> {
    pub fn new(method: &Method<C>, inverse: Vec3<C>, h: C, dt: C, largest_speed: C) -> Self {
        let ch = wave_cleaning_speed(method, C::zero(), largest_speed);
        let parabolic = parabolic_diffusivity(method, largest_speed, inverse);
        Self {
            inverse,
            ratio: inverse * dt,
            ch,
            parabolic,
            decay: method.constants.sigma * ch * dt / h,
            dt,
            largest_speed,
        }
    }
}

#[inline(always)]
pub fn half_step<R: Real>(method: &MethodOf<R>, cell: impl Stencil<R>, step: &GridStep<R>) -> Gas<R> {
    let (here, mut half) = (cell.gas(), cell.gas());
    for axis in 0..method.dimensions {
        let [before, after] = cell.beside(method, axis);
        half = predicted_along(method, &half, [&before, &here, &after], axis, step.ch, step.ratio.along(axis));
    }
    half
}

#[inline(always)]
fn on_side<R: Real>(method: &MethodOf<R>, cell: impl Stencil<R>, axis: usize, side: f64) -> Gas<R> {
    let [before, after] = cell.beside(method, axis);
    at_face(method, &cell.half(), [&before, &cell.gas(), &after], side)
}

#[inline(always)]
pub fn flux_below<R: Real>(method: &MethodOf<R>, cell: impl Stencil<R>, axis: usize, step: &GridStep<R>) -> Cell<R> {
    let (left, right) = (on_side(method, cell.along(axis, -1), axis, 0.5), on_side(method, cell, axis, -0.5));
    // Turning branches on the axis. With no branch between them, the two sides share their loads.
    turned_back(&face_flux(method, &turned_gas(&left, axis), &turned_gas(&right, axis), step.ch, false), axis)
}

/// For the faces of a cell that the step has troubled. It is of first order.
#[inline(always)]
pub fn safe_flux_below<R: Real>(
    method: &MethodOf<R>,
    cell: impl Stencil<R>,
    axis: usize,
    step: &GridStep<R>,
) -> Cell<R> {
    let (left, right) = (turned_gas(&cell.along(axis, -1).gas(), axis), turned_gas(&cell.gas(), axis));
    turned_back(&face_flux(method, &left, &right, step.ch, true), axis)
}

pub fn has_diffusive_flux<C: Coefficient>(method: &Method<C>) -> bool {
    method.has_diffusion() || method.cleaning == Cleaning::Parabolic
}

/// The change from the cell before this one to the cell after it, half a step on.
#[inline(always)]
fn across<R: Real>(cell: impl Stencil<R>, axis: usize) -> Gas<R> {
    shifted(&cell.along(axis, 1).half(), &cell.along(axis, -1).half(), R::of(-1.0))
}

#[inline(always)]
pub fn diffusion_below<R: Real>(
    method: &MethodOf<R>,
    cell: impl Stencil<R>,
    axis: usize,
    step: &GridStep<R>,
) -> Cell<R> {
    let (below, mut slopes) = (cell.along(axis, -1), [Gas::zeroed(); 3]);
    let (left, right) = (turned_gas(&below.half(), axis), turned_gas(&cell.half(), axis));
    slopes[0] = shifted(&slopes[0], &shifted(&right, &left, R::of(-1.0)), step.inverse.along(axis));
    for turn in [1, 2] {
        let other = (axis + turn) % 3;
        if other < method.dimensions {
            let both = shifted(&across(below, other), &across(cell, other), R::of(1.0));
            slopes[turn] = shifted(&slopes[turn], &turned_gas(&both, axis), step.inverse.along(other) * 0.25);
        }
    }
    turned_back(&diffusive_flux(method, &left, &right, &slopes, step.parabolic), axis)
}

/// Whether any cell may need `with_cold_flow`.
pub fn may_be_cold<C: Coefficient>(method: &Method<C>) -> bool {
    method.counts_energy() && !method.frozen
}

/// Whether `with_cold_flow` may change this one. Few need it.
#[inline(always)]
pub fn is_cold<R: Real>(method: &MethodOf<R>, gas: &Gas<R>, after: &Cell<R>, step: &GridStep<R>) -> R::Mask {
    warmth(method, gas).below(gas.rho * step.largest_speed.squared()) | R::zero().below(after.unresolved.abs())
}

/// The cell `after` its step, where cold gas in a smooth flow has been given its own heat.
#[inline(always)]
pub fn with_cold_flow<R: Real>(
    method: &MethodOf<R>,
    cell: impl Stencil<R>,
    after: &Cell<R>,
    step: &GridStep<R>,
) -> Cell<R> {
    let (mut around, mut slopes) = (Surroundings::zeroed(), [Gas::zeroed(); 3]);
    for (axis, slope) in slopes.iter_mut().enumerate().take(method.dimensions) {
        let (mut line, mut halves) = ([cell.gas(); 5], [cell.half(); 3]);
        for (gas, cells) in line.iter_mut().zip(-2..) {
            *gas = turned_gas(&cell.along(axis, cells).gas(), axis);
        }
        for (half, cells) in halves.iter_mut().zip(-1..) {
            *half = turned_gas(&cell.along(axis, cells).half(), axis);
        }
        around = surrounded_along_x(&around, &line, &halves, step.ratio.along(axis));
        *slope = shifted(slope, &across(cell, axis), step.inverse.along(axis) * 0.5);
    }
    let coldness = coldness(method, &cell.gas(), step.largest_speed);
    with_smooth_heat(method, after, [&cell.gas(), &cell.half()], &slopes, &around, coldness, step.dt)
}

/// Half a step, of length `dt`, of what acts from outside. `stirring` is less its mean.
#[inline(always)]
pub fn push<R: Real>(
    method: &MethodOf<R>,
    cell: &mut Cell<R>,
    x: Vec3<R>,
    drive: Vec3<R>,
    stirring: Vec3<R>,
    dt: R,
) -> Work<R> {
    let stirred = kicked(method, cell, stirring * dt, Vec3::zeroed());
    *cell = pushed(method, &stirred, x, drive, dt);
    work_of(method, &stirred, cell, drive, dt)
}

/// A cell's derivatives for output, by central differences of `gas_along(axis, cells)`.
#[inline(always)]
pub fn derivatives_of<R: Real>(
    method: &MethodOf<R>,
    inverse: Vec3<R>,
    gas_along: impl Fn(usize, i32) -> Gas<R>,
) -> Scratch<R> {
    let mut slopes = [Gas::zeroed(); 3];
    for (axis, slope) in slopes.iter_mut().enumerate().take(method.dimensions) {
        let change = shifted(&gas_along(axis, 1), &gas_along(axis, -1), R::of(-1.0));
        *slope = shifted(slope, &change, inverse.along(axis) * 0.5);
    }
    measured(&slopes)
}

record! {
    /// A cell's place and size.
    Shape { x: Vec3, inverse: Vec3, volume, h, }
}

/// A cell as pictures and the history see it.
#[inline(always)]
pub fn seen_as_particle<R: Real>(
    method: &MethodOf<R>,
    cell: impl Stencil<R>,
    shape: &Shape<R>,
) -> (Particle<R>, Scratch<R>) {
    let derivatives = derivatives_of(
        method,
        shape.inverse,
        #[inline(always)]
        |axis, cells| cell.along(axis, cells).gas(),
    );
    (as_particle(method, &cell.gas(), shape.x, shape.volume, shape.h), derivatives)
}

/// Its `unresolved` energy counts as kinetic.
#[inline(always)]
pub fn cell_totals<R: Real>(
    method: &MethodOf<R>,
    cell: impl Stencil<R>,
    unresolved: R,
    shape: &Shape<R>,
    largest_field: R,
) -> Totals<R> {
    let (particle, derivatives) = seen_as_particle(method, cell, shape);
    let totals = totals_of(method, &particle, &derivatives, largest_field);
    Totals { kinetic: totals.kinetic + unresolved * shape.volume, ..totals }
}
