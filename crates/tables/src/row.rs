//! One row of a table, read through its layout: each cell is checked for what its column holds.

use std::rc::Rc;

use crate::error::{Place, Result, excerpt};
use crate::file_sizes::run_label;
use crate::layout::{CovarianceColumn, Layout, Role, SizeSource};
use crate::names;
use crate::number::Number;
use crate::rows::{Rows, size_in};
use crate::runs::Origin;
use crate::size::{Size, whole_number};

/// A row of a table that has errors.
pub(crate) struct MeanRow {
    pub place: Place,
    pub means: Vec<f64>,
    pub errors: Vec<Option<f64>>,
    /// One value for each of `covariance_columns`, which the rows of a file share.
    pub covariances: Vec<f64>,
    pub covariance_columns: Rc<[CovarianceColumn]>,
    pub samples: Option<u64>,
    pub started: Option<u64>,
    pub origin: Origin,
}

impl MeanRow {
    pub fn variance(&self, observable: usize) -> f64 {
        let is_own = |entry: &CovarianceColumn| {
            (entry.first, entry.second, entry.other_size) == (observable, observable, None)
        };
        let column = self.covariance_columns.iter().position(is_own).map(|column| self.covariances[column]);
        self.errors[observable].map(|error| error * error).or(column).unwrap_or(0.0)
    }
}

/// The current row, read through its layout.
pub(crate) struct Row<'a, R> {
    pub cells: &'a R,
    pub layout: &'a Layout,
}

impl<R: Rows> Row<'_, R> {
    #[cold]
    fn error(&self, column: usize, cause: impl Into<String>, cure: &str) -> crate::Error {
        let name = if self.layout.is_unnamed { "" } else { &self.layout.names[column] };
        self.cells.place().column(column, name).error(cause, cure)
    }

    fn quoted(&self, column: usize) -> String {
        format!("`{}`", excerpt(&self.cells.text(column)))
    }

    fn number(&self, column: usize) -> Result<Number> {
        self.cells.number(column).map_err(|fault| {
            let (cause, cure) = fault.explain(&self.cells.text(column));
            self.error(column, cause, cure)
        })
    }

    #[inline]
    pub fn plain(&self, column: usize) -> Result<f64> {
        match self.cells.number(column) {
            Ok(Number { value, error: None }) => Ok(value),
            _ => Err(self.not_plain(column)),
        }
    }

    #[cold]
    fn not_plain(&self, column: usize) -> crate::Error {
        self.number(column).err().unwrap_or_else(|| {
            let cause = format!("{} has an error beside it, where none belongs", self.quoted(column));
            self.error(column, cause, "Write a plain number here")
        })
    }

    fn count(&self, column: usize) -> Result<u64> {
        let cure = "Give the number of samples, or skip the column with `_` in --columns";
        whole_number(self.plain(column)?).ok_or_else(|| {
            self.error(
                column,
                format!("the count {} is not a positive whole number", self.quoted(column)),
                cure,
            )
        })
    }

    #[inline]
    pub fn size(&self) -> Result<Size> {
        let column = match self.layout.size {
            SizeSource::Column(column) => column,
            SizeSource::File(size) => return Ok(size),
        };
        let value = size_in(self.cells.number(column)).map_or_else(|| self.plain(column), Ok)?;
        Size::new(value).ok_or_else(|| {
            let cure = "Remove the row, name the right column with --size-column, or give each file's size with \
                        --file-sizes";
            self.error(column, format!("the size {} is not positive", self.quoted(column)), cure)
        })
    }

    pub fn check_blank(&self, columns: &[usize]) -> Result<()> {
        match columns.iter().find(|&&column| !self.cells.text(column).is_empty()) {
            Some(&column) => {
                let cause = format!("{} stands in a column that has no name", self.quoted(column));
                Err(self.error(column, cause, "Remove it, or name the column"))
            }
            None => Ok(()),
        }
    }

    /// `coastline` from a column of names, and `T=2.2` from one of numbers.
    pub fn write_series_name(&self, columns: &[usize], name: &mut String) {
        name.clear();
        for &column in columns {
            let value = match self.cells.number(column) {
                Ok(number) => format!("{}={}", self.layout.names[column], number.value),
                Err(_) => names::label(&self.cells.text(column)),
            };
            if !name.is_empty() && !value.is_empty() {
                name.push(' ');
            }
            name.push_str(&value);
        }
    }

    pub fn means(&self, covariance_columns: &Rc<[CovarianceColumn]>) -> Result<MeanRow> {
        let count = |role| {
            let column = self.layout.columns_with(role).find(|&column| !self.cells.text(column).is_empty());
            column.map(|column| self.count(column)).transpose()
        };
        let observables = self.layout.observables.iter();
        Ok(MeanRow {
            place: self.cells.place(),
            means: observables
                .clone()
                .map(|&column| Ok(self.number(column)?.value))
                .collect::<Result<_>>()?,
            errors: observables.map(|&column| self.error_of(column)).collect::<Result<_>>()?,
            covariances: covariance_columns
                .iter()
                .map(|entry| self.plain(entry.column))
                .collect::<Result<_>>()?,
            covariance_columns: covariance_columns.clone(),
            samples: count(Role::Samples)?,
            started: count(Role::Started)?,
            origin: self.origin(),
        })
    }

    fn origin(&self) -> Origin {
        let Layout { names, roles, settings, file, .. } = self.layout;
        let spell = |column: usize| match self.cells.number(column) {
            Ok(number) => number.value.to_string(),
            Err(_) => self.cells.text(column).into(),
        };
        let is_label =
            |&column: &usize| matches!(roles[column], Role::Unused(_)) && names::labels_runs(&names[column]);
        let labels = (0..roles.len()).filter(is_label).map(|column| spell(column) + "\n");
        Origin {
            run: labels.chain([run_label(&file.to_string())]).collect(),
            settings: settings.iter().map(|&column| (names[column].clone(), spell(column))).collect(),
        }
    }

    /// `None` if only a variance column gives it.
    fn error_of(&self, observable: usize) -> Result<Option<f64>> {
        let (column, error) = match self.layout.columns_with(Role::Error(observable)).next() {
            Some(column) => (column, self.plain(observable).and(self.plain(column))?),
            None if !self.layout.inline_errors[observable] => return self.plain(observable).map(|_| None),
            None => {
                let error = self.number(observable)?.error.ok_or_else(|| {
                    let cause =
                        format!("{} has no error, unlike others in its column", self.quoted(observable));
                    self.error(observable, cause, "Add it, as in 1.234(5)")
                })?;
                (observable, error)
            }
        };
        if error < 0.0 {
            let cause = format!("the error in {} is negative", self.quoted(column));
            return Err(self.error(column, cause, "Give the standard error of the mean, which is positive"));
        }
        let count = self.layout.spreads.iter().find(|&&(spread, _)| spread == column);
        let count = count.map(|&(_, count)| self.count(count)).transpose()?;
        Ok(Some(count.map_or(error, |count| error / (count as f64).sqrt())))
    }
}
