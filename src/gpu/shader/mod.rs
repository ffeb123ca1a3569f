//! Puts the module for a dispatch together, from hand-written files and from what is generated of the physics.

mod buffers;
pub mod cells;
pub mod files;
mod formula;
mod reductions;
pub mod stages;

use super::access::{Access, Buffer};
use super::packing::Storage;
use super::trace::{Body, Traced, Value, tracing};
use crate::formula::VectorFormula;
use crate::physics::kernel::cubic_shape;
use crate::physics::{Constants, Method, Record, TINY};

/// The text of a file in `shaders/`.
macro_rules! wgsl {
    ($name:literal) => {
        include_str!(concat!("../../../shaders/", $name, ".wgsl"))
    };
}
use wgsl;

/// A WGSL function `fn NAME(a: u32)`, which each thread of a dispatch calls with its own number, and what adds it to a module.
#[derive(Clone, Copy)]
pub struct Part(pub &'static str, pub fn(&mut Module));

/// A module whose entry point is `main`.
pub struct Shader {
    pub text: String,
    pub access: Access,
}

/// Two methods that differ in nothing that a module uses give it the same text, and it is compiled once.
pub struct Module<'a> {
    method: &'a Method<Traced>,
    drive: &'a VectorFormula,
    storage: &'a Storage,
    texts: Vec<String>,
    access: Access,
}

/// A function that is being traced.
pub struct Function<'a> {
    method: &'a Method<Traced>,
    storage: &'a Storage,
    body: Body,
    written: Vec<Buffer>,
}

impl Function<'_> {
    /// The next parameter.
    fn take<T: Value>(&mut self, name: &'static str) -> T {
        self.body.take(name)
    }

    /// Stores a value in a place of a buffer.
    fn set(&mut self, buffer: Buffer, place: &str, value: &impl Value) {
        self.body.statements.push(Traced::in_place(format!("{place} = {{}};"), &[value.expression()]));
        self.written.push(buffer);
    }
}

/// What some WGSL gives.
#[track_caller]
fn load<T: Value>(text: impl Into<std::borrow::Cow<'static, str>>) -> T {
    T::from_expression(Traced::named(text, &[]))
}

impl<'a> Module<'a> {
    /// Adds some declarations, unless they are there already.
    fn add(&mut self, text: &str) {
        if !self.texts.iter().any(|known| known == text) {
            self.texts.push(text.into());
        }
    }

    /// Says which buffers a hand-written file stores to. Were one left out, the module would not compile.
    fn writes(&mut self, buffers: &[Buffer]) {
        self.access = buffers.iter().fold(self.access, |access, buffer| access.and(*buffer));
    }

    fn begin(&self) -> Function<'a> {
        Function { method: self.method, storage: self.storage, body: Body::default(), written: Vec::new() }
    }

    fn end(&mut self, function: &Function, text: &str) {
        function.body.structs.iter().for_each(|declaration| self.add(declaration));
        self.writes(&function.written);
        self.add(&indented(text));
    }

    /// Adds a function that does what `trace` does. Its parameters come in the order in which they are taken.
    fn function<T: Value>(&mut self, name: &str, trace: impl FnOnce(&mut Function<'a>) -> T) {
        let mut function = self.begin();
        let result = trace(&mut function);
        let text = function.body.function(name, &result);
        self.end(&function, &text);
    }
}

/// Generated text is written at the margin, and each brace that opens a block ends its line.
fn indented(text: &str) -> String {
    let mut depth = 0;
    let indent = |line: &str| {
        depth -= usize::from(line.starts_with('}'));
        let line = format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with("{\n"));
        line
    };
    text.lines().map(indent).collect()
}

/// The shader in which each thread runs these parts in turn.
pub fn of_parts(method: &Method, drive: &VectorFormula, parts: &[Part]) -> Shader {
    tracing(|| {
        let values = Constants::<f64>::fields().into_iter().zip(method.constants.numbers());
        let values: Vec<_> = values.map(|((name, _), value)| Traced::coefficient(name, value)).collect();
        let constants = Constants::from_numbers(&values);
        let (method, storage) = (&method.with_constants(constants), &Storage::of(method));
        let mut module = Module { method, drive, storage, texts: Vec::new(), access: Access::LEAST };
        parts.iter().for_each(|Part(_, include)| include(&mut module));
        buffers::declare(&mut module);
        let calls: String = parts.iter().map(|Part(name, _)| format!("    {name}(id.x);\n")).collect();
        module.add(&format!(
            "@compute @workgroup_size(WORKGROUP)\nfn main(@builtin(global_invocation_id) id: vec3u) {{\n{calls}}}\n"
        ));
        Shader { text: module.texts.join("\n"), access: module.access }
    })
}

/// The module of a picture's render pipelines, which is the same for every method.
pub fn of_picture() -> String {
    let shape = tracing(|| {
        let mut body = Body::default();
        let shape: Traced = cubic_shape(body.take("q"));
        indented(&body.function("cubic_shape", &shape))
    });
    let tiny = format!("const TINY = {TINY:e}f;\n");
    [&tiny, &shape, wgsl!("picture/picture"), wgsl!("picture/splats"), wgsl!("picture/paint")].join("\n")
}
