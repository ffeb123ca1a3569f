//! Small tables of a uniform gas, under any column names.

use super::*;

pub fn points(dimensions: u32, side: u32) -> impl Iterator<Item = [f64; 3]> {
    let place = move |site: u32, axis: u32| (f64::from(site / side.pow(axis) % side) + 0.5) / f64::from(side);
    (0..side.pow(dimensions))
        .map(move |site| [0, 1, 2].map(|axis| if axis < dimensions { place(site, axis) } else { 0.0 }))
}

/// `values` has a word for each heading: a number, or `x`, `y` or `z` with a factor, as in `2e3*x`, or `wave` likewise.
pub fn table(dimensions: u32, side: u32, headings: &str, values: &str) -> String {
    let value = |word: &str, at: [f64; 3]| {
        let (factor, name) =
            word.split_once('*').unwrap_or(if word.parse::<f64>().is_ok() { (word, "") } else { ("1", word) });
        let shape = match name {
            "" => 1.0,
            "wave" => (std::f64::consts::TAU * at[0]).sin(),
            axis => at["xyz".find(axis).unwrap()],
        };
        format!("{:e}", factor.parse::<f64>().unwrap() * shape)
    };
    let row = |at| values.split(' ').map(|word| value(word, at)).collect::<Vec<_>>().join(",") + "\n";
    format!("{headings}\n{}", points(dimensions, side).map(row).collect::<String>())
}

/// A periodic cube of 4³ particles with ρ = 1, P = 1 and B = 0.1 along x, under our own names.
pub fn cube() -> String {
    table(3, 4, "x,y,z,vx,vy,vz,Bx,By,Bz,h,m,u,rho", "x y z 0.1*wave 0 0 0.1 0 0 0.3 0.015625 1.5 1")
}

pub fn assert_uniform(columns: &Columns, expected: &[(&str, f64)], tolerance: f64) {
    for (name, value) in expected {
        assert_close(name, &columns[*name], &vec![*value; columns[*name].len()], tolerance);
    }
}

pub fn assert_says(notes: &str, words: &str) {
    assert!(notes.contains(words), "\"{words}\" is not in: {notes}");
}
