//! Text tables in any dialect: the dialect is learnt from the first lines, and the rows are read one at a time.

mod cut;
mod dialect;
mod head;
mod header;
mod interleaved;
mod labels;
mod legends;
mod levels;
mod lines;
mod log;
mod rows;
mod split;

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use self::head::Head;
use self::labels::Labels;
use self::lines::{Line, Lines};
use self::rows::{Shape, TextRows};
use crate::error::{Place, Result};
use crate::formats::rows::{Contents, PREVIEW_ROWS, Preview};
use crate::limits::{MAX_COLUMNS, MAX_LINE_BYTES};
use crate::number::{self, DecimalMark};
use crate::options::ReadOptions;

pub(crate) fn open<'a>(
    reader: Box<dyn Read + 'a>,
    encoding: &'static Encoding,
    file: Place,
    options: &ReadOptions,
) -> Result<Contents<'a>> {
    let mut lines = if encoding == UTF_16LE || encoding == UTF_16BE {
        let utf8 = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(reader);
        Lines::new(Box::new(utf8), UTF_8, file.clone())
    } else {
        Lines::new(reader, encoding, file.clone())
    };
    let mut first_lines = read_head(&mut lines, options)?;
    let keys = Labels::of_keys(&first_lines, options);
    let table_lines = table_lines(&first_lines, keys.as_ref());
    let head = dialect::separator_and_width(&table_lines)
        .and_then(|(separator, width)| Head::new(&table_lines, separator, width));
    let Some(head) = head else {
        let cause = if first_lines.is_empty() { "the file is empty" } else { "there is no row of numbers" };
        return Err(file.error(cause, "Give a table with one row for each size or sample"));
    };
    let Head { separator, width, first_row, .. } = head;
    let first_number = table_lines[first_row].number;
    if width > MAX_COLUMNS {
        return Err(file.line(first_number).error(
            format!("there are {width} columns, over the limit of {MAX_COLUMNS}"),
            "Write one row for each size or sample, and one column for each observable",
        ));
    }
    let decimal_mark = match options.decimal_mark {
        Some(mark) => mark,
        None => dialect::decimal_mark(&table_lines[first_row..], separator, &file)?,
    };
    let (names, header_lines) = column_names(&head, &file, options)?;

    let pending = first_lines.split_off(first_lines.partition_point(|line| line.number < first_number));
    let is_skipped = |line: &&Line| !line.is_comment && !header_lines.contains(&line.number);
    let skipped: Vec<u64> = first_lines.iter().filter(is_skipped).map(|line| line.number).collect();
    let mut format = vec![format!("separated by {}", separator.describe())];
    format.extend((decimal_mark == DecimalMark::Comma).then(|| "decimal commas".into()));
    format.extend((encoding != UTF_8).then(|| format!("read as {}", encoding.name())));
    format.extend(span(&header_lines).map(|lines| format!("header on {lines}")));
    format.extend(span(&skipped).map(|lines| format!("{lines} skipped as text above the data")));

    let parse = |cells: &Vec<Cow<str>>| cells.iter().map(|cell| number::parse(cell, decimal_mark)).collect();
    let rows = head.rows().take(PREVIEW_ROWS).map(parse).collect();
    let shape = Shape {
        separator,
        decimal_mark,
        width,
        filled_width: head.filled_width(),
        numeric: head.numeric_columns(),
        names: names.clone().unwrap_or_default(),
        keys,
        labels: Labels::of_any_text(&table_lines[first_row..], separator, width),
    };
    let preview = Preview::new(file.clone(), names, rows, format);
    let rows = TextRows::new(file, shape, &first_lines, pending, lines);
    let remarks = rows.interleaved.remarks.clone().into_iter().collect();
    Ok(Preview { remarks, ..preview }.with_rows(rows))
}

/// Enough lines to learn the dialect. Of a long run of comments, only the last can name the columns.
fn read_head(lines: &mut Lines, options: &ReadOptions) -> Result<Vec<Line>> {
    const COMMENTS_KEPT: usize = 300;
    const MOST_PROSE: usize = 5_000;
    let mut head: Vec<Line> = Vec::new();
    let (mut rows, mut prose, mut comments_in_a_run, mut bytes) = (0, 0, 0, 0);
    let mut line = Line::default();
    while rows < PREVIEW_ROWS && prose < MOST_PROSE && bytes < 8 * MAX_LINE_BYTES && lines.read(&mut line)? {
        bytes += line.text.len();
        head.push(line.clone());
        comments_in_a_run = if line.is_comment { comments_in_a_run + 1 } else { 0 };
        if !line.is_comment {
            let count = |is_kind: fn(&u8) -> bool| line.text.bytes().filter(is_kind).count();
            let is_digits = count(u8::is_ascii_digit) > count(u8::is_ascii_alphabetic);
            *(if is_digits { &mut rows } else { &mut prose }) += 1;
        } else if comments_in_a_run == COMMENTS_KEPT {
            if Labels::of_keys(&head, options).is_some_and(|keys| keys.claim(&line)) {
                break;
            }
        } else if comments_in_a_run > COMMENTS_KEPT {
            bytes -= head.remove(head.len() - 1 - COMMENTS_KEPT).text.len();
        }
    }
    Ok(head)
}

fn table_lines(first_lines: &[Line], keys: Option<&Labels>) -> Vec<Line> {
    let mut lines = first_lines.to_vec();
    for line in &mut lines {
        line.is_comment = line.is_comment && !keys.is_some_and(|keys| keys.claim(line));
    }
    log::without_prose(&lines)
}

/// The names, if anything gives them, and the numbers of the lines that do.
fn column_names(head: &Head, file: &Place, options: &ReadOptions) -> Result<(Option<Vec<String>>, Vec<u64>)> {
    let above = &head.lines[..head.first_row];
    if let Some(given) = &options.columns {
        let names = header::fit(head, given.clone());
        return Ok((
            Some(names.ok_or_else(|| options.miscounted_columns(file, head.filled_width()))?),
            Vec::new(),
        ));
    }
    if let Some((names, height)) = levels::names(head) {
        return Ok((Some(names), above[above.len() - height..].iter().map(|line| line.number).collect()));
    }
    if let Some(names) = legends::names(above, head.width) {
        return Ok((names, Vec::new()));
    }
    let header = header::find(head, file)?;
    Ok(header.map(|header| (Some(header.names), vec![above[header.index].number])).unwrap_or_default())
}

/// `line 3`, `lines 3, 5` or `lines 1 to 80`.
fn span(numbers: &[u64]) -> Option<String> {
    match numbers {
        [] => None,
        [only] => Some(format!("line {only}")),
        [first, second] => Some(format!("lines {first}, {second}")),
        [first, .., last] => Some(format!("lines {first} to {last}")),
    }
}
