//! A tile's working copy, with the cells around it. Each number has a flat array of its own, so a
//! vector of neighbours along any axis is one load.

use std::ops::Range;

use glam::{IVec3, UVec3};

use super::tiles::{LARGEST, Tile, Tiled, Tiling};
use crate::cpu::lanes::{Element, Lanes, MOST_LANES};
use crate::cpu::loops::inlined;
use crate::physics::{Record, Vec3};

/// A face's flux needs two cells on each side.
const MARGIN: u32 = 2;
/// Room for the largest tile and its margin. Vectors that start in them may end beyond.
const ROOM: usize = {
    let UVec3 { x, y, z } = LARGEST[2];
    ((x + 2 * MARGIN) * (y + 2 * MARGIN) * (z + 2 * MARGIN)) as usize + 2 * MOST_LANES
};

/// Where a tile's cells lie in a sheet.
pub struct Frame {
    pub tile: Tile,
    /// 1 along each axis that the problem has.
    pub axes: IVec3,
    /// From a cell to the next, along each axis.
    pub strides: [usize; 3],
    corner: usize,
}

impl Frame {
    pub fn new(tile: &Tile, dimensions: usize) -> Self {
        let axes = IVec3::from([0, 1, 2].map(|axis| i32::from(axis < dimensions)));
        let padded = tile.count + axes.as_uvec3() * 2 * MARGIN;
        let strides = [1, padded.x as usize, (padded.x * padded.y) as usize];
        Self { tile: *tile, axes, strides, corner: MARGIN as usize * strides[..dimensions].iter().sum::<usize>() }
    }

    #[inline(always)]
    pub fn at(&self, within: UVec3) -> usize {
        self.corner + within.x as usize + within.y as usize * self.strides[1] + within.z as usize * self.strides[2]
    }

    fn at_any(&self, within: IVec3) -> usize {
        let [_, row, plane] = self.strides.map(|stride| stride as i32);
        (self.corner as i32 + within.dot(IVec3::new(1, row, plane))) as usize
    }

    /// A stretch for each plane, which covers the tile and this many more cells below and above. It runs
    /// through the margins between rows too, where what is worked out is never used.
    pub fn stretches(&self, below: IVec3, above: IVec3) -> Vec<Range<usize>> {
        let last = self.tile.count.as_ivec3() - 1 + above;
        (-below.z..=last.z).map(|z| self.at_any((-below).with_z(z))..self.at_any(last.with_z(z)) + 1).collect()
    }
}

#[inline(always)]
fn load_from<V: Lanes, T: Record<V>, const L: usize, const N: usize>(arrays: &[[V::Number; L]; N], at: usize) -> T {
    assert!(at <= L - V::LEN);
    let mut field = 0;
    T::from_fn(&mut inlined(
        #[inline(always)]
        || {
            field += 1;
            if field > N { V::zero() } else { V::load(&arrays[field - 1][at..at + V::LEN]) }
        },
    ))
}

/// For the first `N` numbers of records. Any others are zero.
pub struct Sheet<V: Lanes, const N: usize>(Box<[[V::Number; ROOM]; N]>);

impl<V: Lanes, const N: usize> Sheet<V, N> {
    pub const BYTES: usize = size_of::<[[V::Number; ROOM]; N]>();

    pub fn new() -> Self {
        let arrays = bytemuck::allocation::zeroed_slice_box::<[V::Number; ROOM]>(N);
        Self(arrays.try_into().unwrap_or_else(|_| unreachable!("there are N arrays")))
    }

    #[inline(always)]
    pub fn load<T: Record<V>>(&self, at: usize) -> T {
        load_from(&self.0, at)
    }

    #[inline(always)]
    pub fn store(&mut self, at: usize, record: &impl Record<V>) {
        assert!(at < ROOM - V::LEN);
        let mut field = 0;
        record.for_each(&mut inlined(
            #[inline(always)]
            |lanes: &V| {
                if field < N {
                    lanes.store(&mut self.0[field][at..at + V::LEN]);
                }
                field += 1;
            },
        ));
    }

    /// Fills the frame and its margin with what `convert` makes of the stored records, and of the mirror
    /// that each is seen in.
    #[inline(always)]
    pub fn gather<S: Record<V>, T: Record<V>>(
        &mut self,
        tiling: &Tiling,
        frame: &Frame,
        stored: &Tiled<S>,
        convert: impl Fn(&S, Vec3<V>) -> T,
    ) {
        let (tile, margin) = (&frame.tile, frame.axes * MARGIN as i32);
        let (first, count) = (tile.first.as_ivec3(), tile.count.as_ivec3());
        let ends = [-2, -1, count.x, count.x + 1];
        let end_sources = ends.map(|end| tiling.mesh.source_along(0, first.x + end));
        let mut end_signs = V::of(1.0);
        (0..ends.len()).for_each(|lane| end_signs.set(lane, end_sources[lane].1));
        for z in -margin.z..count.z + margin.z {
            for y in -margin.y..count.y + margin.y {
                let (source, mirror) = tiling.mesh.source(first + IVec3::new(0, y, z));
                let ((number, vector, _), start) = (tiling.locate::<V>(source), frame.at_any(IVec3::new(0, y, z)));
                let (row, mirror) = (&stored[number][vector..][..tile.vectors_in_row::<V>()], Vec3::of(mirror));
                for (column, record) in row.iter().enumerate() {
                    self.store(start + column * V::LEN, &convert(record, mirror));
                }

                // The four cells beyond the row's ends share one vector.
                let mut beyond = [[V::Number::rounded(1.0); MOST_LANES]; super::OF_CELL];
                for (lane, (x, _)) in end_sources.into_iter().enumerate() {
                    let ((number, vector, from), mut field) = (tiling.locate::<V>(UVec3 { x, ..source }), 0);
                    stored[number][vector].for_each(&mut inlined(
                        #[inline(always)]
                        |lanes: &V| (beyond[field][lane], field) = (lanes.numbers()[from], field + 1),
                    ));
                }
                let beyond = load_from(&beyond, 0);
                let mut fields = self.0.iter_mut();
                convert(&beyond, Vec3 { x: end_signs, ..mirror }).for_each(&mut inlined(
                    #[inline(always)]
                    |lanes: &V| {
                        let (field, numbers) = (fields.next().expect("an array for each number"), lanes.numbers());
                        field[start - 2..start].copy_from_slice(&numbers[..2]);
                        field[start + count.x as usize..][..2].copy_from_slice(&numbers[2..4]);
                    },
                ));
            }
        }
    }
}
