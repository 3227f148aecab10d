//! What was found in one series.

use scalefit_analysis::critical::{CriticalError, Scan, Transition};
use scalefit_analysis::{self as analysis, Analysis, AnalysisError, Dataset, Exponent};
use scalefit_report::wording::is_in_verdict;
use scalefit_tables::Chain;

use crate::Warning;

/// One series with its exponents, or with the reason why it has none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SeriesResult {
    /// The means and their covariances.
    pub dataset: Dataset,
    /// What a table calls the size.
    pub size_name: Option<String>,
    /// The options of the fit.
    pub options: analysis::Options,
    /// The fit.
    pub analysis: std::result::Result<Analysis, AnalysisError>,
    /// If that is shared with other series, the fit of this one by itself.
    pub alone: Option<Analysis>,
    /// How a table's columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation of raw samples.
    pub chains: Vec<Chain>,
    /// Those of the source, then those of the model and the fit.
    pub warnings: Vec<Warning>,
}

impl SeriesResult {
    /// The exponents, descending; none if there was no fit.
    pub fn exponents(&self) -> &[Exponent] {
        self.analysis.as_ref().map_or(&[], |analysis| &analysis.exponents)
    }

    /// The warnings for scripts, which read no verdict: with the one that S(d)'s stands in for.
    pub(crate) fn all_warnings(&self) -> Vec<Warning> {
        let folded = self.analysis.iter().flat_map(|analysis| {
            analysis.warnings.iter().filter(|warning| is_in_verdict(analysis, warning)).map(Warning::from)
        });
        self.warnings.iter().cloned().chain(folded).collect()
    }
}

/// One scan with its critical point, or with the reason why it has none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanResult {
    /// The means and their covariances.
    pub scan: Scan,
    /// The fit. Where the scan shows no transition, it has no critical point and a warning says why.
    pub transition: std::result::Result<Transition, CriticalError>,
    /// If that is shared with other scans, the fit of this one by itself.
    pub alone: Option<Transition>,
    /// How a table's columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation of raw samples.
    pub chains: Vec<Chain>,
    /// Those of the source, then those of the fit.
    pub warnings: Vec<Warning>,
}

/// Each line of a reading with its label.
pub(crate) fn notes(reading: &[(&str, String)]) -> Vec<String> {
    reading.iter().map(|(label, text)| format!("{label}: {text}")).collect()
}
