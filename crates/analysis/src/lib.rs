//! Means and covariances in, scaling exponents out.
//!
//! [`analyze`] fits all observables at all sizes by one sum of powers, and integrates out the corrections that the
//! data cannot resolve, so that each 95% interval pays for them. Kalda's residual S(d) (arXiv:0804.1911) checks it: if
//! m observables share their first m exponents, some combination of them is a pure power N^d at each, and S(d) has
//! its minima there. Each exponent's [`Status`] tells whether the data supports it.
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

mod baselines;
pub mod critical;
mod data;
mod error;
mod fit;
mod joint;
#[doc(hidden)]
pub mod names;
mod numerics;
mod options;
mod pipeline;
mod residual;
mod results;
mod smc;
mod status;

pub use baselines::DifferentialDimension;
pub use data::{Caveat, DataError, Dataset, MAX_OBSERVABLES, MAX_SIZES, Parameter, Uncertainty};
pub use error::AnalysisError;
pub use options::{KnownGap, LogPrefactor, Method, Options, Share, SizeFilter, WindowRule};
pub use pipeline::{analyze, analyze_together};
pub use residual::{Curve, curve};
pub use results::{
    Agreement, Analysis, Check, Comparison, ComparisonKind, Constant, Draws, Estimate, Exponent, FittedSlope,
    GrowthTest, JointFit, LogarithmTest, Measured, OtherMinimum, Residual, SampleNeed, SeparateExponent,
    Status, Survival, SurvivalExponent, Together, Warning, WarningCode, WindowFit,
};
