//! The sharp scheme beside the other options, and where it is hardest pressed. The GPU is held to these
//! results by `agreement`.

use super::*;
use crate::analysis::Reference;
use crate::physics::quantity::Quantity;
use crate::simulation::history::History;
use crate::snapshot::Snapshot;

fn finished(case: &Case) -> (History, Snapshot) {
    let case = case.with([("engine", "cpu"), ("threads", "1")]).unwrap();
    let mut run = block_on(Run::start(&case)).unwrap();
    block_on(run.run_to(case.t_end())).unwrap_or_else(|error| panic!("{}: {error}", case.link()));
    (block_on(run.history()).unwrap(), block_on(run.snapshot()).unwrap())
}

/// A column's first and last values.
fn ends(history: &History, column: &str) -> [f64; 2] {
    let values = history.column(column).unwrap();
    [values[0], values[values.len() - 1]]
}

fn rms_speed<'a>(particles: impl Iterator<Item = &'a Particle<f64>>) -> f64 {
    let squares: Vec<_> = particles.map(|a| a.v.length_squared()).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn the_vortex_keeps_its_field_and_its_energy_with_every_option() {
    let vortex = |settings: &str| finished(&case(&format!("orszag-tang n=24 t_end=0.4 {settings}"))).0;
    let thesis = ends(&vortex("scheme=thesis"), "magnetic")[1];
    for settings in [
        "",
        "cleaning=none",
        "cleaning=symmetric",
        "cleaning=unconstrained",
        "cleaning=projection",
        "field=euler",
        "subcycles=4",
        "overclean=3",
        "alpha_psi=1",
        "timesteps=individual",
        "evolve=b_over_rho",
        "kernel=quintic precision=64",
        "balsara=1 viscosity=compression conductivity=gradient",
    ] {
        let sharp = vortex(&format!("scheme=sharp {settings}"));
        let ([first, kept], magnetic) = (ends(&sharp, "total"), ends(&sharp, "magnetic")[1]);
        let last = kept + ends(&sharp, "psi_lost")[1];
        assert!(
            magnetic > 1.5 * thesis && (last / first - 1.0).abs() < 0.03,
            "{settings}: {magnetic}, {first} to {last}"
        );
    }
}

#[test]
fn cleaning_by_the_step_is_stable_at_edges_and_beats_the_wave_speed() {
    for problem in ["density-jump", "free-boundary"] {
        let (history, _) = finished(&case(&format!("{problem} n=24 t_end=3 scheme=sharp")));
        let ([field, field_left], psi) = (ends(&history, "magnetic"), ends(&history, "psi_energy")[1]);
        assert!(
            ((field_left + psi) / field - 1.0).abs() < 1e-3 && psi > 1e-3 * field,
            "{problem}: {field}, {field_left}, {psi}"
        );
    }
    let error = |speed: &str| {
        ends(&finished(&case(&format!("turbulence n=8 t_end=0.1 cleaning_speed={speed}"))).0, "error_mean")[1]
    };
    assert!(error("step") < 0.5 * error("local"), "{} against {}", error("step"), error("local"));
}

#[test]
fn brushes_and_a_change_of_scheme_work_in_the_middle_of_a_run() {
    let strokes = "3:scheme:sharp,6:inject:0.5:0.5:0:0.2:1:0:0,6:stir:0.2:0.2:0:0.2:1:0:0,6:heat:0.7:0.2:0:0.2:1:0:0";
    let (history, _) = finished(&case(&format!("orszag-tang scheme=thesis n=24 t_end=0.4 then={strokes},t0.4:clean")));
    let (plain, _) = finished(&case("orszag-tang scheme=thesis n=24 t_end=0.4"));
    assert!(
        ends(&history, "error_mean")[1] < 1e-5 && ends(&history, "magnetic")[1] > 1.5 * ends(&plain, "magnetic")[1]
    );
}

#[test]
fn hard_tubes_and_inflow_from_held_walls_are_no_worse_than_in_the_thesis_scheme() {
    for settings in [
        "rho_r=1 p_l=0.6 p_r=0.6 vx_l=10 vx_r=-10 by_r=1 t_end=0.03",
        "vx_l=0.75 by_l=0 by_r=0 bx=0",
        "rho_r=8 p_r=3 vx_l=-0.5 vx_r=0.5",
        "rho_r=1 p_l=1000 p_r=0.01 by_r=1",
        "rho_r=1 p_l=0.45 p_r=0.45 vx_l=-2 vx_r=2 bx=0 by_l=0.5 by_r=0.5",
    ] {
        let [thesis, sharp] = ["thesis", "sharp"].map(|scheme| {
            let case = case(&format!("shock-tube n=80 rows=4 scheme={scheme} {settings}"));
            Reference::of(&case).unwrap().unwrap().error(&finished(&case).1, Quantity::Density).unwrap()
        });
        assert!(sharp < 1.1 * thesis, "{sharp} against {thesis} with {settings}");
    }
}

#[test]
fn a_dense_disc_leaves_the_gas_round_it_still() {
    let file = "dimensions = 2\ndefaults = { t_end = 3, scheme = 'sharp' }\nbox = { min = [-1, -1], max = [1, 1] }\nfields.p = 2.4\n\
        [[region]]\nlattice = 'triangular'\ncount = [16, 18]\ninside = 'x^2 + y^2 >= 0.09'\nfields.rho = 1\n\
        [[region]]\nlattice = 'triangular'\ncount = [88, 98]\ninside = 'x^2 + y^2 < 0.09'\nfields.rho = 30";
    let (_, snapshot) = finished(&Case::from_problem_file(file).unwrap());
    let mach = rms_speed(snapshot.particles.iter().filter(|a| a.rho < 2.0)) / 2.0;
    assert!(mach < 0.025, "{mach}");
}

#[test]
fn the_medium_does_not_rain_on_to_a_cold_cloud() {
    let [thesis, sharp] = ["thesis", "sharp"].map(|scheme| {
        let (_, snapshot) = finished(&case(&format!("collapse n=16 t_end=4 scheme={scheme}")));
        rms_speed(snapshot.particles.iter().filter(|a| a.x.length() > 5.0))
    });
    assert!(sharp < 1.2 * thesis, "{sharp} against {thesis}");
}

/// See `density::solved_volume`.
#[test]
fn round_off_does_not_grow_into_sound() {
    let (history, _) = finished(&case("mri-mode n=24 t_end=5 kernel=cubic scheme=sharp"));
    assert!(ends(&history, "divv_mean")[1] < 3e-4, "{:?}", ends(&history, "divv_mean"));
}
