//! Numbers as people and programs write them.

use crate::formula::Scope;

/// Reads `1.5`, `1,5`, `−1.5`, `1.0D-03`, `1.0-100`, `(1.5)` and `1,234.5`. A lone point or comma marks decimals.
pub fn parse(field: &str) -> Option<f64> {
    if let Ok(value) = field.parse() {
        return Some(value);
    }
    let field = field.trim().trim_start_matches(['\'', '=']).trim_matches('"');
    if let Some(negative) = field.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        return parse_signed(negative).map(|value| -value);
    }
    parse_signed(field)
}

/// A number, or a formula such as `7/5`.
pub fn constant(text: &str) -> Option<f64> {
    let of_formula = || Scope::default().compile(&text.to_lowercase()).ok()?.constant();
    parse(text).or_else(of_formula).filter(|value| value.is_finite())
}

fn parse_signed(field: &str) -> Option<f64> {
    let mut text = field.trim().replace(['−', '–'], "-").replace(['D', 'd'], "e");
    // Fortran drops the E when an exponent has three digits.
    if let Some(sign) = text.rfind(['+', '-']).filter(|sign| {
        text.len() - sign == 4 && text[..*sign].contains('.') && text[..*sign].ends_with(|c: char| c.is_ascii_digit())
    }) {
        text.insert(sign, 'e');
    }
    let comma_marks_decimals = decimal_mark(&text) == Some(',');
    let (decimal, groups) = if comma_marks_decimals { (',', ['.', ' ', '\'']) } else { ('.', [',', ' ', '\'']) };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    if whole.contains(groups) && !is_grouped(whole, &groups) {
        return None;
    }
    let point = if text.contains(decimal) { "." } else { "" };
    format!("{}{point}{fraction}", whole.replace(groups, "")).parse().ok()
}

/// The last point or comma marks decimals, unless it is repeated. Then it groups digits, and the other one would.
pub fn decimal_mark(text: &str) -> Option<char> {
    let last = text.chars().rfind(|c| ['.', ','].contains(c))?;
    let other = if last == '.' { ',' } else { '.' };
    Some(if text.matches(last).count() > 1 { other } else { last })
}

/// Whether a number's one mark may as well group its digits, as that of `1.500` may.
pub fn may_be_thousands(field: &str) -> bool {
    let digits = field.trim_matches(|c: char| !c.is_ascii_digit() && !['.', ','].contains(&c));
    digits.matches(['.', ',']).count() == 1 && is_grouped(digits, &['.', ','])
}

/// Whether digits come in threes, as in 1,234,567.
fn is_grouped(whole: &str, separators: &[char]) -> bool {
    let mut groups = whole.trim_start_matches(['+', '-']).split(separators);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}
