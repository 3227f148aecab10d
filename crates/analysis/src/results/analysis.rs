//! The exponents of a series, and all that stands beside them.

use serde::Serialize;

use crate::{Constant, JointFit, Measured, Method, SeparateExponent, Status, Warning, WindowRule};

/// Everything that [`analyze`](crate::analyze) found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The error analysis that was made.
    pub method: Method,
    /// The rule for the fit windows.
    pub window: WindowRule,
    /// The observables fitted, in the order of every list of coefficients or amplitudes.
    pub fitted_observables: Vec<String>,
    /// The sizes of the widest window.
    pub fitted_sizes: Vec<f64>,
    /// Whether the data has no errors. S is then a sum of squared relative residuals, and has no test.
    pub exact: bool,
    /// The exponents, descending: at most one for each observable, or two for a single one. S(d) alone may find
    /// none.
    pub exponents: Vec<Exponent>,
    /// The minima of S(d) that are no exponents, in the leading exponent's main window.
    pub other_minima: Vec<OtherMinimum>,
    /// The amplitudes `[exponent][observable]`, where there is a supported exponent for each observable.
    pub amplitudes: Option<Vec<Vec<Estimate>>>,
    /// What the usual methods give for the leading exponent.
    pub comparisons: Vec<Comparison>,
    /// What a tighter leading exponent would take.
    pub sample_need: Option<SampleNeed>,
    /// The fit that the intervals come from, unless they are those of S(d) alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint_fit: Option<JointFit>,
    /// Each observable's constant term, with [`Options::constant`](crate::Options::constant), or its limit, where
    /// α1 is assumed to be 0.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub constants: Vec<Constant>,
    /// The power q of the prefactor (ln N/N0)^q, with [`Options::log`](crate::Options::log).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_power: Option<Measured>,
    /// What is assumed, a sentence each. The last is on criticality.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    /// Each observable's own leading exponent, where they plainly differ.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub separate_exponents: Vec<SeparateExponent>,
    /// The caveats.
    pub warnings: Vec<Warning>,
    /// What is no fault of the result, such as why a correction is not resolved.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Warning>,
    /// Whether `constants` holds the amplitudes of a leading term N^0.
    #[serde(skip)]
    pub(crate) leading_is_limit: bool,
}

/// One exponent. `S`, `dof`, the coefficients and the residuals are those of its minimum of S(d), in its main
/// window. Where S(d) has no such minimum, `S` and `dof` are the joint fit's, and the lists are empty.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exponent {
    /// The best estimate.
    pub value: f64,
    /// The 95% interval. Where the status is [`Status::Unbounded`], an end may be the edge of the range
    /// that was searched, and is then no bound.
    pub interval: [f64; 2],
    /// Whether the data supports the value.
    pub status: Status,
    /// α1 if the first correction exponent exceeds 0.7, unless the options say something of either. It is not
    /// supported where the data shows a slower correction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub if_fast_corrections: Option<Measured>,
    /// S at the minimum.
    #[serde(rename = "S")]
    pub s: f64,
    /// The degrees of freedom of S.
    pub dof: usize,
    /// The part of the interval's half-width that is noise.
    pub statistical: f64,
    /// The part that allows for omitted terms. The two parts add in quadrature.
    pub systematic: f64,
    /// The smallest size of the main window: the first that passes the χ² test.
    pub min_size: f64,
    /// Where S stays within 3.84 of its minimum. `None` for exact data.
    pub delta_s_interval: Option<[f64; 2]>,
    /// Where S stays under the critical χ², as in the paper. `None` if it never does.
    pub paper_interval: Option<[f64; 2]>,
    /// The C_k with which Σ C_k L_k fits N^d.
    pub coefficients: Vec<f64>,
    /// The residuals at every fitted size, also those below the main window.
    pub residuals: Vec<Residual>,
    /// This minimum in each window that has it, widest window first.
    pub windows: Vec<WindowFit>,
}

impl Exponent {
    /// The value with its interval.
    pub fn measured(&self) -> Measured {
        Measured::new(self.value, self.interval)
    }

    /// Half the width of the 95% interval.
    pub fn half_width(&self) -> f64 {
        (self.interval[1] - self.interval[0]) / 2.0
    }
}

/// One minimum of S(d) in one window.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WindowFit {
    /// The smallest size in the window.
    pub min_size: f64,
    /// The position of the minimum.
    pub value: f64,
    /// Its standard error, from ΔS = 1. `None` for exact data.
    pub sigma: Option<f64>,
    /// S at the minimum. The paper's method divides it by κ.
    #[serde(rename = "S")]
    pub s: f64,
    /// The degrees of freedom: sizes less observables less one. The paper's method counts n_eff sizes.
    pub dof: usize,
    /// The chance of a larger S. The window passes the test at 0.05 or more. `None` for exact data.
    pub p_value: Option<f64>,
    /// 1 for the main window, and 0 for the others.
    pub weight: f64,
    /// The effective number of sizes, where the paper's method meets correlated sizes.
    pub n_eff: Option<f64>,
    /// (n / n_eff)², likewise.
    pub kappa: Option<f64>,
}

/// A local minimum of S(d) that is no exponent.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OtherMinimum {
    /// Its position.
    pub value: f64,
    /// S there.
    #[serde(rename = "S")]
    pub s: f64,
    /// The degrees of freedom of S.
    pub dof: usize,
    /// The smallest size in the window.
    pub min_size: f64,
}

/// N^d - Σ C_k L_k at one size.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Residual {
    /// The size.
    pub size: f64,
    /// The residual in units of its standard error; for exact data, relative to N^d.
    pub value: f64,
    /// Whether the size is in the main window.
    pub fitted: bool,
}

/// A number with its standard error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// One standard error. `None` for exact data.
    pub error: Option<f64>,
}

/// The leading exponent of one observable by one of the usual methods.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The method.
    pub kind: ComparisonKind,
    /// The observable.
    pub observable: String,
    /// The exponent.
    #[serde(flatten)]
    pub exponent: Estimate,
    /// The smallest size used. The fits drop small sizes until χ² passes, unless the window is fixed.
    pub min_size: f64,
    /// χ² of the fit. `None` for exact data, and for a differential dimension.
    pub chi_square: Option<f64>,
    /// The degrees of freedom of the fit.
    pub dof: usize,
    /// The exponents of the correction terms, descending.
    pub corrections: Vec<f64>,
}

/// The usual methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ComparisonKind {
    /// A straight line through ln L against ln N.
    PowerLaw,
    /// The slope between the two largest sizes.
    LastDifferential,
    /// A direct fit of a sum of powers, with every amplitude and exponent free.
    Nonlinear,
}

impl ComparisonKind {
    /// The method in plain words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::PowerLaw => "plain power law",
            Self::LastDifferential => "last differential dimension",
            Self::Nonlinear => "nonlinear fit with corrections",
        }
    }
}

/// What it would take to narrow the leading exponent's interval.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SampleNeed {
    /// The wanted 95% half-width.
    pub half_width: f64,
    /// By how much to multiply the samples at every size. `None` where the sizes are the limit.
    pub factor: Option<f64>,
    /// The same in a sentence.
    pub message: String,
}
