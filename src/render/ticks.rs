//! Round numbers for a colour bar.

use super::colour::Scale;

const MOST_TICKS: f64 = 7.0;

/// `count` times ten to the `power`, as the number nearest to that decimal.
fn decimal(count: f64, power: f64) -> f64 {
    format!("{count}e{power}").parse().unwrap_or(f64::NAN) + 0.0
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn even(low: f64, high: f64) -> Vec<f64> {
    let least = (high - low) / (MOST_TICKS - 1.0);
    let power = least.log10().floor();
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| decimal(*digit, power) >= 0.999 * least).unwrap_or(10.0);
    let first = (low / decimal(digit, power)).floor();
    (0..=MOST_TICKS as u32).map(|index| decimal((first + f64::from(index)) * digit, power)).collect()
}

/// Powers of ten, with round numbers between them if there is room.
fn logarithmic(low: f64, high: f64) -> Vec<f64> {
    let (digits, stride): (&[f64], f64) = match high.log10() - low.log10() {
        ..1.0 => return even(low, high),
        ..2.0 => (&[1.0, 2.0, 5.0], 1.0),
        ..3.0 => (&[1.0, 3.0], 1.0),
        decades => (&[1.0], (decades / (MOST_TICKS - 1.0)).ceil()),
    };
    let first = (low.log10() / stride).floor();
    let powers = (0..=MOST_TICKS as u32).map(|index| (first + f64::from(index)) * stride);
    powers.flat_map(|power| digits.iter().map(move |digit| decimal(*digit, power))).collect()
}

impl Scale {
    /// Each tick's value, and its place from 0 to 1.
    pub fn ticks(&self) -> Vec<[f64; 2]> {
        let mut values = if self.is_log { logarithmic(self.low, self.high) } else { even(self.low, self.high) };
        values.dedup();
        let placed = values.into_iter().map(|value| [value, self.place(value)]);
        let within = placed.filter(|[_, place]| (-1e-9..=1.0 + 1e-9).contains(place));
        within.map(|[value, place]| [value, place.clamp(0.0, 1.0)]).collect()
    }
}
