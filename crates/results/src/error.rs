//! Why there are no results.

use std::fmt::Display;

use scalefit_engine::Error as EngineError;

/// A refusal or a failure. Its message names the place, the cause and the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The key of a config that is at fault.
    key: Option<String>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option is unknown or malformed, or does not suit the data.
    Options,
    /// A table, an array or a saved run cannot be read or used.
    Input,
    /// A config or a campaign is refused, as it stands or beside what its folder holds.
    Config,
    /// The data was read, but no series can be fitted.
    NoExponents,
    /// A model broke its contract, or panicked.
    Model,
    /// Another process is at work on the same samples.
    Busy,
    /// Something cannot be written.
    Output,
    /// A campaign was asked to stop. It is saved, and can be resumed.
    Interrupted,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with a message of the caller's own.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: crate::printable(&message.to_string()), key: None }
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// Puts a file, or another place, before the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format_args!("{place}: {}", self.message))
    }
}

impl ErrorKind {
    pub(crate) fn error(self, message: impl Display) -> Error {
        Error::new(self, message)
    }
}

impl From<&EngineError> for ErrorKind {
    fn from(error: &EngineError) -> Self {
        match error {
            EngineError::Invalid { .. } | EngineError::Unlike { .. } => Self::Config,
            EngineError::Model { .. } => Self::Model,
            EngineError::Busy { .. } => Self::Busy,
            EngineError::Write { .. } => Self::Output,
            _ => Self::Input,
        }
    }
}

impl From<EngineError> for Error {
    fn from(error: EngineError) -> Self {
        Self { key: error.key().map(String::from), ..Self::new((&error).into(), error) }
    }
}

impl From<scalefit_tables::Error> for Error {
    fn from(error: scalefit_tables::Error) -> Self {
        Self::new(ErrorKind::Input, error)
    }
}

impl From<scalefit_analysis::DataError> for Error {
    fn from(error: scalefit_analysis::DataError) -> Self {
        Self::new(ErrorKind::Input, error)
    }
}

/// The hint for a word that is none of the `known` ones.
pub(crate) fn suggest(written: &str, known: &[&str]) -> String {
    let distance = |word: &&&str| strsim::damerau_levenshtein(&written.to_lowercase(), word);
    match known.iter().min_by_key(distance).filter(|word| distance(word) <= 2) {
        Some(word) => format!("Did you mean `{word}`?"),
        None => format!("Use one of: {}", known.join(", ")),
    }
}
