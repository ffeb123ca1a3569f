//! Formulas in problem files. They are parsed into trees and never run as code.
//!
//! The parser is our own because results must use `libm` to be the same on every platform, and
//! because the expression libraries bring a regex engine as large as the rest of the page.

mod bounds;
pub mod functions;
mod parser;
mod text;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;

use self::functions::Function;
use crate::error::{excerpt, suggestion};

/// How deeply brackets, operators and named formulas may nest.
pub const MAX_DEPTH: usize = 64;
/// How many operations a formula may have once its names are written out.
pub const MAX_OPERATIONS: usize = 10_000;

const VARIABLES: [&str; 4] = ["x", "y", "z", "t"];

/// Where and when a formula is evaluated.
#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: DVec3,
    pub t: f64,
    /// Sets `random(k)`: it differs for each particle and each seed.
    pub lot: u64,
}

pub enum Node {
    Number(f64),
    Variable(usize),
    Call(&'static Function, Vec<Expression>),
}

/// A formula with its names written out and its constant parts worked out.
#[derive(Clone)]
pub struct Expression {
    node: Arc<Node>,
    operations: usize,
    depth: usize,
}

impl Expression {
    pub fn number(value: f64) -> Self {
        Self { node: Arc::new(Node::Number(value)), operations: 0, depth: 0 }
    }

    fn call(function: &'static Function, arguments: Vec<Self>) -> Result<Self, String> {
        let operations = 1 + arguments.iter().map(|argument| argument.operations).sum::<usize>();
        let depth = 1 + arguments.iter().map(|argument| argument.depth).max().unwrap_or(0);
        if operations > MAX_OPERATIONS {
            return Err(format!("it has more than {MAX_OPERATIONS} operations"));
        }
        // A long sum is a deep tree, though it has no brackets.
        if depth > 4 * MAX_DEPTH {
            return Err(format!("it chains more than {} operations", 4 * MAX_DEPTH));
        }
        let constant = !function.is_random() && arguments.iter().all(|argument| argument.constant().is_some());
        let call = Self { node: Arc::new(Node::Call(function, arguments)), operations, depth };
        Ok(if constant { Self::number(call.at(&Point::default())) } else { call })
    }

    pub fn node(&self) -> &Node {
        &self.node
    }

    pub fn operations(&self) -> usize {
        self.operations
    }

    pub fn is_random(&self) -> bool {
        matches!(self.node(), Node::Call(function, arguments) if function.is_random() || arguments.iter().any(Self::is_random))
    }

    fn uses(&self, names: &[&str]) -> bool {
        match self.node() {
            Node::Number(_) => false,
            Node::Variable(index) => names.contains(&VARIABLES[*index]),
            Node::Call(_, arguments) => arguments.iter().any(|argument| argument.uses(names)),
        }
    }

    pub fn constant(&self) -> Option<f64> {
        match *self.node {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    fn variable(index: usize) -> Self {
        Self { node: Arc::new(Node::Variable(index)), operations: 1, depth: 0 }
    }

    /// This times `factor`, plus `offset`.
    fn affine(self, factor: f64, offset: f64) -> Self {
        let with = |own: Self, operator: &str, number: f64| {
            let function = Function::named(operator, 2).expect("these operators exist");
            let node = match own.constant() {
                Some(value) => Node::Number((function.apply)([value, number, 0.0], 0)),
                None => Node::Call(function, vec![own.clone(), Self::number(number)]),
            };
            Self { node: Arc::new(node), ..own }
        };
        let scaled = if factor == 1.0 { self } else { with(self, "*", factor) };
        if offset == 0.0 { scaled } else { with(scaled, "+", offset) }
    }

    fn substituted(&self, variables: &[Self; 4]) -> Self {
        match self.node() {
            Node::Number(_) => self.clone(),
            Node::Variable(index) => variables[*index].clone(),
            Node::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.substituted(variables)).collect();
                Self { node: Arc::new(Node::Call(function, arguments)), ..*self }
            }
        }
    }

    pub fn at(&self, point: &Point) -> f64 {
        self.rounded_at(point, &|value| value)
    }

    /// Rounds each number on the way.
    fn rounded_at(&self, point: &Point, round: &impl Fn(f64) -> f64) -> f64 {
        round(match &*self.node {
            Node::Number(value) => *value,
            Node::Variable(axis @ 0..3) => point.x[*axis],
            Node::Variable(_) => point.t,
            Node::Call(function, arguments) => {
                let mut values = [0.0; 3];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = argument.rounded_at(point, round);
                }
                (function.apply)(values, point.lot)
            }
        })
    }
}

/// A vector that depends on position and time.
#[derive(Clone)]
pub struct VectorFormula(pub [Expression; 3]);

impl Default for VectorFormula {
    fn default() -> Self {
        Self([0.0; 3].map(Expression::number))
    }
}

impl VectorFormula {
    pub fn is_steady(&self) -> bool {
        !self.0.iter().any(|part| part.uses(&["t"]))
    }

    pub fn is_uniform(&self) -> bool {
        !self.0.iter().any(|part| part.uses(&["x", "y", "z"]))
    }

    /// This times `factor`, for places that are counted from `origin` in units of `length`, and times in units of `time`.
    pub fn rescaled(&self, origin: DVec3, length: f64, time: f64, factor: f64) -> Self {
        let along = |axis: usize| Expression::variable(axis).affine(length, origin[axis]);
        let variables = [along(0), along(1), along(2), Expression::variable(3).affine(time, 0.0)];
        Self(self.0.each_ref().map(|part| part.substituted(&variables).affine(factor, 0.0)))
    }

    /// As a GPU would work it out.
    pub fn in_single_precision_at(&self, x: DVec3, t: f64) -> DVec3 {
        self.0.each_ref().map(|part| part.rounded_at(&Point { x, t, lot: 0 }, &|value| (value as f32).into())).into()
    }

    pub fn constant(&self) -> Option<DVec3> {
        let [x, y, z] = &self.0;
        Some(DVec3::new(x.constant()?, y.constant()?, z.constant()?))
    }

    pub fn at(&self, x: DVec3, t: f64) -> DVec3 {
        self.0.each_ref().map(|part| part.at(&Point { x, t, lot: 0 })).into()
    }
}

/// A formula's fault, and the name of the innermost formula that has it.
#[derive(Debug)]
pub struct Fault {
    pub within: Option<String>,
    pub message: String,
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self { within: None, message }
    }
}

/// Named formulas, which may use each other in any order.
#[derive(Clone, Default)]
pub struct Scope {
    texts: BTreeMap<String, String>,
}

impl Scope {
    pub fn define(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_ascii_lowercase(), text.to_owned());
    }

    pub fn define_if_new(&mut self, name: &str, text: &str) {
        self.texts.entry(name.to_ascii_lowercase()).or_insert_with(|| text.to_owned());
    }

    pub fn is_reserved(name: &str) -> bool {
        name == "pi" || VARIABLES.contains(&name)
    }

    pub fn compile(&self, text: &str) -> Result<Expression, Fault> {
        parser::parse(text, 0, &Resolver { scope: self, done: RefCell::default(), open: RefCell::default() })
    }
}

struct Resolver<'a> {
    scope: &'a Scope,
    done: RefCell<BTreeMap<String, Expression>>,
    /// The names being written out, outermost first.
    open: RefCell<Vec<String>>,
}

impl Resolver<'_> {
    fn resolve(&self, name: &str, depth: usize) -> Result<Expression, Fault> {
        if name == "pi" {
            return Ok(Expression::number(std::f64::consts::PI));
        }
        if let Some(index) = VARIABLES.iter().position(|variable| *variable == name) {
            return Ok(Expression::variable(index));
        }
        if let Some(expression) = self.done.borrow().get(name) {
            return Ok(expression.clone());
        }
        let Some(text) = self.scope.texts.get(name) else {
            let known = self.scope.texts.keys().map(String::as_str);
            return Err(format!("\"{}\" is not defined{}", excerpt(name), suggestion(name, known)).into());
        };
        if self.open.borrow().iter().any(|open| open == name) {
            return Err(format!("{name} is defined in terms of itself").into());
        }
        self.open.borrow_mut().push(name.to_owned());
        let blame = |fault: Fault| Fault { within: fault.within.or_else(|| Some(name.to_owned())), ..fault };
        let expression = parser::parse(text, depth + 1, self).map_err(blame)?;
        self.open.borrow_mut().pop();
        self.done.borrow_mut().insert(name.to_owned(), expression.clone());
        Ok(expression)
    }
}
