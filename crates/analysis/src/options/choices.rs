//! The choices of an analysis.

use serde::Serialize;

use crate::{KnownGap, LogPrefactor};

/// The choices of an analysis. Start from `Options::default()`, which fits everything.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The names of the observables to fit, or `None` for all. Letter case counts only to break a tie.
    pub observables: Option<Vec<String>>,
    /// The smallest size to fit.
    pub min_size: Option<f64>,
    /// The largest size to fit.
    pub max_size: Option<f64>,
    /// Which sizes between those limits to fit.
    pub sizes: SizeFilter,
    /// How small sizes are dealt with.
    pub window: WindowRule,
    /// Which error analysis is made.
    pub method: Method,
    /// The wanted 95% half-width of the leading exponent, for [`SampleNeed`](crate::SampleNeed). With
    /// `None`, it is half of the present one.
    pub precision: Option<f64>,
    /// The first gaps ω = α1 − α_μ, ascending, where they are known. Later ones stay free.
    pub corrections: Vec<KnownGap>,
    /// A lower bound on the first correction exponent ω, in place of known ones. From 0.7 up, the interval no longer
    /// allows for slow corrections that cancel.
    pub corrections_above: Option<f64>,
    /// 1/ν, where the data may lie slightly off the critical point. The interval then pays for a term N^(1/ν).
    pub off_critical: Option<f64>,
    /// Whether the sizes are known to share no samples, so that the residuals are not searched for a correlation.
    pub independent_sizes: bool,
    /// α1, where it is known.
    pub leading: Option<f64>,
    /// Whether each observable also has a constant term. α1 is the leading power other than that.
    pub constant: bool,
    /// A logarithm that multiplies every power.
    pub log: LogPrefactor,
    /// Seeds the sampler of the joint fit. Another value shows how little the result depends on it.
    pub sampler_seed: u64,
}

impl Options {
    /// Whether the intervals come from the joint fit, and not from S(d) alone.
    pub fn fits_jointly(&self) -> bool {
        self.method == Method::Default && self.window == WindowRule::Average
    }

    /// Whether `size` lies between [`Self::min_size`] and [`Self::max_size`].
    pub fn is_in_range(&self, size: f64) -> bool {
        self.min_size.is_none_or(|min| size >= min) && self.max_size.is_none_or(|max| size <= max)
    }

    /// Whether `size` is in range and among [`Self::sizes`].
    pub fn selects(&self, size: f64) -> bool {
        self.is_in_range(size)
            && match &self.sizes {
                SizeFilter::All => true,
                SizeFilter::Odd => size % 2.0 == 1.0,
                SizeFilter::Even => size % 2.0 == 0.0,
                SizeFilter::List(list) => list.contains(&size),
            }
    }
}

/// A choice among the sizes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SizeFilter {
    /// Every size.
    #[default]
    All,
    /// The odd integers.
    Odd,
    /// The even integers.
    Even,
    /// These sizes, each of which must be in the data.
    List(Vec<f64>),
}

/// How the fit window, the range of sizes from some smallest one up, is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WindowRule {
    /// Fit all sizes jointly, and check the result against S(d) in every window. [`Method::Paper`] takes the
    /// first window that passes its test instead.
    #[default]
    Average,
    /// Scan S(d) at exactly the sizes selected. The interval then covers noise alone.
    Fixed,
}

/// The error analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// The full covariance, and an interval that allows for omitted terms.
    #[default]
    Default,
    /// The procedure of arXiv:0804.1911: the interval is where S stays under the critical χ², and
    /// correlations between sizes are made up for with n_eff and κ.
    Paper,
}
