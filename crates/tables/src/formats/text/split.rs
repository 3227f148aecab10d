//! From a line to its cells.

use std::borrow::Cow;
use std::ops::Range;

use crate::number::{PLUS_MINUS, is_numeric, is_spreadsheet_error};

const MARKS: [char; 4] = ['\t', ';', ',', '|'];

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// One ASCII character.
    Mark(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In the order that settles a tie.
    pub const ALL: [Self; 5] =
        [Self::Mark(b'\t'), Self::Mark(b';'), Self::Mark(b','), Self::Mark(b'|'), Self::Blanks];

    pub fn describe(self) -> &'static str {
        match self {
            Self::Mark(b'\t') => "tabs",
            Self::Mark(b';') => "semicolons",
            Self::Mark(b',') => "commas",
            Self::Mark(_) => "bars",
            Self::Blanks => "spaces",
        }
    }

    /// Finds the cells of `line`, without the blanks and quotes around them or a comment after them.
    pub fn split(self, line: &str, cells: &mut Vec<Range<usize>>) {
        cells.clear();
        let line = self.without_trailing_comment(line);
        match self {
            Self::Mark(mark) => split_at_mark(line, mark, cells),
            Self::Blanks => split_at_blanks(line, cells),
        }
    }

    pub fn cells(self, line: &str) -> Vec<Cow<'_, str>> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells.into_iter().map(|cell| unescape(&line[cell])).collect()
    }

    fn without_trailing_comment(self, line: &str) -> &str {
        let bytes = line.as_bytes();
        let mut quoted = false;
        for at in memchr::memchr2_iter(b'#', b'"', bytes) {
            if bytes[at] == b'"' {
                quoted = !quoted;
            } else if !quoted && at > 0 && is_blank(bytes[at - 1]) && self.starts_a_comment(line, at) {
                return line[..at].trim_end();
            }
        }
        line
    }

    /// Whether the # at this position, which follows a blank, is more than part of a label like `run #2`.
    fn starts_a_comment(self, line: &str, at: usize) -> bool {
        let (mark, is_delimited) = match self {
            Self::Mark(mark) => (char::from(mark), true),
            Self::Blanks => (' ', false),
        };
        let before = if is_delimited { &line[..at] } else { line[..at].trim_end() };
        let before = before.rsplit([mark, '\t']).next().unwrap_or_default().trim();
        let after = line[at + 1..].split([mark, '#']).next().unwrap_or_default().trim_end();
        let is_ordinal = !after.is_empty() && after.trim_start().bytes().all(|byte| byte.is_ascii_digit());
        let is_label = match before {
            "" => is_ordinal && !after.starts_with(' '),
            _ if before.ends_with('"') || is_numeric(before) => false,
            _ => is_ordinal || is_delimited && after.starts_with(char::is_alphanumeric),
        };
        !is_label && comment(&line[at..]).is_some()
    }
}

pub(super) fn unescape(cell: &str) -> Cow<'_, str> {
    if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() }
}

/// The text of a line that is a comment, or the code fence around a pasted table.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let text = match line.as_bytes() {
        [b'#' | b'%' | b'!' | b'@', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
            line.trim_start_matches(['#', '%', '!', '@', '/', '`'])
        }
        // A spreadsheet quotes a comment that holds its separator.
        [b'"', b'#', ..] => line,
        _ => return None,
    };
    // A spreadsheet's error in the first cell leaves a row of data, which must not vanish.
    let first_word = line.trim_start_matches('"').split([' ', '\t', ',', ';', '|', '"']).next()?;
    (!is_spreadsheet_error(first_word)).then_some(text)
}

/// Whether a quoted cell goes on past the end of the line.
pub(super) fn leaves_quotes_open(line: &str) -> bool {
    let bytes = line.as_bytes();
    let (mut is_open, mut closed_at) = (false, None);
    for at in memchr::memchr_iter(b'"', bytes) {
        if is_open {
            (is_open, closed_at) = (false, Some(at));
        } else {
            let before = line[..at].trim_end_matches(' ');
            is_open = before.is_empty()
                || before.ends_with(MARKS)
                || closed_at.is_some_and(|closed| closed + 1 == at);
        }
    }
    is_open && (line.trim_start().starts_with('"') || comment(line).is_none())
}

/// Whether the first single quote of a line ends a cell; `None` if there is none.
pub(super) fn closes_quotes(line: &str) -> Option<bool> {
    let line = line.replace("\"\"", "");
    let after = line.split_once('"')?.1.trim_start_matches(' ');
    Some(after.is_empty() || after.starts_with(MARKS))
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// The first position from `start` on whose byte satisfies `stop`, or the end.
fn seek(bytes: &[u8], start: usize, stop: impl Fn(u8) -> bool) -> usize {
    bytes[start..].iter().position(|&byte| stop(byte)).map_or(bytes.len(), |offset| start + offset)
}

/// Just past the closing quote, if a quoted cell opens at `start`; otherwise `start`.
fn past_quotes(bytes: &[u8], start: usize) -> usize {
    let mut end = start;
    while bytes.get(end) == Some(&b'"') {
        match memchr::memchr(b'"', &bytes[end + 1..]) {
            Some(length) => end += length + 2,
            None => break,
        }
    }
    end
}

fn trimmed(line: &str, cell: Range<usize>) -> Range<usize> {
    let text = line[cell.clone()].trim_end();
    let end = cell.start + text.len();
    end - text.trim_start().len()..end
}

fn content(line: &str, cell: Range<usize>) -> Range<usize> {
    let cell = trimmed(line, cell);
    match line.as_bytes()[cell.clone()] {
        [b'"', .., b'"'] => trimmed(line, cell.start + 1..cell.end - 1),
        _ => cell,
    }
}

fn split_at_mark(line: &str, mark: u8, cells: &mut Vec<Range<usize>>) {
    let bytes = line.as_bytes();
    let mut start = 0;
    while start <= bytes.len() {
        let opening = seek(bytes, start, |byte| byte != b' ');
        let end = seek(bytes, past_quotes(bytes, opening), |byte| byte == mark);
        cells.push(content(line, start..end));
        start = end + 1;
    }
}

/// Keeps `1.2 +- 0.1`, `1.2 (1)`, `Rg (nm)` and `run #2` whole.
fn split_at_blanks(line: &str, cells: &mut Vec<Range<usize>>) {
    let bytes = line.as_bytes();
    let mut start = seek(bytes, 0, |byte| !is_blank(byte));
    let mut error_follows = false;
    while start < bytes.len() {
        let end = seek(bytes, past_quotes(bytes, start), is_blank);
        let word = &line[start..end];
        let continues = match bytes[start] {
            b'(' | b'[' => word.contains([')', ']']) && !PLUS_MINUS.iter().any(|sign| word.contains(sign)),
            b'0'..=b'9' => false,
            b'#' => word[1..].starts_with(|c: char| c.is_ascii_digit()),
            _ => PLUS_MINUS.iter().any(|sign| word.starts_with(sign)),
        };
        match cells.last_mut() {
            Some(previous) if error_follows || continues => previous.end = end,
            _ => cells.push(content(line, start..end)),
        }
        error_follows =
            !bytes[end - 1].is_ascii_digit() && PLUS_MINUS.iter().any(|sign| word.ends_with(sign));
        start = seek(bytes, end, |byte| !is_blank(byte));
    }
}
