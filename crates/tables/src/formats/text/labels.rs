//! Rows whose first cell is a label such as `#1` or `@Tc`, which only looks like the start of a comment.

use std::collections::BTreeSet;

use super::dialect::count_numeric;
use super::lines::Line;
use super::split::Separator;
use crate::names::{self, Hints};
use crate::number::is_numeric;
use crate::options::ReadOptions;

/// A table whose first column holds labels.
pub(super) struct Labels {
    separator: Separator,
    width: usize,
    /// The labels that have no mark. With a mark, they are rows that someone has taken out.
    plain: BTreeSet<String>,
}

impl Labels {
    /// `None` unless the first column tells series or quantities apart, so that a row which is wrongly let in
    /// cannot mix with the others.
    pub fn of_keys(lines: &[Line], options: &ReadOptions) -> Option<Self> {
        let is_key = |name: &str| {
            let name = names::tidy(name);
            let hints = Hints::of(&name);
            hints.series
                || hints.quantity
                || names::position_of_name(&options.series_columns, &name).is_some()
        };
        let shape = |line: &Line| {
            Separator::ALL.into_iter().find_map(|separator| {
                let cells = separator.cells(line.body());
                let fits = match &options.columns {
                    Some(given) => {
                        cells.len() == given.len() && given.first().is_some_and(|name| is_key(name))
                    }
                    None => cells.first().is_some_and(|name| is_key(name)) && count_numeric(&cells) == 0,
                };
                (fits && cells.len() > 2).then_some((separator, cells.len()))
            })
        };
        let (separator, width) = lines.iter().rev().find_map(shape)?;
        Self::of_any_text(lines, separator, width)
    }

    /// `None` if the first column holds numbers.
    pub fn of_any_text(lines: &[Line], separator: Separator, width: usize) -> Option<Self> {
        let rows = lines.iter().filter(|line| !line.is_comment).map(|line| separator.cells(&line.text));
        let rows = rows.filter(|cells| cells.len() == width && count_numeric(cells) > 0);
        let plain: BTreeSet<String> = rows.map(|cells| cells[0].to_string()).collect();
        let holds_numbers = !plain.is_empty() && plain.iter().all(|label| is_numeric(label));
        (!holds_numbers).then_some(Self { separator, width, plain })
    }

    /// Whether a line that starts like a comment is a row with a label of its own.
    pub fn claim(&self, line: &Line) -> bool {
        let cells = self.separator.cells(&line.text);
        let Some(label) = cells.first().filter(|_| cells.len() == self.width) else { return false };
        let unmarked = label.trim_start_matches(['#', '%', '!', '@', '/']);
        let is_quoted = line.text.trim_start().starts_with('"');
        // Between spaces, # is a comment to every program that reads such tables.
        let is_conventional = self.separator == Separator::Blanks && label.starts_with('#')
            || unmarked.starts_with([' ', '\t'])
            || unmarked.is_empty()
            || self.plain.contains(unmarked)
            || is_numeric(unmarked) && unmarked.contains('.');
        2 * count_numeric(&cells) >= self.width && (is_quoted || !is_conventional)
    }
}
