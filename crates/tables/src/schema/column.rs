//! One column: what its name and its first cells show, and the role that it was given.

use std::fmt;

use crate::names::Hints;
use crate::number::{Cell, Fault, size_in};
use crate::point::Size;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Observable,
    Size,
    Series,
    /// The control parameter of a scan.
    Control,
    /// Has one value in the rows that are read.
    Condition,
    /// The observables are counts out of these.
    Trials,
    /// Tells the chains of raw samples apart.
    Chain,
    /// Names the run that a row is from, whatever its size.
    Run,
    /// The number of samples that a row stands for.
    Weight,
    Samples,
    Started,
    /// The standard error of the observable in this column.
    Error(usize),
    /// Of the observables in two columns; the second is at another size, if one is given.
    Covariance(usize, usize, Option<Size>),
    /// Has neither a name nor values, as after a separator at the end of each row.
    Blank,
    Unused,
}

/// Why a column has its role.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    Option,
    Name,
    Values,
    Skipped,
    NumbersSamples,
    Other(&'static str),
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Option => "as asked",
            Self::Name => "by its name",
            Self::Values => "by its values",
            Self::Skipped => "skipped",
            Self::NumbersSamples => "numbers the samples",
            Self::Other(text) => text,
        })
    }
}

pub(crate) struct Column {
    pub name: String,
    pub hints: Hints,
    /// Where it comes from, if it is not the file's own.
    pub source: Option<&'static str>,
    /// Those of the first rows.
    pub cells: Vec<Cell>,
    /// Their values, if all are whole numbers.
    pub whole: Option<Vec<i64>>,
    /// Whether its cells hold an error beside the value.
    pub has_inline_errors: bool,
    pub role: Role,
    pub reason: Reason,
    /// For errors that are the spread of the samples, the column of their number.
    pub count: Option<usize>,
}

impl Column {
    pub fn new(name: String, cells: Vec<Cell>) -> Self {
        let whole = cells
            .iter()
            .map(|&cell| Some(size_in(cell).filter(|value| value.fract() == 0.0)? as i64))
            .collect();
        let (role, reason) = (Role::Observable, Reason::Other("has no other use"));
        let has_inline_errors = cells.iter().flatten().any(|number| number.error.is_some());
        Self {
            hints: Hints::of(&name),
            name,
            cells,
            whole,
            has_inline_errors,
            role,
            reason,
            source: None,
            count: None,
        }
    }

    pub fn value(&self, row: usize) -> Option<f64> {
        Some(self.cells[row].ok()?.value)
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| *cell == Err(Fault::Empty))
    }

    /// Whether every row has the same number, or the same kind of fault.
    pub fn is_fixed(&self) -> bool {
        self.cells.iter().all(|cell| *cell == self.cells[0])
    }

    pub fn is_whole(&self) -> bool {
        self.whole.is_some()
    }

    pub fn has_fractions(&self) -> bool {
        self.cells.iter().flatten().any(|number| number.value.fract() != 0.0)
    }

    pub fn is_text(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_err_and(Fault::is_text))
    }

    pub fn holds_only_bad_numbers(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_err_and(|fault| fault != Fault::Empty && !fault.is_text()))
    }
}

impl AsRef<str> for Column {
    fn as_ref(&self) -> &str {
        &self.name
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
