//! What is wrong with a file, where, and what to do about it.

use std::fmt;
use std::io::ErrorKind;

pub(crate) use scalefit_formulas::message::{excerpt, listed, without_controls};

/// A table that cannot be read or written. The message names the file, the place, the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}. {cure}.")]
pub struct Error {
    place: Place,
    cause: String,
    cure: String,
    kind: Kind,
}

#[derive(Debug, PartialEq)]
enum Kind {
    /// Rows that cannot be one series, as those of a scan cannot.
    Clash,
    Scan,
    Other,
}

impl Error {
    /// Whether [`read`](crate::read) refused what is plainly a scan, for [`read_scans`](crate::read_scans).
    pub fn is_scan(&self) -> bool {
        self.kind == Kind::Scan
    }

    /// Gives this cure first, if a scan would explain the fault.
    pub(crate) fn or_scan(self, cure: Option<&String>) -> Self {
        match cure.filter(|_| self.kind == Kind::Clash) {
            Some(cure) => Self { cure: format!("{cure}. {}", self.cure), kind: Kind::Scan, ..self },
            None => self,
        }
    }

    /// Says which file an error in an option came up with.
    pub(crate) fn within(mut self, file: &Place) -> Self {
        self.place = file.at(self.place);
        self
    }

    /// The place and the cause.
    pub(crate) fn without_cure(&self) -> String {
        format!("{}: {}", self.place, self.cause)
    }

    /// Adds another cure.
    pub(crate) fn or_else(mut self, cure: String) -> Self {
        self.cure = format!("{}. {cure}", self.cure);
        self
    }
}

impl From<scalefit_formulas::Error> for Error {
    fn from(error: scalefit_formulas::Error) -> Self {
        Place::new(error.place).error(error.cause, error.cure)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A file, or a spot in it.
#[derive(Clone, Debug)]
pub(crate) struct Place(String);

impl Place {
    pub fn new(description: impl Into<String>) -> Self {
        Self(description.into())
    }

    /// A spot inside this one.
    pub fn at(&self, spot: impl fmt::Display) -> Self {
        Self(format!("{}, {spot}", self.0))
    }

    pub fn line(&self, number: u64) -> Self {
        self.at(format_args!("line {number}"))
    }

    /// Of an array, whose rows `number` counts from 1.
    pub fn row(&self, number: u64) -> Self {
        self.at(format_args!("row {number} (index {})", number - 1))
    }

    /// `index` counts from 0, and the message from 1.
    pub fn column(&self, index: usize, name: &str) -> Self {
        if name.is_empty() {
            self.at(format_args!("column {}", index + 1))
        } else {
            self.at(format_args!("column {} ({})", index + 1, excerpt(name)))
        }
    }

    pub fn error(&self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error { place: self.clone(), cause: cause.into(), cure: cure.into(), kind: Kind::Other }
    }

    /// For rows that cannot be one series.
    pub fn clash(&self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error { kind: Kind::Clash, ..self.error(cause, cure) }
    }

    pub fn unreadable(&self, error: &std::io::Error) -> Error {
        match error.kind() {
            ErrorKind::FileTooLarge => {
                self.error(error.to_string(), "If you trust it, unpack it and give what it holds")
            }
            ErrorKind::InvalidData | ErrorKind::InvalidInput | ErrorKind::UnexpectedEof => {
                self.error(format!("the file is damaged: {error}"), "Copy or save it again")
            }
            _ => self.error(format!("cannot be read: {error}"), "Check the path and its permissions"),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
