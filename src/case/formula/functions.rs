//! The operators and functions that formulas may use. A comparison gives 1 or 0.

use xxhash_rust::xxh64::xxh64;

pub struct Function {
    pub name: &'static str,
    pub arguments: usize,
    pub apply: fn([f64; 3], u64) -> f64,
}

impl Function {
    pub fn named(name: &str, arguments: usize) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.name == name && function.arguments == arguments)
    }

    pub fn is_random(&self) -> bool {
        self.name == "random"
    }
}

const fn function(name: &'static str, arguments: usize, apply: fn([f64; 3], u64) -> f64) -> Function {
    Function { name, arguments, apply }
}

/// Uniform on [0, 1), and independent for each `stream`.
fn random(stream: f64, lot: u64) -> f64 {
    (xxh64(&stream.to_le_bytes(), lot) >> 11) as f64 / (1u64 << 53) as f64
}

pub static FUNCTIONS: &[Function] = &[
    function("+", 2, |[a, b, _], _| a + b),
    function("-", 2, |[a, b, _], _| a - b),
    function("-", 1, |[a, ..], _| -a),
    function("+", 1, |[a, ..], _| a),
    function("*", 2, |[a, b, _], _| a * b),
    function("/", 2, |[a, b, _], _| a / b),
    function("^", 2, |[a, b, _], _| libm::pow(a, b)),
    function("<", 2, |[a, b, _], _| (a < b).into()),
    function("<=", 2, |[a, b, _], _| (a <= b).into()),
    function(">", 2, |[a, b, _], _| (a > b).into()),
    function(">=", 2, |[a, b, _], _| (a >= b).into()),
    function("==", 2, |[a, b, _], _| (a == b).into()),
    function("!=", 2, |[a, b, _], _| (a != b).into()),
    function("and", 2, |[a, b, _], _| (a != 0.0 && b != 0.0).into()),
    function("or", 2, |[a, b, _], _| (a != 0.0 || b != 0.0).into()),
    function("if", 3, |[test, yes, no], _| if test != 0.0 { yes } else { no }),
    function("abs", 1, |[a, ..], _| a.abs()),
    function("sign", 1, |[a, ..], _| f64::from(a > 0.0) - f64::from(a < 0.0)),
    function("sqrt", 1, |[a, ..], _| a.sqrt()),
    function("exp", 1, |[a, ..], _| libm::exp(a)),
    function("ln", 1, |[a, ..], _| libm::log(a)),
    function("log10", 1, |[a, ..], _| libm::log10(a)),
    function("sin", 1, |[a, ..], _| libm::sin(a)),
    function("cos", 1, |[a, ..], _| libm::cos(a)),
    function("tan", 1, |[a, ..], _| libm::tan(a)),
    function("tanh", 1, |[a, ..], _| libm::tanh(a)),
    function("atan2", 2, |[y, x, _], _| libm::atan2(y, x)),
    function("floor", 1, |[a, ..], _| a.floor()),
    function("ceil", 1, |[a, ..], _| a.ceil()),
    function("round", 1, |[a, ..], _| a.round()),
    function("mod", 2, |[a, b, _], _| a - b * (a / b).floor()),
    function("min", 2, |[a, b, _], _| if b < a { b } else { a }),
    function("max", 2, |[a, b, _], _| if a < b { b } else { a }),
    function("random", 1, |[stream, ..], lot| random(stream, lot)),
];
