//! What reading gives.

use scalefit_analysis::Dataset;
use serde::Serialize;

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
    /// The file or files that it came from.
    pub origin: String,
    /// How the files and their columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation at each size, if the files held raw samples.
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

/// A warning about a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caution {
    /// The kind, for scripts.
    pub code: &'static str,
    /// The cause and the cure, for people.
    pub message: String,
}

impl Caution {
    pub(crate) fn new(code: &'static str, message: String) -> Self {
        Self { code, message }
    }

    /// For the first fault at a size that is not selected.
    pub(crate) fn outside_selection(fault: &crate::Error) -> Self {
        let message = format!(
            "{}. Its size is not selected, and is left out, like any other such size.",
            fault.without_cure()
        );
        Self::new("lines_left_out", message)
    }
}
