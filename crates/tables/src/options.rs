//! What a user can say about files that do not say it themselves.

use scalefit_analysis::SizeFilter;

use crate::error::{Error, Place, Result};
use crate::number::DecimalMark;
use crate::skip::Skip;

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
    /// The only rows to read, each as `NAME=VALUE`. Several values of one name give a series for each.
    pub conditions: Vec<String>,
    /// The control parameter of a scan: a column, or a name in the files' paths or in remarks such as `# T = 2.2`.
    pub control: Option<String>,
    /// The column of trials, or their number. The observables are then counts, and have binomial errors.
    pub trials: Option<String>,
    /// Columns whose values tell the chains of raw samples apart.
    pub chain_columns: Vec<String>,
    /// What to drop from the start of each chain.
    pub skip: Option<Skip>,
    /// New observables, each as `NAME = FORMULA`. They take the place of the columns, unless `observables` lists
    /// some of both.
    pub derive: Vec<String>,
    /// Whether rows of means at one size are independent runs, though no column or file name shows it.
    pub pool: bool,
    /// The smallest size that will be fitted. A faulty row at a size that will not be is left out, not refused.
    pub min_size: Option<f64>,
    /// The largest size that will be fitted.
    pub max_size: Option<f64>,
    /// Which sizes between those will be fitted.
    pub sizes: SizeFilter,
    /// The decimal mark.
    pub decimal_mark: Option<DecimalMark>,
    /// The encoding of files without a byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
}

impl ReadOptions {
    pub(crate) fn selects(&self, size: f64) -> bool {
        let mut fit = scalefit_analysis::Options::default();
        (fit.min_size, fit.max_size, fit.sizes) = (self.min_size, self.max_size, self.sizes.clone());
        fit.selects(size)
    }

    /// The options for a look at all that a file holds.
    pub(crate) fn without_choices(&self) -> Self {
        Self { observables: None, derive: Vec::new(), ..self.clone() }
    }

    /// The names and values of the conditions that have both.
    pub(crate) fn equations(&self) -> impl Iterator<Item = (&str, &str)> {
        let sides = self.conditions.iter().filter_map(|condition| condition.split_once('='));
        sides.map(|(name, value)| (name.trim(), value.trim_start_matches('=').trim()))
    }

    /// The names whose values sort the rows.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        let named = self.control.iter().chain(&self.series_columns).map(String::as_str);
        named.chain(self.equations().map(|(name, _)| name))
    }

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
