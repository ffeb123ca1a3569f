//! A reference that is one number against time: the size of a quantity, or of one wave in it.

use crate::Error;
use crate::case::Case;
use crate::case::entry::find;
use crate::case::sections::Reference;
use crate::formula::{Expression, Point};
use crate::physics::quantity::Quantity;
use crate::snapshot::Snapshot;

pub struct Curve {
    quantity: Quantity,
    weight: Expression,
    phase: Option<Expression>,
    points: Vec<[f64; 2]>,
}

impl Curve {
    pub fn of(case: &Case, given: &Reference, quantity: Option<Quantity>) -> Result<Self, Error> {
        let (problem, points) = (&*case.problem, given.curve.clone());
        let quantity = quantity.ok_or_else(|| problem.fault(&given.kind, "this reference needs a quantity"))?;
        let is_in_order = points.len() >= 2 && points.windows(2).all(|two| two[0][0] < two[1][0]);
        if !is_in_order || !points.iter().all(|[t, size]| t.is_finite() && (0.0..f64::INFINITY).contains(size)) {
            let wanted =
                "this reference needs a curve of two or more [time, size], in order of time, with no size below 0";
            return Err(problem.fault(&given.kind, wanted));
        }
        let formula = |name| find(&given.fields, name).map(|entry| case.formulas.compile(problem, entry)).transpose();
        Ok(Self {
            quantity,
            weight: formula("weight")?.unwrap_or(Expression::number(1.0)),
            phase: formula("phase")?,
            points,
        })
    }

    /// The amplitude of the wave with the curve's phase or, if it has none, the root mean square. Particles
    /// count by their volume times its weight.
    pub fn measure(&self, snapshot: &Snapshot) -> f64 {
        let [mut total, mut squares, mut sine, mut cosine] = [0.0; 4];
        for (particle, value) in snapshot.each().zip(snapshot.values(self.quantity)) {
            let point = Point { x: particle.x.into(), t: snapshot.time, lot: 0 };
            let weight = particle.m / particle.rho * self.weight.at(&point);
            let phase = self.phase.as_ref().map_or(0.0, |phase| phase.at(&point));
            total += weight;
            squares += weight * value * value;
            sine += weight * value * libm::sin(phase);
            cosine += weight * value * libm::cos(phase);
        }
        if self.phase.is_some() { 2.0 * libm::hypot(sine, cosine) / total } else { (squares / total).sqrt() }
    }

    /// The relative error, while the curve lasts and is above zero.
    pub fn error(&self, snapshot: &Snapshot) -> Option<f64> {
        let time = snapshot.time;
        let &[[before, from], [after, to]] =
            self.points.windows(2).find(|two| (two[0][0]..=two[1][0]).contains(&time))?
        else {
            return None;
        };
        let error = self.measure(snapshot) / (from + (to - from) * (time - before) / (after - before)) - 1.0;
        error.is_finite().then_some(error.abs())
    }
}
