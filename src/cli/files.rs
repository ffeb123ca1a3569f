//! Writes files whole or not at all.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// As Linux has it.
const MOST_LINKS: usize = 40;

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().into()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Where a path leads, through any links, whether or not a file is there yet.
pub fn resolve(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    let end = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default();
    let in_true_folder = || Some(folder_of(&end).canonicalize().ok()?.join(end.file_name()?));
    in_true_folder().unwrap_or(end)
}

/// A device or a pipe must be written to, not replaced.
fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// It has the permissions of the file that it will replace, or else those of any new file.
fn temporary_in(folder: &Path, replaced: Option<Metadata>) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    if replaced.is_none() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let temporary = builder.prefix(".psiwave-").tempfile_in(folder)?;
    if let Some(replaced) = replaced {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away, and only a group's members can use it. Others make the file their own.
            _ = fchown(temporary.as_file(), None, Some(replaced.gid()));
            _ = fchown(temporary.as_file(), Some(replaced.uid()), None);
        }
        if temporary.as_file().metadata()?.permissions() != replaced.permissions() {
            temporary.as_file().set_permissions(replaced.permissions())?;
        }
    }
    Ok(temporary)
}

fn filled(mut temporary: NamedTempFile, bytes: &[u8]) -> io::Result<NamedTempFile> {
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    Ok(temporary)
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::Input(format!("{} cannot be written: {}", path.display(), cause.kind()))
}

fn unwritten(path: &Path, cause: io::Error) -> Error {
    Error::Engine(format!("{} could not be written: {cause}", path.display()))
}

/// Refuses a name that no file can have.
pub fn check_name(path: &Path) -> Result<(), Error> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(Error::Input(format!("{} is a folder", path.display())));
    }
    match path.metadata() {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(unwritable(path, cause)),
        _ => Ok(()),
    }
}

/// Finds out before a long run, not after it, that its results have nowhere to go.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    if is_device(path) {
        return Ok(());
    }
    temporary_in(folder_of(&resolve(path)), None).map(drop).map_err(|cause| unwritable(path, cause))
}

/// Replaces the file in one step, so that a crash leaves the old one or the new, never half of one.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<File> {
    if is_device(path) {
        let mut device = File::create(path)?;
        return device.write_all(bytes).map(|()| device);
    }
    let target = resolve(path);
    Ok(filled(temporary_in(folder_of(&target), target.metadata().ok())?, bytes)?.persist(target)?)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, bytes).map(drop).map_err(|cause| unwritten(path, cause))
}

/// Takes the first of `names` that is free, even while other runs are doing the same.
pub fn write_new(folder: &Path, names: impl Iterator<Item = String>, bytes: &[u8]) -> Result<PathBuf, Error> {
    let attempt = || {
        let mut temporary = filled(temporary_in(folder, None)?, bytes)?;
        for path in names.map(|name| if folder == Path::new(".") { name.into() } else { folder.join(name) }) {
            match temporary.persist_noclobber(&path) {
                Ok(_) => return Ok(path),
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => temporary = taken.file,
                Err(failure) => return Err(failure.error),
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    };
    attempt().map_err(|cause| Error::Engine(format!("nothing could be written in {}: {cause}", folder.display())))
}

/// A table that is written as its rows come. It replaces an earlier file only when it has something to hold.
pub struct GrowingTable {
    pub path: PathBuf,
    file: Option<File>,
    /// Rows that could not be written wait here, and go with the next.
    waiting: Vec<u8>,
}

impl GrowingTable {
    pub fn new(path: PathBuf) -> Self {
        Self { path, file: None, waiting: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.file.is_none() && self.waiting.is_empty()
    }

    pub fn add(&mut self, rows: &str) -> Result<(), Error> {
        self.waiting.extend(rows.as_bytes());
        let outcome = match &mut self.file {
            Some(file) => append(file, &self.waiting),
            None => replace(&self.path, &self.waiting).map(|file| self.file = Some(file)),
        };
        outcome.map(|()| self.waiting.clear()).map_err(|cause| unwritten(&self.path, cause))
    }
}

/// Takes back any part of a row that a failed write leaves.
fn append(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let before = file.metadata()?;
    let outcome = file.write_all(bytes);
    if outcome.is_err() && before.is_file() {
        file.set_len(before.len())?;
        file.seek(SeekFrom::Start(before.len()))?;
    }
    outcome
}
