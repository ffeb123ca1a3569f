//! What the CASE argument names: a problem, a link, a problem file or a particle file.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::analysis::Reference;
use crate::case::link::Pairs;
use crate::case::{Case, catalogue, problem};
use crate::error::excerpt;
use crate::io::open::{Content, MAX_FILE_BYTES, Opened, check_size};
use crate::simulation::memory;

/// A file is held about this many times over while it is decoded.
const COPIES_TO_OPEN: usize = 3;

pub enum Source {
    Case(Box<Case>),
    /// A problem file has its `case`. That of a particle file is known only once it is open.
    File {
        path: PathBuf,
        bytes: Vec<u8>,
        columns: Option<String>,
        case: Option<Box<Case>>,
    },
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

impl Source {
    /// A built-in problem's name wins over a file of that name, which `./name` still reaches.
    pub fn find(argument: &str, columns: Option<&str>) -> Result<Self, Error> {
        let path = Path::new(argument);
        let is_problem = catalogue::source(&argument.to_ascii_lowercase()).is_ok();
        if !is_problem && path.exists() {
            let bytes = read(path)?;
            let case = problem_in(path, &bytes).map_err(|error| blame(path, error))?.map(Box::new);
            return Ok(Self::File { path: path.into(), bytes, columns: columns.map(String::from), case });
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

    pub fn path(&self) -> Option<&Path> {
        let Self::File { path, .. } = self else { return None };
        Some(path)
    }

    pub fn is_checkpoint(&self) -> bool {
        let Self::File { path, bytes, .. } = self else { return false };
        matches!(Content::of(&name_of(path), bytes), Ok(Content::Checkpoint))
    }

    /// The case before any settings, unless this is a particle file.
    pub fn case(&self) -> Option<&Case> {
        match self {
            Self::Case(case) => Some(case),
            Self::File { case, .. } => case.as_deref(),
        }
    }

    /// Refuses all that can be refused without making any particles.
    pub fn check(&self, settings: &Pairs) -> Result<(), Error> {
        let Some(case) = self.case() else { return Ok(()) };
        with(case, settings).and_then(|case| Reference::check(&case)).map_err(|error| self.blame(error))
    }

    pub async fn open(&self, settings: &Pairs) -> Result<Opened, Error> {
        match self {
            Self::Case(case) => Opened::case(&with(case, settings)?).await,
            Self::File { path, bytes, columns, .. } => {
                let opened = Opened::file(&name_of(path), bytes, settings, columns.as_deref()).await;
                opened.map_err(|error| self.blame(error))
            }
        }
    }

    fn blame(&self, error: Error) -> Error {
        match self.path() {
            Some(path) => blame(path, error),
            None => error,
        }
    }
}

fn with(case: &Case, settings: &Pairs) -> Result<Case, Error> {
    case.with(settings.iter().map(|(key, value)| (key.as_str(), value.as_str())))
}

fn blame(path: &Path, error: Error) -> Error {
    match error {
        Error::File { .. } => Error::file(format!("{}: {error}", excerpt(&name_of(path)))),
        error => error,
    }
}

fn problem_in(path: &Path, bytes: &[u8]) -> Result<Option<Case>, Error> {
    // Even in UTF-16 and with DOS's line ends no problem file is longer, so a large table is decoded only once.
    if bytes.len() > 4 * problem::MAX_FILE_BYTES {
        return Ok(None);
    }
    match Content::of(&name_of(path), bytes)? {
        Content::Problem(text) => Case::from_problem_file(&text).map(Some),
        _ => Ok(None),
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let unread = |cause: std::io::Error| Error::Input(format!("{} cannot be read: {cause}", path.display()));
    let file = std::fs::File::open(path).map_err(unread)?;
    let (metadata, mut bytes) = (file.metadata().map_err(unread)?, Vec::new());
    if metadata.is_file() {
        check_size(metadata.len())?;
        let length = metadata.len() as usize;
        memory::check_for(length.saturating_mul(COPIES_TO_OPEN), &format!("opening {}", path.display()))?;
        bytes.reserve_exact(length);
    }
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unread)?;
    Ok(bytes)
}
