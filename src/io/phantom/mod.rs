//! Phantom's binary dumps: Fortran records, in which every value belongs to one of eight type slots.

mod header;
mod read;
mod records;
mod splash;
mod write;

pub use self::read::read;
pub use self::records::is_dump;
pub use self::write::{Series, write};

const TAG_BYTES: usize = 16;
const SLOTS: usize = 8;
/// Opens a last record of our own, which holds the link.
const LINK_MARK: &str = "psiwave ";
const IDENTIFIER_BYTES: usize = 100;
/// The first and last numbers of the first record. Older dumps, and those that SPLASH writes, start with the last.
const MAGIC: [i32; 2] = [60769, 690_706];

/// The slots that we write, counted from 0.
const DEFAULT_INTEGER: usize = 0;
const I8: usize = 1;
const I32: usize = 3;
const I64: usize = 4;
const DEFAULT_REAL: usize = 5;
const F32: usize = 6;
const F64: usize = 7;

/// Phantom's particle types.
const GAS: f64 = 1.0;
const BOUNDARY: f64 = 3.0;
