//! Keeps each file to one use in a command, however its path is spelt.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::files;
use crate::Error;

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    /// The device and the inode, which all of a file's links share.
    #[cfg(unix)]
    Stored(u64, u64),
    Named(PathBuf),
}

/// A device or a pipe has none, as writing to it replaces nothing.
fn identity(path: &Path) -> Option<Identity> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => None,
        #[cfg(unix)]
        Ok(metadata) => {
            use std::os::unix::fs::MetadataExt;
            Some(Identity::Stored(metadata.dev(), metadata.ino()))
        }
        // These systems take no account of capitals.
        _ if cfg!(any(windows, target_os = "macos")) => {
            Some(Identity::Named(files::resolve(path).to_string_lossy().to_lowercase().into()))
        }
        _ => Some(Identity::Named(files::resolve(path))),
    }
}

pub fn are_one_file(a: &Path, b: &Path) -> bool {
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Each file that has a use, with that use in words.
pub struct Claims(HashMap<Identity, String>);

impl Claims {
    pub fn new(input: Option<&Path>) -> Self {
        let claim = input.and_then(|path| Some((identity(path)?, format!("the input {}", path.display()))));
        Self(claim.into_iter().collect())
    }

    /// Refuses a file for `option` to write, if it is the input, another output or a folder.
    pub fn add(&mut self, option: &str, path: &Path) -> Result<(), Error> {
        files::check_name(path)?;
        let own = format!("{option} {}", path.display());
        match identity(path).and_then(|identity| self.0.insert(identity, own.clone())) {
            Some(other) => Err(Error::Input(format!("{own} would replace {other}; give it another name"))),
            None => Ok(()),
        }
    }
}
