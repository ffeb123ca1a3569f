//! Outputs that could not be written. The run goes on without them, and then exits with 1.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::say;
use crate::Error;

#[derive(Default)]
pub struct Failures(HashSet<PathBuf>);

impl Failures {
    /// Returns whether the output `name` was written. Of a series that fails, only the first file is reported.
    pub fn heed(&mut self, name: &Path, outcome: Result<(), Error>) -> bool {
        let Err(error) = outcome else { return true };
        if self.0.insert(name.into()) {
            say(format_args!("error: {error}"));
        }
        false
    }

    pub fn any(&self) -> bool {
        !self.0.is_empty()
    }
}
