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
        let has_several_means = upper.iter().filter(|cell| names::is_mean(cell)).count() > 1;
        let swapped =
            || join(&lower, &upper, &index, width).filter(|_| has_several_means || index.len() >= width);
        let mut names = join(&upper, &lower, &index, width).or_else(swapped)?;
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
    // Spaces leave no trace of the empty cells before the names of the index.
    let indent = if index.len() < width { first - index.len().min(first) } else { 0 };
    let (mut quantity, mut averaged, mut described) = ("", Vec::new(), Vec::new());
    let name = |column: usize| {
        let (own, statistic) = (&quantities[column], &statistics[column]);
        let label = column.checked_sub(indent).and_then(|at| index.get(at)).filter(|label| !label.is_empty());
        if !names::is_statistic(statistic) {
            // Two different names for one column are a header and a row of units or a title.
            let is_doubled = !own.is_empty() && !statistic.is_empty() && own != statistic && index.is_empty();
            return (!is_doubled)
                .then(|| label.unwrap_or(if own.is_empty() { statistic } else { own }).clone());
        }
        // A spreadsheet merges the cells that repeat a name.
        if !own.is_empty() {
            quantity = own;
        }
        let is_mean = names::is_mean(statistic);
        (if is_mean { &mut averaged } else { &mut described }).push(quantity);
        let name = if is_mean { quantity.to_owned() } else { format!("{quantity}_{statistic}") };
        (label.is_none() && !quantity.is_empty()).then_some(name)
    };
    let names = (0..width).map(name).collect::<Option<_>>()?;
    (averaged.iter().any(|quantity| described.contains(quantity)) || described.is_empty()).then_some(names)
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
