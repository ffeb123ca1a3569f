//! What cells give each other through their faces in a step.

use std::ops::Range;

use glam::IVec3;

use super::sheet::{Frame, Sheet};
use super::stencil::Cursor;
use super::tiles::{Tile, Tiled};
use super::{GridEngine, Mark, OF_FLUX, Sheets, Unresolved};
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::blend;
use crate::engine::passes::cells::{
    GridStep, diffusion_below, flux_below, half_step, has_diffusive_flux, is_cold, may_be_cold, safe_flux_below,
    with_cold_flow,
};
use crate::physics::cell::{Cell, plus};
use crate::physics::cold_flow::with_unresolved;
use crate::physics::muscl_hancock::{MENDING_ROUNDS, fed, is_troubled, stepped};
use crate::physics::walls::mirrored;
use crate::physics::{Method, Record, Vec3};

/// One tile's step. A face has the place of the cell above it.
struct Step<'a, V: Lanes> {
    method: Method,
    frame: Frame,
    sheets: &'a mut Sheets<V>,
    numbers: GridStep<V>,
}

/// What a step has left in any cell of a tile.
#[derive(Default)]
struct Outcome {
    is_troubled: bool,
    has_unresolved: bool,
}

/// Calls `visit` with the place of each vector in some stretches. Each sweep is compiled by itself, as in one
/// function they are too much for the compiler to inline.
#[inline(never)]
fn sweep<V: Lanes>(stretches: Vec<Range<usize>>, mut visit: impl FnMut(usize)) {
    V::vectorise(
        #[inline(always)]
        move || {
            for Range { mut start, end } in stretches {
                while start < end {
                    visit(start);
                    start += V::LEN;
                }
            }
        },
    );
}

impl<V: Lanes> Step<'_, V> {
    fn predict<const LEANS: bool>(&mut self) {
        let (Sheets { gas, half, leans, .. }, method, numbers) = (&mut *self.sheets, self.method, self.numbers);
        // The half step reads no other cell's.
        let cells = Cursor { gas, half: gas, leans, strides: &self.frame.strides, at: 0 };
        sweep::<V>(
            self.frame.stretches(self.frame.axes, self.frame.axes),
            #[inline(always)]
            move |at| half.store(at, &half_step(&Method { walls: LEANS, ..method }, cells.moved_to(at), &numbers)),
        );
    }

    /// Calls `visit` on each vector of faces along an axis, with their fluxes and the cells' marks.
    #[inline(always)]
    fn sweep_faces(
        &mut self,
        axis: usize,
        visit: impl Fn(&Method, Cursor<V>, &GridStep<V>, &mut Sheet<V, OF_FLUX>, &Sheet<V, 1>),
    ) {
        let (Sheets { gas, half, leans, flux, marks, .. }, method, numbers) =
            (&mut *self.sheets, self.method, self.numbers);
        let cells = Cursor { gas, half, leans, strides: &self.frame.strides, at: 0 };
        sweep::<V>(
            self.frame.stretches(IVec3::ZERO, IVec3::AXES[axis]),
            #[inline(always)]
            move |at| visit(&method, cells.moved_to(at), &numbers, flux, marks),
        );
    }

    fn find_fluxes<const LEANS: bool>(&mut self, axis: usize) {
        self.sweep_faces(
            axis,
            #[inline(always)]
            move |method, cell, numbers, flux, _| {
                flux.store(cell.at, &flux_below(&Method { walls: LEANS, ..*method }, cell, axis, numbers));
            },
        );
    }

    /// Gives the faces of marked cells the safe flux.
    fn mend_fluxes(&mut self, axis: usize) {
        self.sweep_faces(
            axis,
            #[inline(always)]
            move |method, cell, numbers, flux, marks| {
                let (below, above) =
                    (marks.load::<Mark<V>>(cell.at - cell.strides[axis]), marks.load::<Mark<V>>(cell.at));
                let is_marked = V::zero().below(below.value + above.value);
                if V::bits(is_marked) != 0 {
                    let mut through: Cell<V> = flux.load(cell.at);
                    blend(&mut through, is_marked, &safe_flux_below(method, cell, axis, numbers));
                    flux.store(cell.at, &through);
                }
            },
        );
    }

    fn carry_unresolved(&mut self, axis: usize) {
        let (Sheets { flux, unresolved, unresolved_flux, .. }, stride) = (&mut *self.sheets, self.frame.strides[axis]);
        sweep::<V>(
            self.frame.stretches(IVec3::ZERO, IVec3::AXES[axis]),
            #[inline(always)]
            move |at| {
                let (left, right): (Unresolved<V>, Unresolved<V>) = (unresolved.load(at - stride), unresolved.load(at));
                let through = with_unresolved(&flux.load(at), left.value, right.value);
                flux.store(at, &through);
                unresolved_flux.store(at, &Unresolved { value: through.unresolved });
            },
        );
    }

    /// Few cells need it, so it is compiled apart from their loop.
    #[inline(never)]
    fn follow_cold_flow(&self, at: usize, after: &mut Cell<V>) {
        let Sheets { gas, half, leans, .. } = &*self.sheets;
        let cell = Cursor { gas, half, leans, strides: &self.frame.strides, at };
        V::vectorise(
            #[inline(always)]
            || *after = with_cold_flow(&self.method, cell, after, &self.numbers),
        );
    }

    fn add_diffusion(&mut self, axis: usize) {
        self.sweep_faces(
            axis,
            #[inline(always)]
            move |method, cell, numbers, flux, _| {
                flux.store(
                    cell.at,
                    &plus(&flux.load(cell.at), &diffusion_below(method, cell, axis, numbers), V::of(1.0)),
                );
            },
        );
    }
}

impl<V: Lanes> GridEngine<V> {
    /// Takes the step, and takes it again wherever it has troubled a cell. Both sides of a face see the same marks,
    /// so that nothing is made or lost.
    pub(super) fn exchange(&mut self) {
        if self.clock.dt == 0.0 {
            return;
        }
        let mut next =
            Some(std::mem::take(&mut self.next)).filter(|next| !next.is_empty()).unwrap_or_else(|| self.cells.clone());
        let (mut marks, mut is_due): (Tiled<Mark<V>>, _) = (Vec::new(), vec![true; next.len()]);
        for round in 0..=MENDING_ROUNDS {
            let outcomes = self.tiling.map::<V, _, _>(
                &mut next,
                #[inline(always)]
                |tile, next| if is_due[tile.number] { self.step_tile(tile, &marks, next) } else { Outcome::default() },
            );
            self.has_unresolved |= outcomes.iter().any(|outcome| outcome.has_unresolved);
            let troubled: Vec<_> = outcomes.iter().map(|outcome| outcome.is_troubled).collect();
            if round == MENDING_ROUNDS || !troubled.contains(&true) {
                break;
            }
            marks.resize_with(next.len(), Vec::new);
            self.tiling.map::<V, _, _>(
                &mut marks,
                #[inline(always)]
                |tile, marks| {
                    marks.resize(tile.vectors::<V>(), Mark::zeroed());
                    let (before, after) = (&self.cells[tile.number], &next[tile.number]);
                    for vector in 0..if troubled[tile.number] { marks.len() } else { 0 } {
                        marks[vector].value += V::indicator(is_troubled(&self.method, &before[vector], &after[vector]));
                    }
                },
            );
            let is_touched =
                |tile: &Tile| troubled[tile.number] || self.tiling.beside(tile).any(|other| troubled[other]);
            is_due = self.tiling.tiles.iter().map(is_touched).collect();
        }
        self.next = std::mem::replace(&mut self.cells, next);
    }

    #[inline(always)]
    fn step_tile(&self, tile: &Tile, marks: &Tiled<Mark<V>>, next: &mut [Cell<V>]) -> Outcome {
        let (method, mesh, dt) = (self.method, &self.tiling.mesh, self.clock.dt);
        let numbers = GridStep::new(&method, Vec3::of(mesh.inverse), mesh.h, dt, self.clock.largest_speed);
        let numbers = numbers.map(&mut |number| V::of(*number));
        let (frame, mut sheets) = self.gathered(tile);
        if !marks.is_empty() {
            sheets.marks.gather(
                &self.tiling,
                &frame,
                marks,
                #[inline(always)]
                |mark, _| *mark,
            );
        }
        if self.has_unresolved {
            sheets.unresolved.gather(
                &self.tiling,
                &frame,
                &self.cells,
                #[inline(always)]
                |cell, _| Unresolved { value: cell.unresolved / cell.rho },
            );
        }
        if !self.leaning.vectors.is_empty() {
            sheets.leans.gather(
                &self.tiling,
                &frame,
                &self.leaning.vectors,
                #[inline(always)]
                |lean, mirror| mirrored(*lean, mirror),
            );
        }
        let mut step = Step { method, frame, sheets: &mut sheets, numbers };
        // Written out for gas that leans on no wall, so that its loops have no choice to make.
        if method.leans_on_walls() {
            step.predict::<true>()
        } else {
            step.predict::<false>()
        }

        let (cells, mut troubles, mut unresolved) = (&self.cells[tile.number], 0, 0);
        for axis in 0..method.dimensions {
            let ratio = numbers.ratio.along(axis);
            if method.leans_on_walls() {
                step.find_fluxes::<true>(axis)
            } else {
                step.find_fluxes::<false>(axis)
            }
            if !marks.is_empty() {
                step.mend_fluxes(axis);
            }
            if self.has_unresolved {
                step.carry_unresolved(axis);
            }
            if has_diffusive_flux(&method) {
                step.add_diffusion(axis);
            }
            // Until the last axis, `next` holds the change so far.
            tile.visit::<V>(
                #[inline(always)]
                |spot, is_real| {
                    let (at, sheets) = (step.frame.at(spot.within), &*step.sheets);
                    let (cell, next) = (&cells[spot.vector], &mut next[spot.vector]);
                    let so_far = if axis == 0 { Cell::zeroed() } else { *next };
                    let above = at + step.frame.strides[axis];
                    let (mut low, mut high): (Cell<V>, Cell<V>) = (sheets.flux.load(at), sheets.flux.load(above));
                    if self.has_unresolved {
                        low.unresolved = sheets.unresolved_flux.load::<Unresolved<V>>(at).value;
                        high.unresolved = sheets.unresolved_flux.load::<Unresolved<V>>(above).value;
                    }
                    *next = fed(&so_far, &low, &high, ratio);
                    if axis + 1 == method.dimensions {
                        *next = stepped(&method, cell, next, numbers.decay);
                        if may_be_cold(&method)
                            && V::bits(is_real & is_cold(&method, &step.sheets.gas.load(at), next, &numbers)) != 0
                        {
                            step.follow_cold_flow(at, next);
                            unresolved |= V::bits(is_real & V::zero().below(next.unresolved.abs()));
                        }
                        troubles |= V::bits(is_real & is_troubled(&method, cell, next));
                    }
                },
            );
        }
        self.put_back(sheets);
        Outcome { is_troubled: troubles != 0, has_unresolved: unresolved != 0 }
    }
}
