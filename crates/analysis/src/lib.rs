//! Kalda's method (arXiv:0804.1911): means and covariances in, scaling exponents out.
//!
//! If m observables share their first m exponents, some combination of them is a pure power N^d at each of
//! those exponents. [`analyze`] scans the misfit S(d) of that combination for its minima, follows them as
//! small sizes are dropped, and gives each a 95% interval and a [`Status`].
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
//! assert!((analysis.exponents[0].value - 1.5).abs() < 1e-4);
//! assert!((analysis.exponents[1].value - 1.0).abs() < 1e-2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amplitudes;
mod average;
mod compare;
mod conditioning;
mod curve;
mod dataset;
mod description;
mod differential;
mod drift;
mod error;
mod exponent;
mod independence;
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
pub use description::{Caveat, Parameter};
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
