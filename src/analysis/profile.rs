//! A quantity against position: particles as points, over the reference as a line.

use serde::Serialize;

use super::Reference;
use crate::Error;
use crate::case::Case;
use crate::case::entry::Entry;
use crate::formula::Point;
use crate::physics::Choice;
use crate::physics::quantity::Quantity;
use crate::snapshot::Snapshot;

/// More points than this would only be drawn over each other.
const MAX_POINTS: usize = 3000;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Profile {
    /// In rising order.
    pub along: Vec<f64>,
    pub values: Vec<f64>,
    pub reference: Option<Vec<f64>>,
    /// The ends of the horizontal axis.
    pub span: [f64; 2],
}

impl Profile {
    pub fn of(
        case: &Case,
        snapshot: &Snapshot,
        quantity: Quantity,
        reference: Option<&Reference>,
    ) -> Result<Self, Error> {
        let custom = case.problem.view.along.as_ref();
        let along = case.formulas.compile(&case.problem, custom.unwrap_or(&Entry::unplaced("x")))?;
        let places = snapshot.positions().map(|x| (along.at(&Point { x, ..Point::default() }), x));
        let mut points: Vec<_> =
            places.zip(snapshot.values(quantity)).filter(|((along, _), _)| along.is_finite()).collect();
        points.sort_by(|((a, _), _), ((b, _), _)| a.total_cmp(b));
        let span = match (custom, points.first(), points.last()) {
            (Some(_), Some(((low, _), _)), Some(((high, _), _))) if high > low => {
                let marks = libm::exp10(1.0 - libm::log10(high - low).round());
                [low, high].map(|end| (end * marks).round() / marks + 0.0)
            }
            _ => case.bounds.map(|corner| corner.x),
        };
        if custom.is_none() {
            points.retain(|((along, _), _)| (span[0]..=span[1]).contains(along));
        }
        let shown = points.iter().step_by(points.len().div_ceil(MAX_POINTS).max(1));
        let [factor, length] = [quantity.name(), "x"].map(|column| case.written().shown().column(column));
        Ok(Self {
            along: shown.clone().map(|((along, _), _)| along * length).collect(),
            values: shown.clone().map(|(_, value)| value * factor).collect(),
            reference: reference.and_then(|reference| {
                shown.map(|((_, x), _)| Some(reference.value(quantity, *x, snapshot.time)? * factor)).collect()
            }),
            span: span.map(|end| end * length),
        })
    }
}
