//! A formula as text again, with its names written out, so that it can stand in another problem file.

use std::fmt;

use super::parser::binding_of;
use super::{Expression, Node, VARIABLES};

impl Expression {
    /// How tightly the outermost operator binds, if there is one between two operands.
    fn binding(&self) -> Option<u8> {
        match self.node() {
            Node::Call(function, _) if function.arguments == 2 => binding_of(function.name),
            _ => None,
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            Node::Number(value) if value.is_finite() => write!(out, "({value:e})"),
            Node::Number(value) => write!(out, "({}/0)", f64::from(*value > 0.0) - f64::from(*value < 0.0)),
            Node::Variable(index) => write!(out, "{}", VARIABLES[*index]),
            Node::Call(function, arguments) => match (&arguments[..], self.binding()) {
                // Brackets round each step of a long sum would nest too deep to be read back.
                ([left, right], own @ Some(_)) if left.binding() == own && "+-*/andor".contains(function.name) => {
                    write!(out, "{left} {} ({right})", function.name)
                }
                ([left, right], Some(_)) => write!(out, "({left}) {} ({right})", function.name),
                _ => {
                    let texts: Vec<_> = arguments.iter().map(Self::to_string).collect();
                    write!(out, "{}({})", function.name, texts.join(", "))
                }
            },
        }
    }
}
