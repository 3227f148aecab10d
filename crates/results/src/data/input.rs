//! Where data comes from.

use std::io::Read;
use std::path::{Path, PathBuf};

use scalefit_analysis::Dataset;
use scalefit_analysis::critical::Scan;
use scalefit_engine::Run;
use scalefit_tables::Frame;

/// One source of data. Tables join into the same series, and so do saved runs; the two do not mix.
///
/// A [`Dataset`], a [`Scan`] and a [`Run`] become one with `into`.
pub struct Input<'a>(pub(crate) Source<'a>);

pub(crate) enum Source<'a> {
    Path(PathBuf),
    Table(scalefit_tables::Input<'a>),
    Dataset(Dataset),
    Run(Run),
    Scan(Scan),
}

impl Source<'_> {
    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

impl<'a> Input<'a> {
    /// A run's folder, a saved file or a table.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self(Source::Path(path.as_ref().into()))
    }

    /// A table as a stream of bytes, under the name that messages will give it.
    pub fn stream(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        scalefit_tables::Input::stream(name, reader).into()
    }

    /// Columns in memory, or the raw samples of one size. They are read as a table is, and not copied.
    pub fn memory(name: impl Into<String>, frame: Frame<'a>) -> Self {
        scalefit_tables::Input::memory(name, frame).into()
    }
}

impl<'a> From<scalefit_tables::Input<'a>> for Input<'a> {
    fn from(table: scalefit_tables::Input<'a>) -> Self {
        Self(Source::Table(table))
    }
}

impl From<Dataset> for Input<'_> {
    fn from(dataset: Dataset) -> Self {
        Self(Source::Dataset(dataset))
    }
}

impl From<Run> for Input<'_> {
    fn from(run: Run) -> Self {
        Self(Source::Run(run))
    }
}

impl From<Scan> for Input<'_> {
    fn from(scan: Scan) -> Self {
        Self(Source::Scan(scan))
    }
}
