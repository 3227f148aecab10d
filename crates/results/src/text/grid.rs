//! Text that fits a terminal: aligned tables and wrapped paragraphs.

use crate::printable;

const PAGE_WIDTH: usize = 100;
const GAP: &str = "  ";

fn width(text: &str) -> usize {
    text.chars().count()
}

#[derive(Clone)]
pub(super) struct Column {
    /// The heading, then a cell for each row.
    cells: Vec<String>,
    is_text: bool,
}

impl Column {
    pub fn numbers(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            cells: [heading.into()].into_iter().chain(cells).map(|cell| printable(&cell)).collect(),
            is_text: false,
        }
    }

    pub fn text(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { is_text: true, ..Self::numbers(heading, cells) }
    }

    fn width(&self) -> usize {
        self.cells.iter().map(|cell| width(cell)).max().unwrap_or(0)
    }
}

/// A table. Groups of columns that do not fit the page go below it, beside the `key` column again.
pub(super) fn grid(key: Column, groups: impl IntoIterator<Item = Vec<Column>>) -> String {
    let span = |columns: &[Column]| columns.iter().map(|column| GAP.len() + column.width()).sum::<usize>();
    let mut parts = vec![vec![key.clone()]];
    for group in groups {
        match parts.last_mut() {
            Some(part) if part.len() == 1 || span(part) + span(&group) <= PAGE_WIDTH => part.extend(group),
            _ => parts.push([vec![key.clone()], group].concat()),
        }
    }
    parts.iter().map(|columns| aligned(columns)).collect::<Vec<_>>().join("\n")
}

fn aligned(columns: &[Column]) -> String {
    let mut lines = vec![String::new(); columns[0].cells.len()];
    for column in columns {
        let width = column.width();
        for (line, cell) in lines.iter_mut().zip(&column.cells) {
            *line +=
                &if column.is_text { format!("{GAP}{cell:<width$}") } else { format!("{GAP}{cell:>width$}") };
        }
    }
    let says_something =
        |row: &usize| columns.len() == 1 || columns[1..].iter().any(|column| !column.cells[*row].is_empty());
    (0..lines.len()).filter(says_something).map(|row| format!("{}\n", lines[row].trim_end())).collect()
}

/// `text` after `lead`, with its later lines indented as far.
pub(super) fn wrapped(lead: &str, text: &str) -> String {
    let (lead, text) = (&printable(lead), printable(text));
    let (mut page, mut used) = (lead.to_owned(), width(lead));
    for (index, word) in text.split(' ').filter(|word| !word.is_empty()).enumerate() {
        if index > 0 && used + 1 + width(word) > PAGE_WIDTH {
            page += &format!("\n{}", " ".repeat(width(lead)));
            used = width(lead);
        } else if index > 0 {
            page.push(' ');
            used += 1;
        }
        page += word;
        used += width(word);
    }
    page + "\n"
}

/// The start of a paragraph, with `…` for whatever does not fit one line.
pub(super) fn first_line(paragraph: &str) -> String {
    match paragraph.split_once('\n') {
        Some((first, rest)) if !rest.is_empty() => {
            first.chars().take(PAGE_WIDTH - 2).chain(" …\n".chars()).collect()
        }
        _ => paragraph.into(),
    }
}

/// A heading above a body.
pub(super) fn section(heading: &str, body: &str) -> String {
    wrapped("", heading) + body
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_that_do_not_fit_go_below_with_the_key_repeated() {
        let wide = |letter: &str| vec![Column::text(letter, [letter.repeat(45)])];
        let table = grid(Column::numbers("N", ["16".into()]), [wide("a"), wide("b"), wide("c")]);
        let (a, b, c) = ("a".repeat(45), "b".repeat(45), "c".repeat(45));
        assert_eq!(table, format!("   N  {:45}  b\n  16  {a}  {b}\n\n   N  c\n  16  {c}\n", "a"));
    }

    #[test]
    fn only_a_paragraph_of_several_lines_is_cut() {
        assert_eq!(first_line("a b\n"), "a b\n");
        assert_eq!(first_line("a b\n  c\n"), "a b …\n");
        assert_eq!(width(&first_line(&format!("{}\nb\n", "α".repeat(PAGE_WIDTH)))), PAGE_WIDTH + 1);
    }

    #[test]
    fn a_paragraph_wraps_under_its_lead() {
        let word = "α".repeat(48);
        assert_eq!(wrapped("> ", &[&*word; 3].join(" ")), format!("> {word} {word}\n  {word}\n"));
    }
}
