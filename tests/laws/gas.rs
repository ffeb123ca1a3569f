//! A finished run, as plain numbers.

use glam::DVec3;
use psiwave::{Case, Error, History, Simulation};

#[derive(Clone, Copy, Default)]
pub struct Parcel {
    pub x: DVec3,
    pub v: DVec3,
    pub b: DVec3,
    pub rho: f64,
    pub p: f64,
    pub m: f64,
}

pub struct Gas {
    pub parcels: Vec<Parcel>,
    pub engine: &'static str,
    pub link: String,
    history: History,
}

pub fn case(file: &str, settings: &str) -> Result<Case, Error> {
    Case::from_problem_file(file)?.with(settings.split_whitespace().map(|pair| pair.split_once('=').unwrap()))
}

impl Gas {
    pub fn of(case: &Case) -> Result<Self, Error> {
        let mut simulation = Simulation::new(case)?;
        simulation.run_to(case.t_end())?;
        let snapshot = simulation.snapshot()?;
        let [x, y, z, vx, vy, vz, bx, by, bz, rho, p, m] =
            ["x", "y", "z", "vx", "vy", "vz", "bx", "by", "bz", "density", "pressure", "m"]
                .map(|name| snapshot.column(name).unwrap());
        let parcel = |a: usize| Parcel {
            x: DVec3::new(x[a], y[a], z[a]),
            v: DVec3::new(vx[a], vy[a], vz[a]),
            b: DVec3::new(bx[a], by[a], bz[a]),
            rho: rho[a],
            p: p[a],
            m: m[a],
        };
        let (engine, history) = (simulation.status()?.engine, simulation.history()?);
        Ok(Self { parcels: (0..m.len()).map(parcel).collect(), engine, link: case.link(), history })
    }

    pub fn after(file: &str, settings: &str) -> Self {
        case(file, settings).and_then(|case| Self::of(&case)).unwrap_or_else(|error| panic!("{settings}: {error}"))
    }

    pub fn history(&self, column: &str) -> Vec<f64> {
        self.history.column(column).unwrap()
    }

    /// A column of the history, at the start and at the end.
    pub fn ends(&self, column: &str) -> [f64; 2] {
        let values = self.history(column);
        [values[0], values[values.len() - 1]]
    }

    pub fn gain(&self, column: &str) -> f64 {
        self.ends(column)[1] / self.ends(column)[0]
    }

    pub fn mean(&self, value: impl Fn(&Parcel) -> f64) -> f64 {
        self.parcels.iter().map(value).sum::<f64>() / self.parcels.len() as f64
    }

    /// A NaN is the largest of all.
    pub fn largest(&self, value: impl Fn(&Parcel) -> f64) -> f64 {
        self.parcels.iter().map(|parcel| value(parcel).abs()).max_by(f64::total_cmp).unwrap()
    }
}

pub fn refusal(file: &str, settings: &str) -> String {
    case(file, settings).and_then(|case| Simulation::new(&case)).err().expect("a refusal").to_string()
}

/// A periodic unit box with one region. `more` comes last, so it may start with the region's entries.
pub fn unit_box(dimensions: usize, more: &str) -> String {
    let [min, max] = [0, 1].map(|end| vec![end; dimensions]);
    format!("dimensions = {dimensions}\nbox = {{ min = {min:?}, max = {max:?} }}\n[[region]]\n{more}")
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64, context: &str) {
    assert!((found - wanted).abs() <= tolerance, "{context}: {found}, and not {wanted} ± {tolerance}");
}
