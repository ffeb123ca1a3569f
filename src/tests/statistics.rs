//! Grids, spectra, PDFs and fits, on fields whose answers are known.

use std::f64::consts::PI;

use super::*;
use crate::analysis::grid::Grid;
use crate::analysis::growth::fit;
use crate::analysis::pdf::DENSITY_BINS;
use crate::analysis::statistics::{Average, Statistics};
use crate::snapshot::Snapshot;

fn snapshot_of(case: &Case) -> Snapshot {
    block_on(block_on(Run::start(case)).unwrap().snapshot()).unwrap()
}

fn statistics(dimensions: usize, fields: &str, settings: &str) -> Statistics {
    let case = cube(dimensions, fields, &format!("precision=64 {settings}"));
    Statistics::of(&case, &snapshot_of(&case)).unwrap()
}

#[test]
fn a_single_mode_has_its_energy_in_its_own_shell() {
    let fields = "rho = 4\np = 1\nvy = \"sin(2*pi*x)\"\nbz = \"0.5*cos(2*pi*(2*x + 2*y))\"";
    // 50 cells take the transform that is not a power of two.
    for (dimensions, settings, smoothing) in [(2, "n=64", 0.06), (2, "n=64 grid=50", 0.06), (3, "n=24", 0.35)] {
        let Statistics { kinetic, magnetic, .. } = statistics(dimensions, fields, settings);
        for (spectrum, shell, energy) in [(kinetic, 1, 1.0), (magnetic, 3, 0.0625)] {
            assert!((1.0 - smoothing..1.002).contains(&(spectrum[shell] / energy)), "{settings}: {spectrum:?}");
            assert!(spectrum[shell] > 0.999 * spectrum.iter().sum::<f64>());
        }
    }
}

#[test]
fn the_shells_add_up_to_the_energy_on_the_grid() {
    for (dimensions, cells) in [(1, 37), (2, 32), (3, 12)] {
        let case = cube(dimensions, "rho = 1\np = 1\nbx = 0.3", &format!("precision=64 grid={cells}"));
        let snapshot = Snapshot { particles: rough_particles(&case), ..snapshot_of(&case) };
        let (grid, found) = (Grid::of(&case, &snapshot).unwrap(), Statistics::of(&case, &snapshot).unwrap());
        let energy = |density: fn(&[f32; 7]) -> f32| {
            grid.cells.iter().map(|cell| f64::from(density(cell))).sum::<f64>() / 2.0 / grid.cells.len() as f64
        };
        let kinetic = energy(|[rho, x, y, z, ..]| rho * (x * x + y * y + z * z));
        assert!((found.kinetic.iter().sum::<f64>() / kinetic - 1.0).abs() < 1e-5);
        assert!(
            (found.magnetic.iter().sum::<f64>() / energy(|[.., x, y, z]| x * x + y * y + z * z) - 1.0).abs() < 1e-5
        );
    }
}

#[test]
fn mass_weighting_favours_the_denser_particles() {
    let density = |weighting: &str| {
        let case = cube(1, "rho = 1\np = 1", &format!("precision=64 weighting={weighting}"));
        let mut snapshot = snapshot_of(&case);
        for particle in &mut snapshot.particles {
            particle.rho = 1.0 + 2.0 * (particle.id % 2.0);
        }
        f64::from(Grid::of(&case, &snapshot).unwrap().cells[..4].iter().map(|cell| cell[0]).sum::<f32>()) / 4.0
    };
    // The arithmetic and the harmonic mean of 1 and 3.
    assert!((density("mass") - 2.0).abs() < 0.01 && (density("volume") - 1.5).abs() < 0.03);
}

#[test]
fn pdfs_count_volume_and_keep_a_dense_tail() {
    let share = |pdf: &[[f64; 2]], above: f64| {
        pdf.iter().filter(|[x, _]| *x > above).map(|[_, y]| y * DENSITY_BINS.width).sum::<f64>()
    };
    let waves = statistics(2, "rho = 1\np = 1\nby = \"sin(2*pi*x)\"", "n=128");
    for edge in [-2.125, -1.125, -0.375] {
        let exact = 1.0 - 2.0 / PI * 10f64.powf(edge / 2.0).asin();
        assert!((share(&waves.field_pdf, edge) - exact).abs() < 0.02, "above {edge}");
    }
    // A thousandth of the line holds half of the particles.
    let case = cube(1, "rho = 1\np = 1", "precision=64 n=400");
    let mut snapshot = snapshot_of(&case);
    for particle in &mut snapshot.particles {
        let (start, first, length) = if particle.x.x < 0.5 { (0.0, 0.0, 0.001) } else { (0.001, 0.5, 0.999) };
        particle.x.x = start + 2.0 * length * (particle.x.x - first);
        (particle.h, particle.rho) = (particle.h * 2.0 * length, 0.5 / length);
    }
    let pdf = Statistics::of(&case, &snapshot).unwrap().density_pdf;
    assert!((share(&pdf, -99.0) - 1.0).abs() < 1e-9);
    assert!((share(&pdf, 5.0) / 0.001 - 1.0).abs() < 0.05, "{}", share(&pdf, 5.0));
}

#[test]
fn mach_and_reynolds_numbers_follow_their_definitions() {
    let fields = "rho = 1\np = 0.6\nvx = \"2*sin(2*pi*x)\"\nby = 0.5";
    let found = statistics(1, fields, "viscosity=fixed beta=0 resistivity=fixed alpha_b=0.5").numbers;
    let (speed, h, fast) = (2f64.sqrt(), 1.2 / 64.0, 1.25f64.sqrt());
    let (viscosity, resistivity) = (62.0 / 525.0 * h * fast, 0.25 * h * fast);
    let expected = [speed, speed / 0.5, speed * 0.5 / viscosity, speed * 0.5 / resistivity, viscosity / resistivity];
    assert!(largest(found.iter().zip(expected).map(|(found, expected)| found / expected - 1.0)) < 0.01, "{found:?}");
}

#[test]
fn fits_and_averages_weigh_samples_by_time() {
    let times = [0.0, 1.0, 1.1, 1.2, 3.0, 7.0];
    let values = times.map(|t: f64| if t < 1.0 { 99.0 } else { 3.0 * (0.7 * t).exp() });
    let growth = fit(&times, &values, 0.5).unwrap();
    assert!((growth.rate - 0.7).abs() < 1e-12 && (growth.intercept - 3f64.ln()).abs() < 1e-12);
    assert!(fit(&times, &values, 7.0).is_none() && fit(&times, &[0.0; 6], 0.0).is_none());

    let mut average = Average::default();
    times.iter().for_each(|t| average.add(*t, &Statistics { kinetic: vec![2.0 * t], ..Statistics::default() }));
    assert!((average.mean.kinetic[0] - 7.0).abs() < 1e-12);
}
