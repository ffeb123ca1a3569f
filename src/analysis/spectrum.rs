//! Power spectra of a grid, summed over shells of k.

use std::sync::Arc;

use glam::UVec3;
use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftDirection};

use super::grid::{FIELDS, Grid};

/// The library's planner would bring all its other algorithms into the page.
fn transform_of(length: usize) -> Arc<dyn Fft<f32>> {
    if length.is_power_of_two() {
        return Arc::new(Radix4::new(length, FftDirection::Forward));
    }
    Arc::new(BluesteinsAlgorithm::new(length, transform_of((2 * length).next_power_of_two())))
}

/// Transforms the rows, and turns the array so that the next axis runs along them. Three turns
/// bring it back.
fn transform(mut values: Vec<Complex32>, count: UVec3) -> Vec<Complex32> {
    for length in count.to_array().map(|length| length as usize) {
        transform_of(length).process(&mut values);
        let rows = values.len() / length;
        values = (0..values.len()).map(|place| values[place % rows * length + place / rows]).collect();
    }
    values
}

/// The energy in each shell, for a vector whose square is twice an energy density. Shell n holds
/// the modes with n waves, to the nearest, along the box's longest side; all add up to the energy.
pub fn spectrum(grid: &Grid, vector: impl Fn(&[f32; FIELDS.len()]) -> [f32; 3]) -> Vec<f64> {
    let (count, size, cells) = (grid.count, grid.size(), grid.cells.len() as f64);
    let longest = (0..3).filter(|axis| count[*axis] > 1).map(|axis| size[axis]).fold(0.0, f64::max);
    let shell_of = |place: u32| {
        let index = UVec3::new(place % count.x, place / count.x % count.y, place / (count.x * count.y));
        (index.min(count - index).as_dvec3() * longest / size).length().round() as usize
    };
    let mut shells = Vec::new();
    for component in 0..3 {
        let values = grid.cells.iter().map(|cell| Complex32::from(vector(cell)[component])).collect();
        for (amplitude, place) in transform(values, count).into_iter().zip(0..) {
            let shell = shell_of(place);
            shells.resize(shells.len().max(shell + 1), 0.0);
            shells[shell] +=
                0.5 * size.element_product() * (f64::from(amplitude.re).powi(2) + f64::from(amplitude.im).powi(2))
                    / (cells * cells);
        }
    }
    shells
}

pub fn kinetic(grid: &Grid) -> Vec<f64> {
    spectrum(grid, |[rho, x, y, z, ..]| [x, y, z].map(|v| rho.sqrt() * v))
}

pub fn magnetic(grid: &Grid) -> Vec<f64> {
    spectrum(grid, |[.., x, y, z]| [*x, *y, *z])
}
