//! The command line's dealings with the file system.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;
use crate::case::link::Pairs;
use crate::case::{Case, catalogue};
use crate::error::excerpt;
use crate::io::open::{MAX_FILE_BYTES, Opened, check_size};

/// What the CASE argument names.
pub enum Source {
    Case(Box<Case>),
    File { name: String, bytes: Vec<u8>, columns: Option<String> },
}

impl Source {
    /// A built-in problem's name wins over a file of that name, which `./name` still reaches.
    pub fn find(argument: &str, columns: Option<&str>) -> Result<Self, Error> {
        let path = Path::new(argument);
        let is_problem = catalogue::source(&argument.to_ascii_lowercase()).is_ok();
        if !is_problem && path.exists() {
            return Ok(Self::File {
                name: path.file_name().unwrap_or_default().to_string_lossy().into(),
                bytes: read(path)?,
                columns: columns.map(String::from),
            });
        } else if columns.is_some() {
            return Err(Error::Input(format!("--columns is for a table, and there is no file {}", excerpt(argument))));
        }
        let case = match argument {
            _ if argument.contains(['=', '?']) || argument.contains("://") => Case::from_link(argument)?,
            _ if argument.contains(['/', '\\', '.']) => {
                return Err(Error::Input(format!("there is no file {}", excerpt(argument))));
            }
            _ => Case::problem(argument)?,
        };
        Ok(Self::Case(Box::new(case)))
    }

    /// Checks the settings without making any particles, where the source allows.
    pub fn case(&self, settings: &Pairs) -> Result<Option<Case>, Error> {
        let Self::Case(case) = self else { return Ok(None) };
        case.with(settings.iter().map(|(key, value)| (key.as_str(), value.as_str()))).map(Some)
    }

    pub async fn open(&self, settings: &Pairs) -> Result<Opened, Error> {
        match (self.case(settings)?, self) {
            (_, Self::File { name, bytes, columns }) => {
                Opened::file(name, bytes, settings, columns.as_deref()).await.map_err(|error| match error {
                    Error::File { .. } => Error::file(format!("{}: {error}", excerpt(name))),
                    error => error,
                })
            }
            (case, Self::Case(plain)) => Opened::case(case.as_ref().unwrap_or(plain)).await,
        }
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let unread = |cause: std::io::Error| Error::Input(format!("{} cannot be read: {cause}", path.display()));
    let file = std::fs::File::open(path).map_err(unread)?;
    let metadata = file.metadata().map_err(unread)?;
    if metadata.is_file() {
        check_size(metadata.len())?;
    }
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unread)?;
    Ok(bytes)
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().into()
}

/// `a.csv` as number 3 of a series is `a_00003.csv`, as Phantom counts its dumps.
pub fn numbered(path: &Path, number: Option<usize>) -> PathBuf {
    let Some(number) = number else { return path.to_owned() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{number:05}{}", path.extension().map(|_| format!(".{}", extension(path))).unwrap_or_default()));
    path.with_file_name(name)
}

fn temporary_beside(path: &Path) -> std::io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder
        .prefix(".psiwave-")
        .tempfile_in(path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")))
}

/// Finds out before a long run, not after it, that its results have nowhere to go.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    if path.is_dir() {
        return Err(Error::Input(format!("{} is a folder", path.display())));
    }
    temporary_beside(path)
        .map(drop)
        .map_err(|cause| Error::Input(format!("{} cannot be written: {}", path.display(), cause.kind())))
}

/// Replaces the file in one step, so that a crash leaves the old one or the new, never half of one.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let attempt = || -> std::io::Result<()> {
        // A device or a pipe must be written to, not replaced.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return std::fs::write(path, bytes);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut temporary = temporary_beside(&target)?;
        temporary.write_all(bytes)?;
        temporary.as_file().sync_all()?;
        Ok(temporary.persist(target).map(drop)?)
    };
    attempt().map_err(|cause| Error::Engine(format!("{} could not be written: {cause}", path.display())))
}

/// A name in this folder for a checkpoint that nobody named, which overwrites nothing.
pub fn spare_checkpoint_name() -> PathBuf {
    let names = (1..).map(|number| PathBuf::from(format!("psiwave-interrupted-{number}.npz")));
    names.into_iter().find(|name| !name.exists()).unwrap_or_default()
}
