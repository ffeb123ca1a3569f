//! Bounds on a formula over a span of time, by interval arithmetic (Moore 1966). No pulse is too brief for them.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec3;

use super::functions::Function;
use super::{Expression, Node, VectorFormula};

type Interval = [f64; 2];

/// An argument's ends, and the values between them at which the function may turn or have a pole.
fn telling_values(function: &Function, [low, high]: Interval) -> Vec<f64> {
    let mut values = vec![low];
    if low < high {
        values.push(high);
        if ["sin", "cos", "tan"].contains(&function.word) {
            let first = if high - low < TAU { (low / FRAC_PI_2).ceil() } else { 0.0 };
            let turns = [0.0, 1.0, 2.0, 3.0].map(|quarter| (first + quarter) * FRAC_PI_2);
            values.extend(turns.into_iter().filter(|turn| high - low >= TAU || *turn < high));
        } else if low < 0.0 && 0.0 < high {
            values.push(0.0);
        }
    }
    values
}

fn bounds_of(function: &Function, arguments: [Interval; 3]) -> Interval {
    let [a, b, _] = arguments;
    let (is_exact, are_apart) = (a[0] == a[1] && b[0] == b[1], a[1] < b[0] || b[1] < a[0]);
    match function.word {
        "equal" | "unequal" if !is_exact && !are_apart => return [0.0, 1.0],
        "mod" if !is_exact && (b[0] < b[1] || (a[0] / b[0]).floor() != (a[1] / b[0]).floor()) => {
            return [b[0].min(0.0), b[1].max(0.0)];
        }
        _ => {}
    }
    let ([firsts, seconds, thirds], mut bounds) =
        (arguments.map(|argument| telling_values(function, argument)), [f64::INFINITY, f64::NEG_INFINITY]);
    for first in &firsts {
        for second in &seconds {
            for third in &thirds {
                let value = (function.apply)([*first, *second, *third], 0);
                bounds = [bounds[0].min(value), bounds[1].max(value)];
            }
        }
    }
    bounds
}

impl Expression {
    fn bounds(&self, x: DVec3, span: Interval) -> Interval {
        match self.node() {
            Node::Number(value) => [*value; 2],
            Node::Variable(axis @ 0..3) => [x[*axis]; 2],
            Node::Variable(_) => span,
            Node::Call(function, arguments) => {
                let of = |place: usize| arguments.get(place).map_or([0.0; 2], |argument| argument.bounds(x, span));
                bounds_of(function, [0, 1, 2].map(of))
            }
        }
    }
}

impl VectorFormula {
    /// For each part, no less than the difference between its highest and lowest values at `x` during `span`.
    pub fn variation(&self, x: DVec3, span: Interval) -> DVec3 {
        self.0.each_ref().map(|part| part.bounds(x, span)).map(|[low, high]| (high - low).max(0.0)).into()
    }
}
