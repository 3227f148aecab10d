//! Shows results: on stdout as text or JSON, with warnings on stderr.

use std::io::{self, Write};

use anyhow::Result;
use scalefit_results::{Finding, Results};

use crate::messages::warn;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    /// Text with all the evidence, and the means.
    Details,
    Json,
}

impl Format {
    pub fn of_flags(json: bool, details: bool) -> Self {
        match (json, details) {
            (true, _) => Self::Json,
            (_, true) => Self::Details,
            _ => Self::Text,
        }
    }
}

/// A refusal is the error, after the reading that may explain it.
pub(crate) fn print_or_refuse(results: &Results<impl Finding>, format: Format) -> Result<()> {
    let Some(refusal) = results.refusal() else { return print(results, format) };
    print_reading(&refusal.reading);
    warn(&refusal.warnings);
    Err(refusal.error.clone().into())
}

pub(crate) fn print(results: &Results<impl Finding>, format: Format) -> Result<()> {
    let page = match format {
        Format::Text => results.text(),
        Format::Details => results.details(),
        Format::Json => {
            print_reading(&results.reading());
            results.json()
        }
    };
    let written = io::stdout().write_all(page.as_bytes());
    // Warnings come last, where a reader at a terminal ends up, and even if stdout was closed early.
    warn(&results.warnings());
    Ok(written?)
}

/// Tells on stderr how the columns were understood, where stdout is taken by something else.
pub(crate) fn print_reading(reading: &str) {
    let _ = io::stderr().write_all(reading.as_bytes());
}
