//! What can go wrong, each with its cure.

use std::io;
use std::path::{Path, PathBuf};

/// A campaign or a saved run was refused, or could not be saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// A setting is out of range.
    #[error("`{key}` {problem}")]
    Invalid { key: &'static str, problem: String },

    /// Going on would mix unlike samples.
    #[error("`{key}` does not match {}: {problem}", path.display())]
    Unlike { path: PathBuf, key: &'static str, problem: String },

    /// A model broke the contract of [`Model`](crate::Model), or panicked.
    #[error("the model \"{name}\" {problem}")]
    Model { name: String, problem: String },

    /// A saved file is not as it was written.
    #[error(
        "{} is damaged: {problem}. Restore it from a copy, or move it away and repeat the run that wrote it",
        path.display()
    )]
    Damaged { path: PathBuf, problem: String },

    /// A saved file comes from a later release.
    #[error(
        "{} is in format version {version}, newer than this scalefit can read (version {}). Upgrade scalefit",
        path.display(), crate::limits::FORMAT_VERSION
    )]
    NewerFormat { path: PathBuf, version: u64 },

    /// There is nothing to load.
    #[error("{} holds no saved run. Name the output folder of a run, or a file in it", path.display())]
    NoRun { path: PathBuf },

    /// Another process is at work on the same samples.
    #[error(
        "another process is writing {}. Wait for it or stop it; processes can share a folder only as different \
         shards of one split (--shard I/N, with the same N)",
        path.display()
    )]
    Busy { path: PathBuf },

    /// Going on would count a sample twice.
    #[error("{}: {problem}", path.display())]
    Overlap { path: PathBuf, problem: String },

    /// A file could not be read.
    #[error("cannot read {}: {cause}. Check the path and its permissions", path.display())]
    Read { path: PathBuf, cause: io::Error },

    /// A file could not be written. What it held before is intact.
    #[error(
        "cannot write {}: {cause}. Check its permissions and the free space, or choose another output folder; \
         what was saved before is intact",
        path.display()
    )]
    Write { path: PathBuf, cause: io::Error },
}

impl Error {
    /// The setting at fault, if there is one: `"sizes"`, say.
    pub fn key(&self) -> Option<&str> {
        match self {
            Self::Invalid { key, .. } | Self::Unlike { key, .. } => Some(key),
            _ => None,
        }
    }

    pub(crate) fn invalid(key: &'static str, problem: impl Into<String>) -> Self {
        Self::Invalid { key, problem: problem.into() }
    }

    pub(crate) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Read { path: path.into(), cause }
    }

    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Write { path: path.into(), cause }
    }
}

/// Why two runs cannot be joined, before it is known which file to blame.
#[derive(Debug)]
pub(crate) enum Conflict {
    Unlike { key: &'static str, problem: String },
    Overlap(String),
}

impl Conflict {
    pub fn with(self, path: &Path) -> Error {
        match self {
            Self::Unlike { key, problem } => Error::Unlike { path: path.into(), key, problem },
            Self::Overlap(problem) => Error::Overlap { path: path.into(), problem },
        }
    }
}
