//! NumPy's .npy arrays, read a block of rows at a time whichever way they are laid out.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read, SeekFrom};
use std::path::Path;

use super::header::{Header, damaged};
use super::scalar::Scalar;
use super::zip::Seekable;
use crate::error::{Error, Place, Result};
use crate::formats::rows::{Contents, PREVIEW_ROWS, Preview, Rows, Sheet};
use crate::limits::{MAX_COLUMNS, MAX_HELD_BYTES, MAX_LINE_BYTES};
use crate::number::Cell;
use crate::options::ReadOptions;

const BLOCK_BYTES: usize = 1 << 17;

/// An unnamed array that is wider than this, and than it is long, has a row for each observable.
const WIDEST_UPRIGHT: u64 = 33;

enum Storage<'a> {
    /// Row after row; or column after column, in an array that fits one block.
    InOrder(Box<dyn Read + 'a>),
    /// Column after column, from this offset.
    Scattered(Box<dyn Seekable>, u64),
}

pub(super) struct ArrayRows<'a> {
    pub file: Place,
    storage: Storage<'a>,
    pub rows: u64,
    /// For each column: its type, and the offset of its first number in `block`.
    columns: Vec<(Scalar, usize)>,
    /// The bytes from a number in `block` to the one below it.
    stride: usize,
    block: Vec<u8>,
    block_rows: usize,
    /// The row that `block` starts with.
    block_start: u64,
    /// How many rows the cursor has been on.
    pub visited: u64,
}

/// `path` lets an array that is stored by columns be read in pieces. Without it, such an array is held whole.
pub(crate) fn open<'a>(
    reader: Box<dyn Read + 'a>,
    path: Option<&Path>,
    file: Place,
    options: &ReadOptions,
) -> Result<Contents<'a>> {
    let (preview, rows) = open_array(reader, path, file, options.columns.as_ref().map(Vec::len))?;
    // As ArviZ and NetKet keep one quantity.
    if let (Some([name]), None, chains @ 2..) = (options.columns.as_deref(), &preview.names, preview.width())
    {
        let layers = (0..chains).map(|chain| (chain as f64, vec![chain])).collect();
        let (sheet, names) = (Sheet { preview, rows: Box::new(rows) }, vec!["chain".into(), name.clone()]);
        return Ok(Contents::Table(sheet.stacked(
            names,
            layers,
            &format!("{chains} chains of one quantity"),
        )));
    }
    Ok(preview.renamed(options)?.with_rows(rows))
}

/// `named` is the number of columns that the user has named.
pub(super) fn open_array<'a>(
    mut reader: Box<dyn Read + 'a>,
    path: Option<&Path>,
    file: Place,
    named: Option<usize>,
) -> Result<(Preview, ArrayRows<'a>)> {
    let header = Header::read(&mut reader, &file)?;
    let (rows, width, transposed) = dimensions(&header, &file, named)?;
    let mut format = vec![format!("NumPy array of {rows} rows and {width} columns")];
    if transposed {
        format.push("transposed, as it is wider than long".into());
    }

    let types = if header.fields.is_some() { header.types.clone() } else { header.types.repeat(width) };
    let row_bytes: usize = types.iter().map(|scalar| scalar.bytes).sum();
    if row_bytes > MAX_LINE_BYTES {
        let cause = format!("a row is longer than the limit of {MAX_LINE_BYTES} bytes");
        return Err(file.error(cause, "Save one column for each observable"));
    }
    let block_rows = (BLOCK_BYTES / row_bytes).max(PREVIEW_ROWS).min(rows.try_into().unwrap_or(usize::MAX));
    let by_column = header.shape.len() == 2 && header.fortran_order != transposed;
    let storage = match path.filter(|path| path.is_file()) {
        _ if !by_column || block_rows as u64 == rows => Storage::InOrder(reader),
        Some(path) => {
            Storage::Scattered(Box::new(File::open(path).map_err(|e| file.unreadable(&e))?), header.length)
        }
        None => {
            let bytes = read_whole(&mut reader, rows.saturating_mul(row_bytes as u64), &file)?;
            refuse_more(&mut reader, &file, "the array")?;
            Storage::Scattered(Box::new(Cursor::new(bytes)), 0)
        }
    };
    let (stride, run) = if by_column { (types[0].bytes, block_rows) } else { (row_bytes, 1) };
    let mut end = 0;
    let place_column = |scalar: Scalar| {
        end += scalar.bytes * run;
        (scalar, end - scalar.bytes * run)
    };
    let columns = types.into_iter().map(place_column).filter(|(scalar, _)| !scalar.is_padding()).collect();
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
    Ok((Preview::new(file, header.fields, rows, format), array))
}

/// The rows and columns of the table, and whether they are the array's columns and rows.
fn dimensions(header: &Header, file: &Place, named: Option<usize>) -> Result<(u64, usize, bool)> {
    let fields = header.fields.as_ref().map_or(1, Vec::len) as u64;
    let (rows, width, transposed) = match (&header.shape[..], &header.fields) {
        (&[], _) => (1, fields, false),
        (&[rows], _) => (rows, fields, false),
        // numpy.array([E, M]) has a row for each observable.
        (&[short, long], None)
            if short < long
                && named.map_or(long > WIDEST_UPRIGHT, |count| count as u64 == short || count == 1) =>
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
    if rows.checked_mul(MAX_LINE_BYTES as u64).is_none() {
        return Err(damaged(file, "its shape is larger than any file"));
    }
    Ok((rows, width as usize, transposed))
}

fn cut_short(error: &io::Error, file: &Place, promise: &str) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            damaged(file, &format!("it ends before {promise} that its header promises"))
        }
        _ => file.unreadable(error),
    }
}

/// Takes memory only as the data comes, whatever the header promises.
pub(super) fn read_whole(reader: &mut dyn Read, length: u64, file: &Place) -> Result<Vec<u8>> {
    if length > MAX_HELD_BYTES {
        let cause = format!(
            "the array is stored column by column, and is over the limit of {MAX_HELD_BYTES} bytes for one that is \
             piped or packed"
        );
        return Err(file.error(cause, "Give the path of a plain .npy file"));
    }
    let mut bytes = Vec::new();
    let outcome = match reader.take(length).read_to_end(&mut bytes) {
        Ok(count) if (count as u64) < length => Err(io::ErrorKind::UnexpectedEof.into()),
        outcome => outcome,
    };
    outcome.map(|_| bytes).map_err(|error| cut_short(&error, file, "the data"))
}

/// Calling numpy.save again on an open file appends an array, whose samples must not go unnoticed.
pub(super) fn refuse_more(reader: &mut dyn Read, file: &Place, what: &str) -> Result<()> {
    match reader.read(&mut [0]).map_err(|error| file.unreadable(&error))? {
        0 => Ok(()),
        _ => Err(file.error(format!("more data follows {what}"), "Save one array in each file")),
    }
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
        outcome.map_err(|error| cut_short(&error, &self.file, &format!("the {} rows", self.rows)))
    }

    pub fn refuse_trailing_data(&mut self) -> Result<()> {
        let reader: &mut dyn Read = match &mut self.storage {
            Storage::InOrder(reader) => reader,
            Storage::Scattered(file, _) => file,
        };
        refuse_more(reader, &self.file, &format!("the array's {} rows", self.rows))
    }

    #[inline]
    fn element(&self, row_in_block: usize, column: usize) -> (Scalar, &[u8]) {
        let (scalar, offset) = self.columns[column];
        (scalar, &self.block[offset + row_in_block * self.stride..])
    }

    #[inline]
    fn cell(&self, row_in_block: usize, column: usize) -> Cell {
        let (scalar, data) = self.element(row_in_block, column);
        scalar.cell(data)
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
        self.file.row(self.visited)
    }

    #[inline]
    fn number(&self, column: usize) -> Cell {
        self.cell(self.row_in_block(), column)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        let (scalar, data) = self.element(self.row_in_block(), column);
        scalar.text(data).into()
    }
}
