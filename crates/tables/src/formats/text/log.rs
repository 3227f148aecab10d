//! Finds a table among the other things that a program prints, which may hold numbers of their own.

use super::dialect::{count_numeric, is_all_numbers};
use super::lines::Line;
use super::split::Separator;

/// The lines that the dialect is learnt from: all of them, unless rows of plain numbers show where the table is.
pub(super) fn without_prose(lines: &[Line]) -> Vec<Line> {
    const FEWEST_ROWS: usize = 3;
    const HEADER_LINES: usize = 3;
    let uncommented = lines.iter().enumerate().filter(|(_, line)| !line.is_comment);
    let shapes: Vec<_> = uncommented.map(|(index, line)| (index, shape(line))).collect();
    let run = shapes
        .windows(FEWEST_ROWS)
        .find_map(|run| run[0].1.filter(|_| run.iter().all(|row| row.1 == run[0].1)));
    let Some((separator, width)) = run else { return lines.to_vec() };
    let first_row = shapes.iter().find(|(_, shape)| *shape == run).map_or(0, |&(index, _)| index);

    let count_names = |line: &Line| {
        let cells = separator.cells(line.body());
        (count_numeric(&cells) == 0).then_some(cells.len())
    };
    let header = lines[..first_row].iter().rposition(|line| count_names(line) == Some(width));
    let start = header.map_or(0, |header| {
        let above = || lines[..header].iter().enumerate().rev().filter(|(_, line)| !line.is_comment);
        let prose = above().take(HEADER_LINES).find(|(_, line)| count_names(line).is_none());
        prose.or(above().nth(HEADER_LINES)).map_or(0, |(index, _)| index + 1)
    });
    let belongs = |&index: &usize| {
        let cells = separator.cells(&lines[index].text);
        let heads_rows = || {
            let next = lines.get(index + 1).and_then(shape);
            next.is_some_and(|(_, width)| count_names(&lines[index]) == Some(width))
        };
        index < first_row
            || lines[index].is_comment
            || is_all_numbers(&cells)
            || (cells.len() == width && 2 * count_numeric(&cells) > width)
            || heads_rows()
    };
    (start..lines.len()).filter(belongs).map(|index| lines[index].clone()).collect()
}

/// The separator and the number of cells, if the line holds nothing but numbers.
fn shape(line: &Line) -> Option<(Separator, usize)> {
    let shapes = Separator::ALL.into_iter().rev().filter_map(|separator| {
        let cells = separator.cells(&line.text);
        is_all_numbers(&cells).then(|| (count_numeric(&cells), separator, cells.len()))
    });
    shapes.max_by_key(|&(numbers, ..)| numbers).map(|(_, separator, width)| (separator, width))
}
