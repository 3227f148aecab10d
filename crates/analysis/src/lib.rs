//! Kalda's method: means and covariances in, scaling exponents out.

mod amplitudes;
mod average;
mod compare;
mod conditioning;
mod curve;
mod dataset;
mod differential;
mod drift;
mod error;
mod exponent;
mod linear;
mod logarithm;
mod need;
mod options;
mod pipeline;
mod results;
mod scan;
mod search;
mod selection;
mod statistics;
mod survival;
mod suspects;
mod table;
mod tracks;
mod verdict;
mod warning;
mod window;

pub use curve::{Curve, curve};
pub use dataset::{DataError, Dataset, MAX_OBSERVABLES, MAX_SIZES, Uncertainty};
pub use differential::DifferentialDimension;
pub use error::AnalysisError;
pub use options::{Method, Options, SizeFilter, WindowRule};
pub use pipeline::analyze;
pub use results::{
    Analysis, Comparison, ComparisonKind, Estimate, Exponent, OtherMinimum, Residual, SampleNeed, Status,
    WindowFit,
};
pub use survival::{Survival, SurvivalExponent};
pub use warning::{Warning, WarningCode};
