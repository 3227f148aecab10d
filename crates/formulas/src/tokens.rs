//! The words of a formula.

use crate::error::{Result, Spot};
use crate::message::excerpt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    Word(&'a str),
    /// A name in quotes, which may hold any character.
    Quoted(&'a str),
    /// One of `+ - * / ^ ( ) =`.
    Mark(char),
    End,
}

/// The tokens from `start` on, with their places. The last is [`Token::End`].
pub(crate) fn split(start: Spot<'_>) -> Result<Vec<(Token<'_>, Spot<'_>)>> {
    let mut tokens = Vec::new();
    let mut rest = start.text.trim_start();
    loop {
        let spot = Spot { offset: start.text.len() - rest.len(), ..start };
        let Some(first) = rest.chars().next() else {
            tokens.push((Token::End, spot));
            return Ok(tokens);
        };
        let (token, length) = match first {
            '*' if rest.starts_with("**") => (Token::Mark('^'), 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '=' => (Token::Mark(first), 1),
            '0'..='9' | '.' => number(rest, spot)?,
            '"' | '`' => quoted(rest, first, spot)?,
            _ if starts_word(first) => {
                let length = rest.find(|c| !continues_word(c)).unwrap_or(rest.len());
                (Token::Word(&rest[..length]), length)
            }
            _ => {
                let cure = cure_for(first).replace("FLAG", spot.flag);
                return Err(spot.error(format!("`{}` has no meaning here", first.escape_debug()), cure));
            }
        };
        tokens.push((token, spot));
        rest = rest[length..].trim_start();
    }
}

fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_word(c: char) -> bool {
    starts_word(c) || c.is_ascii_digit() || c == '.'
}

/// A name as a formula must write it.
pub fn spelling(name: &str) -> String {
    let is_word = name.starts_with(starts_word) && name.chars().all(continues_word);
    if is_word { excerpt(name) } else { format!("\"{}\"", excerpt(name)) }
}

fn number<'a>(rest: &'a str, spot: Spot) -> Result<(Token<'a>, usize)> {
    let digits = |from: usize| {
        rest[from..].find(|c: char| !c.is_ascii_digit() && c != '.').map_or(rest.len(), |n| from + n)
    };
    let mut length = digits(0);
    if let Some(power) = rest[length..].strip_prefix(['e', 'E']) {
        let unsigned = power.strip_prefix(['+', '-']).unwrap_or(power);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            length = digits(rest.len() - unsigned.len());
        }
    }
    match rest[..length].parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Token::Number(value), length)),
        _ => Err(spot.error(
            format!("`{}` is not a finite number", excerpt(&rest[..length])),
            "Write it like 2, 0.5 or 1e-3",
        )),
    }
}

fn quoted<'a>(rest: &'a str, quote: char, spot: Spot) -> Result<(Token<'a>, usize)> {
    match rest[1..].split_once(quote) {
        Some((name, _)) if !name.trim().is_empty() && !name.contains(char::is_control) => {
            Ok((Token::Quoted(name), name.len() + 2))
        }
        _ => Err(spot.error(
            "the quote holds no name, or is never closed",
            "Write a name between two quotes, as in \"|M|\"",
        )),
    }
}

fn cure_for(mark: char) -> &'static str {
    match mark {
        '|' => "Write abs(M) for |M|, or put a column's name in double quotes",
        '<' | '>' | '⟨' | '⟩' => "Write mean(M) for <M>, or put a column's name in double quotes",
        '[' | ']' | '{' | '}' => "Use round brackets, or put a column's name in double quotes",
        ',' | ';' => "Write decimals with a point, and give each formula its own FLAG",
        _ => "Use + - * / ^ and round brackets, and put a name with other marks in double quotes",
    }
}
