//! The first lines of a file, cut into cells: where the data starts, and what its columns hold.

use std::borrow::Cow;

use super::dialect::count_numeric;
use super::lines::Line;
use super::split::Separator;
use crate::number::{self, is_numeric};

pub(super) struct Head<'a> {
    pub lines: &'a [Line],
    pub separator: Separator,
    pub width: usize,
    /// The cells of each line; none for a comment.
    cells: Vec<Vec<Cow<'a, str>>>,
    /// The first line that holds data rather than a title, a setting or a header.
    pub first_row: usize,
}

impl<'a> Head<'a> {
    /// `None` if no line holds data.
    pub fn new(lines: &'a [Line], separator: Separator, width: usize) -> Option<Self> {
        let cut = |line: &'a Line| match line.is_comment {
            true => Vec::new(),
            false => {
                let mut cells = separator.cells(&line.text);
                while cells.len() > width && cells.last().is_some_and(|cell| cell.is_empty()) {
                    cells.pop();
                }
                cells
            }
        };
        let cells: Vec<_> = lines.iter().map(cut).collect();
        let mut first_row = first_row(&cells, width)?;
        if first_row == 0 && separator != Separator::Blanks && counts_columns(&cells[0]) {
            first_row = 1 + self::first_row(&cells[1..], width)?;
        }
        Some(Self { lines, separator, width, cells, first_row })
    }

    /// The rows of data that have every column.
    pub fn rows(&self) -> impl Iterator<Item = &Vec<Cow<'a, str>>> {
        let rows = self.cells[self.first_row..].iter();
        rows.filter(|cells| cells.len() == self.width && count_numeric(cells) > 0)
    }

    /// The number of columns, not counting empty ones at the end.
    pub fn filled_width(&self) -> usize {
        let last_cells = self.rows().filter_map(|cells| cells.iter().rposition(|cell| !cell.is_empty()));
        last_cells.max().map_or(self.width, |last| last + 1)
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        let rows = self.rows().count();
        let numbers = |column: usize| self.rows().filter(|cells| is_numeric(&cells[column])).count();
        (0..self.width).filter(|&column| 2 * numbers(column) > rows).collect()
    }

    pub fn has_inline_errors(&self, column: usize) -> bool {
        let mut numbers =
            self.rows().filter_map(|cells| number::parse_with_either_mark(cells.get(column)?).ok());
        numbers.any(|number| number.error.is_some())
    }

    /// Whether the first column numbers the rows, which R and pandas print with no name above it.
    pub fn starts_with_row_labels(&self) -> bool {
        let labels: Option<Vec<u64>> = self.rows().map(|cells| cells[0].parse().ok()).collect();
        labels.is_some_and(|mut labels| {
            labels.sort_unstable();
            labels.first().is_some_and(|&first| first <= 1)
                && labels.windows(2).all(|pair| pair[1] - pair[0] == 1)
        })
    }
}

/// Whatever is mostly numbers counts as data, so that a damaged first row is refused and not passed over.
fn first_row(lines: &[Vec<Cow<str>>], width: usize) -> Option<usize> {
    let usual = lines.iter().filter(|cells| cells.len() == width).map(|cells| count_numeric(cells)).max()?;
    let is_data = |cells: &Vec<Cow<str>>| {
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        2 * count_numeric(cells) > usual.min(filled)
    };
    // Numbers above a line of names belong to a title: a date, or the parameters of the run.
    let first_full_row = lines.iter().position(|cells| cells.len() == width && is_data(cells))?;
    let is_names = |cells: &Vec<Cow<str>>| cells.len() == width && count_numeric(cells) == 0;
    let start = lines[..first_full_row].iter().position(is_names).unwrap_or(0);
    let starts_like_data = |cells: &Vec<Cow<str>>| cells.len() == width && is_numeric(&cells[0]);
    Some(start + lines[start..].iter().position(|cells| is_data(cells) || starts_like_data(cells))?)
}

/// `0,1,2`: the header that pandas gives columns with no names, which must not pass for a sample.
fn counts_columns(cells: &[Cow<str>]) -> bool {
    let labels = cells.iter().skip_while(|cell| cell.is_empty());
    cells.len() > 1 && labels.enumerate().all(|(index, label)| *label == index.to_string())
}
