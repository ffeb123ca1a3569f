//! What cells give each other through their faces in a step.

use std::ops::Range;

use glam::IVec3;

use super::sheet::{Frame, Sheet};
use super::tiles::{Tile, Tiled};
use super::{GridEngine, Mark, NUMBERS, Sheets};
use crate::cpu::lanes::Lanes;
use crate::cpu::loops::blend;
use crate::physics::cell::{Cell, Gas, plus, shifted, turned, turned_back, turned_gas};
use crate::physics::cell_diffusion::{diffusive_flux, parabolic_diffusivity};
use crate::physics::cleaning::wave_cleaning_speed;
use crate::physics::muscl_hancock::{MENDING_ROUNDS, at_face, face_flux, fed, is_troubled, predicted_along, stepped};
use crate::physics::support::held_up;
use crate::physics::walls::mirrored;
use crate::physics::{Method, Record, Vec3};

/// One tile's step. A face has the place of the cell above it.
struct Step<'a, V: Lanes> {
    method: Method,
    frame: Frame,
    sheets: &'a mut Sheets<V>,
    numbers: Numbers<V>,
}

#[derive(Clone, Copy)]
struct Numbers<V> {
    ch: V,
    /// One over a cell's width, and Δt over it, along each axis.
    inverse: [V; 3],
    ratio: [V; 3],
    parabolic: V,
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
        let (Sheets { gas, half, leans, .. }, method, Numbers { ch, ratio, .. }) =
            (&mut *self.sheets, self.method, self.numbers);
        let strides = self.frame.strides;
        sweep::<V>(
            self.frame.stretches(self.frame.axes, self.frame.axes),
            #[inline(always)]
            move |at| {
                let method = Method { walls: LEANS, ..method };
                let here: Gas<V> = gas.load(at);
                let mut later = here;
                for axis in 0..method.dimensions {
                    let [before, after] = beside(&method, gas, leans, at, axis, strides[axis]);
                    later = predicted_along(&method, &later, [&before, &here, &after], axis, ch, ratio[axis]);
                }
                half.store(at, &later);
            },
        );
    }

    fn find_fluxes<const LEANS: bool>(&mut self, axis: usize) {
        let (Sheets { gas, half, flux, leans, .. }, stride) = (&mut *self.sheets, self.frame.strides[axis]);
        let (method, ch) = (self.method, self.numbers.ch);
        sweep::<V>(
            self.frame.stretches(IVec3::ZERO, IVec3::AXES[axis]),
            #[inline(always)]
            move |at| {
                let method = Method { walls: LEANS, ..method };
                let [before, after] = beside(&method, gas, leans, at - stride, axis, stride);
                let left = at_face(&method, &half.load(at - stride), [&before, &gas.load(at - stride), &after], 0.5);
                let [before, after] = beside(&method, gas, leans, at, axis, stride);
                let right = at_face(&method, &half.load(at), [&before, &gas.load(at), &after], -0.5);
                let through = face_flux(&method, &turned_gas(&left, axis), &turned_gas(&right, axis), ch, false);
                flux.store(at, &turned_back(&through, axis));
            },
        );
    }

    /// Gives the faces of marked cells the safe flux, at first order.
    fn mend_fluxes(&mut self, axis: usize) {
        let (Sheets { gas, flux, marks, .. }, stride) = (&mut *self.sheets, self.frame.strides[axis]);
        let (method, ch) = (self.method, self.numbers.ch);
        sweep::<V>(
            self.frame.stretches(IVec3::ZERO, IVec3::AXES[axis]),
            #[inline(always)]
            move |at| {
                let is_marked =
                    V::zero().below(marks.load::<Mark<V>>(at - stride).value + marks.load::<Mark<V>>(at).value);
                if V::bits(is_marked) != 0 {
                    let (left, right) = (turned_gas(&gas.load(at - stride), axis), turned_gas(&gas.load(at), axis));
                    let mut through: Cell<V> = flux.load(at);
                    blend(&mut through, is_marked, &turned_back(&face_flux(&method, &left, &right, ch, true), axis));
                    flux.store(at, &through);
                }
            },
        );
    }

    fn add_diffusion(&mut self, axis: usize) {
        let (Sheets { half, flux, .. }, strides) = (&mut *self.sheets, self.frame.strides);
        let (method, Numbers { inverse, parabolic, .. }) = (self.method, self.numbers);
        sweep::<V>(
            self.frame.stretches(IVec3::ZERO, IVec3::AXES[axis]),
            #[inline(always)]
            move |at| {
                let (left, right) =
                    (turned_gas(&half.load(at - strides[axis]), axis), turned_gas(&half.load(at), axis));
                let mut slopes = [Gas::zeroed(); 3];
                slopes[0] = shifted(&slopes[0], &shifted(&right, &left, V::of(-1.0)), inverse[axis]);
                for turn in [1, 2] {
                    let other = (axis + turn) % 3;
                    if other < method.dimensions {
                        let of_left = across(half, at - strides[axis], strides[other]);
                        let both = shifted(&of_left, &across(half, at, strides[other]), V::of(1.0));
                        slopes[turn] = shifted(&slopes[turn], &turned_gas(&both, axis), inverse[other] * 0.25);
                    }
                }
                let through = turned_back(&diffusive_flux(&method, &left, &right, &slopes, parabolic), axis);
                flux.store(at, &plus(&flux.load(at), &through, V::of(1.0)));
            },
        );
    }
}

/// The gas before and after a cell, from which its slope is taken.
#[inline(always)]
fn beside<V: Lanes>(
    method: &Method,
    gas: &Sheet<V, NUMBERS>,
    leans: &Sheet<V, 3>,
    at: usize,
    axis: usize,
    stride: usize,
) -> [Gas<V>; 2] {
    let [before, after] = [gas.load(at - stride), gas.load(at + stride)];
    if method.leans_on_walls() {
        let lean = turned(leans.load::<Vec3<V>>(at), axis).x;
        if V::bits(V::zero().below(lean.abs())) != 0 {
            return held_up([&before, &gas.load(at), &after], lean, axis);
        }
    }
    [before, after]
}

/// The change from the cell before this one to the cell after it.
#[inline(always)]
pub fn across<V: Lanes>(sheet: &Sheet<V, NUMBERS>, at: usize, stride: usize) -> Gas<V> {
    shifted(&sheet.load(at + stride), &sheet.load(at - stride), V::of(-1.0))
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
            let troubled = self.tiling.map::<V, _, _>(
                &mut next,
                #[inline(always)]
                |tile, next| is_due[tile.number] && self.step_tile(tile, &marks, next),
            );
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

    /// Returns whether the step has troubled any cell.
    #[inline(always)]
    fn step_tile(&self, tile: &Tile, marks: &Tiled<Mark<V>>, next: &mut [Cell<V>]) -> bool {
        let (method, mesh, dt) = (self.method, &self.tiling.mesh, self.clock.dt);
        let ch = wave_cleaning_speed(&method, 0.0, self.clock.largest_speed);
        let parabolic = parabolic_diffusivity(&method, self.clock.largest_speed, Vec3::of(mesh.inverse));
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
        if !self.leaning.vectors.is_empty() {
            sheets.leans.gather(
                &self.tiling,
                &frame,
                &self.leaning.vectors,
                #[inline(always)]
                |lean, mirror| mirrored(*lean, mirror),
            );
        }
        let (Vec3 { x, y, z }, ratio) = (Vec3::<V>::of(mesh.inverse), Vec3::<V>::of(mesh.inverse * dt));
        let (inverse, ratio) = ([x, y, z], [ratio.x, ratio.y, ratio.z]);
        let numbers = Numbers { ch: V::of(ch), inverse, ratio, parabolic: V::of(parabolic) };
        let mut step = Step { method, frame, sheets: &mut sheets, numbers };
        // Written out for gas that leans on no wall, so that its loops have no choice to make.
        if method.leans_on_walls() {
            step.predict::<true>()
        } else {
            step.predict::<false>()
        }

        let (cells, decay) = (&self.cells[tile.number], V::of(method.constants.sigma * ch * dt / mesh.h));
        let mut troubles = 0;
        for (axis, ratio) in ratio.into_iter().enumerate().take(method.dimensions) {
            if method.leans_on_walls() {
                step.find_fluxes::<true>(axis)
            } else {
                step.find_fluxes::<false>(axis)
            }
            if !marks.is_empty() {
                step.mend_fluxes(axis);
            }
            if method.has_diffusion() || parabolic > 0.0 {
                step.add_diffusion(axis);
            }
            // Until the last axis, `next` holds the change so far.
            tile.visit::<V>(
                #[inline(always)]
                |spot, is_real| {
                    let (at, flux) = (step.frame.at(spot.within), &step.sheets.flux);
                    let (cell, next) = (&cells[spot.vector], &mut next[spot.vector]);
                    let so_far = if axis == 0 { Cell::zeroed() } else { *next };
                    *next = fed(&so_far, &flux.load(at), &flux.load(at + step.frame.strides[axis]), ratio);
                    if axis + 1 == method.dimensions {
                        *next = stepped(&method, cell, next, decay);
                        troubles |= V::bits(is_real & is_troubled(&method, cell, next));
                    }
                },
            );
        }
        self.put_back(sheets);
        troubles != 0
    }
}
