//! A number that records what is done to it. Running a formula on it gives that formula as WGSL.

mod arithmetic;
mod body;
mod printer;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::panic::Location;

pub use self::body::{Body, Value};
pub use self::printer::Printer;

/// A WGSL expression of any type. As a `Real` it is an `f32`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Traced(usize);

/// A `bool`.
#[derive(Clone, Copy)]
pub struct Condition(pub Traced);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// Its bits.
    Number(u64),
    Truth(bool),
    /// Text with `{}` for each input. One is written where it is used, and the other is given a name by a `let`.
    InPlace(Cow<'static, str>),
    Named(Cow<'static, str>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    form: Form,
    inputs: Vec<Traced>,
    /// Whether it changes from one neighbour to the next.
    is_in_loop: bool,
}

/// Equal expressions are one node, so nothing is loaded or worked out twice.
#[derive(Default)]
struct Graph {
    nodes: Vec<(Node, &'static Location<'static>)>,
    known: HashMap<Node, Traced>,
    /// The coefficients that are zero in this run.
    zeros: Vec<Traced>,
}

thread_local! {
    static GRAPH: RefCell<Graph> = RefCell::default();
}

/// Runs `work`, and then forgets all that it has traced.
pub fn tracing<T>(work: impl FnOnce() -> T) -> T {
    let result = work();
    GRAPH.take();
    result
}

impl Traced {
    #[track_caller]
    fn new(form: Form, inputs: &[Self], is_in_loop: bool) -> Self {
        let origin = Location::caller();
        GRAPH.with_borrow_mut(|Graph { nodes, known, .. }| {
            let is_in_loop = is_in_loop || inputs.iter().any(|input| nodes[input.0].0.is_in_loop);
            *known.entry(Node { form, inputs: inputs.into(), is_in_loop }).or_insert_with_key(|node| {
                nodes.push((node.clone(), origin));
                Self(nodes.len() - 1)
            })
        })
    }

    /// A load, a call or an operation.
    #[track_caller]
    pub fn named(text: impl Into<Cow<'static, str>>, inputs: &[Self]) -> Self {
        Self::new(Form::Named(text.into()), inputs, false)
    }

    /// A parameter, a member, a constructor or a statement.
    pub fn in_place(text: impl Into<Cow<'static, str>>, inputs: &[Self]) -> Self {
        Self::new(Form::InPlace(text.into()), inputs, false)
    }

    /// A variable of the loop over neighbours.
    pub fn in_loop(name: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Form::InPlace(name.into()), &[], true)
    }

    /// A member of the uniform `constants`. Its `value` decides only whether its term is there.
    pub fn coefficient(name: &str, value: f64) -> Self {
        let coefficient = Self::in_place(format!("constants.{name}"), &[]);
        GRAPH.with_borrow_mut(|graph| graph.zeros.extend((value == 0.0).then_some(coefficient)));
        coefficient
    }

    fn with_node<T>(self, read: impl FnOnce(&Node) -> T) -> T {
        GRAPH.with_borrow(|graph| read(&graph.nodes[self.0].0))
    }

    /// Its value, if that is known while tracing.
    pub fn number(self) -> Option<f64> {
        self.with_node(|node| if let Form::Number(bits) = node.form { Some(f64::from_bits(bits)) } else { None })
    }

    fn truth(self) -> Option<bool> {
        self.with_node(|node| if let Form::Truth(is_so) = node.form { Some(is_so) } else { None })
    }
}
