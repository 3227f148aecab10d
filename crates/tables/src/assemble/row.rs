//! One row of a table, read through its schema: each cell is checked for what its column holds.

use std::rc::Rc;

use scalefit_analysis::Parameter;

use super::key::{Part, SeriesKey};
use crate::error::{Error, Place, Result, excerpt};
use crate::formats::Rows;
use crate::names;
use crate::number::{Number, size_in};
use crate::point::{Point, Size, whole_number};
use crate::schema::paths::run_label;
use crate::schema::{CovarianceColumn, Role, Schema, SizeSource};

/// A row of a table that has errors.
pub(super) struct MeanRow {
    pub place: Place,
    pub means: Vec<f64>,
    pub errors: Vec<Option<f64>>,
    /// One value for each of `covariance_columns`, which the rows of a file share.
    pub covariances: Vec<f64>,
    pub covariance_columns: Rc<[CovarianceColumn]>,
    pub samples: Option<u64>,
    pub started: Option<u64>,
    /// Whether the means are shares of `samples` trials.
    pub is_counted: bool,
    /// Its seed or other label, from columns and from the file's name.
    pub run: String,
    /// The names and values of the columns that look like parameters.
    pub settings: Vec<(String, String)>,
}

impl MeanRow {
    pub fn variance(&self, observable: usize) -> f64 {
        let is_own = |entry: &CovarianceColumn| entry.key() == (observable, observable, None);
        let column = self.covariance_columns.iter().position(is_own).map(|column| self.covariances[column]);
        self.errors[observable].map(|error| error * error).or(column).unwrap_or(0.0)
    }
}

/// Of a share of some trials. Agresti and Coull's two more of each outcome keep it above zero at none and at all.
pub(super) fn binomial_error(share: f64, trials: u64) -> f64 {
    let more = trials as f64 + 4.0;
    let share = (share * trials as f64 + 2.0) / more;
    (share * (1.0 - share) / more).sqrt()
}

pub(super) struct Row<'a> {
    pub cells: &'a dyn Rows,
    pub schema: &'a Schema,
}

impl Row<'_> {
    /// `cause` has `{}` for the cell.
    #[cold]
    fn error(&self, column: usize, cause: &str, cure: &str) -> Error {
        self.place(column)
            .error(cause.replace("{}", &format!("`{}`", excerpt(&self.cells.text(column)))), cure)
    }

    fn place(&self, column: usize) -> Place {
        self.cells.place().column(column, if self.schema.is_unnamed { "" } else { &self.schema[column].name })
    }

    fn number(&self, column: usize) -> Result<Number> {
        self.cells.number(column).map_err(|fault| {
            let (cause, cure) = fault.explain(&self.cells.text(column));
            self.place(column).error(cause, cure)
        })
    }

    fn plain(&self, column: usize) -> Result<f64> {
        match self.number(column)? {
            Number { value, error: None } => Ok(value),
            _ => Err(self.error(
                column,
                "{} has an error beside it, where none belongs",
                "Write a plain number here",
            )),
        }
    }

    /// The observables of a row without errors.
    #[inline]
    pub fn sample(&self, values: &mut Vec<f64>) -> Result<()> {
        self.cells
            .plain_numbers(&self.schema.observables, values)
            .or_else(|column| self.plain(column).map(drop))
    }

    /// A cell as text, which is the same for equal numbers.
    pub fn spelling(&self, column: usize) -> String {
        self.cells
            .number(column)
            .map_or_else(|_| self.cells.text(column).into(), |number| number.value.to_string())
    }

    fn count(&self, column: usize) -> Result<u64> {
        let cure = "Give the number of samples, or skip the column with `_` in --columns";
        whole_number(self.plain(column)?)
            .ok_or_else(|| self.error(column, "the count {} is not a positive whole number", cure))
    }

    /// The number of samples that the row stands for.
    pub fn weight(&self, column: usize) -> Result<f64> {
        let cure = "Give --weights a column of counts. For other weights, write a formula such as mean(w * X) / mean(w)";
        let count =
            Some(self.plain(column)?).filter(|count| count.fract() == 0.0 && (0.0..1e18).contains(count));
        count.ok_or_else(|| self.error(column, "{} is not a number of samples", cure))
    }

    /// The size, unchecked.
    pub fn given_size(&self) -> Option<f64> {
        match self.schema.size {
            SizeSource::Column(column) => size_in(self.cells.number(column)),
            SizeSource::File(size) => Some(size.value()),
        }
    }

    #[inline]
    pub fn point(&self) -> Result<Point> {
        Ok(Point {
            size: self.size()?,
            control: self.schema.control.map(|column| self.plain(column)).transpose()?,
        })
    }

    #[inline]
    fn size(&self) -> Result<Size> {
        let column = match self.schema.size {
            SizeSource::Column(column) => column,
            SizeSource::File(size) => return Ok(size),
        };
        let cure = "Remove the row, name the right column with --size-column, or give each file's size with --file-sizes";
        let value = self.given_size().map_or_else(|| self.plain(column), Ok)?;
        Size::new(value).ok_or_else(|| self.error(column, "the size {} is not positive", cure))
    }

    pub fn check_blank(&self, columns: &[usize]) -> Result<()> {
        let Some(&column) = columns.iter().find(|&&column| !self.cells.text(column).is_empty()) else {
            return Ok(());
        };
        Err(self.error(column, "{} stands in a column that has no name", "Remove it, or name the column"))
    }

    #[inline]
    pub fn series_key(&self, columns: &[usize]) -> SeriesKey {
        let part = |&column: &usize| match self.cells.number(column) {
            Ok(number) => {
                Some(Part::Parameter(Parameter::new(&self.schema[column].name, number.value, None)))
            }
            Err(_) => Some(names::label(&self.cells.text(column)))
                .filter(|label| !label.is_empty())
                .map(Part::Label),
        };
        SeriesKey(columns.iter().filter_map(part).collect())
    }

    pub fn means(&self, covariance_columns: &Rc<[CovarianceColumn]>) -> Result<MeanRow> {
        let schema = self.schema;
        let count = |role| {
            let column = schema.with_role(role).find(|&column| !self.cells.text(column).is_empty());
            column.map(|column| self.count(column)).transpose()
        };
        let observables = || schema.observables.iter().copied();
        let labels = schema.with_role(Role::Unused).filter(|&column| schema[column].hints.run);
        let trials = schema.with_role(Role::Trials).next().map(|column| self.count(column)).transpose()?;
        let mean = |column| {
            trials.map_or_else(|| Ok(self.number(column)?.value), |trials| self.share(column, trials))
        };
        let means: Vec<f64> = observables().map(mean).collect::<Result<_>>()?;
        let error = |(column, &mean): (usize, &f64)| match trials
            .filter(|_| schema[column].role == Role::Observable)
        {
            Some(trials) => Ok(Some(binomial_error(mean, trials))),
            None => self.error_of(column),
        };
        let settings = schema.settings.iter().map(|&at| (schema[at].name.clone(), self.spelling(at)));
        Ok(MeanRow {
            place: self.cells.place(),
            errors: observables().zip(&means).map(error).collect::<Result<_>>()?,
            means,
            covariances: covariance_columns
                .iter()
                .map(|own| self.plain(own.column))
                .collect::<Result<_>>()?,
            covariance_columns: covariance_columns.clone(),
            samples: trials.or(count(Role::Samples)?),
            is_counted: trials.is_some(),
            started: count(Role::Started)?,
            run: labels
                .map(|at| self.spelling(at) + "\n")
                .chain([run_label(&schema.file.to_string())])
                .collect(),
            settings: settings.chain(schema.remarks.clone()).collect(),
        })
    }

    /// A formula may take a parameter beside the counts, and that stays as it is.
    fn share(&self, column: usize, trials: u64) -> Result<f64> {
        match self.plain(column)? {
            value if self.schema[column].role != Role::Observable => Ok(value),
            count if count.fract() == 0.0 && (0.0..=trials as f64).contains(&count) => {
                Ok(count / trials as f64)
            }
            _ => {
                let cure = "With --trials, give how often each event happened, and leave other columns out of --observables";
                Err(self.error(column, &format!("{{}} is not a count from 0 to the {trials} trials"), cure))
            }
        }
    }

    /// `None` if only a variance column gives it.
    fn error_of(&self, observable: usize) -> Result<Option<f64>> {
        let (column, error) = match self.schema.with_role(Role::Error(observable)).next() {
            Some(column) => (column, self.plain(observable).and(self.plain(column))?),
            None if !self.schema[observable].has_inline_errors => {
                return self.plain(observable).map(|_| None);
            }
            None if let Some(error) = self.number(observable)?.error => (observable, error),
            None => {
                let cause = "{} has no error, unlike others in its column";
                return Err(self.error(observable, cause, "Add it, as in 1.234(5)"));
            }
        };
        if error < 0.0 {
            let cure = "Give the standard error of the mean, which is positive";
            return Err(self.error(column, "the error in {} is negative", cure));
        }
        let count = self.schema[column].count.map(|count| self.count(count)).transpose()?;
        Ok(Some(count.map_or(error, |count| error / (count as f64).sqrt())))
    }
}
