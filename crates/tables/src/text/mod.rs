//! Text tables in any dialect, read one row at a time.

mod dialect;
mod head;
mod header;
mod lines;
mod split;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::Read;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use self::head::Head;
use self::lines::{Line, Lines};
use self::split::{Separator, comment, unescape};
use crate::error::{Place, Result, excerpt, listed};
use crate::limits::{MAX_COLUMNS, MAX_LINE_BYTES};
use crate::number::{self, DecimalMark};
use crate::options::ReadOptions;
use crate::rows::{Cell, PREVIEW_ROWS, Preview, Rows};

pub(crate) use self::dialect::is_numeric;

pub(crate) struct TextRows<'a> {
    file: Place,
    /// Lines that were read to learn the layout, and come before those in `lines`.
    pending: VecDeque<Line>,
    lines: Lines<'a>,
    separator: Separator,
    decimal_mark: DecimalMark,
    width: usize,
    /// The columns after this many are empty in the first rows.
    filled_width: usize,
    /// The lines above the data. They come again where files were joined end to end.
    preamble: Vec<String>,
    line: Line,
    cells: Vec<Range<usize>>,
}

pub(crate) fn open<'a>(
    reader: Box<dyn Read + 'a>,
    encoding: &'static Encoding,
    file: Place,
    options: &ReadOptions,
) -> Result<(Preview, TextRows<'a>)> {
    let mut lines = if encoding == UTF_16LE || encoding == UTF_16BE {
        let utf8 = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(reader);
        Lines::new(Box::new(utf8), UTF_8, file.clone())
    } else {
        Lines::new(reader, encoding, file.clone())
    };
    let mut first_lines = read_head(&mut lines)?;
    let head = dialect::separator_and_width(&first_lines)
        .and_then(|(separator, width)| Head::new(&first_lines, separator, width));
    let Some(head) = head else {
        let cause = if first_lines.is_empty() { "the file is empty" } else { "there is no row of numbers" };
        return Err(file.error(cause, "Give a table with one row for each size or sample"));
    };
    let Head { separator, width, first_row, .. } = head;
    if width > MAX_COLUMNS {
        return Err(file.line(first_lines[first_row].number).error(
            format!("there are {width} columns, over the limit of {MAX_COLUMNS}"),
            "Write one row for each size or sample, and one column for each observable",
        ));
    }
    let decimal_mark = match options.decimal_mark {
        Some(mark) => mark,
        None => dialect::decimal_mark(&first_lines[first_row..], separator, &file)?,
    };

    let (names, header_index) = match &options.columns {
        Some(given) => {
            let names = header::fit(&head, given.clone());
            let names = names.ok_or_else(|| options.miscounted_columns(&file, head.filled_width()))?;
            (Some(names), None)
        }
        None => header::find(&head, &file)?.map(|header| (header.names, header.index)).unzip(),
    };
    let parse = |cells: &Vec<Cow<str>>| cells.iter().map(|cell| number::parse(cell, decimal_mark)).collect();
    let rows = head.rows().map(parse).collect();
    let filled_width = head.filled_width();
    let format = describe(&head, encoding, decimal_mark, header_index);

    let pending = first_lines.split_off(first_row).into();
    let preamble = first_lines.iter().map(|line| line.text.trim().to_owned()).collect();
    let (line, cells) = Default::default();
    let preview = Preview { file: file.clone(), names, rows, format };
    Ok((
        preview,
        TextRows {
            file,
            pending,
            lines,
            separator,
            decimal_mark,
            width,
            filled_width,
            preamble,
            line,
            cells,
        },
    ))
}

/// Enough lines to learn the layout. Of a long run of comments, only the last can be the header.
fn read_head(lines: &mut Lines) -> Result<Vec<Line>> {
    const COMMENTS_KEPT: usize = 50;
    let mut head: Vec<Line> = Vec::new();
    let (mut rows, mut comments_in_a_run, mut bytes) = (0, 0, 0);
    let mut line = Line::default();
    while rows < PREVIEW_ROWS && bytes < 8 * MAX_LINE_BYTES && lines.read(&mut line)? {
        if comment(&line.text).is_none() {
            (rows, comments_in_a_run) = (rows + 1, 0);
        } else if comments_in_a_run == COMMENTS_KEPT {
            bytes -= head.remove(head.len() - COMMENTS_KEPT).text.len();
        } else {
            comments_in_a_run += 1;
        }
        bytes += line.text.len();
        head.push(line.clone());
    }
    Ok(head)
}

fn describe(
    head: &Head,
    encoding: &'static Encoding,
    mark: DecimalMark,
    header: Option<usize>,
) -> Vec<String> {
    let mut format = vec![format!("separated by {}", head.separator.describe())];
    if mark == DecimalMark::Comma {
        format.push("decimal commas".into());
    }
    if encoding != UTF_8 {
        format.push(format!("read as {}", encoding.name()));
    }
    if let Some(index) = header {
        format.push(format!("header on line {}", head.lines[index].number));
    }
    let above = head.lines[..head.first_row].iter().enumerate();
    let skipped: Vec<u64> = above
        .filter(|&(index, line)| Some(index) != header && comment(&line.text).is_none())
        .map(|(_, line)| line.number)
        .collect();
    match skipped.len() {
        0 => {}
        1 => format.push(format!("line {} skipped as text above the data", skipped[0])),
        _ => format.push(format!("lines {} skipped as text above the data", listed(skipped))),
    }
    format
}

impl TextRows<'_> {
    fn holds_no_data(&self) -> bool {
        let text = self.line.text.trim();
        self.cells.iter().all(Range::is_empty)
            || self.preamble.iter().any(|above| above == text)
            || comment(text).is_some()
    }

    fn ragged(&self) -> crate::Error {
        let numbers = self.cells.iter().filter(|&cell| is_numeric(&self.line.text[cell.clone()])).count();
        if 2 * numbers < self.cells.len() {
            return self.place().error(
                format!("`{}` is not a row of {} numbers", excerpt(&self.line.text), self.width),
                "Correct it, or put # before it if it holds no data",
            );
        }
        let mut cure = String::from("Give it one cell for each column, or put # before it");
        if self.separator == Separator::Mark(b',') && self.cells.len() > self.width {
            cure += "; a number cannot hold a comma where commas separate the cells";
        }
        let cause =
            format!("the row has {} cells, but the table has {} columns", self.cells.len(), self.width);
        self.place().error(cause, cure)
    }
}

impl Rows for TextRows<'_> {
    fn advance(&mut self) -> Result<bool> {
        loop {
            if let Some(line) = self.pending.pop_front() {
                self.line = line;
            } else if !self.lines.read(&mut self.line)? {
                return Ok(false);
            }
            self.separator.split(&self.line.text, &mut self.cells);
            if self.holds_no_data() {
                continue;
            }
            // A separator at the end of some rows makes no difference.
            if self.cells.len() < self.filled_width
                || !self.cells.iter().skip(self.width).all(Range::is_empty)
            {
                return Err(self.ragged());
            }
            self.cells.resize(self.width, 0..0);
            return Ok(true);
        }
    }

    fn place(&self) -> Place {
        self.file.line(self.line.number)
    }

    fn number(&self, column: usize) -> Cell {
        number::parse(&self.line.text[self.cells[column].clone()], self.decimal_mark)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        unescape(&self.line.text[self.cells[column].clone()])
    }
}
