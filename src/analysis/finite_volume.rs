//! A magnetised shock tube, solved by the grid solver with many cells. The solution depends only on x/t,
//! so it is computed once and stretched to any time.

use glam::{DVec3, UVec3};

use crate::case::lattice::Primitive;
use crate::cpu;
use crate::engine::{Clock, Domain, Download, Halt, Mesh, Pass, Start, if_ready};
use crate::formula::VectorFormula;
use crate::physics::cell::{Cell, Gas, cell_of, gas_of};
use crate::physics::{Cleaning, Constants, Method, Record, Solver, Vec3};

pub const CELLS: usize = 2000;
const COURANT: f64 = 0.8;
/// The waves are looked for after this many steps, in which they go fewer cells. The run ends when one comes
/// this near an end, or else after a few crossings.
const MARGIN: usize = 100;

pub struct GridTube {
    cells: Vec<Primitive>,
    /// In units in which a cell has width 1.
    time: f64,
}

fn differs(a: &Primitive, b: &Primitive, speed: f64) -> bool {
    let scale = a.p + a.b.length_squared();
    let change = (a.rho / b.rho - 1.0).abs()
        + ((a.p - b.p).abs() + (a.b - b.b).length() * scale.sqrt()) / scale
        + (a.v - b.v).length() / speed;
    change > 1e-8
}

/// Takes some steps with open ends.
fn advanced(method: Method, cells: &[Cell<f64>], clock: Clock) -> Option<Download> {
    let mesh = Mesh::new(&Domain::default(), DVec3::X * cells.len() as f64, UVec3::new(cells.len() as u32, 1, 1));
    let (domain, drive) = (Domain { mesh: Some(mesh), ..Domain::default() }, &VectorFormula::default());
    let start = Start { frame: Default::default(), method, domain, drive, particles: &[], sinks: &[], cells, clock };
    let mut engine = cpu::build(&start, cpu::Options { double_precision: true, threads: 1 }).ok()?;
    for pass in [Pass::EndStep, Pass::BeginStep, Pass::Exchange].repeat(MARGIN) {
        engine.run(pass);
    }
    if_ready(&mut Some(engine.download()))?.ok().filter(|found| found.clock.halt == Halt::Running)
}

impl GridTube {
    /// `None` if the grid cannot get through, as in a near vacuum.
    pub fn solve(gamma: f64, left: Primitive, right: Primitive) -> Option<Self> {
        let constants = Constants { gamma, courant: COURANT, ..Constants::zeroed() };
        let method = Method { solver: Solver::Grid, cleaning: Cleaning::None, ..Method::of(1, constants) };
        let cell = |index: usize| {
            let Primitive { rho, p, v, b } = if index < CELLS / 2 { left } else { right };
            cell_of(&method, &Gas { rho, p, v: Vec3::of(v), b: Vec3::of(b), ..Gas::zeroed() })
        };
        let primitive = |cell: &Cell<f64>| {
            let Gas { rho, p, v, b, .. } = gas_of(&method, cell);
            Primitive { rho, p, v: v.into(), b: b.into() }
        };
        let mut cells: Vec<_> = (0..CELLS).map(cell).collect();
        let (mut clock, mut first, mut last) = (Clock { aim: f64::MAX, ..Clock::default() }, CELLS / 2 - 1, CELLS / 2);
        while first >= MARGIN && last + MARGIN < CELLS && (clock.step as usize) < 2 * CELLS {
            // Only the cells that the waves may reach need work.
            let reached = &mut cells[first - MARGIN..=last + MARGIN];
            let found = advanced(method, reached, clock)?;
            reached.copy_from_slice(&found.cells);
            clock = found.clock;
            let has_changed = |index: &usize, end| differs(&primitive(&cells[*index]), end, clock.largest_speed);
            first = (first - MARGIN..first).find(|index| has_changed(index, &left)).unwrap_or(first);
            last = (last + 1..=last + MARGIN).rfind(|index| has_changed(index, &right)).unwrap_or(last);
        }
        let cells: Vec<_> = cells.iter().map(primitive).collect();
        cells.iter().all(|cell| cell.rho > 0.0 && cell.p.is_finite()).then_some(Self { cells, time: clock.time })
    }

    /// The state at x/t = `speed`.
    pub fn at(&self, speed: f64) -> Primitive {
        self.cells[((speed * self.time + (CELLS / 2) as f64) as usize).min(CELLS - 1)]
    }
}
