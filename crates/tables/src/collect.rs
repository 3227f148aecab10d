//! Gathers the rows of one or more files by series and size, in memory that does not grow with their number.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::error::{Place, Result, excerpt};
use crate::layout::{CovarianceColumn, Layout, Role, SizeSource};
use crate::limits::{MAX_SERIES, MAX_SIZES};
use crate::names;
use crate::number::Number;
use crate::rows::Rows;
use crate::samples::Binning;
use crate::size::{Size, whole_number};

/// The rows of every series, in the order in which the series first appear.
#[derive(Default)]
pub(crate) struct Collection {
    pub series: Vec<Series>,
}

pub(crate) struct Series {
    /// Empty unless columns name the series.
    pub name: String,
    /// Filled if the table has errors.
    pub means: BTreeMap<Size, MeanRow>,
    /// Filled if it has none.
    pub samples: BTreeMap<Size, SampleRows>,
}

pub(crate) struct MeanRow {
    pub place: Place,
    pub means: Vec<f64>,
    pub errors: Vec<Option<f64>>,
    /// One value for each of `covariance_columns`, which the rows of a file share.
    pub covariances: Vec<f64>,
    pub covariance_columns: Rc<[CovarianceColumn]>,
    pub samples: Option<u64>,
    pub started: Option<u64>,
}

pub(crate) struct SampleRows {
    pub first: Place,
    pub second: Option<Place>,
    pub binning: Binning,
}

impl Collection {
    pub fn read(&mut self, rows: &mut impl Rows, layout: &Layout) -> Result<()> {
        let series_columns: Vec<usize> = layout.columns_with(Role::Series).collect();
        let blank_columns: Vec<usize> = layout.columns_with(Role::Blank).collect();
        let covariance_columns: Rc<[_]> = layout.covariances().collect();
        let holds_means = layout.holds_means();
        let (mut name, mut sample) = (String::new(), Vec::new());
        while rows.advance()? {
            let row = Row { cells: &*rows, layout };
            row.check_blank(&blank_columns)?;
            row.write_series_name(&series_columns, &mut name);
            let size = row.size()?;
            let series = self.series_named(&name, &row)?;
            if holds_means {
                series.add_means(size, row.means(&covariance_columns)?)?;
            } else {
                sample.clear();
                for &column in &layout.observables {
                    sample.push(row.plain(column)?);
                }
                series.add_sample(size, &sample, &*rows)?;
            }
        }
        Ok(())
    }

    fn series_named(&mut self, name: &str, row: &Row<impl Rows>) -> Result<&mut Series> {
        let index = self.series.iter().position(|series| series.name == name).unwrap_or(self.series.len());
        if index == MAX_SERIES {
            return Err(row.cells.place().error(
                format!("`{}` is one more series than the limit of {MAX_SERIES}", excerpt(name)),
                "Check that the series column holds a parameter, or split the file",
            ));
        }
        if index == self.series.len() {
            self.series.push(Series { name: name.into(), means: BTreeMap::new(), samples: BTreeMap::new() });
        }
        Ok(&mut self.series[index])
    }
}

impl Series {
    fn add_means(&mut self, size: Size, row: MeanRow) -> Result<()> {
        if let Some(earlier) = self.means.get(&size) {
            return Err(repeated_size(size, &earlier.place, &row.place));
        }
        check_room(self.means.len(), || row.place.clone())?;
        self.means.insert(size, row);
        Ok(())
    }

    fn add_sample(&mut self, size: Size, sample: &[f64], rows: &impl Rows) -> Result<()> {
        if let Some(known) = self.samples.get_mut(&size) {
            known.second.get_or_insert_with(|| rows.place());
            known.binning.push(sample);
        } else {
            check_room(self.samples.len(), || rows.place())?;
            self.samples.insert(
                size,
                SampleRows { first: rows.place(), second: None, binning: Binning::new(sample) },
            );
        }
        Ok(())
    }
}

pub(crate) fn repeated_size(size: Size, first: &Place, second: &Place) -> crate::Error {
    second.error(
        format!("the size {size} is already in {first}"),
        "Keep one row for each size. If the rows are different series, name the column that tells them apart \
         in --series-by, or analyse the files one at a time",
    )
}

fn check_room(sizes: usize, place: impl Fn() -> Place) -> Result<()> {
    if sizes < MAX_SIZES {
        return Ok(());
    }
    Err(place().error(
        format!("this is one more size than the limit of {MAX_SIZES}"),
        "Name the right column with --size-column, or give each file's size with --file-sizes",
    ))
}

/// The current row, read through its layout.
struct Row<'a, R> {
    cells: &'a R,
    layout: &'a Layout,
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

    fn plain(&self, column: usize) -> Result<f64> {
        match self.number(column)? {
            Number { value, error: None } => Ok(value),
            _ => {
                let cause = format!("{} has an error beside it, where none belongs", self.quoted(column));
                Err(self.error(column, cause, "Write a plain number here"))
            }
        }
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

    fn size(&self) -> Result<Size> {
        match self.layout.size {
            SizeSource::Column(column) => Size::new(self.plain(column)?).ok_or_else(|| {
 let cure = "Remove the row, name the right column with --size-column, or give each file's size with \
                            --file-sizes";
 self.error(column, format!("the size {} is not positive", self.quoted(column)), cure)}),
            SizeSource::File(size) => Ok(size),
        }
    }

    fn check_blank(&self, columns: &[usize]) -> Result<()> {
        match columns.iter().find(|&&column| !self.cells.text(column).is_empty()) {
            Some(&column) => {
                let cause = format!("{} stands in a column that has no name", self.quoted(column));
                Err(self.error(column, cause, "Remove it, or name the column"))
            }
            None => Ok(()),
        }
    }

    /// `coastline` from a column of names, and `T=2.2` from one of numbers.
    fn write_series_name(&self, columns: &[usize], name: &mut String) {
        name.clear();
        for &column in columns {
            let value = match self.cells.number(column) {
                Ok(number) => format!("{}={}", self.layout.names[column], number.value),
                Err(_) => names::tidy(&self.cells.text(column)),
            };
            if !name.is_empty() && !value.is_empty() {
                name.push(' ');
            }
            name.push_str(&value);
        }
    }

    fn means(&self, covariance_columns: &Rc<[CovarianceColumn]>) -> Result<MeanRow> {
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
        })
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
        Ok(Some(error))
    }
}
