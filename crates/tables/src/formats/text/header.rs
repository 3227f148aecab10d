//! Which of the lines above the data names the columns.

use super::dialect::count_numeric;
use super::head::Head;
use super::lines::Line;
use super::split::Separator;
use crate::error::{Place, Result, excerpt};
use crate::names::{self, Hints};
use crate::number::{PLUS_MINUS, is_numeric};

/// A line's cells, read as the names of the columns.
pub(super) struct Header {
    /// The line's position in the head.
    pub index: usize,
    pub names: Vec<String>,
}

impl Header {
    /// A line that names the size or an error beats units below it and titles above it. A comment that
    /// names neither comes last, as any sentence with the right number of words would fit.
    fn merit(&self, head: &Head) -> (bool, bool, bool, usize) {
        let names_size = self.names.iter().any(|name| Hints::of(name).size);
        let names_error =
            self.names.iter().any(|name| names::is_bare_error(name) || names::is_surely_error(name));
        (names_size, names_error, !head.lines[self.index].is_comment, self.index)
    }
}

pub(super) fn find(head: &Head, file: &Place) -> Result<Option<Header>> {
    let above = || head.lines[..head.first_row].iter().enumerate();
    let fitting = above().filter_map(|(index, line)| {
        Some(Header { index, names: spellings(head, line).find_map(|names| fit(head, names))? })
    });
    let fitting = fitting.max_by_key(|header| header.merit(head));

    let misfit = above().rev().find_map(|(index, line)| {
        let mut spellings =
            spellings(head, line).filter(|names| names.iter().filter(|n| !n.is_empty()).count() > 1);
        let just_above_data = index + 1 == head.first_row && !line.is_comment;
        let names = spellings.find(|names| just_above_data || Hints::of(&names[0]).size)?;
        Some(Header { index, names })
    });
    let header = match (fitting, misfit) {
        (Some(fitting), Some(misfit)) if misfit.index > fitting.index && !fitting.merit(head).0 => {
            with_row_labels(head, misfit, file)?
        }
        (Some(fitting), _) => fitting,
        (None, Some(misfit)) => with_row_labels(head, misfit, file)?,
        (None, None) => return Ok(None),
    };
    refuse_damaged_rows(head, &header, file)?;
    Ok(Some(header))
}

/// Accepts a header that is one name short only because the rows are numbered.
fn with_row_labels(head: &Head, mut header: Header, file: &Place) -> Result<Header> {
    header.names.retain(|name| !name.is_empty());
    let names_size = header.names.iter().any(|name| Hints::of(name).size);
    if header.names.len() + 1 == head.width && names_size && head.starts_with_row_labels() {
        header.names.insert(0, String::new());
        return Ok(header);
    }
    Err(file.line(head.lines[header.index].number).error(
        format!("the header names {} columns, but the rows have {}", header.names.len(), head.filled_width()),
        "Give each column one name without spaces, in the file or with --columns",
    ))
}

/// A line of units may stand between the header and the data, but not one with a number.
fn refuse_damaged_rows(head: &Head, header: &Header, file: &Place) -> Result<()> {
    let has_number = |line: &Line| Separator::ALL.iter().any(|s| count_numeric(&s.cells(&line.text)) > 0);
    let mut between = head.lines[header.index + 1..head.first_row].iter();
    match between.find(|line| !line.is_comment && has_number(line)) {
        Some(line) => Err(file.line(line.number).error(
            format!("`{}` is below the header, but is not a row of numbers", excerpt(&line.text)),
            "Correct it, or put # before it if it holds no data",
        )),
        None => Ok(()),
    }
}

/// The ways to read a line as names. A header typed by hand often has another separator than the rows,
/// or a label as in `# columns: N E M`.
fn spellings<'a>(head: &Head, line: &'a Line) -> impl Iterator<Item = Vec<String>> + use<'a> {
    let own = head.separator;
    let text = line.body();
    let labelled = text.split_once(':').filter(|(label, _)| label.trim().chars().all(char::is_alphabetic));
    // In `N,A,A_err #units` the # starts a remark, and in `N,A,run #` it does not.
    let unremarked = text.split_once(" #").map(|(names, _)| names);
    labelled.map(|(_, rest)| rest).into_iter().chain(unremarked).chain([text]).flat_map(move |text| {
        // `N, E, M` has three names by its commas, and must not get them by its spaces.
        let separators = [own].into_iter().chain(Separator::ALL);
        let separators = separators.filter(move |&s| s != Separator::Blanks || !text.contains(", "));
        separators.filter_map(move |separator| {
            let cells = separator.cells(text);
            let is_rule = cells.iter().all(|cell| !cell.chars().any(char::is_alphanumeric));
            let is_setting = cells.iter().any(|cell| is_numeric(cell) || cell == "=");
            (!is_rule && !is_setting)
                .then(|| (1..).zip(&cells).map(|(number, cell)| name(number, cell)).collect())
        })
    })
}

/// Headers written for gnuplot number their names: `1:N 2:E 3:err`.
fn name(number: usize, cell: &str) -> String {
    names::tidy(cell.strip_prefix(&format!("{number}:")).unwrap_or(cell))
}

/// Lines names up with the columns, if there is one for each.
pub(super) fn fit(head: &Head, mut names: Vec<String>) -> Option<Vec<String>> {
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    if names.len() < head.filled_width() || names.len() > 2 * head.width {
        return None;
    }
    // `X err` or `X +- err` above `1.2 +- 0.1` names a single cell.
    let mut column = 0;
    while column < names.len() {
        let own_name =
            PLUS_MINUS.iter().find_map(|sign| names[column].split_once(sign)).map(|(name, _)| name);
        let error_follows = names.len() > head.width
            && names.get(column + 1).is_some_and(|next| names::is_error_of(next, &names[column]));
        if let Some(own_name) = own_name.filter(|_| head.has_inline_errors(column)) {
            names[column] = own_name.trim().to_owned();
        } else if error_follows && head.has_inline_errors(column) {
            names.remove(column + 1);
        }
        column += 1;
    }
    (names.len() <= head.width).then(|| {
        names.resize(head.width, String::new());
        names
    })
}
