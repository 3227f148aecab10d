//! What the joint fit adds to an analysis.

use std::borrow::Cow;

use serde::Serialize;

use crate::{Analysis, Dataset, Uncertainty};

/// A fitted number with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measured {
    /// The median of its posterior.
    pub value: f64,
    /// The central 95% of its posterior.
    pub interval: [f64; 2],
}

impl Measured {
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
    /// The mean χ² over the posterior, with the priors of the amplitudes.
    pub chi_square: f64,
    /// Its degrees of freedom.
    pub dof: usize,
    /// The chance of a larger χ². `None` for exact data.
    pub p_value: Option<f64>,
    /// The first gap, ω_1 = α1 − α2.
    pub first_gap: Measured,
    /// Whether the data bounds that gap. If not, its interval is mostly the prior's.
    pub first_gap_is_bounded: bool,
    /// What S(d) says of the leading exponent.
    pub check: Check,
    /// What a free logarithm would do, unless the options assume one or fix α1.
    pub logarithm: Option<LogarithmTest>,
    /// N0 of the prefactor that the options assume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_origin: Option<f64>,
    /// The sampler's standard error of the ends of the interval, as a share of its half-width.
    pub sampling_error: f64,
    /// Draws of `[α1, ω_1]` from the posterior, of equal weight.
    #[serde(skip)]
    pub draws: Vec<[f64; 2]>,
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

/// The local slope of the fit at one size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedSlope {
    /// The size.
    pub size: f64,
    /// The slope.
    pub slope: Measured,
}

impl Analysis {
    /// `data` less the constants that this analysis found in it.
    pub fn without_constants<'a>(&self, data: &'a Dataset) -> Cow<'a, Dataset> {
        if self.constants.is_empty() { Cow::Borrowed(data) } else { self.reduced(data, |_| 1.0) }
    }

    /// `data` less its constants and over its logarithm: the sums of powers that S(d) and the usual methods were
    /// given. Pass it to [`curve`](crate::curve).
    pub fn power_part<'a>(&self, data: &'a Dataset) -> Cow<'a, Dataset> {
        let Some((origin, power)) =
            self.joint_fit.as_ref().and_then(|fit| fit.log_origin).zip(self.log_power)
        else {
            return self.without_constants(data);
        };
        // Sizes below the fitted ones may lie under N0.
        self.reduced(data, |size| (size.max(self.fitted_sizes[0]) / origin).ln().powf(-power.value))
    }

    fn reduced<'a>(&self, data: &'a Dataset, factor: impl Fn(f64) -> f64) -> Cow<'a, Dataset> {
        let constant = |name: &String| {
            self.constants.iter().find(|c| c.observable == *name).map_or(0.0, |c| c.constant.value)
        };
        let constants: Vec<f64> = data.observables().iter().map(constant).collect();
        let factors: Vec<f64> = data.sizes().iter().map(|&size| factor(size)).collect();
        let reduce = |(row, factor): (&Vec<f64>, &f64)| {
            row.iter().zip(&constants).map(|(x, c)| (x - c) * factor).collect()
        };
        let scaled = |row: &Vec<f64>, by: &dyn Fn(usize) -> f64| {
            row.iter().enumerate().map(|(b, x)| x * by(b)).collect()
        };
        let m = constants.len();
        let uncertainty = match data.uncertainty() {
            Uncertainty::Exact => Uncertainty::Exact,
            Uncertainty::Errors(rows) => {
                Uncertainty::Errors(rows.iter().zip(&factors).map(|(row, f)| scaled(row, &|_| *f)).collect())
            }
            Uncertainty::Blocks(blocks) => {
                let block = |(rows, f): (&Vec<Vec<f64>>, &f64)| {
                    rows.iter().map(|row| scaled(row, &|_| f * f)).collect()
                };
                Uncertainty::Blocks(blocks.iter().zip(&factors).map(block).collect())
            }
            Uncertainty::Full(rows) => Uncertainty::Full(
                rows.iter()
                    .enumerate()
                    .map(|(a, row)| scaled(row, &|b| factors[a / m] * factors[b / m]))
                    .collect(),
            ),
        };
        let means = data.means().iter().zip(&factors).map(reduce).collect();
        data.with_values(means, uncertainty).map_or(Cow::Borrowed(data), Cow::Owned)
    }
}
