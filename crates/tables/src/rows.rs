//! What text tables and arrays have in common: named columns, and rows that are read one at a time.

use std::borrow::Cow;

use crate::error::{Place, Result};
use crate::number::{Fault, Number};

/// A cursor over the rows of a file.
pub(crate) trait Rows {
    /// Moves to the next row of data, which has every column. `false` at the end.
    fn advance(&mut self) -> Result<bool>;

    /// Where the current row is.
    fn place(&self) -> Place;

    /// A cell of the current row as a number.
    fn number(&self, column: usize) -> Cell;

    /// A cell of the current row as it is written.
    fn text(&self, column: usize) -> Cow<'_, str>;
}

pub(crate) type Cell = std::result::Result<Number, Fault>;

/// How many rows are looked at to learn a file's layout.
pub(crate) const PREVIEW_ROWS: usize = 200;

/// What the start of a file shows.
pub(crate) struct Preview {
    pub file: Place,
    /// One for each column, if the file or the user names them.
    pub names: Option<Vec<String>>,
    /// The first rows that have every column; at least one.
    pub rows: Vec<Vec<Cell>>,
    /// The format in words, and whatever was passed over.
    pub format: Vec<String>,
}

impl Preview {
    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = Cell> {
        self.rows.iter().map(move |row| row[column])
    }

    pub fn is_all(&self, column: usize, fault: Fault) -> bool {
        self.cells(column).all(|cell| cell == Err(fault))
    }

    /// The column's values, if all of them are whole numbers.
    pub fn whole_numbers(&self, column: usize) -> Option<Vec<i64>> {
        let whole = |number: &Number| number.value.fract() == 0.0 && number.error.is_none();
        self.cells(column).map(|cell| Some(cell.ok().filter(whole)?.value as i64)).collect()
    }

    pub fn has_inline_errors(&self, column: usize) -> bool {
        self.cells(column).flatten().any(|number| number.error.is_some())
    }
}
