//! Settles whether `1.500` and `1,500` are one and a half or fifteen hundred, from the table's other numbers.

use super::number::{decimal_mark, may_be_thousands};

/// What the numbers of one column show. Each pair is for the point, and then for the comma.
#[derive(Clone, Default)]
pub struct Marks {
    /// Whether some number plainly has this mark before its decimals.
    for_decimals: [bool; 2],
    /// Whether some number plainly has it between its thousands.
    for_thousands: [bool; 2],
    /// The rows in which it may be either.
    in_doubt: [Vec<usize>; 2],
}

impl Marks {
    pub fn see(&mut self, field: &str, row: usize) {
        let Some(mark) = decimal_mark(field) else { return };
        let (own, other) = if mark == '.' { (0, ',') } else { (1, '.') };
        if may_be_thousands(field) {
            self.in_doubt[own].push(row);
        } else {
            self.for_decimals[own] = true;
            self.for_thousands[1 - own] |= field.contains(other);
        }
    }

    /// The rows of this column whose mark groups thousands, or else the first row that nothing settles.
    pub fn rows_in_thousands(&self, table: &[Self]) -> Result<Vec<usize>, usize> {
        let of_table = [0, 1].map(|mark| table.iter().any(|column| column.for_decimals[mark]));
        let mut rows = Vec::new();
        for (mark, doubted) in self.in_doubt.iter().enumerate().filter(|(_, rows)| !rows.is_empty()) {
            let shown = if self.for_decimals == [false; 2] { of_table } else { self.for_decimals };
            // Programs write a decimal point in any country, so one among commas needs more proof than the reverse.
            match (mark, shown) {
                _ if self.for_thousands[mark] => rows.extend(doubted),
                (0, [_, false]) | (1, [false, true]) => {}
                (1, [true, false]) => rows.extend(doubted),
                _ => return Err(doubted[0]),
            }
        }
        Ok(rows)
    }
}
