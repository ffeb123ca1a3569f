//! Writes out the expressions that are asked for, and just what they need. Each line names the Rust that made it.

use std::collections::HashMap;
use std::fmt::Write;

use super::{Form, GRAPH, Traced};

/// WGSL cannot write infinity. A number this large stops a run as that would.
const LARGEST: f64 = 1e38;

#[derive(Default)]
pub struct Printer {
    texts: HashMap<Traced, String>,
    names: usize,
    /// The `let`s so far, outside the loop over neighbours and within it.
    lines: [String; 2],
}

impl Printer {
    /// The expression as it can be written after the lines so far.
    pub fn text_of(&mut self, expression: Traced) -> String {
        if let Some(text) = self.texts.get(&expression) {
            return text.clone();
        }
        let (node, origin) = GRAPH.with_borrow(|graph| graph.nodes[expression.0].clone());
        let inputs: Vec<_> = node.inputs.iter().map(|input| self.text_of(*input)).collect();
        let filled = |text: &str| -> String {
            text.split("{}").zip(inputs.iter().map(String::as_str).chain([""])).flat_map(<[&str; 2]>::from).collect()
        };
        let text = match node.form {
            Form::Number(bits) => format!("{:?}f", f64::from_bits(bits).clamp(-LARGEST, LARGEST) as f32),
            Form::Truth(is_so) => is_so.to_string(),
            Form::InPlace(text) => filled(&text),
            Form::Named(text) => {
                self.names += 1;
                let (name, file) = (format!("t{}", self.names), origin.file().rsplit("src").next().unwrap_or(""));
                let lines = &mut self.lines[usize::from(node.is_in_loop)];
                let _ = writeln!(lines, "let {name} = {}; // src{file}:{}", filled(&text), origin.line());
                name
            }
        };
        self.texts.insert(expression, text.clone());
        text
    }

    pub fn has_printed(&self, expression: Traced) -> bool {
        self.texts.contains_key(&expression)
    }

    /// The lines that these statements still need outside the loop, and those within it followed by the statements.
    /// Every load thus comes before any store.
    pub fn split(&mut self, statements: &[Traced]) -> [String; 2] {
        let statements: String = statements.iter().map(|statement| self.text_of(*statement) + "\n").collect();
        let [outside, within] = std::mem::take(&mut self.lines);
        [outside, within + &statements]
    }

    /// The same where there is no loop.
    pub fn block(&mut self, statements: &[Traced]) -> String {
        self.split(statements).concat()
    }
}
