//! A magnetised shock tube, solved by the grid solver with many cells. The solution depends only on x/t,
//! so it is computed once and stretched to any time.

use glam::{DVec3, UVec3};

use crate::case::lattice::Primitive;
use crate::cpu;
use crate::engine::{Clock, Domain, Halt, Mesh, Pass, Start, if_ready};
use crate::formula::VectorFormula;
use crate::physics::cell::{Gas, cell_of, gas_of};
use crate::physics::{Constants, Method, Record, Vec3};

pub const CELLS: usize = 2000;
const COURANT: f64 = 0.8;
/// The run ends when a wave comes this near an end, or else after a few crossings.
const MARGIN: usize = CELLS / 20;
/// No wave goes a cell in a step, so none crosses the margin between two looks.
const STEPS_PER_LOOK: usize = MARGIN / 2;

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

impl GridTube {
    /// `None` if the grid cannot get through, as in a near vacuum.
    pub fn solve(gamma: f64, left: Primitive, right: Primitive) -> Option<Self> {
        let constants = Constants { gamma, courant: COURANT, ..Constants::zeroed() };
        let choices = [("solver", "grid"), ("cleaning", "none")];
        let method = Method::of(1, constants, |key| choices.into_iter().find(|own| own.0 == key).map(|own| own.1));
        let mesh = Mesh::new(&Domain::default(), DVec3::X * CELLS as f64, UVec3::new(CELLS as u32, 1, 1));
        let cell = |index: usize| {
            let Primitive { rho, p, v, b } = if index < CELLS / 2 { left } else { right };
            cell_of(&method, &Gas { rho, p, v: Vec3::of(v), b: Vec3::of(b), ..Gas::zeroed() })
        };
        let start = Start {
            method,
            domain: Domain { mesh: Some(mesh), ..Domain::default() },
            drive: &VectorFormula::default(),
            particles: &[],
            sinks: &[],
            cells: &(0..CELLS).map(cell).collect::<Vec<_>>(),
            clock: Clock { aim: f64::MAX, ..Clock::default() },
        };
        let mut engine = cpu::build(&start, cpu::Options { double_precision: true, threads: 1 }).ok()?;
        loop {
            [Pass::EndStep, Pass::BeginStep, Pass::Exchange]
                .repeat(STEPS_PER_LOOK)
                .into_iter()
                .for_each(|pass| engine.run(pass));
            let found =
                if_ready(&mut Some(engine.download()))?.ok().filter(|found| found.clock.halt == Halt::Running)?;
            let gases = found.cells.iter().map(|cell| gas_of(&method, cell));
            let cells: Vec<_> =
                gases.map(|Gas { rho, p, v, b, .. }| Primitive { rho, p, v: v.into(), b: b.into() }).collect();
            let Clock { time, step, largest_speed, .. } = found.clock;
            if differs(&cells[MARGIN], &left, largest_speed)
                || differs(&cells[CELLS - 1 - MARGIN], &right, largest_speed)
                || step as usize >= 2 * CELLS
            {
                return cells.iter().all(|cell| cell.rho > 0.0 && cell.p.is_finite()).then_some(Self { cells, time });
            }
        }
    }

    /// The state at x/t = `speed`.
    pub fn at(&self, speed: f64) -> Primitive {
        self.cells[((speed * self.time + (CELLS / 2) as f64) as usize).min(CELLS - 1)]
    }
}
