//! NumPy's .npy arrays, read a block of rows at a time whichever way they are laid out.

mod header;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use self::header::{Header, Scalar, damaged};
use crate::error::{Place, Result};
use crate::limits::{MAX_COLUMNS, MAX_OBSERVABLES};
use crate::number::{Fault, Number};
use crate::options::ReadOptions;
use crate::rows::{Cell, PREVIEW_ROWS, Preview, Rows};

pub(crate) use self::header::MAGIC;

const BLOCK_BYTES: usize = 1 << 20;

enum Storage<'a> {
    /// Row after row; or column after column, in an array that fits one block.
    InOrder(Box<dyn Read + 'a>),
    /// Column after column, from this offset in the file.
    Scattered(File, u64),
}

pub(crate) struct ArrayRows<'a> {
    file: Place,
    storage: Storage<'a>,
    rows: u64,
    /// For each column: its type, and the offset of its first number in `block`.
    columns: Vec<(Scalar, usize)>,
    /// The bytes from a number in `block` to the one below it.
    stride: usize,
    block: Vec<u8>,
    block_rows: usize,
    /// The row that `block` starts with.
    block_start: u64,
    /// How many rows the cursor has been on.
    visited: u64,
}

/// `path` lets an array that is stored by columns be read in pieces.
pub(crate) fn open<'a>(
    mut reader: Box<dyn Read + 'a>,
    path: Option<&Path>,
    file: Place,
    options: &ReadOptions,
) -> Result<(Preview, ArrayRows<'a>)> {
    let header = Header::read(&mut reader, &file)?;
    let (rows, width, transposed) = dimensions(&header, &file, options)?;
    let names = match &options.columns {
        Some(given) if given.len() != width => return Err(options.miscounted_columns(&file, width)),
        Some(given) => Some(given.clone()),
        None => header.fields.clone(),
    };
    let mut format = vec![format!("NumPy array of {rows} rows and {width} columns")];
    if transposed {
        format.push("transposed, as it is wider than long".into());
    }

    let types: Vec<Scalar> = header.types.iter().copied().cycle().take(width).collect();
    let row_bytes: usize = types.iter().map(|scalar| scalar.bytes).sum();
    let block_rows = (BLOCK_BYTES / row_bytes).max(PREVIEW_ROWS).min(rows.try_into().unwrap_or(usize::MAX));
    let by_column = header.shape.len() == 2 && header.fortran_order != transposed;
    let storage = match path.filter(|path| path.is_file()) {
        _ if !by_column || block_rows as u64 == rows => Storage::InOrder(reader),
        Some(path) => Storage::Scattered(File::open(path).map_err(|e| file.unreadable(&e))?, header.length),
        None => {
            return Err(file.error(
                "the array is stored column by column, and cannot be streamed from a pipe",
                "Give the file's path instead",
            ));
        }
    };
    let (stride, run) = if by_column { (types[0].bytes, block_rows) } else { (row_bytes, 1) };
    let mut end = 0;
    let place_column = |scalar: Scalar| {
        end += scalar.bytes * run;
        (scalar, end - scalar.bytes * run)
    };
    let columns = types.into_iter().map(place_column).collect();
    let block = vec![0; block_rows * row_bytes];
    let mut array = ArrayRows {
        file: file.clone(),
        storage,
        rows,
        columns,
        stride,
        block,
        block_rows,
        block_start: 0,
        visited: 0,
    };
    array.fill_block()?;
    let row = |row| (0..width).map(|column| array.cell(row, column)).collect();
    let rows = (0..block_rows.min(PREVIEW_ROWS)).map(row).collect();
    Ok((Preview { file, names, rows, format }, array))
}

/// The rows and columns of the table, and whether they are the array's columns and rows.
fn dimensions(header: &Header, file: &Place, options: &ReadOptions) -> Result<(u64, usize, bool)> {
    let named = options.columns.as_ref().map(|names| names.len() as u64);
    let (rows, width, transposed) = match (&header.shape[..], &header.fields) {
        (&[rows], _) => (rows, header.types.len() as u64, false),
        // numpy.array([E, M]) has a row for each observable.
        (&[short, long], None)
            if short < long && named.map_or(long > MAX_OBSERVABLES as u64 + 1, |count| count == short) =>
        {
            (long, short, true)
        }
        (&[rows, width], None) => (rows, width, false),
        (shape, _) => {
            return Err(file.error(
                format!("the array has the shape {shape:?}, which is no table"),
                "Save one row for each size or sample, and one column for each observable",
            ));
        }
    };
    if rows == 0 || width == 0 {
        return Err(file.error("the array is empty", "Save one row for each size or sample"));
    }
    if width > MAX_COLUMNS as u64 {
        return Err(file.error(
            format!("there are {width} columns, over the limit of {MAX_COLUMNS}"),
            "Save one column for each observable",
        ));
    }
    if rows.checked_mul(16 * width).is_none() {
        return Err(damaged(file, "its shape is larger than any file"));
    }
    Ok((rows, width as usize, transposed))
}

impl ArrayRows<'_> {
    fn fill_block(&mut self) -> Result<()> {
        let rows = (self.rows - self.block_start).min(self.block_rows as u64) as usize;
        let outcome = match &mut self.storage {
            Storage::InOrder(reader) => {
                let bytes = self.block.len() / self.block_rows * rows;
                reader.read_exact(&mut self.block[..bytes])
            }
            Storage::Scattered(file, start) => {
                (0..).zip(&self.columns).try_for_each(|(column, &(_, offset))| {
                    let element = column * self.rows + self.block_start;
                    file.seek(SeekFrom::Start(*start + element * self.stride as u64))?;
                    file.read_exact(&mut self.block[offset..offset + rows * self.stride])
                })
            }
        };
        outcome.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged(
                &self.file,
                &format!("it ends before the {} rows that its header promises", self.rows),
            ),
            _ => self.file.unreadable(&error),
        })
    }

    /// Calling numpy.save again on an open file appends an array, whose samples must not go unnoticed.
    fn refuse_trailing_data(&mut self) -> Result<()> {
        let more = match &mut self.storage {
            Storage::InOrder(reader) => reader.read(&mut [0]),
            Storage::Scattered(file, _) => file.read(&mut [0]),
        };
        match more.map_err(|error| self.file.unreadable(&error))? {
            0 => Ok(()),
            _ => Err(self.file.error(
                format!("more data follows the array's {} rows", self.rows),
                "Save one array in each file",
            )),
        }
    }

    fn value(&self, row_in_block: usize, column: usize) -> f64 {
        let (scalar, offset) = self.columns[column];
        scalar.read(&self.block[offset + row_in_block * self.stride..])
    }

    fn cell(&self, row_in_block: usize, column: usize) -> Cell {
        let value = self.value(row_in_block, column);
        if value.is_finite() { Ok(Number { value, error: None }) } else { Err(Fault::NotFinite) }
    }

    fn row_in_block(&self) -> usize {
        (self.visited - 1 - self.block_start) as usize
    }
}

impl Rows for ArrayRows<'_> {
    fn advance(&mut self) -> Result<bool> {
        if self.visited == self.rows {
            return self.refuse_trailing_data().map(|()| false);
        }
        if self.visited == self.block_start + self.block_rows as u64 {
            self.block_start = self.visited;
            self.fill_block()?;
        }
        self.visited += 1;
        Ok(true)
    }

    fn place(&self) -> Place {
        self.file.at(format_args!("row {} (index {})", self.visited, self.visited - 1))
    }

    fn number(&self, column: usize) -> Cell {
        self.cell(self.row_in_block(), column)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        self.value(self.row_in_block(), column).to_string().into()
    }
}
