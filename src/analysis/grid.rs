//! Particles to a uniform grid, as Σ w A W / Σ w W with each particle's own h (Tricco's thesis, appendix B).

use glam::{DVec3, IVec3, UVec3};

use crate::Error;
use crate::case::Case;
use crate::case::keys::{MAX_GRID, Weighting};
use crate::case::units::Written;
use crate::physics::kernel::{kernel_radius, kernel_shape, to_the_dimension};
use crate::physics::{Method, Particle};
use crate::snapshot::Snapshot;

/// The most cells in all.
const MAX_CELLS: u32 = if cfg!(target_arch = "wasm32") { 1 << 21 } else { 1 << 24 };

pub const FIELDS: [&str; 7] = ["rho", "vx", "vy", "vz", "Bx", "By", "Bz"];

impl Weighting {
    /// A grid's cells count equally, whatever their mass.
    fn of_case(case: &Case) -> Self {
        if case.method.is_grid() { Self::Volume } else { case.values.weighting }
    }

    /// w/h^ν, the factor of the kernel's shape.
    pub fn of(self, method: &Method, particle: &Particle<f64>) -> f64 {
        particle.m / to_the_dimension(method, particle.h) / if self == Self::Volume { particle.rho } else { 1.0 }
    }
}

pub fn fields_of(Particle { rho, v, b, .. }: &Particle<f64>) -> [f64; FIELDS.len()] {
    [*rho, v.x, v.y, v.z, b.x, b.y, b.z]
}

pub struct Grid {
    pub origin: DVec3,
    /// A cell's sides. Along an axis that the problem lacks, it is 1 long and there is one cell.
    pub cell: DVec3,
    pub count: UVec3,
    /// `FIELDS` in each cell, with x varying fastest. They are zero where no kernel reaches.
    pub cells: Vec<[f32; FIELDS.len()]>,
}

/// The `grid` key's cells along the longest side. Left to itself it stays within the limit.
pub fn count_cells(case: &Case, particles: usize) -> Result<UVec3, Error> {
    let size = case.bounds[1] - case.bounds[0];
    let sides = &size.to_array()[..case.method.dimensions];
    let count = |longest: f64| (size / size.max_element() * longest).round().max(DVec3::ONE).as_uvec3();
    let fits = |longest: f64| count(longest).as_dvec3().element_product() <= f64::from(MAX_CELLS);
    let mut longest = f64::from(case.values.grid);
    if longest == 0.0 {
        if let Some(mesh) = case.domain.mesh.filter(|mesh| mesh.cells() <= MAX_CELLS as usize) {
            return Ok(mesh.count);
        }
        let spacing = libm::pow(sides.iter().product::<f64>() / particles.max(1) as f64, 1.0 / sides.len() as f64);
        longest = (2.0 * size.max_element() / spacing).round().clamp(2.0, MAX_GRID.into());
        while !fits(longest) {
            longest -= 1.0;
        }
    }
    if !fits(longest) {
        return Err(Error::setting("grid", format!("{longest} would make more than {MAX_CELLS} cells")));
    }
    Ok(count(longest))
}

impl Grid {
    /// The grid in the units that files have.
    pub fn written(mut self, written: Written, dimensions: usize) -> Self {
        let factors = ["density", "vx", "vy", "vz", "bx", "by", "bz"].map(|name| written.column(name));
        for (value, factor) in self.cells.as_flattened_mut().iter_mut().zip(factors.iter().cycle()) {
            *value = (f64::from(*value) * factor) as f32;
        }
        self.origin *= written.column("x");
        (0..dimensions).for_each(|axis| self.cell[axis] *= written.column("x"));
        self
    }

    /// A grid over the case's box, with its `grid` and `weighting`.
    pub fn of(case: &Case, snapshot: &Snapshot) -> Result<Self, Error> {
        let (origin, size, method) = (case.bounds[0], case.bounds[1] - case.bounds[0], &snapshot.method);
        let count = count_cells(case, snapshot.count())?;
        let exists = size.cmpgt(DVec3::ZERO);
        let (cell, weighting) = (DVec3::select(exists, size / count.as_dvec3(), DVec3::ONE), Weighting::of_case(case));
        if snapshot.domain.mesh.is_some_and(|mesh| mesh.count == count) {
            let cells = snapshot.each().map(|particle| fields_of(&particle).map(|value| value as f32)).collect();
            return Ok(Self { origin, cell, count, cells });
        }
        let total = count.element_product() as usize;
        let (mut cells, mut weights) = (vec![[0.0; FIELDS.len()]; total], vec![0.0f32; total]);
        let is_periodic = snapshot.domain.period.cmpgt(DVec3::ZERO);
        // Along each axis, the cells within reach and their squared distances in units of h.
        let mut spans: [Vec<(usize, f64)>; 3] = Default::default();
        // A weight times a density must not leave single precision's range, whatever the units.
        let heaviest = snapshot.each().map(|particle| weighting.of(method, &particle)).fold(0.0, f64::max);
        let unit_weight = libm::exp2(libm::log2(heaviest).round());
        for particle in snapshot.each() {
            let at = DVec3::select(exists, (DVec3::from(particle.x) - origin) / cell - 0.5, DVec3::ZERO);
            let support_radius = DVec3::select(exists, kernel_radius(method) * particle.h / cell, DVec3::ZERO);
            let first = IVec3::select(
                is_periodic,
                (at - support_radius).ceil().as_ivec3(),
                (at - support_radius).ceil().as_ivec3().max(IVec3::ZERO),
            );
            let last = IVec3::select(
                is_periodic,
                (at + support_radius).floor().as_ivec3(),
                (at + support_radius).floor().as_ivec3().min(count.as_ivec3() - 1),
            );
            for (axis, span) in spans.iter_mut().enumerate() {
                let place = |index: i32| {
                    (
                        index.rem_euclid(count[axis] as i32) as usize,
                        ((f64::from(index) - at[axis]) * cell[axis] / particle.h).powi(2),
                    )
                };
                span.clear();
                span.extend((first[axis]..=last[axis]).map(place));
            }
            let (weight, values) =
                (weighting.of(method, &particle) / unit_weight, fields_of(&particle).map(|value| value as f32));
            for &(z, along_z) in &spans[2] {
                for &(y, along_y) in
                    spans[1].iter().filter(|(_, along_y)| along_y + along_z < kernel_radius(method).powi(2))
                {
                    let row = (z * count.y as usize + y) * count.x as usize;
                    for &(x, along_x) in &spans[0] {
                        let w = (weight * kernel_shape(method, (along_x + along_y + along_z).sqrt())) as f32;
                        weights[row + x] += w;
                        cells[row + x].iter_mut().zip(values).for_each(|(sum, value)| *sum += w * value);
                    }
                }
            }
        }
        for (cell, weight) in cells.iter_mut().zip(weights).filter(|(_, weight)| *weight > 0.0) {
            *cell = cell.map(|sum| sum / weight);
        }
        Ok(Self { origin, cell, count, cells })
    }

    pub fn size(&self) -> DVec3 {
        self.cell * self.count.as_dvec3()
    }
}
