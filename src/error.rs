//! Everything that can go wrong, worded for the person who has to put it right.

/// Why a case could not be read, started or finished.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A key of a link or of the command line is unknown, or has a value that cannot be used.
    #[error("{key}: {message}")]
    Setting {
        /// The key at fault.
        key: String,
        /// What is wrong with it.
        message: String,
    },
    /// A problem file or a table is at fault.
    #[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    File {
        /// The line to blame, counted from 1.
        line: Option<usize>,
        /// What is wrong there.
        message: String,
    },
    /// A link, a case or a request makes no sense as a whole.
    #[error("{0}")]
    Input(String),
    /// The machine could not do what was asked.
    #[error("{0}")]
    Engine(String),
    /// The GPU could not be had, or can no longer be trusted.
    #[error("{trouble}: {cause}")]
    Gpu {
        /// What became of it.
        trouble: GpuTrouble,
        /// Why, in the driver's words.
        cause: String,
    },
    /// The run went wrong, and now stands at its last good state.
    #[error("unstable after t = {}: {reason}", precise(*time))]
    Unstable {
        /// The time of the last good state.
        time: f64,
        /// What went wrong in the next step.
        reason: String,
    },
}

/// What has become of a GPU.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum GpuTrouble {
    /// `engine=gpu` was asked for, and there is none.
    #[error("engine: no GPU engine")]
    Missing,
    /// Its device has gone, and every buffer with it.
    #[error("the GPU device was lost")]
    Lost,
    /// It could not make a buffer.
    #[error("the GPU ran out of memory")]
    OutOfMemory,
    /// It refused a command.
    #[error("the GPU failed")]
    Failed,
}

impl GpuTrouble {
    pub(crate) fn because(self, cause: impl std::fmt::Display) -> Error {
        Error::Gpu { trouble: self, cause: cause.to_string() }
    }
}

impl Error {
    pub(crate) fn setting(key: &str, message: impl Into<String>) -> Self {
        Self::Setting { key: excerpt(key), message: message.into() }
    }

    pub(crate) fn file(message: impl Into<String>) -> Self {
        Self::File { line: None, message: message.into() }
    }

    pub(crate) fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self::File { line: Some(line), message: message.into() }
    }
}

/// Somebody's text, made short and printable enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut short: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        short.push('…');
    }
    short
}

/// A number to two or three digits, for a message or a caption.
pub(crate) fn short(value: f64) -> String {
    if value == 0.0 || (0.01..1e4).contains(&value.abs()) {
        (format!("{value:.2e}").parse().unwrap_or(value) + 0.0).to_string()
    } else {
        format!("{value:.1e}")
    }
}

/// A time to five decimals, or to as many digits where its units make it far from 1.
fn precise(time: f64) -> String {
    if time == 0.0 || (1e-3..1e6).contains(&time) { format!("{time:.5}") } else { format!("{time:.4e}") }
}

/// "; did you mean …?" for the name nearest to a mistyped one, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed = excerpt(typed);
    let distances = names.into_iter().map(|name| (strsim::osa_distance(&typed, name), name));
    // Slips come late in a word more often than early.
    let shared_start = |name: &str| name.chars().zip(typed.chars()).take_while(|(a, b)| a == b).count();
    match distances.min_by_key(|(distance, name)| (*distance, usize::MAX - shared_start(name), name.len())) {
        Some((distance, name)) if distance <= 1 + name.len() / 4 => format!("; did you mean {name}?"),
        _ => String::new(),
    }
}
