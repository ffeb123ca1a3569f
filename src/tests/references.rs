//! The reference solutions, against published figures and against each other.

use super::*;
use crate::analysis::Reference;
use crate::analysis::drop::Drop;
use crate::physics::quantity::Quantity;

fn value(reference: &Reference, quantity: Quantity, x: f64, t: f64) -> f64 {
    reference.value(quantity, DVec3::X * x, t).unwrap()
}

fn reference(words: &str) -> Reference {
    Reference::of(&case(words)).unwrap().unwrap()
}

#[test]
fn the_grid_solver_matches_athena() {
    use Quantity::{By, Bz, Density, Pressure, Vx, Vy, Vz};
    for (name, file, quantities) in [
        ("shock-1b", include_str!("../../tests/reference/athena/shock-1b.csv"), &[Density, Pressure, Vx, Vy, By][..]),
        (
            "shock-2a",
            include_str!("../../tests/reference/athena/shock-2a.csv"),
            &[Density, Pressure, Vx, Vy, Vz, By, Bz],
        ),
        ("shock-5a", include_str!("../../tests/reference/athena/shock-5a.csv"), &[Density, Pressure, Vx, Vy, By]),
    ] {
        let numbers = |line: &str| line.split(',').map(|field| field.parse().unwrap()).collect::<Vec<f64>>();
        let inner: Vec<_> = file.lines().skip(1).map(numbers).filter(|row| row[0].abs() < 0.45).collect();
        let (ours, time) = (reference(name), case(name).t_end());
        for (quantity, column) in quantities.iter().zip(1..) {
            let sum: f64 = inner.iter().map(|row| (value(&ours, *quantity, row[0], time) - row[column]).abs()).sum();
            let error = sum / inner.len() as f64 / largest(inner.iter().map(|row| row[column]));
            println!("{name}: {quantity:?} error {error:.2e}");
            assert!(error < 3e-3, "{name}: {quantity:?} is off by {error}");
        }
    }
}

#[test]
fn the_exact_solver_gives_sods_known_states() {
    let sod = reference("shock-tube bx=0 by_l=0 by_r=0 gamma=1.4");
    for (quantity, x, known) in [
        (Quantity::Pressure, 0.1, 0.30313),
        (Quantity::Vx, 0.1, 0.92745),
        (Quantity::Density, 0.1, 0.42632),
        (Quantity::Density, 0.3, 0.26557),
    ] {
        assert!((value(&sod, quantity, x, 0.2) - known).abs() < 1e-5);
    }
}

#[test]
fn the_grid_solver_with_a_faint_field_matches_the_exact_one() {
    for states in [
        "",
        "rho_r=1 p_r=1 vx_l=12 vx_r=-12",
        "rho_r=1 p_l=0.4 p_r=0.4 vx_l=-1.5 vx_r=1.5",
        "rho_r=4 p_r=9 vx_l=3 vx_r=3",
    ] {
        let [exact, grid] =
            ["0", "1e-8"].map(|faint| reference(&format!("shock-tube bx=0 by_l={faint} by_r=0 {states}")));
        let time = case(&format!("shock-tube {states}")).t_end();
        let both = (0..1000).map(|index| {
            [&exact, &grid].map(|one| value(one, Quantity::Density, f64::from(index) / 1000.0 - 0.5, time))
        });
        let error = both.clone().map(|[exact, grid]| (exact - grid).abs()).sum::<f64>()
            / 1000.0
            / largest(both.map(|[exact, _]| exact));
        assert!(exact.name() != grid.name() && error < 2e-3, "{error} with {states}");
    }
}

#[test]
fn the_drop_stretches_as_far_as_its_energy_allows() {
    let drop = Drop { radius: 1.0, rate: 100.0, spring: 100.0 };
    assert!(
        (largest((0..400).map(|index| drop.stretch(5e-5 * f64::from(index)))) - (2.0 + 3f64.sqrt()).sqrt()).abs()
            < 1e-4
    );
}

#[test]
fn the_alfven_wave_travels_the_way_its_reference_does() {
    let mut run = start("alfven-wave engine=cpu");
    block_on(run.run_to(0.25)).unwrap();
    let (exact, snapshot) = (reference("alfven-wave"), block_on(run.snapshot()).unwrap());
    for quantity in [Quantity::Vx, Quantity::Vy, Quantity::Vz, Quantity::Bx, Quantity::By, Quantity::Bz] {
        let pairs = snapshot.values(quantity).into_iter().zip(exact.at_particles(&snapshot, quantity).unwrap());
        let error = pairs.map(|(ours, exact)| (ours - exact).abs()).sum::<f64>() / snapshot.particles.len() as f64;
        assert!(error < 0.03 * 0.1, "{quantity:?} is off by {error}, in a wave of 0.1");
    }
}

#[test]
fn a_curve_judges_a_wave_or_a_root_mean_square_while_it_lasts() {
    let error = |more: &str, time: f64| {
        let fields =
            format!("rho = 1\np = 1\nvy = '0.3*sin(2*pi*x + 1)'\n[reference]\nkind = 'curve'\nquantity = 'vy'\n{more}");
        let case = cube(1, &fields, "precision=64");
        let mut snapshot = block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap();
        snapshot.time = time;
        Reference::of(&case).map(|reference| reference.unwrap().error(&snapshot, Quantity::Vy))
    };
    let wave = "curve = [[0, 0.1], [2, 0.5]]\nfields.phase = '2*pi*x'";
    assert!((error(wave, 0.5).unwrap().unwrap() - 0.5).abs() < 1e-9);
    assert!((error("curve = [[0, 0.3], [1, 0.3]]", 0.0).unwrap().unwrap() - (1.0 - 0.5f64.sqrt())).abs() < 1e-9);
    assert_eq!(error(wave, 2.1).unwrap(), None);
}

#[test]
fn each_problem_with_a_curve_or_a_steady_state_comes_closer_to_it_in_the_sharp_scheme() {
    for words in ["gresho n=24", "field-loop n=16", "kelvin-helmholtz-smooth n=32", "rotor n=32"] {
        let [thesis, sharp] = ["thesis", "sharp"].map(|scheme| {
            let mut run = start(&format!("{words} scheme={scheme} engine=cpu threads=1"));
            block_on(run.run_to(run.case.t_end())).unwrap();
            let reference = reference(words);
            reference.error(&block_on(run.snapshot()).unwrap(), reference.judged(Quantity::Density)).unwrap()
        });
        assert!(sharp < 0.7 * thesis && thesis > 0.1, "{words}: {sharp} against {thesis}");
    }
}
