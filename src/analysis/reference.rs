//! The solution that a problem should give, of the kind that its file names.

use std::cell::LazyCell;

use glam::DVec3;

use super::curve::Curve;
use super::drop::Drop;
use super::exact_riemann::ExactRiemann;
use super::finite_volume::GridTube;
use crate::Error;
use crate::case::Case;
use crate::case::entry::find;
use crate::case::equations::named;
use crate::case::lattice::{Block, Primitive};
use crate::formula::Point;
use crate::physics::eos::pressure;
use crate::physics::quantity::Quantity;
use crate::physics::{Eos, Matter, choice};
use crate::snapshot::Snapshot;

/// Along a free axis, errors leave out this much of the box at each end.
const END_MARGIN: f64 = 0.05;

/// An isothermal gas is the limit of an adiabatic one as γ falls to 1. This γ is nearer than any run can tell.
const ISOTHERMAL_GAMMA: f64 = 1.0 + 1e-6;

choice!(Kind { Riemann = "riemann", Fields = "fields", Drop = "drop", Curve = "curve" });

enum Solution {
    Exact(ExactRiemann),
    /// It takes a while to solve, and may have no answer.
    Grid(LazyCell<Option<GridTube>, Box<dyn FnOnce() -> Option<GridTube>>>),
    /// The problem's own fields, whose formulas use t.
    Fields(Box<Block>),
    Drop(Drop),
    Curve(Curve),
}

pub struct Reference {
    case: Case,
    solution: Solution,
    quantity: Option<Quantity>,
}

/// The fields of `block` at a point, with the pressure that the run gives them.
fn gas_at(case: &Case, block: &Block, point: &Point) -> Result<Primitive, Error> {
    let (gas, method) = (case.primitive(block, point)?, &case.method);
    let is_as_given = block.gives_pressure && method.has_heat() && method.matter == Matter::Gas;
    Ok(if is_as_given { gas } else { Primitive { p: pressure(method, gas.rho, gas.p), ..gas } })
}

impl Reference {
    pub fn of(case: &Case) -> Result<Option<Self>, Error> {
        let has_answer = |own: &Self| !matches!(&own.solution, Solution::Grid(tube) if tube.is_none());
        Ok(Self::unsolved(case)?.filter(has_answer))
    }

    /// Refuses what [`Self::of`] would, and solves nothing.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn check(case: &Case) -> Result<(), Error> {
        Self::unsolved(case).map(drop)
    }

    fn unsolved(case: &Case) -> Result<Option<Self>, Error> {
        let problem = &*case.problem;
        let (Some(reference), mut blocks) = (&problem.reference, case.blocks()?) else { return Ok(None) };
        let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return Ok(None) };
        let constant = |name: &str| {
            let entry = find(&reference.fields, name)
                .ok_or_else(|| problem.fault(&reference.kind, format!("this reference needs fields.{name}")))?;
            case.formulas.constant(problem, entry)
        };
        let kind = named(problem, &reference.kind)?;
        let quantity = reference.quantity.as_ref().map(|entry| named(problem, entry)).transpose()?;
        let solution = match kind {
            Kind::Curve => Solution::Curve(Curve::of(case, reference, quantity)?),
            Kind::Drop => Solution::Drop(Drop {
                radius: constant("radius")?,
                rate: constant("rate")?,
                spring: case.method.constants.spring,
            }),
            Kind::Fields => Solution::Fields(Box::new(blocks.swap_remove(0))),
            Kind::Riemann => {
                let gamma = match (case.method.matter, case.method.eos) {
                    (Matter::Gas, Eos::Adiabatic) => case.method.constants.gamma,
                    (Matter::Gas, Eos::Isothermal) => ISOTHERMAL_GAMMA,
                    _ => {
                        let wanted = "a Riemann problem needs an adiabatic or an isothermal gas";
                        return Err(problem.fault(&reference.kind, wanted));
                    }
                };
                let end = |block, x| gas_at(case, block, &Point { x, ..Point::default() });
                let (left, right) = (end(first, case.bounds[0])?, end(last, case.bounds[1])?);
                if left.b.x != right.b.x || left.p.min(right.p) <= 0.0 {
                    return Err(problem.fault(
                        &reference.kind,
                        "a Riemann problem needs the same bx, and some pressure, at both ends",
                    ));
                }
                if left.b == DVec3::ZERO && right.b == DVec3::ZERO {
                    Solution::Exact(ExactRiemann::new(gamma, left, right))
                } else {
                    Solution::Grid(LazyCell::new(Box::new(move || GridTube::solve(gamma, left, right))))
                }
            }
        };
        Ok(Some(Self { case: case.clone(), solution, quantity }))
    }

    #[cfg(any(target_arch = "wasm32", test))]
    pub fn name(&self) -> &'static str {
        match self.solution {
            Solution::Grid(_) => "HLLD grid",
            Solution::Curve(_) => "converged",
            _ => "exact",
        }
    }

    /// What the error is taken in while `shown` is drawn.
    pub fn judged(&self, shown: Quantity) -> Quantity {
        self.quantity.unwrap_or(shown)
    }

    fn state(&self, x: DVec3, t: f64) -> Option<Primitive> {
        let speed = (x.x - self.case.bounds[0].midpoint(self.case.bounds[1]).x) / t.max(f64::MIN_POSITIVE);
        match &self.solution {
            Solution::Exact(tube) => Some(tube.at(speed)),
            Solution::Grid(tube) => tube.as_ref().map(|tube| tube.at(speed)),
            Solution::Fields(block) => gas_at(&self.case, block, &Point { x, t, lot: 0 }).ok(),
            Solution::Drop(_) | Solution::Curve(_) => None,
        }
    }

    /// `None` for a quantity that belongs to the method, such as α or ψ.
    pub fn value(&self, quantity: Quantity, x: DVec3, t: f64) -> Option<f64> {
        let Primitive { rho, p, v, b } = self.state(x, t)?;
        Some(match quantity {
            Quantity::Density => rho,
            Quantity::Pressure => p,
            Quantity::U if !self.case.method.has_heat() || self.case.method.matter == Matter::Water => return None,
            Quantity::U => p / ((self.case.method.constants.gamma - 1.0) * rho.max(f64::MIN_POSITIVE)),
            Quantity::Speed => v.length(),
            Quantity::Vx => v.x,
            Quantity::Vy => v.y,
            Quantity::Vz => v.z,
            Quantity::B => b.length(),
            Quantity::Bx => b.x,
            Quantity::By => b.y,
            Quantity::Bz => b.z,
            _ => return None,
        })
    }

    pub fn at_particles(&self, snapshot: &Snapshot, quantity: Quantity) -> Option<Vec<f64>> {
        snapshot.positions().map(|x| self.value(quantity, x, snapshot.time)).collect()
    }

    /// The mean of |ours − reference| over the reference's largest magnitude; for a drop or a curve, the
    /// relative error of its length or its size.
    pub fn error(&self, snapshot: &Snapshot, quantity: Quantity) -> Option<f64> {
        if let Solution::Drop(drop) = &self.solution {
            return Some((drop.measured_stretch(snapshot) / drop.stretch(snapshot.time) - 1.0).abs());
        }
        if let Solution::Curve(curve) = &self.solution {
            return curve.error(snapshot);
        }
        let [low, high] = self.case.bounds.map(|corner| corner.x);
        let margin = if (self.case.domain.period + self.case.domain.between_walls).x > 0.0 {
            0.0
        } else {
            END_MARGIN * (high - low)
        };
        let pairs = snapshot.values(quantity).into_iter().zip(self.at_particles(snapshot, quantity)?);
        let (mut sum, mut count, mut largest) = (0.0, 0.0, 0.0f64);
        for (_, (ours, theirs)) in
            snapshot.positions().zip(pairs).filter(|(x, _)| (low + margin..=high - margin).contains(&x.x))
        {
            (sum, count, largest) = (sum + (ours - theirs).abs(), count + 1.0, largest.max(theirs.abs()));
        }
        (largest > 0.0).then(|| sum / count / largest)
    }

    /// Points round the edge of a drop.
    pub fn outline(&self, time: f64) -> Vec<DVec3> {
        let Solution::Drop(drop) = &self.solution else { return Vec::new() };
        let stretch = drop.stretch(time);
        let point = |angle: f64| DVec3::new(libm::cos(angle) / stretch, libm::sin(angle) * stretch, 0.0) * drop.radius;
        (0..=96).map(|index| point(f64::from(index) / 96.0 * std::f64::consts::TAU)).collect()
    }
}
