//! A magnetised shock tube on a grid: MUSCL–Hancock with van Leer slopes and the HLLD flux.
//! The solution depends only on x/t, so it is computed once and stretched to any time.

use glam::DVec3;

use super::hlld::{Conserved, fast_speed, flux, hlld};
use crate::case::lattice::Primitive;

pub const CELLS: usize = 2000;
const COURANT: f64 = 0.8;
/// The run ends when a wave comes this near an end, or else after a few crossings.
const MARGIN: usize = CELLS / 40;

pub struct GridTube {
    cells: Vec<Primitive>,
    /// In units in which a cell has width 1.
    time: f64,
}

fn limited_slope(before: f64, here: f64, after: f64) -> f64 {
    let product = (here - before) * (after - here);
    if product > 0.0 { 2.0 * product / (after - before) } else { 0.0 }
}

fn is_physical(state: &Primitive) -> bool {
    state.rho > 0.0 && state.p > 0.0
}

/// A cell's states at its two faces, half a step on.
fn faces(gamma: f64, [before, here, after]: [&Primitive; 3], dt: f64) -> [Primitive; 2] {
    let vector_slope = |pick: fn(&Primitive) -> DVec3| {
        DVec3::from(std::array::from_fn(|axis| limited_slope(pick(before)[axis], pick(here)[axis], pick(after)[axis])))
    };
    let (rho, p) = (limited_slope(before.rho, here.rho, after.rho), limited_slope(before.p, here.p, after.p));
    let (v, b) = (vector_slope(|state| state.v), vector_slope(|state| state.b));
    let edges = [-0.5, 0.5].map(|side| Primitive {
        rho: here.rho + side * rho,
        p: here.p + side * p,
        v: here.v + side * v,
        b: here.b + side * b,
    });
    let change = (flux(gamma, &edges[0]) - flux(gamma, &edges[1])) * (dt / 2.0);
    let later = edges.map(|edge| (Conserved::of(gamma, &edge) + change).primitive(gamma));
    if later.iter().all(is_physical) { later } else { [*here; 2] }
}

fn differs(a: &Primitive, b: &Primitive, speed: f64, tolerance: f64) -> bool {
    let scale = a.p + a.b.length_squared();
    let change = (a.rho / b.rho - 1.0).abs()
        + ((a.p - b.p).abs() + (a.b - b.b).length() * scale.sqrt()) / scale
        + (a.v - b.v).length() / speed;
    change > tolerance
}

impl GridTube {
    /// `None` if the grid cannot keep pressure and density positive, as in a near vacuum.
    pub fn solve(gamma: f64, left: Primitive, right: Primitive) -> Option<Self> {
        // Second order can undershoot in extreme tubes, where first order gets through.
        Self::solve_to_order(gamma, left, right, true).or_else(|| Self::solve_to_order(gamma, left, right, false))
    }

    fn solve_to_order(gamma: f64, left: Primitive, right: Primitive, is_second: bool) -> Option<Self> {
        let mut cells: Vec<_> = (0..CELLS).map(|cell| if cell < CELLS / 2 { left } else { right }).collect();
        let mut densities: Vec<_> = cells.iter().map(|cell| Conserved::of(gamma, cell)).collect();
        let (mut first, mut last, mut time) = (CELLS / 2 - 2, CELLS / 2 + 1, 0.0);
        for step in 1..2 * CELLS {
            // Only the cells that the waves have reached need work.
            let speed =
                cells[first..=last].iter().map(|cell| cell.v.x.abs() + fast_speed(gamma, cell)).fold(0.0, f64::max);
            // The first waves outrun both of the initial states' own.
            let dt = COURANT / speed * (step as f64 / 10.0).min(1.0);
            let at_faces: Vec<_> = cells[first - 2..=last + 2]
                .windows(3)
                .map(
                    |three| if is_second { faces(gamma, [&three[0], &three[1], &three[2]], dt) } else { [three[1]; 2] },
                )
                .collect();
            let fluxes: Vec<_> = at_faces.windows(2).map(|two| hlld(gamma, &two[0][1], &two[1][0])).collect();
            for (cell, through) in (first..=last).zip(fluxes.windows(2)) {
                densities[cell] = densities[cell] + (through[0] - through[1]) * dt;
                cells[cell] = densities[cell].primitive(gamma);
            }
            if !cells[first..=last].iter().all(is_physical) {
                return None;
            }
            time += dt;
            first -= usize::from(differs(&cells[first + 1], &left, speed, 1e-10));
            last += usize::from(differs(&cells[last - 1], &right, speed, 1e-10));
            if first < MARGIN || last >= CELLS - MARGIN {
                break;
            }
        }
        Some(Self { cells, time })
    }

    /// The state at x/t = `speed`.
    pub fn at(&self, speed: f64) -> Primitive {
        self.cells[((speed * self.time + (CELLS / 2) as f64) as usize).min(CELLS - 1)]
    }
}
