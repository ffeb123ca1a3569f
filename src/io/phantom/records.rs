//! Reads Fortran records of either byte order. Every length is checked against the file before use.

use super::{DEFAULT_REAL, MAGIC, TAG_BYTES};
use crate::Error;

/// Whether the file opens with one of Phantom's magic numbers, in either byte order.
pub fn is_dump(bytes: &[u8]) -> bool {
    bytes
        .get(4..8)
        .is_some_and(|word| MAGIC.iter().any(|magic| word == magic.to_le_bytes() || word == magic.to_be_bytes()))
}

#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    real_bytes: usize,
}

impl<'a> Records<'a> {
    /// Reads the first record, which gives the byte order and the size of a default real.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut records = Self { rest: bytes, is_big_endian: bytes.first() == Some(&0), real_bytes: 0 };
        records.real_bytes = match records.next("the first record")?.len() {
            24 => 8,
            20 => 4,
            _ => return Err(Error::file("this dump's first record has a size that Phantom does not write")),
        };
        Ok(records)
    }

    /// A signed integer of any width.
    pub fn integer(&self, bytes: &[u8]) -> i64 {
        let push = |value: i64, byte: &u8| value << 8 | i64::from(*byte);
        let value = if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
        let spare = 64 - 8 * bytes.len() as u32;
        value << spare >> spare
    }

    pub fn next(&mut self, what: &str) -> Result<&'a [u8], Error> {
        let truncated = || Error::file(format!("this dump is truncated: it ends within {what}"));
        let (opening, rest) = self.rest.split_at_checked(4).ok_or_else(truncated)?;
        let length = usize::try_from(self.integer(opening)).map_err(|_| truncated())?;
        let (payload, rest) = rest.split_at_checked(length).ok_or_else(truncated)?;
        let (closing, rest) = rest.split_at_checked(4).ok_or_else(truncated)?;
        if opening != closing {
            return Err(Error::file(format!("this dump is damaged: the two lengths around {what} disagree")));
        }
        self.rest = rest;
        Ok(payload)
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    fn width(&self, slot: usize) -> usize {
        [4, 1, 2, 4, 8, self.real_bytes, 4, 8][slot]
    }

    /// A record that must hold `count` items of `width` bytes.
    pub fn sized(&mut self, count: i64, width: usize, what: &str) -> Result<&'a [u8], Error> {
        let payload = self.next(what)?;
        if u64::try_from(count).ok().and_then(|count| count.checked_mul(width as u64)) != Some(payload.len() as u64) {
            return Err(Error::file(format!(
                "this dump's count for {what} is {count}, but the file holds {}",
                payload.len() / width
            )));
        }
        Ok(payload)
    }

    pub fn count(&mut self, what: &str) -> Result<i64, Error> {
        let payload = self.sized(1, 4, what)?;
        Ok(self.integer(payload))
    }

    pub fn tags(&mut self, count: i64, what: &str) -> Result<Vec<String>, Error> {
        let tag = |bytes| String::from_utf8_lossy(bytes).trim_matches([' ', '\0']).to_owned();
        Ok(self.sized(count, TAG_BYTES, what)?.chunks(TAG_BYTES).map(tag).collect())
    }

    pub fn values(&mut self, slot: usize, count: i64, what: &str) -> Result<Vec<f64>, Error> {
        let width = self.width(slot);
        let payload = self.sized(count, width, what)?;
        let value = |bytes| match (slot >= DEFAULT_REAL, width, self.integer(bytes)) {
            (false, _, integer) => integer as f64,
            (true, 4, bits) => f32::from_bits(bits as u32).into(),
            (true, _, bits) => f64::from_bits(bits as u64),
        };
        Ok(payload.chunks(width).map(value).collect())
    }
}
