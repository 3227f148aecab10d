//! The layer's errors and warnings, in Python's words.

use std::fmt::Display;

use pyo3::prelude::*;
use scalefit::results::{Error, ErrorKind, Warning, with_keywords};

pyo3::import_exception!(scalefit._errors, ScalefitError);

pub(crate) fn exception(error: Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Options => "options",
        ErrorKind::Config => "config",
        ErrorKind::NoExponents => "no_exponents",
        ErrorKind::Model => "model",
        ErrorKind::Busy => "busy",
        ErrorKind::Output => "output",
        _ => "input",
    };
    ScalefitError::new_err((with_keywords(&error.to_string()), kind))
}

pub(crate) fn refusal(kind: ErrorKind, message: impl Display) -> PyErr {
    exception(Error::new(kind, message))
}

/// What `ScalefitWarning` takes: a message and a code.
pub(crate) type WarningArguments = (String, &'static str);

pub(crate) fn warning_arguments(warning: &Warning) -> WarningArguments {
    (with_keywords(&warning.message), warning.code)
}
