//! What all formats have in common: named columns, and rows that are read one at a time.

use std::borrow::Cow;

use super::document::Document;
use crate::error::{Place, Result};
use crate::number::{Cell, Number};
use crate::options::ReadOptions;
use crate::table::Caution;

/// An open input.
pub(crate) enum Contents<'a> {
    Table(Sheet<'a>),
    Series(Document),
}

pub(crate) struct Sheet<'a> {
    pub preview: Preview,
    pub rows: Box<dyn Rows + 'a>,
}

/// A cursor over the rows of a file.
pub(crate) trait Rows {
    /// Tells which columns will be read. A table that was pieced together passes over the rows that lack one.
    fn need(&mut self, _columns: &[usize]) {}

    /// Tells that these names in remarks are read, so that a change in them is no news.
    fn follow(&mut self, _names: Vec<String>) {}

    /// The latest number that a remark has given to a name, as in `# T = 2.2`.
    fn remark(&self, _name: &str) -> Option<f64> {
        None
    }

    /// Moves to the next row of data, which has every column. `false` at the end.
    fn advance(&mut self) -> Result<bool>;

    /// Where the current row is.
    fn place(&self) -> Place;

    /// A cell of the current row as a number.
    fn number(&self, column: usize) -> Cell;

    /// Fills `values` from `columns`, in one call for speed. Fails with the first that holds no plain number.
    fn plain_numbers(&self, columns: &[usize], values: &mut Vec<f64>) -> std::result::Result<(), usize> {
        values.clear();
        for &column in columns {
            let Ok(Number { value, error: None }) = self.number(column) else { return Err(column) };
            values.push(value);
        }
        Ok(())
    }

    /// A cell of the current row as it is written.
    fn text(&self, column: usize) -> Cow<'_, str>;

    /// What was passed over or guessed at. Complete once the last row has been read.
    fn cautions(&self) -> Vec<Caution> {
        Vec::new()
    }
}

/// How many rows are looked at to learn a file's schema.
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
    /// The numbers that remarks above the data give to names.
    pub remarks: Vec<(String, f64)>,
    /// The last columns are not the file's own: their names, and where each comes from. `names` lacks them.
    pub added: Vec<(String, &'static str)>,
}

impl Preview {
    pub fn new(file: Place, names: Option<Vec<String>>, rows: Vec<Vec<Cell>>, format: Vec<String>) -> Self {
        Self { file, names, rows, format, remarks: Vec::new(), added: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn with_rows<'a>(self, rows: impl Rows + 'a) -> Contents<'a> {
        Contents::Table(Sheet { preview: self, rows: Box::new(rows) })
    }

    /// With the names of `--columns`, if there are any.
    pub fn renamed(self, options: &ReadOptions) -> Result<Self> {
        match &options.columns {
            Some(given) if given.len() != self.width() => {
                Err(options.miscounted_columns(&self.file, self.width()))
            }
            given => Ok(Self { names: given.clone().or(self.names), ..self }),
        }
    }
}
