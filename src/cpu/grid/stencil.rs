//! The way from a vector of cells to those around it, within a tile's sheets.

use super::OF_GAS;
use super::sheet::Sheet;
use crate::cpu::lanes::Lanes;
use crate::engine::passes::cells::Stencil;
use crate::physics::cell::{Gas, turned};
use crate::physics::support::held_up;
use crate::physics::{Method, Vec3};

#[derive(Clone, Copy)]
pub struct Cursor<'a, V: Lanes> {
    pub gas: &'a Sheet<V, OF_GAS>,
    pub half: &'a Sheet<V, OF_GAS>,
    pub leans: &'a Sheet<V, 3>,
    /// As a copy, it would be stored anew with each move, and neighbours' loads could not be shared.
    pub strides: &'a [usize; 3],
    pub at: usize,
}

impl<V: Lanes> Cursor<'_, V> {
    #[inline(always)]
    pub fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }
}

impl<V: Lanes> Stencil<V> for Cursor<'_, V> {
    #[inline(always)]
    fn along(self, axis: usize, cells: i32) -> Self {
        self.moved_to(self.at.wrapping_add_signed(self.strides[axis] as isize * cells as isize))
    }

    #[inline(always)]
    fn gas(self) -> Gas<V> {
        self.gas.load(self.at)
    }

    #[inline(always)]
    fn half(self) -> Gas<V> {
        self.half.load(self.at)
    }

    #[inline(always)]
    fn beside(self, method: &Method, axis: usize) -> [Gas<V>; 2] {
        let [before, after] = [self.along(axis, -1).gas(), self.along(axis, 1).gas()];
        if method.leans_on_walls() {
            let lean = turned(self.leans.load::<Vec3<V>>(self.at), axis).x;
            if V::bits(V::zero().below(lean.abs())) != 0 {
                return held_up([&before, &self.gas(), &after], lean, Vec3::of(1.0 - glam::DVec3::AXES[axis]));
            }
        }
        [before, after]
    }
}
