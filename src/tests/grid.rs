//! The grid solver's physics: its fluxes, what it conserves, its edges, and each force against an exact answer.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::*;
use crate::physics::Record;
use crate::physics::cell::{Cell, Gas};
use crate::physics::riemann::{hlld, rusanov};

/// Every field varies along every axis, and none is symmetric.
pub const LIVELY: &str = "rho = '1 + 0.4*sin(2*pi*(x + y) + 1)*cos(2*pi*z)'\np = '1 + 0.5*(x + y + z < 0.8)'\n\
    vx = '0.3 + sin(2*pi*(y + 0.1)) + 0.5*sin(2*pi*x)'\nvy = 'sin(2*pi*(x - z)) - 0.2'\nvz = '0.1 + 0.5*cos(2*pi*(x + y))'\n\
    bx = '0.4 + 0.3*sin(2*pi*y) + 0.1*cos(2*pi*x)'\nby = '0.5*sin(4*pi*x) + 0.2*cos(2*pi*z)'\nbz = '0.2 + 0.3*cos(2*pi*x)'\n\
    dye = 'x < 0.4'";

/// A unit box. `edges` and `more` are entries of the box and lines of the file.
pub fn boxed(dimensions: usize, edges: &str, more: &str, fields: &str, settings: &str) -> Case {
    let (min, max, n) = (vec![0; dimensions], vec![1; dimensions], [40, 20, 9][dimensions - 1]);
    let file = format!(
        "dimensions = {dimensions}\ndefaults = {{ n = {n}, solver = 'grid' }}\nbox = {{ {edges} min = {min:?}, max = {max:?} }}\n\
         {more}\n[[region]]\n[fields]\n{fields}"
    );
    Case::from_problem_file(&file).unwrap().with(pairs(settings)).unwrap()
}

fn run_of(case: &Case, time: f64) -> Run {
    let mut run = block_on(Run::start(case)).unwrap();
    block_on(run.run_to(time)).unwrap();
    run
}

fn snapshot_at(case: &Case, time: f64) -> crate::Snapshot {
    block_on(run_of(case, time).snapshot()).unwrap()
}

pub fn numbers(record: &impl Record<f64>) -> Vec<f64> {
    let mut all = Vec::new();
    record.for_each(&mut |value| all.push(*value));
    all
}

fn apart(ours: &Cell<f64>, theirs: &Cell<f64>) -> f64 {
    largest(numbers(ours).iter().zip(numbers(theirs)).map(|(ours, theirs)| ours - theirs))
}

/// The part of a column that goes as sin(2πx + phase).
fn wave_in(snapshot: &crate::Snapshot, column: &str, phase: f64) -> f64 {
    let terms = snapshot.positions().zip(snapshot.known_column(column));
    2.0 * terms.map(|(x, value)| value * (TAU * x.x + phase).sin()).sum::<f64>() / snapshot.count() as f64
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Between equal states, any flux is the gas's own. Rusanov's is plainly that.
    #[test]
    fn hlld_holds_a_contact_and_a_rotation_at_rest(values in prop::array::uniform9(-2.0..2.0f64)) {
        let method = boxed(1, "", "", "rho = 1\np = 1", "").method;
        let [rho, p, vx, vy, vz, bx, by, bz, turn] = values;
        let gas = Gas { rho: rho.exp(), p: p.exp(), v: Vec3::new(vx, vy, vz), b: Vec3::new(bx, by, bz), ..Gas::zeroed() };
        let still = Gas { v: Vec3::new(0.0, vy, vz), ..gas };
        let standing = Gas { v: Vec3::new(bx / gas.rho.sqrt(), vy, vz), ..gas };
        let b = Vec3::new(bx, by * turn.cos() - bz * turn.sin(), by * turn.sin() + bz * turn.cos());
        let rotated = Gas { b, v: standing.v + (b - gas.b) * gas.rho.sqrt().recip(), ..standing };
        for (left, right) in [(gas, gas), (still, Gas { rho: 3.0, ..still }), (standing, rotated)] {
            // Where the fast wave is all but the Alfvén wave, the solver cannot tell them apart.
            let is_distinct = right.b.y == left.b.y || by.hypot(bz) > 0.3 * bx.abs();
            prop_assert!(!is_distinct || apart(&hlld(&method, &left, &right), &rusanov(&method, &left, &left)) < 1e-11);
        }
    }
}

#[test]
fn mass_momentum_field_energy_and_dye_are_conserved_to_round_off() {
    let violent = "rho = 'if(x < 0.3, 1e-3, 1)'\np = 1e-4\nvx = '10*sin(2*pi*x)'\nvy = '5*cos(2*pi*(x + y))'\nbx = 0.1\nby = 3\ndye = 'y'";
    for (dimensions, fields, settings) in [
        (1, LIVELY, ""),
        (2, LIVELY, "ohmic=0.01 shear_viscosity=0.02"),
        (3, LIVELY, "cleaning=parabolic"),
        (3, LIVELY, "n=18"),
        (2, violent, "n=40"),
    ] {
        let case = boxed(dimensions, "", "", fields, &format!("precision=64 {settings}"));
        let [first, last] = [0.0, 0.1].map(|time| snapshot_at(&case, time).cells);
        let mean = |cells: &[Cell<f64>]| {
            let share = 1.0 / cells.len() as f64;
            cells.iter().fold(Cell::zeroed(), |sum, cell| {
                crate::physics::cell::plus(&sum, &Cell { chi: 0.0, unresolved: 0.0, ..*cell }, share)
            })
        };
        assert!(apart(&mean(&first), &mean(&last)) < 1e-13 * mean(&first).energy, "{dimensions}D with {settings}");
        assert!(largest(first.iter().zip(&last).map(|(first, last)| apart(first, last))) > 0.1);
    }
}

#[test]
fn density_and_pressure_stay_positive_at_mach_10_and_at_low_beta() {
    let blast = "rho = 1\np = 'if(hypot(x - 0.5, y - 0.5) < 0.1, 1000, 0.1)'\nbx = 20\nby = 20";
    let torn = "rho = 1\np = 0.6\nvx = 'if(x < 0.5, -30, 30)'\nvy = '10*sin(2*pi*x)'\nby = 0.1";
    // Without the safe fluxes, this one fails within five steps.
    let bullet = "rho = 'if(hypot(x - 0.5, y - 0.5) < 0.2, 1, 1e-6)'\np = 1e-8\nvx = 10\nvy = 7";
    for engine in ENGINES {
        let cases = [
            (boxed(2, "", "", bullet, &format!("n=32 {engine}")), 0.05),
            (boxed(2, "", "", blast, &format!("n=48 {engine}")), 0.01),
            (boxed(2, "", "", torn, &format!("n=32 {engine}")), 0.015),
            (case(&format!("turbulence solver=grid n=12 mach=30 solenoidal=0 {engine}")), 0.04),
        ];
        for (case, time) in cases {
            let snapshot = snapshot_at(&case, time);
            assert!(snapshot.each().all(|cell| cell.rho > 0.0 && cell.u >= 0.0), "{}", case.link());
            assert!(snapshot.each().any(|cell| cell.rho < 0.4), "{}", case.link());
        }
    }
}

#[test]
fn a_wall_gives_what_the_mirrored_problem_gives() {
    let fields = "rho = '1 + a*b'\np = '1 + (a + b < 0.7)'\nvx = 's*(b - 0.8)'\nvy = 'r*cos(5*a)'\nvz = 'a'\nbx = 's*a*(1 - a)'\nby = 'r*b*(1 - b)'\nbz = 'b'";
    for settings in ["ohmic=0.01 shear_viscosity=0.01", "cleaning=parabolic"] {
        let [walls, mirrored] = [(0, "walls = [1, 1],", 12), (-1, "", 24)].map(|(low, edges, n)| {
            let file = format!(
                "dimensions = 2\nbox = {{ {edges} min = [{low}, {low}], max = [1, 1] }}\n\
                 define = {{ a = 'abs(x)', b = 'abs(y)', s = 'sign(x)', r = 'sign(y)' }}\n[[region]]\n[fields]\n{fields}"
            );
            let case = Case::from_problem_file(&file).unwrap();
            snapshot_at(&case.with(pairs(&format!("solver=grid n={n} precision=64 {settings}"))).unwrap(), 0.3)
        });
        let quarter = mirrored.positions().zip(&mirrored.cells).filter(|(x, _)| x.x > 0.0 && x.y > 0.0);
        assert!(
            largest(quarter.zip(&walls.cells).map(|((_, theirs), ours)| apart(ours, theirs))) < 1e-10,
            "{settings}"
        );
    }
}

#[test]
fn a_shock_leaves_through_an_open_edge() {
    // By then the shock and the contact have both gone.
    let mut run = start("sod solver=grid n=200 engine=cpu");
    block_on(run.run_to(0.4)).unwrap();
    let reference = crate::analysis::Reference::of(&run.case).unwrap().unwrap();
    let error = reference.error(&block_on(run.snapshot()).unwrap(), crate::physics::quantity::Quantity::Vx).unwrap();
    assert!(error < 0.01, "{error}");
}

#[test]
fn waves_diffuse_at_the_exact_rate() {
    for (dimensions, n) in [(1, 48), (2, 48), (3, 24)] {
        for (column, key, share) in
            [("by", "ohmic", 1.0), ("vz", "shear_viscosity", 1.0), ("vx", "shear_viscosity", 4.0 / 3.0)]
        {
            let fields = format!("rho = 2\np = 1e-12\n{column} = '1e-5*sin(2*pi*x)'");
            let case = boxed(dimensions, "", "", &fields, &format!("n={n} {key}=0.01 precision=64"));
            let rate = (1e-5 / wave_in(&snapshot_at(&case, 0.5), column, 0.0)).ln() / (0.5 * 0.01 * TAU * TAU * share);
            assert!((rate - 1.0).abs() < 0.03, "{column} in {dimensions}D: {rate}");
        }
    }
}

#[test]
fn diffusion_across_the_axes_is_as_fast_as_along_them() {
    // Both waves are free of divergence, and run along the diagonal.
    for (letter, key) in [('b', "ohmic"), ('v', "shear_viscosity")] {
        let fields =
            format!("rho = 1\np = 1e-12\n{letter}x = '1e-7*sin(2*pi*(x + y))'\n{letter}y = '-1e-7*sin(2*pi*(x + y))'");
        let case = boxed(2, "", "", &fields, &format!("n=48 {key}=0.005 cleaning=none precision=64"));
        let [first, last] = [0.0, 0.5].map(|time| snapshot_at(&case, time));
        for column in [format!("{letter}x"), format!("{letter}y")] {
            let fall = largest(first.known_column(&column)) / largest(last.known_column(&column));
            let rate = fall.ln() / (0.5 * 0.005 * 2.0 * TAU * TAU);
            assert!((rate - 1.0).abs() < 0.03, "{column}: {rate}");
        }
    }
}

#[test]
fn psi_waves_travel_at_the_cleaning_speed_and_both_cleanings_remove_divergence() {
    let case = |settings: &str| {
        boxed(1, "", "", "rho = 1\np = 0.6\nbx = '1e-3*sin(2*pi*x)'", &format!("n=64 frozen=1 precision=64 {settings}"))
    };
    // Sound has a speed of 1, so that half a period takes a quarter.
    assert!((wave_in(&snapshot_at(&case("sigma=0 overclean=2"), 0.25), "bx", 0.0) / -1e-3 - 1.0).abs() < 0.01);
    let parabolic = wave_in(&snapshot_at(&case("cleaning=parabolic"), 1.0), "bx", 0.0) / 1e-3;
    assert!((parabolic.ln() / (-0.25 / 64.0 * TAU * TAU) - 1.0).abs() < 0.01, "{parabolic}");
    // Critical damping, at which the wave falls as (1 + kt) exp(−kt).
    let critical = wave_in(&snapshot_at(&case(&format!("sigma={}", 2.0 * TAU * 1.2 / 64.0)), 0.5), "bx", 0.0) / 1e-3;
    assert!((critical / ((1.0 + TAU / 2.0) * (-TAU / 2.0).exp()) - 1.0).abs() < 0.05, "{critical}");
}

#[test]
fn an_acceleration_moves_the_gas_and_its_work_is_counted() {
    let case = boxed(2, "", "physics.acceleration = ['2*t', -1]", "rho = 2\np = 1", "precision=64");
    let mut run = run_of(&case, 0.5);
    assert!(
        block_on(run.snapshot()).unwrap().each().all(|cell| (cell.v - Vec3::new(0.25, -0.5, 0.0)).length() < 1e-12)
    );
    let history = block_on(run.history()).unwrap();
    let [work, total] = ["work", "total"].map(|name| history.column(name).unwrap());
    assert!((work[work.len() - 1] - 0.3125).abs() < 1e-12 && total.iter().all(|total| (total - 1.5).abs() < 1e-12));
}

#[test]
fn the_shearing_box_makes_epicycles_and_winds_the_field() {
    let case = boxed(2, "", "physics.orbit = 1", "rho = 1\np = 1\nvx = 0.1\nbx = 0.01", "precision=64");
    let cell = snapshot_at(&case, 1.0).each().next().unwrap();
    assert!((cell.v - Vec3::new(0.1 * 1f64.cos(), 0.0, -0.05 * 1f64.sin())).length() < 1e-6);
    assert!((cell.b.z + 0.015).abs() < 1e-12 && (cell.u - 1.5).abs() < 1e-12);
}

#[test]
fn an_imposed_flow_carries_the_field_and_the_dye() {
    let fields = "rho = 1\np = 1\nby = 'sin(2*pi*x)'\ndye = 'sin(2*pi*x)'";
    let case = boxed(2, "", "physics = { flow = ['2*t', 0], carry = true }", fields, "n=48 precision=64");
    let snapshot = snapshot_at(&case, 0.5);
    for column in ["by", "dye"] {
        assert!(
            (wave_in(&snapshot, column, -TAU / 4.0) - 1.0).abs() < 0.01 && wave_in(&snapshot, column, 0.0).abs() < 0.01
        );
    }
    assert!(snapshot.each().all(|cell| (cell.v.x - 1.0).abs() < 1e-12 && (cell.u - 1.5).abs() < 1e-9));
}

#[test]
fn a_seed_stirs_cells_as_it_stirs_particles() {
    // Within the pattern's first beat, the gas has only just begun to move.
    let velocities = |settings: &str| {
        let snapshot = snapshot_at(&case(&format!("turbulence n=12 mach=1 engine=cpu {settings}")), 0.004);
        ["vx", "vy", "vz"].map(|name| snapshot.known_column(name)).concat()
    };
    let particles = velocities("seed=7");
    let difference =
        |cells: Vec<f64>| largest(cells.iter().zip(&particles).map(|(a, b)| a - b)) / largest(cells.clone());
    assert!(difference(velocities("seed=7 solver=grid")) < 0.02);
    assert!(difference(velocities("seed=8 solver=grid")) > 0.5);
}
