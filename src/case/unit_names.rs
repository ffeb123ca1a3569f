//! Reads the name of a unit, such as `km/s`, `M_{Sun}` or `g cm^-3`.

/// The powers of length, mass and time in a unit.
pub type Powers = [f64; 3];

pub const LENGTH: Powers = [1.0, 0.0, 0.0];
pub const MASS: Powers = [0.0, 1.0, 0.0];
pub const TIME: Powers = [0.0, 0.0, 1.0];
pub const SPEED: Powers = [1.0, 0.0, -1.0];
pub const PRESSURE: Powers = [-1.0, 1.0, -2.0];
/// With μ₀ = 1, B² is a pressure.
pub const FIELD: Powers = [-0.5, 0.5, -1.0];
const FORCE: Powers = [1.0, 1.0, -2.0];
const ENERGY: Powers = [2.0, 1.0, -2.0];

/// These are in cgs, as the IAU fixed them in 2012 and 2015.
pub const AU: f64 = 1.495_978_707e13;
pub const YEAR: f64 = 3.155_76e7;
pub const SOLAR_MASS: f64 = 1.988_41e33;
const PARSEC: f64 = 3.085_677_581_491_367e18;
/// 1/√(4π), as the pressure of a field in gauss is B²/8π.
pub const GAUSS: f64 = 0.282_094_791_773_878_14;

const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// In cm, g and s, with μ₀ = 1.
    pub cgs: f64,
    pub powers: Powers,
}

/// These may take a prefix, and their capitals matter.
const SYMBOLS: [(&str, f64, Powers); 12] = [
    ("m", 100.0, LENGTH),
    ("pc", PARSEC, LENGTH),
    ("g", 1.0, MASS),
    ("s", 1.0, TIME),
    ("yr", YEAR, TIME),
    ("yrs", YEAR, TIME),
    ("G", GAUSS, FIELD),
    ("T", 1e4 * GAUSS, FIELD),
    ("Pa", 10.0, PRESSURE),
    ("bar", 1e6, PRESSURE),
    ("N", 1e5, FORCE),
    ("J", 1e7, ENERGY),
];
const PREFIXES: [(&str, f64); 10] = [
    ("", 1.0),
    ("n", 1e-9),
    ("μ", 1e-6),
    ("u", 1e-6),
    ("mu", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("k", 1e3),
    ("M", 1e6),
    ("G", 1e9),
];
/// These are known in any letter case, and with a plural s.
const WORDS: [(&str, f64, Powers); 28] = [
    ("cm centimetre centimeter", 1.0, LENGTH),
    ("metre meter", 100.0, LENGTH),
    ("furlong", 20_116.8, LENGTH),
    ("km kilometre kilometer", 1e5, LENGTH),
    ("rearth", 6.3781e8, LENGTH),
    ("rjup", 7.1492e9, LENGTH),
    ("rsun rsol solrad", 6.957e10, LENGTH),
    ("au", AU, LENGTH),
    ("ly lyr", 9.460_730_472_580_8e17, LENGTH),
    ("pc parsec", PARSEC, LENGTH),
    ("kpc", 1e3 * PARSEC, LENGTH),
    ("cc", 1.0, [3.0, 0.0, 0.0]),
    ("gram", 1.0, MASS),
    ("kg kilogram", 1e3, MASS),
    ("mceres", 8.958e23, MASS),
    ("mearth earthmass", 5.9722e27, MASS),
    ("mjup jupitermass", 1.898_13e30, MASS),
    ("msun msol msolar solmass solarmass", SOLAR_MASS, MASS),
    ("sec second", 1.0, TIME),
    ("min minute", 60.0, TIME),
    ("hr hour", 3600.0, TIME),
    ("d day", 86_400.0, TIME),
    ("yr year", YEAR, TIME),
    ("myr", 1e6 * YEAR, TIME),
    ("gyr", 1e9 * YEAR, TIME),
    ("erg", 1.0, ENERGY),
    ("dyn dyne", 1.0, FORCE),
    ("ba barye", 1.0, PRESSURE),
];
const SPELT_OUT: [(&str, &str); 6] =
    [("microgauss", "μG"), ("gauss", "G"), ("tesla", "T"), ("pascal", "Pa"), ("joule", "J"), ("kms", "km/s")];

/// The name without its markup, or nothing if it only says that there is no unit.
pub fn tidy(name: &str) -> String {
    let plain = name.replace("\\odot", "☉").replace("\\mu ", "μ").replace("\\mu", "μ").replace('µ', "μ");
    let plain = plain.replace("\\mathrm", "").replace("\\rm", "").replace("\\,", " ");
    let plain: String = plain.chars().filter(|c| !"\\{}$\"[];,".contains(*c) && !c.is_control()).collect();
    let lower = plain.trim().to_lowercase();
    let is_none = ["-", "–", "1", "none", "a.u."].contains(&lower.as_str())
        || ["code", "arb", "dimensionless", "normali", "unitless"].iter().any(|start| lower.starts_with(start));
    if is_none { String::new() } else { plain.trim().chars().take(LONGEST_NAME).collect() }
}

fn atom(word: &str) -> Option<Size> {
    let lower = word.to_lowercase();
    if let Some((_, symbol)) = SPELT_OUT.iter().find(|(spelt, _)| *spelt == lower) {
        return parse(symbol);
    }
    let prefixed = PREFIXES.iter().find_map(|(prefix, factor)| {
        let (_, cgs, powers) = SYMBOLS.iter().find(|(symbol, ..)| word.strip_prefix(prefix) == Some(symbol))?;
        Some(Size { cgs: cgs * factor, powers: *powers })
    });
    let is_named = |names: &str| names.split(' ').any(|name| name == lower || lower.strip_suffix('s') == Some(name));
    let spelt = WORDS.iter().find(|(names, ..)| is_named(names));
    spelt.map(|&(_, cgs, powers)| Size { cgs, powers }).or(prefixed)
}

/// A number or an atom, with its exponent: `1e10`, `10^10`, `cm^-3` or `cm-3`.
fn factor(word: &str) -> Option<Size> {
    let number = |text: &str| Some(Size { cgs: text.parse().ok()?, powers: [0.0; 3] });
    if word.starts_with(|c: char| c.is_ascii_digit()) && !word.contains('^') {
        return number(word);
    }
    let end = word.find('^').or(word.find(|c: char| c == '-' || c.is_ascii_digit())).unwrap_or(word.len());
    let exponent = if end < word.len() { word[end..].trim_start_matches('^').parse().ok()? } else { 1.0 };
    Some(Size::ONE.times(atom(&word[..end]).or_else(|| number(&word[..end]))?, exponent))
}

impl Size {
    const ONE: Self = Self { cgs: 1.0, powers: [0.0; 3] };

    fn times(self, other: Self, exponent: f64) -> Self {
        let powers = [0, 1, 2].map(|base| self.powers[base] + exponent * other.powers[base]);
        Self { cgs: self.cgs * libm::pow(other.cgs, exponent), powers }
    }
}

/// All that follows a slash divides, so `g/cm s^2` is `g/(cm s^2)`.
pub fn parse(name: &str) -> Option<Size> {
    let mut text = name
        .replace("**", "^")
        .replace(['☉', '⊙'], "sun")
        .replace(" sun", "sun")
        .replace(" Sun", "sun")
        .replace('_', "")
        .replace(['−', '⁻'], "-");
    for (raised, digit) in ['¹', '²', '³'].into_iter().zip(["1", "2", "3"]) {
        text = text.replace(raised, digit);
    }
    if let Some((inner, exponent)) = text.strip_prefix('(').and_then(|rest| rest.rsplit_once(')')) {
        let exponent = if exponent.is_empty() { Ok(1.0) } else { exponent.trim_start_matches('^').parse() };
        if let (Ok(exponent), false) = (exponent, inner.contains('(')) {
            return Some(Size::ONE.times(parse(inner)?, exponent)).filter(|size| size.cgs.is_normal());
        }
    }
    let text = text.replace("^(", "^").replace(['(', ')', '*', '·', '×'], " ");
    // Astronomers' catalogues put a point between units.
    let is_joint = |place: usize| text[place + 1..].starts_with(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let text: String =
        text.char_indices().map(|(place, c)| if c == '.' && is_joint(place) { ' ' } else { c }).collect();
    let mut size = Size::ONE;
    for (place, part) in text.split('/').enumerate() {
        part.split_whitespace().next()?;
        for word in part.split_whitespace() {
            size = size.times(factor(word)?, if place == 0 { 1.0 } else { -1.0 });
        }
    }
    (1e-80..1e80).contains(&size.cgs).then_some(size)
}
