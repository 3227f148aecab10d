//! Kalda's method (arXiv:0804.1911): means and covariances in, scaling exponents out.
//!
//! If m observables share their first m exponents, some combination of them is a pure power N^d at each of
//! those exponents, and the misfit S(d) of that combination has its minima there. [`analyze`] scans S(d), takes
//! each exponent's 95% interval from a joint fit that also allows for the terms beyond the m-th, and gives it a
//! [`Status`] that tells whether the two agree.
//!
//! ```
//! use scalefit_analysis::{Dataset, Options, Uncertainty, analyze};
//!
//! // Two observables with a correction that spoils a plain power-law fit.
//! let sizes = vec![8.0, 16.0, 32.0, 64.0, 128.0, 256.0, 512.0];
//! let row = |n: &f64| vec![n.powf(1.5) + 3.0 * n, 2.0 * n.powf(1.5) - n];
//! let means: Vec<Vec<f64>> = sizes.iter().map(row).collect();
//! let errors = means.iter().map(|row| row.iter().map(|mean| 1e-4 * mean).collect()).collect();
//! let data = Dataset::new("example", vec!["A".into(), "B".into()], sizes, means, Uncertainty::Errors(errors))?;
//!
//! let analysis = analyze(&data, &Options::default())?;
//! assert!((analysis.exponents[0].value - 1.5).abs() < 1e-3);
//! assert!((analysis.exponents[1].value - 1.0).abs() < 2e-2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amplitudes;
mod assumptions;
mod attenuation;
mod compare;
mod conditioning;
pub mod critical;
mod curve;
mod dataset;
mod description;
mod differential;
mod drift;
mod error;
mod exponent;
mod independence;
mod joint;
mod judgement;
mod linear;
#[doc(hidden)]
pub mod names;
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

pub use assumptions::{KnownGap, LogPrefactor};
pub use curve::{Curve, curve};
pub use dataset::{DataError, Dataset, MAX_OBSERVABLES, MAX_SIZES, Uncertainty};
pub use description::{Caveat, Parameter};
pub use differential::DifferentialDimension;
pub use error::AnalysisError;
pub use joint::{Check, Constant, FittedSlope, JointFit, LogarithmTest, Measured, SeparateExponent};
pub use options::{Method, Options, SizeFilter, WindowRule};
pub use pipeline::analyze;
pub use results::{
    Analysis, Comparison, ComparisonKind, Estimate, Exponent, OtherMinimum, Residual, SampleNeed, Status,
    WindowFit,
};
pub use survival::{Survival, SurvivalExponent};
pub use warning::{Warning, WarningCode};
