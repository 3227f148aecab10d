//! Numbers as programs and people write them, with or without an error beside them.

use crate::error::excerpt;

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

/// A finite number, and the error written in the same cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub value: f64,
    pub error: Option<f64>,
}

/// Why a cell holds no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Empty,
    /// NaN, infinity, or a program's mark for a value that it could not give.
    NotFinite,
    OtherDecimalMark,
    GroupedDigits,
    /// A number with a unit, or a negative one as accountants write it.
    Decorated,
    /// A square or a cube with this side, as in `16x16` or `L=16`.
    Lattice(u32),
    /// A lattice whose sides differ.
    Oblong,
    Text,
}

pub(crate) type Cell = Result<Number, Fault>;

/// The cell of a number that was never text.
#[inline]
pub(crate) fn cell_of(value: f64) -> Cell {
    if value.is_finite() { Ok(Number { value, error: None }) } else { Err(Fault::NotFinite) }
}

/// The size that a cell gives: a plain number, or the side of a lattice.
#[inline]
pub(crate) fn size_in(cell: Cell) -> Option<f64> {
    match cell {
        Ok(Number { value, error: None }) => Some(value),
        Err(Fault::Lattice(side)) => Some(side.into()),
        _ => None,
    }
}

impl Fault {
    /// Whether the cell was never meant as a number.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Lattice(_) | Self::Oblong | Self::Text)
    }

    /// The cause and the cure.
    pub fn explain(self, cell: &str) -> (String, &'static str) {
        let cell = excerpt(cell);
        match self {
            Self::Empty => (
                "the cell is empty".into(),
                "Fill it in, remove the row, or leave the column out with --observables",
            ),
            Self::NotFinite => (
                format!("`{cell}` is not a finite number"),
                "Recompute it, remove the row, or leave the column out with --observables",
            ),
            Self::OtherDecimalMark => (
                format!("`{cell}` does not have the decimal mark of the other numbers"),
                "Write no thousands separators, and use one decimal mark (--decimal point or comma)",
            ),
            Self::GroupedDigits => {
                (format!("`{cell}` has its digits in groups"), "Save the table without thousands separators")
            }
            Self::Decorated => (
                format!("`{cell}` is not a plain number"),
                "Write the number alone, with no unit and with any minus sign in front",
            ),
            Self::Oblong => {
                (format!("`{cell}` has sides that differ"), "Write the one side that is the size")
            }
            Self::Lattice(_) | Self::Text => (
                format!("`{cell}` is not a number"),
                "Correct it, or put # before the row if it holds no data",
            ),
        }
    }
}

/// The ways to write ±, longest first.
pub(crate) const PLUS_MINUS: [&str; 4] = ["+/-", "\\pm", "+-", "±"];

/// Reads a trimmed cell.
#[inline]
pub(crate) fn parse(cell: &str, mark: DecimalMark) -> Cell {
    if mark == DecimalMark::Point
        && let Ok(value) = cell.parse::<f64>()
        && value.is_finite()
    {
        return Ok(Number { value, error: None });
    }
    parse_any_form(cell, mark)
}

/// Reads a cell whose decimal mark is not yet known.
pub(crate) fn parse_with_either_mark(cell: &str) -> Cell {
    match parse(cell, DecimalMark::Point) {
        Err(Fault::OtherDecimalMark) => parse(cell, DecimalMark::Comma),
        result => result,
    }
}

/// Whether a cell was meant as a number, even one that will be refused.
pub(crate) fn is_numeric(cell: &str) -> bool {
    let is_other = |fault: Fault| fault.is_text() || [Fault::Empty, Fault::Decorated].contains(&fault);
    !parse_with_either_mark(cell).is_err_and(is_other)
}

fn parse_any_form(cell: &str, mark: DecimalMark) -> Cell {
    if cell.is_empty() {
        return Err(Fault::Empty);
    }
    if let Some(number) = read(cell, mark) {
        let finite = number.value.is_finite() && number.error.is_none_or(f64::is_finite);
        return if finite { Ok(number) } else { Err(Fault::NotFinite) };
    }
    let other = if mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point };
    if marks_a_missing_value(cell) {
        Err(Fault::NotFinite)
    } else if let Some(number) = read(cell, other) {
        // A spreadsheet with decimal commas keeps 1.5e-05 as text, and that point cannot group thousands.
        let is_beyond_doubt =
            has_point_and_exponent(cell) && number.value.is_finite() && number.error.is_none();
        if is_beyond_doubt { Ok(number) } else { Err(Fault::OtherDecimalMark) }
    } else if has_grouped_digits(cell) {
        Err(Fault::GroupedDigits)
    } else if is_decorated(cell) {
        Err(Fault::Decorated)
    } else {
        Err(lattice(cell).unwrap_or(Fault::Text))
    }
}

fn lattice(cell: &str) -> Option<Fault> {
    let bare = cell.strip_prefix(['L', 'N']).map_or(cell, |rest| rest.trim_start_matches([' ', '=']));
    let sides: Vec<u32> =
        bare.split(['x', 'X', '×']).map(|side| side.trim().parse().ok()).collect::<Option<_>>()?;
    // `L1` and `L2` are names.
    let is_name = sides.len() == 1 && !cell.contains('=');
    let is_square = sides.iter().all(|&side| side == sides[0]);
    (!is_name).then_some(if is_square { Fault::Lattice(sides[0]) } else { Fault::Oblong })
}

fn read(cell: &str, mark: DecimalMark) -> Option<Number> {
    if let Some(value) = plain(cell, mark) {
        return Some(Number { value, error: None });
    }
    let (value, error) = if let Some(scaled) = cell.strip_prefix('(') {
        // (1.234 ± 0.005)e3
        let (pair, power) = scaled.split_once(')')?;
        let (value, error) = split_at_plus_minus(pair)?;
        (format!("{value}{power}"), format!("{error}{power}"))
    } else if let Some((value, error)) = split_at_plus_minus(cell) {
        (value.to_owned(), error.to_owned())
    } else {
        split_at_bracket(cell)?
    };
    Some(Number { value: plain(&value, mark)?, error: Some(plain(&error, mark)?) })
}

fn split_at_plus_minus(cell: &str) -> Option<(&str, &str)> {
    let (value, error) = PLUS_MINUS.iter().find_map(|sign| cell.split_once(sign))?;
    Some((value.trim(), error.trim()))
}

/// Spells out the value and the error of `1.234(5)`, `1.234(5)e-3`, `1.234e-3(5)` or `12.3(1.2)`.
fn split_at_bracket(cell: &str) -> Option<(String, String)> {
    let (before, rest) = cell.split_once('(')?;
    let (error, after) = rest.split_once(')')?;
    let value = format!("{}{after}", before.trim_end());
    let (mantissa, power) = value.split_at(value.find(['e', 'E', 'd', 'D']).unwrap_or(value.len()));
    if mantissa.len() > before.len() || !error.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let error = if error.contains(['.', ',']) {
        format!("{error}{power}")
    } else {
        let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
        let power: i64 = if power.is_empty() { 0 } else { power[1..].parse::<i32>().ok()?.into() };
        format!("{error}e{}", power - decimals as i64)
    };
    Some((value, error))
}

/// Respells a number for Rust's parser, which rounds correctly.
fn plain(text: &str, mark: DecimalMark) -> Option<f64> {
    let mut spelling = String::with_capacity(text.len() + 1);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character, mark) {
            ('.', DecimalMark::Point) | (',', DecimalMark::Comma) => spelling.push('.'),
            ('.' | ',', _) => return None,
            ('d' | 'D' | 'q' | 'Q', _) => spelling.push('e'),
            ('−', _) => spelling.push('-'),
            // Mathematica writes 1.5*^3.
            ('*', _) if characters.next() == Some('^') => spelling.push('e'),
            // Fortran drops the letter to fit an exponent of three digits: 0.15+103.
            ('+' | '-', _)
                if characters.as_str().len() == 3
                    && spelling.contains('.')
                    && !spelling.contains(['e', 'E']) =>
            {
                spelling.extend(['e', character]);
            }
            _ => spelling.push(character),
        }
    }
    spelling.parse().ok()
}

/// `#DIV/0!`, `#NAME?`, `#N/A` and their translations.
pub(crate) fn is_spreadsheet_error(cell: &str) -> bool {
    let shouted = cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.chars().any(char::is_lowercase);
    cell.starts_with('#') && (shouted || cell == "#N/A" || cell == "#NV")
}

fn marks_a_missing_value(cell: &str) -> bool {
    let word = cell.trim_start_matches(['+', '-']).to_ascii_lowercase();
    let fortran_overflow = cell.len() > 2 && cell.bytes().all(|byte| byte == b'*');
    let windows_c_library = word.starts_with("1.#") || word.starts_with("nan(");
    is_spreadsheet_error(cell)
        || fortran_overflow
        || windows_c_library
        || ["na", "n/a", "null", "none", "missing", "∞"].contains(&word.as_str())
}

pub(crate) fn has_point_and_exponent(cell: &str) -> bool {
    cell.contains('.') && cell.contains(['e', 'E'])
}

fn is_decorated(cell: &str) -> bool {
    let core = cell.trim_start_matches(['(', '-']).trim_end_matches(|c: char| !c.is_ascii_digit());
    core.replace(',', ".").parse::<f64>().is_ok()
}

fn has_grouped_digits(cell: &str) -> bool {
    let mut groups = cell.trim_start_matches('-').split(['.', ',', '\'', '’', ' ', '\u{a0}', '\u{202f}']);
    let digits = |group: &str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| first.len() <= 3 && digits(first))
        && groups.next().is_some_and(|second| second.len() == 3 && digits(second))
        && groups.all(digits)
}

/// Whether the comma in `cell` could separate thousands as well as decimals, as in `1,234`.
pub(crate) fn comma_may_group_thousands(cell: &str) -> bool {
    has_grouped_digits(cell) && !cell.trim_start_matches('-').starts_with('0')
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn every_spelling_gives_its_value_and_error() {
        let cases = [
            ("1.28e+02", Point, 128.0, None),
            ("1.5D+03", Point, 1500.0, None),
            ("-.5d-1", Point, -0.05, None),
            ("0.15+103", Point, 0.15e103, None),
            ("0.15-103", Point, 0.15e-103, None),
            ("1.5*^3", Point, 1500.0, None),
            ("−2.5", Point, -2.5, None),
            ("1,5E+03", Comma, 1500.0, None),
            ("1.5e-05", Comma, 1.5e-5, None),
            ("1.234(5)", Point, 1.234, Some(0.005)),
            ("1.234 (56)", Point, 1.234, Some(0.056)),
            ("1234(56)", Point, 1234.0, Some(56.0)),
            ("12.3(1.2)", Point, 12.3, Some(1.2)),
            ("1.234(5)e-3", Point, 1.234e-3, Some(5e-6)),
            ("1.234D+03(5)", Point, 1234.0, Some(5.0)),
            ("-1,20(3)", Comma, -1.2, Some(0.03)),
            ("1.234 +- 0.005", Point, 1.234, Some(0.005)),
            ("1.234+/-5e-3", Point, 1.234, Some(0.005)),
            ("1,234 ± 0,005", Comma, 1.234, Some(0.005)),
            ("(1.234 ± 0.005)e+03", Point, 1234.0, Some(5.0)),
        ];
        for (cell, mark, value, error) in cases {
            assert_eq!(parse(cell, mark), Ok(Number { value, error }), "{cell}");
        }
    }

    #[test]
    fn what_is_no_number_is_told_apart() {
        let cases: [(Fault, &[&str]); 6] = [
            (Fault::Empty, &[""]),
            (Fault::Decorated, &["1.5 m", "(1.5)", "1.5-", "12%", "1.2()"]),
            (Fault::NotFinite, &["NaN", "-inf", "1e999", "n/a", "#DIV/0!", "*****", "-1.#IND", "1 ± nan"]),
            (Fault::OtherDecimalMark, &["1,5", "1,234"]),
            (Fault::GroupedDigits, &["1,234.5", "1.234,5", "1\u{a0}234", "1'234"]),
            (Fault::Text, &["1.2(3)4", "1.2(-3)", "10-100", "2024-01-01", "d", "2*1.5"]),
        ];
        for (fault, cells) in cases {
            for cell in cells {
                assert_eq!(parse(cell, Point), Err(fault), "{cell}");
            }
        }
        assert_eq!(parse("1.024", Comma), Err(Fault::OtherDecimalMark));
    }
}
