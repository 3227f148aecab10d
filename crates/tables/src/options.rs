//! What a user can say about files that do not say it themselves.

use scalefit_analysis::SizeFilter;
use scalefit_formulas::Expression;

use crate::error::{Error, Place, Result};
use crate::number::DecimalMark;
use crate::skip::Skip;

/// How rows that are means of resampled data were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resampling {
    /// Each leaves out one sample, or one block of them.
    Jackknife,
    /// Each is of as many samples as there were, drawn with replacement.
    Bootstrap,
}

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
    /// Whether each file is a series of its own, unless there are `series_columns`, or a file for each size.
    pub series_by_file: bool,
    /// The only rows to read, each as `NAME=VALUE`. Several values of one name give a series for each.
    pub conditions: Vec<String>,
    /// The control parameter of a scan: a column, or a name in the files' paths or in remarks such as `# T = 2.2`.
    pub control: Option<String>,
    /// The column of trials, or their number. The observables are then counts, and have binomial errors.
    pub trials: Option<String>,
    /// Minus the logarithm of a raw sample's weight, as a formula of its columns and the control parameter. A scan is
    /// then reweighted from all the runs of each size.
    pub reweight: Option<String>,
    /// The values of the control parameter that will be fitted. Reweighting lays its grid within them.
    pub range: Option<[f64; 2]>,
    /// Columns whose values tell the chains of raw samples apart.
    pub chain_columns: Vec<String>,
    /// Columns whose values name the run of a row. Runs are independent, and each may serve any sizes or points.
    pub run_columns: Vec<String>,
    /// The column with the number of independent samples that each row stands for.
    pub weights: Option<String>,
    /// Says that the rows are resampled means, not samples.
    pub resampled: Option<Resampling>,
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
        Self { observables: None, derive: Vec::new(), reweight: None, ..self.clone() }
    }

    /// The names and values of the conditions that have both.
    pub(crate) fn equations(&self) -> impl Iterator<Item = (&str, &str)> {
        let sides = self.conditions.iter().filter_map(|condition| condition.split_once('='));
        sides.map(|(name, value)| (name.trim(), value.trim_start_matches('=').trim()))
    }

    /// The names whose values sort the rows.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        let named =
            self.control.iter().chain(&self.series_columns).chain(&self.run_columns).map(String::as_str);
        named.chain(self.equations().map(|(name, _)| name))
    }

    /// The option that says that the rows are no Markov chains, if one does.
    pub(crate) fn independence(&self) -> Option<&'static str> {
        let flags = [
            (!self.run_columns.is_empty(), "--paired-by"),
            (self.weights.is_some(), "--weights"),
            (self.resampled.is_some(), "--resampled"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let others = [
            (self.skipping().is_some(), "--skip"),
            (!self.chain_columns.is_empty(), "--chain-by"),
            (self.trials.is_some(), "--trials"),
            (self.reweight.is_some(), "--reweight"),
        ];
        let other = others.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag));
        let Some((flag, other)) = self.independence().zip(other) else { return Ok(()) };
        Err(Place::new(flag).error(format!("it cannot be used with {other}"), "Give one of them"))
    }

    pub(crate) fn potential(&self) -> Result<Option<Expression>> {
        Ok(self.reweight.as_ref().map(|text| Expression::parse("--reweight", text)).transpose()?)
    }

    pub(crate) fn skipping(&self) -> Option<Skip> {
        self.skip.filter(|skip| !skip.is_nothing())
    }

    /// For data from `origin` that has no raw samples.
    pub(crate) fn refuse_options_for_samples(&self, origin: &Place) -> Result<()> {
        if let Some(flag) = self.independence() {
            return Err(
                origin.error(format!("there are no rows of samples for {flag}"), format!("Leave out {flag}"))
            );
        }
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
