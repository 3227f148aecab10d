//! Tables that are already in memory, read in place by the same rules as a file.

use std::borrow::Cow;

use super::digest::Digest;
use super::rows::{Contents, PREVIEW_ROWS, Preview, Rows};
use crate::error::{Place, Result};
use crate::limits::MAX_COLUMNS;
use crate::names;
use crate::number::{self, Cell, DecimalMark, cell_of};
use crate::options::ReadOptions;

/// A table in memory, for [`Input::memory`](crate::Input::memory). Borrowed numbers are never copied.
///
/// ```
/// use scalefit_tables::{Column, Frame, Input, ReadOptions, read};
///
/// let frame = Frame::from_columns([
///     ("L", Column::numbers(&[16.0, 32.0][..])),
///     ("mass", Column::text(["78.74(1)", "243.70(3)"])),
/// ]);
/// let tables = read(vec![Input::memory("clusters", frame)], &ReadOptions::default())?;
/// assert_eq!(tables.series[0].dataset.errors().unwrap(), [[0.01], [0.03]]);
///
/// let samples = [1.0, 2.0, 2.0, 1.0, 4.0, 7.0, 5.0, 6.0];
/// let frame = Frame::from_rows(&samples, 2).with_size(8.0);
/// let tables = read(vec![Input::memory("samples[8]", frame)], &ReadOptions::default())?;
/// assert_eq!(tables.series[0].dataset.means(), [[3.0, 4.0]]);
/// # Ok::<(), scalefit_tables::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Frame<'a> {
    names: Option<Vec<String>>,
    columns: Vec<Column<'a>>,
    pub(super) size: Option<f64>,
}

/// One column of a [`Frame`].
#[derive(Clone, Debug)]
pub struct Column<'a>(Cells<'a>);

#[derive(Clone, Debug)]
enum Cells<'a> {
    /// Every `stride`th of the values, from the first on.
    Numbers {
        values: Cow<'a, [f64]>,
        stride: usize,
    },
    Text(Vec<String>),
}

impl<'a> Column<'a> {
    /// Numbers, borrowed or owned. NaN and infinity are refused where they would be used.
    pub fn numbers(values: impl Into<Cow<'a, [f64]>>) -> Self {
        Self(Cells::Numbers { values: values.into(), stride: 1 })
    }

    /// Cells as a file would hold them: labels, numbers, values such as `1.234(5)`, or nothing.
    pub fn text(cells: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Cells::Text(cells.into_iter().map(Into::into).collect()))
    }

    fn len(&self) -> usize {
        match &self.0 {
            Cells::Numbers { values, stride } => values.len().div_ceil(*stride),
            Cells::Text(cells) => cells.len(),
        }
    }

    #[inline]
    fn cell(&self, row: usize, mark: DecimalMark) -> Cell {
        match &self.0 {
            Cells::Numbers { values, stride } => cell_of(values[row * stride]),
            Cells::Text(cells) => number::parse(cells[row].trim(), mark),
        }
    }
}

impl<'a> Frame<'a> {
    /// Named columns of one length. The names mean what they do in a file's header.
    pub fn from_columns(columns: impl IntoIterator<Item = (impl AsRef<str>, Column<'a>)>) -> Self {
        let (names, columns) =
            columns.into_iter().map(|(name, cells)| (names::tidy(name.as_ref()), cells)).unzip();
        Self { names: Some(names), columns, size: None }
    }

    pub(super) fn digest(&self) -> Digest {
        let mut digest = Digest::default();
        digest.add_numbers(self.size.as_slice());
        self.names.iter().flatten().for_each(|name| digest.add_text(name));
        for (index, column) in self.columns.iter().enumerate() {
            match &column.0 {
                // The first column of an array holds all its rows.
                Cells::Numbers { stride: 2.., .. } if index > 0 => {}
                Cells::Numbers { values, .. } => digest.add_numbers(values),
                Cells::Text(cells) => cells.iter().for_each(|cell| digest.add_text(cell)),
            }
        }
        digest
    }

    /// Columns of one length, which [`ReadOptions::columns`] may name.
    pub fn from_unnamed_columns(columns: impl IntoIterator<Item = Column<'a>>) -> Self {
        Self { names: None, columns: columns.into_iter().collect(), size: None }
    }

    /// Row after row of `width` numbers, which [`ReadOptions::columns`] may name.
    pub fn from_rows(values: &'a [f64], width: usize) -> Self {
        let column = |first: usize| {
            Column(Cells::Numbers { values: values.get(first..).unwrap_or_default().into(), stride: width })
        };
        // One column over the limit is enough to be refused.
        Self::from_unnamed_columns((0..width.min(MAX_COLUMNS + 1)).map(column))
    }

    /// Gives every row this size, as with the raw samples of one size.
    #[must_use]
    pub fn with_size(mut self, size: f64) -> Self {
        self.size = Some(size);
        self
    }

    pub(crate) fn open(self, place: Place, options: &ReadOptions) -> Result<Contents<'a>> {
        let length = self.length(&place)?;
        let (columns, mark) = (self.columns, options.decimal_mark.unwrap_or(DecimalMark::Point));
        let row = |row| columns.iter().map(|column| column.cell(row, mark)).collect();
        let format = vec![format!("{length} rows and {} columns in memory", columns.len())];
        let preview =
            Preview::new(place.clone(), self.names, (0..length.min(PREVIEW_ROWS)).map(row).collect(), format);
        Ok(preview.renamed(options)?.with_rows(FrameRows { place, columns, mark, length, visited: 0 }))
    }

    fn length(&self, place: &Place) -> Result<usize> {
        const SHAPE: &str = "Give one row for each size or sample, and one column for each observable";
        if self.columns.len() > MAX_COLUMNS {
            return Err(place.error(format!("there are more columns than the limit of {MAX_COLUMNS}"), SHAPE));
        }
        let length = self.columns.first().map_or(0, Column::len);
        match self.columns.iter().position(|column| column.len() != length) {
            Some(odd) => Err(place.column(odd, self.names.as_ref().map_or("", |names| &names[odd])).error(
                format!("it has {} rows, but the first column has {length}", self.columns[odd].len()),
                "Give every column the same length",
            )),
            None if length == 0 => Err(place.error("the table is empty", SHAPE)),
            None => Ok(length),
        }
    }
}

struct FrameRows<'a> {
    place: Place,
    columns: Vec<Column<'a>>,
    mark: DecimalMark,
    length: usize,
    /// How many rows the cursor has been on.
    visited: usize,
}

impl Rows for FrameRows<'_> {
    fn advance(&mut self) -> Result<bool> {
        let has_more = self.visited < self.length;
        self.visited += usize::from(has_more);
        Ok(has_more)
    }

    fn place(&self) -> Place {
        self.place.row(self.visited as u64)
    }

    #[inline]
    fn number(&self, column: usize) -> Cell {
        self.columns[column].cell(self.visited - 1, self.mark)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        let row = self.visited - 1;
        match &self.columns[column].0 {
            Cells::Numbers { values, stride } => values[row * stride].to_string().into(),
            Cells::Text(cells) => cells[row].trim().into(),
        }
    }
}
