//! What the joint fit adds to an analysis.

use serde::Serialize;

use super::draws::{Draws, Quantiles, quantiles};
use super::status::Status;
use crate::numerics::Mixture;

/// A fitted number with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measured {
    /// The median of its posterior.
    pub value: f64,
    /// The central 95% of its posterior.
    pub interval: [f64; 2],
    /// Whether the data supports it, unless it only describes a curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
}

impl Measured {
    pub(crate) fn new(value: f64, interval: [f64; 2]) -> Self {
        Self { value, interval, status: None }
    }

    pub(crate) fn of_draws(draws: &[f64]) -> Self {
        let [low, value, high] = quantiles(draws);
        Self::new(value, [low, high])
    }

    pub(crate) fn quantiles(self) -> Quantiles {
        [self.interval[0], self.value, self.interval[1]]
    }

    /// With each end `factor` times as far from the value, and then further by `margin`.
    pub(crate) fn widened(self, factor: f64, margin: f64) -> Self {
        let [low, high] = self.interval.map(|end| self.value + factor * (end - self.value));
        Self { interval: [low - margin, high + margin], ..self }
    }

    /// The median, and the central 95%.
    pub(crate) fn of(mixture: &Mixture) -> Self {
        let [low, high] = mixture.interval();
        Self::new(mixture.quantile(0.5).max(low).min(high), [low, high.max(low)])
    }

    /// Half the width of the interval.
    pub fn half_width(&self) -> f64 {
        (self.interval[1] - self.interval[0]) / 2.0
    }
}

/// An observable's constant term: its limit at infinite size, where α1 < 0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Constant {
    /// The observable.
    pub observable: String,
    /// The constant.
    #[serde(flatten)]
    pub constant: Measured,
}

/// The leading exponent of one observable, fitted by itself.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeparateExponent {
    /// The observable.
    pub observable: String,
    /// Its exponent.
    #[serde(flatten)]
    pub exponent: Measured,
}

/// The fit of all observables at all sizes by one sum of powers, whose faint terms are integrated out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JointFit {
    /// The mean χ² over the posterior, against the errors as they are stated, with the priors of the amplitudes.
    pub chi_square: f64,
    /// Its degrees of freedom.
    pub dof: usize,
    /// The chance of a larger χ². `None` for exact data.
    pub p_value: Option<f64>,
    /// The factor by which the fit has enlarged the errors: the median of its posterior, which is 1 for sound ones.
    pub error_scale: f64,
    /// The first correction exponent, ω_1 = α1 − α2.
    pub first_gap: Measured,
    /// Whether the data bounds it. If not, its interval is mostly the prior's.
    pub first_gap_is_bounded: bool,
    /// What S(d) says of the leading exponent.
    pub check: Check,
    /// What a free logarithm would do, unless the options assume one or fix α1.
    pub logarithm: Option<LogarithmTest>,
    /// What a term that grows with the size would do.
    pub growth: Option<GrowthTest>,
    /// N0 of the prefactor that the options assume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_origin: Option<f64>,
    /// The sampler's standard error of the ends of the interval, as a share of its half-width.
    pub sampling_error: f64,
    /// Draws of `[α1, ω_1]` from the posterior, of equal weight.
    #[serde(skip)]
    pub draws: Vec<[f64; 2]>,
    /// Draws of every estimate together, for formulas of them.
    #[serde(skip)]
    pub joint_draws: Draws,
    /// For each fitted observable, the fit as `[size, mean]`. It runs on beyond the largest size.
    #[serde(skip)]
    pub curves: Vec<Vec<[f64; 2]>>,
    /// For each fitted observable, the fit's slope of ln L against ln N, without any constant. It runs on beyond
    /// the largest size.
    #[serde(skip)]
    pub slopes: Vec<Vec<FittedSlope>>,
}

/// What the minima of S(d) say of an exponent of the joint fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check {
    /// At least half of the windows that pass the χ² test have their minimum near the interval.
    Agrees,
    /// Most of them have it elsewhere, or there is no minimum.
    Disagrees,
    /// No window passes, there is one observable, or the scan is of data that the fit has changed.
    None,
}

/// The fit with a prefactor (ln N/N0)^q, beside that without.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LogarithmTest {
    /// How many times likelier the data is with the logarithm, up to 1e100.
    pub odds: f64,
    /// α1 with it.
    pub exponent: f64,
    /// Its power q.
    pub power: f64,
}

/// The fit with a term b (N/N_max)^y of the leading one, beside that without.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GrowthTest {
    /// How many times likelier the data is with the term, up to 1e100.
    pub odds: f64,
    /// α1 with it.
    pub exponent: f64,
    /// Its power y.
    pub power: f64,
}

/// The local slope of the fit at one size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedSlope {
    /// The size.
    pub size: f64,
    /// The slope.
    pub slope: Measured,
}
