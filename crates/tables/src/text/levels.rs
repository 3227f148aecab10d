//! A header of two rows, as pandas writes for `groupby("L").agg(["mean", "sem"])`.
//!
//! ```text
//! ,A,A,B,B
//! ,mean,sem,mean,sem
//! L,,,,
//! ```

use super::head::Head;
use crate::names;

/// The names of the columns, and how many lines above the data they take.
pub(super) fn names(head: &Head) -> Option<(Vec<String>, usize)> {
    let cells = |up: usize| -> Option<Vec<String>> {
        let line = &head.lines[head.first_row.checked_sub(up)?];
        Some(head.separator.cells(line.body()).iter().map(|cell| names::tidy(cell)).collect())
    };
    [2, 3].into_iter().find_map(|height| {
        let (upper, lower) = (cells(height)?, cells(height - 1)?);
        let index = if height == 3 { cells(1)? } else { Vec::new() };
        let width = head.filled_width();
        let mut names =
            join(&upper, &lower, &index, width).or_else(|| join(&lower, &upper, &index, width))?;
        names.resize(head.width, String::new());
        Some((names, height))
    })
}

fn join(quantities: &[String], statistics: &[String], index: &[String], width: usize) -> Option<Vec<String>> {
    let (quantities, statistics) = match quantities.len() >= width && statistics.len() >= width {
        true => (quantities[..width].to_vec(), statistics[..width].to_vec()),
        false => line_up(quantities, statistics, width)?,
    };
    let first = statistics.iter().position(|cell| names::is_statistic(cell))?;
    let is_consistent = statistics[first..].iter().all(|cell| cell.is_empty() || names::is_statistic(cell))
        && statistics.iter().any(|cell| names::is_mean(cell))
        && index.iter().skip(first).all(String::is_empty)
        && !quantities[first].is_empty();
    if !is_consistent {
        return None;
    }
    // Spaces leave no trace of the empty cells before the names of the index.
    let indent = if index.len() < width { first - index.len().min(first) } else { 0 };
    let mut quantity = "";
    let name = |column: usize| {
        let (own, statistic) = (&quantities[column], &statistics[column]);
        if column < first {
            let label = column.checked_sub(indent).and_then(|at| index.get(at));
            return [label, Some(own), Some(statistic)]
                .into_iter()
                .flatten()
                .find(|name| !name.is_empty())
                .cloned()
                .unwrap_or_default();
        }
        // A spreadsheet merges the cells that repeat a name.
        if !own.is_empty() {
            quantity = own;
        }
        match statistic.is_empty() || names::is_mean(statistic) {
            true => quantity.to_owned(),
            false => format!("{quantity}_{statistic}"),
        }
    };
    Some((0..width).map(name).collect())
}

/// Puts back the empty cells of a header that is set out with spaces, where each quantity has the same statistics.
fn line_up(quantities: &[String], statistics: &[String], width: usize) -> Option<(Vec<String>, Vec<String>)> {
    let starts = || statistics.iter().map(|cell| *cell == statistics[0]);
    let (leading, named) =
        quantities.split_at(quantities.len().checked_sub(starts().filter(|&start| start).count())?);
    let blanks = |count: usize| std::iter::repeat_n(String::new(), count);
    let first = width.checked_sub(statistics.len()).filter(|&first| first > 0)?;
    let mut named = named.iter().cloned();
    let spread = starts().map(|start| if start { named.next().unwrap_or_default() } else { String::new() });
    let upper = blanks(first.checked_sub(leading.len())?).chain(leading.iter().cloned()).chain(spread);
    Some((upper.collect(), blanks(first).chain(statistics.iter().cloned()).collect()))
}
