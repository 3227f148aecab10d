//! The rows of a text table, told apart from what else a program or a crash leaves in the file.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use super::cut::{self, Ending};
use super::dialect::{count_numeric, is_all_numbers};
use super::interleaved::Interleaved;
use super::labels::Labels;
use super::lines::{Line, Lines};
use super::split::{Separator, unescape};
use crate::error::{Error, Place, Result, excerpt};
use crate::formats::rows::Rows;
use crate::limits::MAX_LINE_BYTES;
use crate::number::{self, Cell, DecimalMark, is_numeric};
use crate::table::Caution;

/// How many rows the last one is compared with.
const RECENT_ROWS: usize = 32;

/// What the rows of a file look like.
pub(super) struct Shape {
    pub separator: Separator,
    pub decimal_mark: DecimalMark,
    pub width: usize,
    /// The columns after this many are empty in the first rows.
    pub filled_width: usize,
    /// The columns that mostly hold numbers.
    pub numeric: Vec<usize>,
    pub names: Vec<String>,
    /// Decides which lines with the mark of a comment are rows.
    pub keys: Option<Labels>,
    /// Decides which of the other comments the user is asked about.
    pub labels: Option<Labels>,
}

impl Shape {
    /// A separator at the end of some rows makes no difference.
    fn fits<T>(&self, cells: &[T], is_empty: impl Fn(&T) -> bool) -> bool {
        cells.len() >= self.filled_width && cells.iter().skip(self.width).all(is_empty)
    }

    /// A quick test that nearly every row passes, and no prose.
    fn is_plainly_a_row(&self, line: &str, cells: &[Range<usize>]) -> bool {
        let is_plain = |&column: &usize| {
            let cell = &line.as_bytes()[cells[column].clone()];
            matches!(cell, [b'0'..=b'9'] | [b'0'..=b'9' | b'-' | b'+' | b'.', .., b'0'..=b'9' | b'.' | b')'])
        };
        self.fits(cells, Range::is_empty) && self.numeric.iter().all(is_plain)
    }

    fn starts_with_a_number(&self, cells: &[Cow<str>]) -> bool {
        cells.get(self.numeric.first().map_or(0, |&first| first)).is_some_and(|cell| is_numeric(cell))
    }

    /// Whether the line was meant as a row, whole or not.
    fn holds_data(&self, line: &Line) -> bool {
        let cells = self.separator.cells(&line.text);
        let is_mostly_numbers = 2 * count_numeric(&cells) > self.numeric.len();
        !line.is_comment
            && (is_all_numbers(&cells) && cells.len() > 1
                || self.fits(&cells, |cell| cell.is_empty())
                    && self.starts_with_a_number(&cells)
                    && is_mostly_numbers)
    }
}

pub(super) struct TextRows<'a> {
    file: Place,
    shape: Shape,
    /// Lines that were read ahead, and come before those in `lines`.
    pending: VecDeque<Line>,
    lines: Lines<'a>,
    /// The lines above the data. They come again where files were joined end to end.
    preamble: Vec<String>,
    /// A header that could pass for a row, as the `0,1,2` of pandas.
    numeric_header: Option<String>,
    line: Line,
    cells: Vec<Range<usize>>,
    /// The rows before this one, in a ring, and how many rows there have been.
    recent: [Line; RECENT_ROWS],
    count: usize,
    /// The number of a line up to which the table is known to go on, or `None` once it has ended.
    goes_on_until: Option<u64>,
    is_in_prose: bool,
    pub interleaved: Interleaved,
}

impl<'a> TextRows<'a> {
    pub(super) fn new(
        file: Place,
        shape: Shape,
        above: &[Line],
        pending: Vec<Line>,
        lines: Lines<'a>,
    ) -> Self {
        let mut interleaved = Interleaved::default();
        for line in above {
            interleaved.note_settings(line, &shape.names, false);
            if line.is_comment && shape.labels.as_ref().is_some_and(|labels| labels.claim(line)) {
                interleaved.row_like_comments.add(line);
            }
        }
        let is_numeric_header =
            |line: &&Line| !line.is_comment && is_all_numbers(&shape.separator.cells(&line.text));
        Self {
            file,
            pending: pending.into(),
            lines,
            preamble: above.iter().map(|line| line.text.trim().to_owned()).collect(),
            numeric_header: above.first().filter(is_numeric_header).map(|line| line.text.clone()),
            shape,
            line: Line::default(),
            cells: Vec::new(),
            recent: Default::default(),
            count: 0,
            goes_on_until: Some(0),
            is_in_prose: false,
            interleaved,
        }
    }

    /// The line that comes `offset` lines after the next.
    fn peek(&mut self, offset: usize) -> Result<Option<&Line>> {
        let mut line = Line::default();
        if offset == self.pending.len() && self.lines.read(&mut line)? {
            self.pending.push_back(line);
        }
        Ok(self.pending.get(offset))
    }

    /// Whether any data follows the current line. If none is in sight but the file goes on, it may.
    fn table_goes_on(&mut self) -> Result<bool> {
        const LINES_AHEAD: usize = 10_000;
        let (mut offset, mut bytes) = (0, 0);
        while self.goes_on_until.is_some_and(|until| until <= self.line.number) {
            if self.peek(offset)?.is_none() {
                self.goes_on_until = None;
                break;
            }
            let line = &self.pending[offset];
            (offset, bytes) = (offset + 1, bytes + line.text.len());
            if self.shape.holds_data(line) || offset == LINES_AHEAD || bytes > 8 * MAX_LINE_BYTES {
                self.goes_on_until = Some(line.number);
            }
        }
        Ok(self.goes_on_until.is_some())
    }

    /// Whether a line that is not plainly a row is one all the same. A row with a bad cell is, so that it is
    /// refused only if that cell is needed.
    #[cold]
    fn is_row(&mut self) -> Result<bool> {
        let line = self.line.clone();
        if self.cells.iter().all(Range::is_empty) {
            return Ok(false);
        }
        let is_marked_row = line.is_comment && self.shape.keys.as_ref().is_some_and(|keys| keys.claim(&line));
        if is_marked_row {
            self.interleaved.marked_rows.add(&line);
        } else if line.is_comment || self.preamble.iter().any(|above| above == line.text.trim()) {
            if line.is_comment && self.shape.labels.as_ref().is_some_and(|labels| labels.claim(&line)) {
                self.interleaved.row_like_comments.add(&line);
            }
            self.interleaved.note_settings(&line, &self.shape.names, true);
            return Ok(false);
        }

        let cells = self.shape.separator.cells(&line.text);
        let fits = self.shape.fits(&cells, |cell| cell.is_empty());
        let starts_with_a_number = self.shape.starts_with_a_number(&cells);
        let numeric_cells = || self.shape.numeric.iter().filter_map(|&column| cells.get(column));
        let numbers = numeric_cells().filter(|cell| is_numeric(cell)).count();
        let has_text = numeric_cells().any(|cell| !cell.is_empty() && !is_numeric(cell));
        let ends_in_words = numeric_cells()
            .next_back()
            .is_some_and(|cell| !is_numeric(cell) && cell.chars().filter(|c| c.is_alphabetic()).count() > 3);
        if fits && (numbers > 0 && !has_text || starts_with_a_number && !ends_in_words) {
            return Ok(true);
        }
        let is_too_long = is_all_numbers(&cells) && cells.len() > self.shape.width;
        if !is_too_long && !self.table_goes_on()? {
            self.interleaved.below.add(&line);
            return Ok(false);
        }
        let is_damaged_row =
            !self.is_in_prose && (starts_with_a_number || 2 * numbers > self.shape.numeric.len() && fits);
        match is_all_numbers(&cells) || is_damaged_row {
            true if fits => Ok(true),
            true => Err(self.ragged()),
            false => self.pass_prose(&line, &cells).map(|()| false),
        }
    }

    fn pass_prose(&mut self, line: &Line, cells: &[Cow<str>]) -> Result<()> {
        let separator = self.shape.separator;
        let below = self.peek(0)?.map(|next| next.text.clone()).unwrap_or_default();
        let below = separator.cells(&below);
        if count_numeric(cells) == 0 && is_all_numbers(&below) && below.len() == cells.len() {
            let headers = || {
                self.preamble
                    .iter()
                    .map(|above| separator.cells(above))
                    .filter(|own| own.len() == cells.len())
            };
            if headers().any(|header| header == cells) {
                return Ok(());
            }
            if cells.len() != self.shape.width || headers().flatten().any(|name| cells.contains(&name)) {
                return Err(self.place().error(
                    format!("`{}` starts a second table, with other columns", excerpt(line.text.trim())),
                    "Put each table in a file of its own",
                ));
            }
        }
        self.is_in_prose = true;
        self.interleaved.note_settings(line, &self.shape.names, true);
        self.interleaved.between.add(line);
        Ok(())
    }

    fn ragged(&self) -> Error {
        let mut cure = String::from("Give it one cell for each column, or put # before it");
        if self.shape.separator == Separator::Mark(b',') && self.cells.len() > self.shape.width {
            cure += "; a number cannot hold a comma where commas separate the cells";
        }
        let cause =
            format!("the row has {} cells, but the table has {} columns", self.cells.len(), self.shape.width);
        self.place().error(cause, cure)
    }

    /// Whether the file ends inside the last cell of the current row.
    #[cold]
    fn is_cut(&mut self) -> bool {
        let column = self.shape.filled_width - 1;
        let last = self.cells[column].clone();
        if !last.is_empty() && last.end < self.line.text.len() {
            return false;
        }
        let rows = (0..self.count).rev().take(RECENT_ROWS).map(|row| &self.recent[row % RECENT_ROWS].text);
        let above: Vec<_> =
            rows.filter_map(|row| self.shape.separator.cells(row).into_iter().nth(column)).collect();
        let above: Vec<&str> = above.iter().map(|cell| &**cell).collect();
        let ending = cut::judge(&self.line.text[last], &above, self.shape.decimal_mark);
        match ending {
            Ending::Whole => {}
            Ending::Doubtful => self.interleaved.perhaps_cut.add(&self.line),
            Ending::Cut => self.interleaved.cut.add(&self.line),
        }
        ending == Ending::Cut
    }
}

impl Rows for TextRows<'_> {
    fn follow(&mut self, names: Vec<String>) {
        self.shape.names.extend(names);
    }

    fn remark(&self, name: &str) -> Option<f64> {
        self.interleaved.remarks.get(name).copied()
    }

    fn advance(&mut self) -> Result<bool> {
        if self.count > 0 {
            std::mem::swap(&mut self.line, &mut self.recent[(self.count - 1) % RECENT_ROWS]);
        }
        loop {
            if let Some(line) = self.pending.pop_front() {
                self.line = line;
            } else if !self.lines.read(&mut self.line)? {
                return Ok(false);
            }
            self.shape.separator.split(&self.line.text, &mut self.cells);
            let is_plain = !self.line.is_comment
                && self.shape.is_plainly_a_row(&self.line.text, &self.cells)
                && self.numeric_header.as_ref() != Some(&self.line.text);
            if (is_plain || self.is_row()?) && !(self.line.is_unfinished && self.is_cut()) {
                self.cells.resize(self.shape.width, 0..0);
                (self.count, self.is_in_prose) = (self.count + 1, false);
                return Ok(true);
            }
        }
    }

    fn place(&self) -> Place {
        self.file.line(self.line.number)
    }

    #[inline]
    fn number(&self, column: usize) -> Cell {
        number::parse(&self.line.text[self.cells[column].clone()], self.shape.decimal_mark)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        unescape(&self.line.text[self.cells[column].clone()])
    }

    fn cautions(&self) -> Vec<Caution> {
        let breakage = self.lines.breakage.map(|(line, how)| {
            let place = self.file.line(line);
            let message =
                format!("{place}: {how}. The rows before this line are read. Check that the run finished.");
            Caution::new("lines_left_out", message)
        });
        self.interleaved.cautions(&self.file).into_iter().chain(breakage).collect()
    }
}
