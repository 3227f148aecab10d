//! What text tables and arrays have in common: named columns, and rows that are read one at a time.

use std::borrow::Cow;

use crate::error::{Place, Result};
use crate::number::{Fault, Number};
use crate::table::Caution;

/// A cursor over the rows of a file.
pub(crate) trait Rows {
    /// Tells which columns will be read. A table that was pieced together passes over the rows that lack one.
    fn need(&mut self, _columns: &[usize]) {}

    /// Moves to the next row of data, which has every column. `false` at the end.
    fn advance(&mut self) -> Result<bool>;

    /// Where the current row is.
    fn place(&self) -> Place;

    /// A cell of the current row as a number.
    fn number(&self, column: usize) -> Cell;

    /// A cell of the current row as it is written.
    fn text(&self, column: usize) -> Cow<'_, str>;

    /// What was passed over or guessed at. Complete once the last row has been read.
    fn cautions(&self) -> Vec<Caution> {
        Vec::new()
    }
}

impl Rows for Box<dyn Rows + '_> {
    fn need(&mut self, columns: &[usize]) {
        (**self).need(columns);
    }

    fn advance(&mut self) -> Result<bool> {
        (**self).advance()
    }

    fn place(&self) -> Place {
        (**self).place()
    }

    fn number(&self, column: usize) -> Cell {
        (**self).number(column)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        (**self).text(column)
    }

    fn cautions(&self) -> Vec<Caution> {
        (**self).cautions()
    }
}

pub(crate) type Cell = std::result::Result<Number, Fault>;

/// The size that a cell gives: a plain number, or the side of a lattice.
#[inline]
pub(crate) fn size_in(cell: Cell) -> Option<f64> {
    match cell {
        Ok(Number { value, error: None }) => Some(value),
        Err(Fault::Lattice(side)) => Some(side.into()),
        _ => None,
    }
}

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

    /// Whether every row has the same number, or the same kind of fault.
    pub fn is_fixed(&self, column: usize) -> bool {
        self.cells(column).all(|cell| cell == self.rows[0][column])
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.cells(column).all(|cell| cell.is_err_and(Fault::is_text))
    }

    /// The column's values, if all of them are whole numbers.
    pub fn whole_numbers(&self, column: usize) -> Option<Vec<i64>> {
        self.cells(column)
            .map(|cell| Some(size_in(cell).filter(|value| value.fract() == 0.0)? as i64))
            .collect()
    }

    pub fn has_inline_errors(&self, column: usize) -> bool {
        self.cells(column).flatten().any(|number| number.error.is_some())
    }
}
