//! The separator, the decimal mark and the number of columns, learnt from the first lines.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::lines::Line;
use super::split::Separator;
use crate::error::{Place, Result, excerpt};
use crate::number::{self, DecimalMark, is_numeric};

pub(super) fn count_numeric(cells: &[Cow<str>]) -> usize {
    cells.iter().filter(|cell| is_numeric(cell)).count()
}

/// Whether there is a number, and nothing else but empty cells.
pub(super) fn is_all_numbers(cells: &[Cow<str>]) -> bool {
    let mut filled = cells.iter().filter(|cell| !cell.is_empty()).peekable();
    filled.peek().is_some() && filled.all(|cell| is_numeric(cell))
}

/// What a wrong separator leaves: `16;1` and `5;2`, when `16;1,5;2,5` is cut at its commas.
fn is_scrap(cell: &str) -> bool {
    !is_numeric(cell) && cell.split([';', '\t', ' ']).filter(|part| is_numeric(part)).count() > 1
}

/// The separator that yields the most numbers, and the usual length of a row. `None` with no numbers.
pub(super) fn separator_and_width(lines: &[Line]) -> Option<(Separator, usize)> {
    let candidates = Separator::ALL.into_iter().enumerate().filter_map(|(rank, separator)| {
        let rows = lines.iter().filter(|line| !line.is_comment);
        let rows = rows.map(|line| separator.cells(&line.text)).filter(|cells| count_numeric(cells) > 0);
        let mut score = 0;
        let mut numbers_by_width = BTreeMap::<usize, usize>::new();
        // Tabs that indent or align leave empty cells in every row; a missing value does so in a few.
        let mut has_full_row = separator != Separator::Mark(b'\t');
        for cells in rows {
            score += count_numeric(&cells) as i64 - cells.iter().filter(|cell| is_scrap(cell)).count() as i64;
            has_full_row |= cells.iter().all(|cell| !cell.is_empty());
            *numbers_by_width.entry(cells.len()).or_default() += count_numeric(&cells);
        }
        let (width, regularity) =
            numbers_by_width.into_iter().max_by_key(|&(width, numbers)| (numbers, Reverse(width)))?;
        Some(((score, has_full_row, regularity, Reverse(rank)), separator, width))
    });
    candidates.max_by_key(|&(merit, ..)| merit).map(|(_, separator, width)| (separator, width))
}

/// The mark that most numbers have. A comma that may separate thousands is not guessed at.
pub(super) fn decimal_mark(data: &[Line], separator: Separator, file: &Place) -> Result<DecimalMark> {
    let (mut points, mut sure_commas, mut doubtful_commas) = (0, 0, 0);
    let mut first_doubt = None;
    for line in data.iter().filter(|line| !line.is_comment) {
        for cell in separator.cells(&line.text) {
            if number::parse_with_either_mark(&cell).is_err() {
                continue;
            }
            if cell.contains('.') {
                points += usize::from(!number::has_point_and_exponent(&cell));
            } else if cell.contains(',') && number::comma_may_group_thousands(&cell) {
                doubtful_commas += 1;
                first_doubt.get_or_insert_with(|| (line.number, excerpt(&cell)));
            } else if cell.contains(',') {
                sure_commas += 1;
            }
        }
    }
    // Spreadsheets write semicolons just where the comma is taken by decimals.
    if sure_commas > 0 || separator == Separator::Mark(b';') {
        let commas = sure_commas + doubtful_commas;
        return Ok(if commas > points { DecimalMark::Comma } else { DecimalMark::Point });
    }
    match first_doubt {
        Some((line, cell)) if points == 0 => Err(file.line(line).error(
            format!("the comma in `{cell}` may mark decimals or thousands"),
            "Pass --decimal comma, or save the table without thousands separators",
        )),
        _ => Ok(DecimalMark::Point),
    }
}
