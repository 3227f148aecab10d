//! What reading gives.

use scalefit_analysis::critical::Scan;
use scalefit_analysis::{Dataset, Parameter};
use serde::Serialize;

use crate::error::{Error, Result};

/// Labels, each with its text.
pub(crate) type Reading = Vec<(&'static str, String)>;

/// Everything in the files of one command.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tables {
    /// The series, in the order of their first appearance.
    pub series: Vec<Table>,
    /// The analysis options that an exported run carries.
    pub analysis: Option<serde_json::Value>,
}

/// One series, and how it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The means and their uncertainty.
    pub dataset: Dataset,
    /// What its columns or the files' names call the size.
    pub size_name: Option<String>,
    /// The numbers that tell it from other series: from its columns, or else from its name.
    pub parameters: Vec<Parameter>,
    /// The file or files that it came from.
    pub origin: String,
    /// How the files and their columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation at each size, if the files held raw samples.
    pub chains: Vec<Chain>,
    /// What was left out or guessed, and what may be wrong.
    pub cautions: Vec<Caution>,
}

/// One series of a scan, and how it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanTable {
    /// The means and their uncertainty, by ascending size and control parameter.
    pub scan: Scan,
    /// The numbers that tell it from other series. The scan has them too.
    pub parameters: Vec<Parameter>,
    /// The file or files that it came from.
    pub origin: String,
    /// How the files and their columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation at each point, if the files held raw samples.
    pub chains: Vec<Chain>,
    /// What was left out or guessed, and what may be wrong.
    pub cautions: Vec<Caution>,
}

/// The raw samples of one size, taken as one or more Markov chains.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chain {
    /// The system size.
    pub size: f64,
    /// The value of the control parameter, in a scan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub control: Option<f64>,
    /// The number of samples.
    pub samples: u64,
    /// The number of files, replicas or runs that they are pooled from.
    pub chains: u64,
    /// The number of samples that were dropped from the starts of the chains.
    pub skipped: u64,
    /// The integrated autocorrelation time τ of each observable, in samples. Independent samples have 1/2,
    /// and the variance of a mean is 2τ times what they would give.
    pub times: Vec<f64>,
    /// The same for the slowest linear combination of the observables.
    pub slowest_time: f64,
    /// The number of samples in a bin.
    pub bin_length: u64,
    /// Whether the chain is too short for its errors to be trusted.
    pub too_short: bool,
}

/// Something to know before trusting a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Caution {
    /// The kind, for scripts.
    pub code: &'static str,
    /// The cause and the cure, for people.
    pub message: String,
}

impl Caution {
    #[doc(hidden)]
    pub fn new(code: &'static str, message: String) -> Self {
        Self { code, message: scalefit_analysis::names::printable(&message) }
    }

    pub(crate) fn guess(message: String) -> Self {
        Self::new("column_guessed", message)
    }
}

impl From<&scalefit_analysis::Warning> for Caution {
    fn from(warning: &scalefit_analysis::Warning) -> Self {
        Self::new(warning.code.as_str(), warning.message.clone())
    }
}

/// The first fault at a size that is not selected, such as a logarithm of zero at the smallest.
#[derive(Default)]
pub(crate) struct PassedOver(pub Option<Error>);

impl PassedOver {
    /// `None` in place of a fault, unless its size `is_selected`.
    pub fn unless<T>(&mut self, is_selected: impl FnOnce() -> bool, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(fault) if !is_selected() => {
                self.0.get_or_insert(fault);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// With nothing left, the fault is a refusal after all.
    pub fn into_caution(self, is_nothing_left: bool) -> Result<Option<Caution>> {
        let Some(fault) = self.0 else { return Ok(None) };
        let message = format!(
            "{}. Its size is not selected, and is left out, like any other such size.",
            fault.without_cure()
        );
        if is_nothing_left { Err(fault) } else { Ok(Some(Caution::new("lines_left_out", message))) }
    }
}
