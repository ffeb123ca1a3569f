//! A problem's formulas as WGSL. It is written from the parsed tree, and holds only numbers and our own
//! names: no text of a link or a file reaches the compiler.

use std::collections::HashMap;
use std::fmt::Write;

use crate::formula::{Expression, Node, VectorFormula};

#[derive(Default)]
struct Body {
    lines: String,
    /// The number of the `let` that holds each operation so far.
    known: HashMap<String, usize>,
}

impl Body {
    /// Each operation is a call of a function in `shaders/formula.wgsl`, which no compiler works out ahead, and so
    /// none can refuse for its numbers.
    fn value_of(&mut self, expression: &Expression) -> String {
        match expression.node() {
            // WGSL cannot write NaN or infinity. A number this large stops the run as they would.
            Node::Number(value) if value.is_nan() => "1e38f".into(),
            Node::Number(value) => format!("{:e}f", value.clamp(-1e38, 1e38) as f32),
            Node::Variable(index) => ["x.x", "x.y", "x.z", "t"][*index].into(),
            Node::Call(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.value_of(argument)).collect();
                let call = format!("formula_{}({})", function.word, arguments.join(", "));
                let next = self.known.len();
                let number = self.known.entry(call).or_insert_with_key(|call| {
                    let _ = writeln!(self.lines, "    let v{next} = {call};");
                    next
                });
                format!("v{number}")
            }
        }
    }
}

pub fn drive_at(formula: &VectorFormula) -> String {
    let mut body = Body::default();
    let parts = formula.0.each_ref().map(|part| body.value_of(part));
    format!("fn drive_at(x: vec3f, t: f32) -> vec3f {{\n{}    return vec3f({});\n}}\n", body.lines, parts.join(", "))
}
