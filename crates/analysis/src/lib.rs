//! Kalda's method: means and covariances in, scaling exponents out.

mod curve;
mod dataset;
mod differential;
mod error;
mod options;
mod results;
mod survival;
mod warning;

pub use curve::Curve;
pub use dataset::{DataError, Dataset, MAX_OBSERVABLES, MAX_SIZES, Uncertainty};
pub use differential::DifferentialDimension;
pub use error::AnalysisError;
pub use options::{Method, Options, SizeFilter, WindowRule};
pub use results::{
    Analysis, Comparison, ComparisonKind, Estimate, Exponent, OtherMinimum, Residual, SampleNeed, Status,
    WindowFit,
};
pub use survival::{Survival, SurvivalExponent};
pub use warning::{Warning, WarningCode};

/// Finds the exponents that the observables of `data` share.
pub fn analyze(data: &Dataset, _options: &Options) -> Result<Analysis, AnalysisError> {
    let _ = Warning::new(WarningCode::Misfit, "");
    let observables = data.observables().len();
    Err(AnalysisError::TooFewSizes { found: 0, needed: observables + 2, observables, left_out: 0 })
}

/// S(d) in the window from `min_size` up, over the range `[low, high]` of d, or else around all its minima.
pub fn curve(
    data: &Dataset,
    options: &Options,
    _min_size: f64,
    _range: Option<[f64; 2]>,
) -> Result<Curve, AnalysisError> {
    analyze(data, options).map(|_| unreachable!())
}
