//! What a user can say about files that do not say it themselves.

use crate::error::{Error, Place, Result};
use crate::number::DecimalMark;
use crate::samples::Skip;

/// How to read tables. The default works out everything from the files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The names of all the columns, in place of the header. `_` skips a column.
    pub columns: Option<Vec<String>>,
    /// The only observables to read.
    pub observables: Option<Vec<String>>,
    /// The column that holds the size.
    pub size_column: Option<String>,
    /// The size of each file, where there is one file a size.
    pub file_sizes: Option<Vec<f64>>,
    /// Columns whose values part the rows into series.
    pub series_columns: Vec<String>,
    /// Columns whose values tell the chains of raw samples apart.
    pub chain_columns: Vec<String>,
    /// What to drop from the start of each chain.
    pub skip: Option<Skip>,
    /// New observables, each as `NAME = FORMULA`. They take the place of the columns, unless `observables` lists
    /// some of both.
    pub derive: Vec<String>,
    /// The decimal mark.
    pub decimal_mark: Option<DecimalMark>,
    /// The encoding of files without a byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
}

impl ReadOptions {
    pub(crate) fn skipping(&self) -> Option<Skip> {
        self.skip.filter(|skip| !skip.is_nothing())
    }

    /// For data from `origin` that has no raw samples.
    pub(crate) fn refuse_skip(&self, origin: &Place) -> Result<()> {
        let Some(skip) = self.skipping() else { return Ok(()) };
        Err(origin.error(format!("there are no raw samples for --skip {skip} to drop"), "Leave out --skip"))
    }

    pub(crate) fn miscounted_columns(&self, file: &Place, width: usize) -> Error {
        let named = self.columns.as_ref().map_or(0, Vec::len);
        file.error(
            format!("--columns names {named} columns, but the rows have {width}"),
            "Name each column, with `err` for an error and `_` for one to skip",
        )
    }
}
