//! What stands between and below the rows of a table, and what the user should hear of it.

use std::collections::BTreeMap;

use super::lines::Line;
use crate::error::{Place, excerpt};
use crate::names;
use crate::table::Caution;

/// A log may give numbers to any number of names.
const MOST_REMARKS: usize = 1_000;

/// Some lines, of which the first is quoted.
#[derive(Default)]
pub(super) struct Tally {
    first: Option<Line>,
    count: u64,
}

impl Tally {
    pub fn add(&mut self, line: &Line) {
        self.first.get_or_insert_with(|| line.clone());
        self.count += 1;
    }

    fn caution(&self, file: &Place, code: &'static str, verdict: &str) -> Option<Caution> {
        let first = self.first.as_ref()?;
        let more =
            if self.count > 1 { format!(" (the first of {} lines)", self.count) } else { String::new() };
        let quoted = excerpt(first.text.trim());
        Some(Caution::new(code, format!("{}: `{quoted}`{more} {verdict}.", file.line(first.number))))
    }
}

#[derive(Default)]
pub(super) struct Interleaved {
    pub between: Tally,
    pub below: Tally,
    pub cut: Tally,
    pub perhaps_cut: Tally,
    /// Rows that start like comments, and comments that look like rows.
    pub marked_rows: Tally,
    pub row_like_comments: Tally,
    /// The numbers that remarks have set, as in `# T = 2.269`.
    pub remarks: BTreeMap<String, f64>,
    changed_setting: Tally,
}

impl Interleaved {
    /// Notes the parameters that a line sets. One that changes parts the rows, unless a column shows it too.
    pub fn note_settings(&mut self, line: &Line, columns: &[String], is_among_rows: bool) {
        for (at, _) in line.text.match_indices(['=', ':']) {
            let name = line.text[..at].trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next();
            let value = line.text[at + 1..].trim_start().split([' ', '\t', ',', ';']).next();
            let (Some(name), Some(Ok(value))) = (name, value.map(str::parse::<f64>)) else { continue };
            if name.is_empty()
                || !value.is_finite()
                || self.remarks.len() >= MOST_REMARKS && !self.remarks.contains_key(name)
            {
                continue;
            }
            let has_changed =
                self.remarks.insert(name.to_owned(), value).is_some_and(|before| before != value);
            if is_among_rows
                && has_changed
                && names::is_setting(name)
                && names::position_of_name(columns, name).is_none()
            {
                self.changed_setting.add(line);
            }
        }
    }

    pub fn cautions(&self, file: &Place) -> Vec<Caution> {
        let verdicts = [
            (
                &self.changed_setting,
                "parameters_mixed",
                "changes a parameter, but the rows before and after it are joined. Give the parameter a column, or \
                 each value a file",
            ),
            (
                &self.between,
                "lines_left_out",
                "is not a row, and is left out. The rows before and after it are joined; if they are from different \
                 runs, such as one for equilibration, keep only the one that you want",
            ),
            (
                &self.cut,
                "lines_left_out",
                "is left out, as the file seems to end inside this row. If it is whole, put a line break after it",
            ),
            (
                &self.perhaps_cut,
                "line_guessed",
                "is read, but the file may end inside its last number. If it is whole, put a line break after it; if \
                 not, remove it",
            ),
            (
                &self.below,
                "lines_left_out",
                "stands below the last whole row, and is left out. Check that the run finished",
            ),
            (
                &self.marked_rows,
                "line_guessed",
                "is read as a row with a label. If it is a comment, put `# ` with a space before it",
            ),
            (
                &self.row_like_comments,
                "line_guessed",
                "is taken as a comment. If it is a row, take the mark off its label",
            ),
        ];
        verdicts.into_iter().filter_map(|(lines, code, verdict)| lines.caution(file, code, verdict)).collect()
    }
}
