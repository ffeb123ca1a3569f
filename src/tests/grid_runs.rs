//! A grid as a run: on both engines, under the tools that particles have, and what it refuses.

use super::grid::{LIVELY, boxed, numbers};
use super::*;
use crate::analysis::profile::Profile;
use crate::analysis::statistics::Statistics;
use crate::case::catalogue::PROBLEMS;
use crate::physics::quantity::Quantity;
use crate::render::camera::Camera;
use crate::render::difference::{DifferenceMap, difference_profile};
use crate::render::scales::Scales;
use crate::{Error, Snapshot};

fn snapshot_of(case: &Case) -> Snapshot {
    block_on(block_on(Run::start(case)).unwrap().snapshot()).unwrap()
}

/// The lively fields, but for a B that crosses no side of the box.
fn along_walls() -> String {
    let others: Vec<_> = LIVELY.lines().filter(|line| !line.starts_with("bx") && !line.starts_with("by")).collect();
    format!("{}\nbx = 'sin(pi*x)*(0.4 + 0.3*sin(2*pi*y))'\nby = '0.5*sin(pi*y)*sin(4*pi*x)'", others.join("\n"))
}

#[test]
fn the_gpu_agrees_with_the_cpu() {
    let torn =
        "rho = 1\np = 0.6\nvx = 'if(x < 0.5, -30, 30)'\nvy = 'sin(2*pi*y)'\nvz = 1\nbx = 0.1\nby = 0.1\nbz = 0.1";
    let stirred = "physics = { eos = 'isothermal', sound_speed = 1, stir_acceleration = 5, stir_time = 0.3 }";
    for (dimensions, edges, more, fields, settings) in [
        (1, "periodic = [0],", "physics.orbit = 1", LIVELY, "cleaning=none"),
        (
            2,
            "walls = [0, 1],",
            "physics.acceleration = ['t', 'sin(x)']",
            &along_walls(),
            "ohmic=0.01 shear_viscosity=0.02",
        ),
        (3, "", stirred, LIVELY, "cleaning=parabolic"),
        (2, "", "physics = { flow = ['sin(2*pi*y) + t', 'cos(2*pi*x)'], carry = true }", LIVELY, ""),
        (2, "", "", LIVELY, "frozen=1"),
        (2, "", "", torn, "n=32"),
    ] {
        let [(gpu, gpu_rows), (cpu, cpu_rows)] = ["engine=gpu", "precision=64"].map(|engine| {
            let mut run =
                block_on(Run::start(&boxed(dimensions, edges, more, fields, &format!("{settings} {engine}")))).unwrap();
            block_on(run.advance(9.0, 5)).unwrap();
            let cells = block_on(run.snapshot()).unwrap().cells;
            (cells.iter().map(numbers).collect::<Vec<_>>(), block_on(run.history()).unwrap().rows)
        });
        for field in 0..cpu[0].len() {
            let size = largest(cpu.iter().map(|cell| cell[field])).max(1.0);
            let difference = largest(gpu.iter().zip(&cpu).map(|(gpu, cpu)| gpu[field] - cpu[field]));
            assert!(difference < 1e-4 * size, "{more} {settings}: number {field} differs by {difference}");
        }
        for (gpu, cpu) in gpu_rows.iter().zip(&cpu_rows) {
            let is_near = gpu.0.iter().zip(cpu.0).all(|(gpu, cpu)| (gpu - cpu).abs() <= 1e-3 * cpu.abs() + 1e-5);
            assert!(is_near, "{more} {settings}: {gpu:?} against {cpu:?}");
        }
    }
}

#[test]
fn every_problem_runs_on_a_grid_or_is_refused_by_its_cause() {
    for (name, _) in PROBLEMS {
        let cause = match *name {
            "collapse" | "cold-sphere" | "evrard" | "jeans" => "self-gravity",
            "water-drop" => "water",
            "disc" | "free-boundary" => "vacuum",
            _ => "",
        };
        // As the page asks for it, from the gallery's preset.
        let preset = crate::case::catalogue::problems().into_iter().find(|own| own.name == *name).unwrap().preset;
        let changes = [("compare", "solver:particles,solver:grid"), ("n", "16"), ("engine", "cpu")];
        match Case::from_link(&preset).unwrap().adjusted(&changes.map(|(key, value)| (key.into(), value.into()))) {
            Ok(both) if cause.is_empty() => {
                let grid = &both.comparison().unwrap()[1].1;
                let mut run = block_on(Run::start(grid)).unwrap();
                block_on(run.advance(grid.t_end(), 60)).unwrap_or_else(|error| panic!("{name}: {error}"));
                assert_eq!(grid.domain.mesh.unwrap().count.x, 16);
            }
            outcome => {
                assert!(!cause.is_empty() && outcome.is_err_and(|error| error.to_string().contains(cause)), "{name}")
            }
        }
    }
}

#[test]
fn what_a_grid_lacks_is_refused_by_name() {
    let blamed = |words: &str| match Case::problem("orszag-tang").unwrap().with(pairs(words)) {
        Err(Error::Setting { key, message }) => format!("{key}: {message}"),
        _ => panic!("{words} was not refused"),
    };
    for setting in [
        "scheme=sharp",
        "kernel=quintic",
        "alpha=0.5",
        "timesteps=individual",
        "field=euler",
        "subcycles=2",
        "cleaning=projection",
    ] {
        let message = blamed(&format!("solver=grid {setting}"));
        assert!(
            message.starts_with(setting.split('=').next().unwrap()) && message.contains("solver=grid"),
            "{message}"
        );
    }
    assert!(blamed("cleaning=parabolic").contains("needs solver=grid"));
    assert!(blamed("solver=grid n=100000").contains("cells, and the limit is"));
    assert!(blamed("then=1:solver:grid").contains("cannot change"));

    for (regions, cause) in [
        ("[[region]]\nheld = 'x < 0.1'\nfields.vx = '-(x > 0.1)'", "cannot hold gas in place"),
        ("[[region]]\nheld = '0.2 < x < 0.3'", "cannot hold gas in place"),
        ("[[region]]\nmass = 2", "mass or stretch"),
        ("[[region]]\ninside = 'abs(x - 0.5) > 0.01'", "vacuum"),
    ] {
        let file = format!(
            "dimensions = 1\nbox = {{ min = [0], max = [1], periodic = [0] }}\nfields = {{ rho = 1, p = 1 }}\n{regions}"
        );
        let case = Case::from_problem_file(&file).unwrap().with([("solver", "grid"), ("engine", "cpu")]);
        let message = case.and_then(|case| block_on(Run::start(&case))).err().unwrap().to_string();
        assert!(message.contains(cause), "{regions}: {message}");
    }
}

#[test]
fn a_files_own_solver_parameter_keeps_its_meaning() {
    let file = "extends = 'orszag-tang'\nparameter = [{ key = 'solver', default = 2 }]\nfields.rho = 'solver'";
    let case = Case::from_problem_file(file).unwrap().with(pairs("solver=3 n=8 engine=cpu")).unwrap();
    assert!(!case.method.is_grid() && (snapshot_of(&case).particles[0].rho / 3.0 - 1.0).abs() < 0.02);
}

#[test]
fn cleaning_now_acts_on_cells() {
    for edges in ["", "walls = [1, 0], periodic = [0, 0],"] {
        let mut run = block_on(Run::start(&boxed(2, edges, "", &along_walls(), "precision=64 then=0:clean"))).unwrap();
        block_on(run.run_to(0.0)).unwrap();
        let history = block_on(run.history()).unwrap();
        let [error, magnetic, thermal] =
            ["error_mean", "magnetic", "thermal"].map(|name| history.column(name).unwrap());
        assert!(error[0] > 1e-2 && error[1] < 1e-12 && magnetic[1] < magnetic[0], "{edges}: {error:?}");
        assert!((thermal[1] - thermal[0]).abs() < 1e-12);
    }
}

#[test]
fn spectra_and_pdfs_take_the_cells_as_they_are() {
    let case =
        boxed(3, "", "", "rho = 'if(y < 0.25, 5, 1)'\np = 1\nvx = 3\nbz = '2 + sin(4*pi*x)'", "n=16 precision=64");
    let Statistics { magnetic, density_pdf, numbers, .. } = Statistics::of(&case, &snapshot_of(&case)).unwrap();
    assert!((magnetic[0] - 2.0).abs() < 1e-6 && (magnetic[2] - 0.25).abs() < 1e-6);
    let filled: Vec<_> = density_pdf.into_iter().filter(|[_, value]| *value > 0.0).collect();
    assert_eq!(filled, [[-0.75, 3.0], [1.0, 1.0]]);
    // The means of ρ and of 1/ρ by mass are 7/2 and 1/2, and that of (2 + sin)⁻² is 2/3^(3/2).
    let (alfven_mach, alfven_speed) = ((9.0 * 3.5 * 2.0 / 27f64.sqrt()).sqrt(), (4.5f64 * 0.5).sqrt());
    assert!(
        (numbers[1] / alfven_mach - 1.0).abs() < 1e-3 && (numbers[5] / alfven_speed - 1.0).abs() < 1e-9,
        "{numbers:?}"
    );
}

#[test]
fn a_difference_has_the_size_of_what_was_changed() {
    let cases = [("particles", "1.1*(2 + sin(2*pi*x))"), ("grid", "2 + sin(2*pi*x)")].map(|(solver, by)| {
        boxed(2, "", "", &format!("rho = 1\np = 1\nby = '{by}'"), &format!("solver={solver} show=by engine=cpu"))
    });
    let ([first, second], case) = (cases.each_ref().map(snapshot_of), &cases[0]);
    let scale = Scales::of(&first).scale(case, &case.view()).unwrap();
    let map = DifferenceMap::of([&first, &second], Quantity::By, &Camera::new(case, &case.view(), 64), &scale);
    assert!((map.size - 0.1 / 1.05).abs() < 1e-4 && map.scale.low == -map.scale.high);
    assert!(map.raster.pixels.iter().all(|(value, _)| (0.099..0.301).contains(value)));
    let profile = |snapshot| Profile::of(case, snapshot, Quantity::By, None).unwrap();
    assert!((difference_profile(profile(&first), &profile(&second)).1 - 0.1 / 1.05).abs() < 1e-4);
}
