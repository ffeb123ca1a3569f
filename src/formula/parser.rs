//! Precedence climbing over the text of one formula.

use super::functions::{FUNCTIONS, Function};
use super::{Expression, Fault, MAX_DEPTH, Resolver};
use crate::error::{excerpt, suggestion};

/// Each operator as written, its function, and how tightly it binds. Longer spellings come first.
const OPERATORS: [(&str, &str, u8); 14] = [
    ("or", "or", 1),
    ("and", "and", 2),
    ("<=", "<=", 3),
    (">=", ">=", 3),
    ("==", "==", 3),
    ("!=", "!=", 3),
    ("<", "<", 3),
    (">", ">", 3),
    ("+", "+", 4),
    ("-", "-", 4),
    ("**", "^", POWER),
    ("*", "*", 5),
    ("/", "/", 5),
    ("^", "^", POWER),
];
const POWER: u8 = 6;
const COMPARISON: u8 = 3;

pub fn binding_of(name: &str) -> Option<u8> {
    OPERATORS.iter().find(|(_, own, _)| *own == name).map(|(.., binding)| *binding)
}

/// Whether two comparisons in a row share the operand between them, as in `0 < x <= 1` and `a == b == c`.
/// In `x < 1 == 0` the second tests the result of the first.
fn is_chain(first: &str, second: &str) -> bool {
    first.starts_with(['<', '>']) == second.starts_with(['<', '>'])
}

pub fn parse(text: &str, depth: usize, names: &Resolver) -> Result<Expression, Fault> {
    let text = text.to_ascii_lowercase().replace('−', "-").replace('×', "*").replace('π', "pi");
    let mut parser = Parser { rest: text.trim(), names };
    let expression = parser.expression(0, depth)?;
    if parser.rest.is_empty() { Ok(expression) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a Resolver<'a>,
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'a> Parser<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    fn accept(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.take(symbol.len());
        }
        found
    }

    fn expected(&self, what: &str) -> Fault {
        match self.rest {
            "" => format!("it ends where {what} should follow").into(),
            rest => format!("expected {what} at \"{}\"", excerpt(rest)).into(),
        }
    }

    fn expression(&mut self, loosest: u8, depth: usize) -> Result<Expression, Fault> {
        if depth > MAX_DEPTH {
            return Err(format!("it nests more than {MAX_DEPTH} deep").into());
        }
        let mut left = self.operand(depth)?;
        let mut compared: Option<(&str, Expression)> = None;
        while let Some(&(written, name, binding)) =
            OPERATORS.iter().find(|(written, ..)| self.starts_with_operator(written))
        {
            if binding < loosest {
                break;
            }
            self.take(written.len());
            let right = self.expression(if binding == POWER { POWER } else { binding + 1 }, depth + 1)?;
            left = match compared.filter(|(last, _)| binding == COMPARISON && is_chain(last, name)) {
                Some((_, middle)) => call("and", vec![left, call(name, vec![middle, right.clone()])?])?,
                None => call(name, vec![left, right.clone()])?,
            };
            compared = (binding == COMPARISON).then_some((name, right));
        }
        Ok(left)
    }

    fn starts_with_operator(&self, written: &str) -> bool {
        self.rest
            .strip_prefix(written)
            .is_some_and(|after| !(written.starts_with(is_word) && after.starts_with(is_word)))
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, Fault> {
        if let Some(sign) = ["-", "+"].into_iter().find(|sign| self.accept(sign)) {
            let operand = self.expression(POWER, depth + 1)?;
            return call(sign, vec![operand]);
        }
        if self.accept("(") {
            let inner = self.expression(0, depth + 1)?;
            return if self.accept(")") { Ok(inner) } else { Err(self.expected("a closing bracket")) };
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = self.take(self.rest.find(|c| !is_word(c)).unwrap_or(self.rest.len()));
        if name.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        if !self.accept("(") {
            return self.names.resolve(name, depth);
        }
        let mut arguments = vec![self.expression(0, depth + 1)?];
        while self.accept(",") {
            arguments.push(self.expression(0, depth + 1)?);
        }
        if self.accept(")") { call(name, arguments) } else { Err(self.expected("a closing bracket")) }
    }

    fn number(&mut self) -> Result<Expression, Fault> {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mut end = digits(self.rest);
        // Fortran writes a double's exponent with a D.
        if let Some(exponent) = self.rest[end..].strip_prefix(['e', 'd']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits(unsigned) > 0 {
                end = self.rest.len() - unsigned.len() + digits(unsigned);
            }
        }
        let text = self.take(end);
        let value = text.replace('d', "e").parse().map_err(|_| format!("\"{}\" is not a number", excerpt(text)))?;
        Ok(Expression::number(value))
    }
}

fn call(name: &str, arguments: Vec<Expression>) -> Result<Expression, Fault> {
    if let Some(function) = Function::named(name, arguments.len()) {
        return Ok(Expression::call(function, arguments)?);
    }
    Err(match FUNCTIONS.iter().find(|function| function.name == name) {
        Some(function) => format!("{name} takes {} arguments, not {}", function.arguments, arguments.len()),
        None => format!(
            "there is no function \"{}\"{}",
            excerpt(name),
            suggestion(name, FUNCTIONS.iter().map(|function| function.name))
        ),
    }
    .into())
}
