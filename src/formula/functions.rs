//! The operators and functions that formulas may use. A comparison gives 1 or 0.

use xxhash_rust::xxh64::xxh64;

use crate::physics::Real;

pub struct Function {
    pub name: &'static str,
    /// Its twin in `shaders/formula.wgsl` is `formula_` and this.
    pub word: &'static str,
    pub arguments: usize,
    pub apply: fn([f64; 3], u64) -> f64,
}

impl Function {
    pub fn named(name: &str, arguments: usize) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.name == name && function.arguments == arguments)
    }

    const fn called(self, word: &'static str) -> Self {
        Self { word, ..self }
    }

    pub fn is_random(&self) -> bool {
        self.name == "random"
    }
}

const fn function(name: &'static str, arguments: usize, apply: fn([f64; 3], u64) -> f64) -> Function {
    Function { name, word: name, arguments, apply }
}

/// Uniform on [0, 1), and independent for each `stream`.
fn random(stream: f64, lot: u64) -> f64 {
    (xxh64(&stream.to_le_bytes(), lot) >> 11) as f64 / (1u64 << 53) as f64
}

/// 0 at `first` and before it, 1 at `last` and beyond it, and a cubic between.
fn smoothstep(first: f64, last: f64, a: f64) -> f64 {
    let share = if first == last { f64::from(a >= last) } else { ((a - first) / (last - first)).clamp(0.0, 1.0) };
    share * share * (3.0 - 2.0 * share)
}

pub static FUNCTIONS: &[Function] = &[
    function("+", 2, |[a, b, _], _| a + b).called("add"),
    function("-", 2, |[a, b, _], _| a - b).called("subtract"),
    function("-", 1, |[a, ..], _| -a).called("negate"),
    function("+", 1, |[a, ..], _| a).called("keep"),
    function("*", 2, |[a, b, _], _| a * b).called("multiply"),
    function("/", 2, |[a, b, _], _| a / b).called("divide"),
    function("^", 2, |[a, b, _], _| libm::pow(a, b)).called("pow"),
    function("<", 2, |[a, b, _], _| (a < b).into()).called("below"),
    function("<=", 2, |[a, b, _], _| (a <= b).into()).called("at_most"),
    function(">", 2, |[a, b, _], _| (a > b).into()).called("above"),
    function(">=", 2, |[a, b, _], _| (a >= b).into()).called("at_least"),
    function("==", 2, |[a, b, _], _| (a == b).into()).called("equal"),
    function("!=", 2, |[a, b, _], _| (a != b).into()).called("unequal"),
    function("and", 2, |[a, b, _], _| (a != 0.0 && b != 0.0).into()),
    function("or", 2, |[a, b, _], _| (a != 0.0 || b != 0.0).into()),
    function("if", 3, |[test, yes, no], _| if test != 0.0 { yes } else { no }),
    function("abs", 1, |[a, ..], _| a.abs()),
    function("sign", 1, |[a, ..], _| f64::from(a > 0.0) - f64::from(a < 0.0)),
    function("sqrt", 1, |[a, ..], _| a.sqrt()),
    function("exp", 1, |[a, ..], _| libm::exp(a)),
    function("ln", 1, |[a, ..], _| libm::log(a)),
    function("log", 1, |[a, ..], _| libm::log(a)).called("ln"),
    function("pow", 2, |[a, b, _], _| libm::pow(a, b)),
    function("hypot", 2, |[a, b, _], _| libm::hypot(a, b)),
    function("log10", 1, |[a, ..], _| libm::log10(a)),
    function("sin", 1, |[a, ..], _| libm::sin(a)),
    function("cos", 1, |[a, ..], _| libm::cos(a)),
    function("tan", 1, |[a, ..], _| libm::tan(a)),
    function("asin", 1, |[a, ..], _| libm::asin(a)),
    function("acos", 1, |[a, ..], _| libm::acos(a)),
    function("atan", 1, |[a, ..], _| libm::atan(a)),
    function("sinh", 1, |[a, ..], _| libm::sinh(a)),
    function("cosh", 1, |[a, ..], _| libm::cosh(a)),
    function("tanh", 1, |[a, ..], _| libm::tanh(a)),
    function("atan2", 2, |[y, x, _], _| libm::atan2(y, x)),
    function("floor", 1, |[a, ..], _| a.floor()),
    function("ceil", 1, |[a, ..], _| a.ceil()),
    function("round", 1, |[a, ..], _| a.round()),
    function("mod", 2, |[a, b, _], _| a - b * (a / b).floor()),
    function("min", 2, |[a, b, _], _| if b < a { b } else { a }),
    function("max", 2, |[a, b, _], _| if a < b { b } else { a }),
    function("clamp", 3, |[a, low, high], _| Real::min(Real::max(a, low), high)),
    function("smoothstep", 3, |[first, last, a], _| smoothstep(first, last, a)),
    function("random", 1, |[stream, ..], lot| random(stream, lot)),
];
