//! A grid is stored and stepped in tiles, each a job for one thread. Their sizes depend on the mesh alone,
//! and so does the order of every sum.

use glam::{IVec3, UVec3};

use crate::cpu::lanes::{Lanes, MOST_LANES};
use crate::cpu::loops::{Running, inlined, merged_lanes};
use crate::cpu::workers::Workers;
use crate::engine::Mesh;
use crate::physics::{Record, Reduction, Vec3};

/// The largest tile in one, two and three dimensions.
pub const LARGEST: [UVec3; 3] = [UVec3::new(1024, 1, 1), UVec3::new(128, 32, 1), UVec3::new(64, 16, 16)];
/// Sums move to double precision after this many rows.
const ROWS_PER_SUM: u32 = 16;

/// Something for each cell: tile by tile, row by row, and a vector's worth of cells at a time.
/// A row's last vector may have spare lanes, which hold anything.
pub type Tiled<T> = Vec<Vec<T>>;

#[derive(Clone, Copy)]
pub struct Tile {
    pub number: usize,
    pub first: UVec3,
    pub count: UVec3,
}

/// One vector of cells.
pub struct Spot {
    pub tile: usize,
    /// Its place in the tile's storage, and its first cell's in the tile.
    pub vector: usize,
    pub within: UVec3,
}

/// 0, 1, 2 and so on.
#[inline(always)]
fn lane_numbers<V: Lanes>() -> V {
    let mut numbers = V::zero();
    (0..V::LEN).for_each(|lane| numbers.set(lane, lane as f64));
    numbers
}

impl Tile {
    pub fn vectors_in_row<V: Lanes>(&self) -> usize {
        (self.count.x as usize).div_ceil(V::LEN)
    }

    pub fn vectors<V: Lanes>(&self) -> usize {
        self.vectors_in_row::<V>() * (self.count.y * self.count.z) as usize
    }

    /// Calls `visit` on each vector of cells, with the mask of its lanes that are not spare.
    #[inline(always)]
    pub fn visit<V: Lanes>(&self, mut visit: impl FnMut(&Spot, V::Mask)) {
        let (lanes, mut vector) = (lane_numbers::<V>(), 0);
        for row in 0..self.count.y * self.count.z {
            for column in 0..self.vectors_in_row::<V>() {
                let within = UVec3 { x: (column * V::LEN) as u32, y: row % self.count.y, z: row / self.count.y };
                let is_real = lanes.below(V::of(f64::from(self.count.x - within.x)));
                visit(&Spot { tile: self.number, vector, within }, is_real);
                vector += 1;
            }
        }
    }

    /// Reduces what `share` gives for each vector of cells and their centres.
    #[inline(always)]
    pub fn reduce<V: Lanes, T: Reduction<V>>(
        &self,
        mesh: &Mesh,
        mut share: impl FnMut(&Spot, Vec3<V>) -> T,
    ) -> T::Total {
        let blank: Running<T> = [T::zeroed(); MOST_LANES / 2];
        let (mut sum, mut totals, lanes) = (T::Total::zeroed(), blank, lane_numbers::<V>());
        let mut flush = |totals: &mut Running<T>| sum = sum.merge(merged_lanes(&std::mem::replace(totals, blank)));
        self.visit::<V>(
            #[inline(always)]
            |spot, is_real| {
                let (within, row) = (spot.within, spot.within.z * self.count.y + spot.within.y);
                if within.x == 0 && row % ROWS_PER_SUM == 0 && row > 0 {
                    flush(&mut totals);
                }
                let centre = Vec3::<V>::of(mesh.centre(self.first + within));
                let x = (lanes + (f64::from(self.first.x + within.x) + 0.5)) * mesh.width.x + mesh.origin.x;
                let mut own = share(spot, Vec3 { x, ..centre });
                own.for_each_mut(&mut inlined(
                    #[inline(always)]
                    |lanes: &mut V| *lanes = V::select(is_real, *lanes, V::zero()),
                ));
                // Column i goes to total i mod 16 however wide the vectors are.
                let total = &mut totals[within.x as usize % MOST_LANES / V::LEN];
                *total = total.merge(own);
            },
        );
        flush(&mut totals);
        sum
    }
}

pub struct Tiling {
    pub mesh: Mesh,
    pub tiles: Vec<Tile>,
    /// The cells in a whole tile, and the tiles in the mesh, along each axis.
    size: UVec3,
    across: UVec3,
    workers: Workers,
}

impl Tiling {
    pub fn new(mesh: Mesh, dimensions: usize, workers: Workers) -> Self {
        let parts = |size: UVec3| (mesh.count + size - 1) / size;
        let mut size = parts(parts(LARGEST[dimensions - 1]));
        size.x = size.x.next_multiple_of(MOST_LANES as u32);
        let across = parts(size);
        let tile = |number: u32| {
            let first =
                UVec3::new(number % across.x, number / across.x % across.y, number / (across.x * across.y)) * size;
            Tile { number: number as usize, first, count: size.min(mesh.count - first) }
        };
        Self { mesh, tiles: (0..across.element_product()).map(tile).collect(), size, across, workers }
    }

    fn tile_at(&self, place: UVec3) -> &Tile {
        let UVec3 { x, y, z } = place / self.size;
        &self.tiles[((z * self.across.y + y) * self.across.x + x) as usize]
    }

    /// The tile, the vector and the lane that hold a cell.
    pub fn locate<V: Lanes>(&self, place: UVec3) -> (usize, usize, usize) {
        let tile = self.tile_at(place);
        let within = place - tile.first;
        let row = (within.z * tile.count.y + within.y) as usize;
        (tile.number, row * tile.vectors_in_row::<V>() + within.x as usize / V::LEN, within.x as usize % V::LEN)
    }

    /// The tiles that share a face with this one.
    pub fn beside(&self, tile: &Tile) -> impl Iterator<Item = usize> {
        let (first, count) = (tile.first.as_ivec3(), tile.count.as_ivec3());
        let places = IVec3::AXES.into_iter().flat_map(move |axis| [first - axis, first + axis * count]);
        places.map(|place| self.tile_at(self.mesh.source(place).0).number)
    }

    /// Calls `work` on each tile, with its share of `items`.
    pub fn map<V: Lanes, T: Send, U: Send>(&self, items: &mut [T], work: impl Fn(&Tile, &mut T) -> U + Sync) -> Vec<U> {
        self.workers.map(items, 1, &|number, item| {
            V::vectorise(
                #[inline(always)]
                || work(&self.tiles[number], &mut item[0]),
            )
        })
    }

    /// Makes each vector from the places of its cells. Spare lanes repeat the last.
    pub fn fill<V: Lanes, T: Send>(&self, make: &(dyn Fn(&[UVec3]) -> T + Sync)) -> Tiled<T> {
        self.workers.map(&mut self.tiles.clone(), 1, &|number, _| {
            let tile = &self.tiles[number];
            let (mut vectors, last) = (Vec::with_capacity(tile.vectors::<V>()), tile.first + tile.count - 1);
            for row in 0..tile.count.y * tile.count.z {
                for column in (0..tile.count.x).step_by(V::LEN) {
                    let first = tile.first + UVec3::new(column, row % tile.count.y, row / tile.count.y);
                    let places: [_; MOST_LANES] =
                        std::array::from_fn(|lane| (first + UVec3::X * lane as u32).min(last));
                    vectors.push(make(&places[..V::LEN]));
                }
            }
            vectors
        })
    }
}
