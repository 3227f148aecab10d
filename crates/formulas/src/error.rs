//! What is wrong with a formula, and where.

use std::fmt;

use crate::message::excerpt;

/// A formula that cannot be used.
#[derive(Clone, Debug)]
pub struct Error {
    /// The option, the formula and the character.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub cure: String,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}. {}.", self.place, self.cause, self.cure)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A character of a formula, which was given to the option `flag`.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'a> {
    pub flag: &'a str,
    pub text: &'a str,
    pub offset: usize,
}

impl Spot<'_> {
    pub fn formula(self) -> String {
        format!("{} '{}'", self.flag, excerpt(self.text))
    }

    pub fn place(self) -> String {
        format!("{}, character {}", self.formula(), self.text[..self.offset].chars().count() + 1)
    }

    pub fn error(self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error { place: self.place(), cause: cause.into(), cure: cure.into() }
    }
}
