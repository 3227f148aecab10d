//! What a user should know before trusting a result.

use serde::Serialize;

/// A caveat, with what to do about it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The kind, for scripts.
    pub code: WarningCode,
    /// The cause and the cure, for people.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// The kinds of [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningCode {
    /// Errors came without covariances, so the correlations between the observables are unknown.
    NoCovariance,
    /// The data has no errors, so there is no χ² test and the interval comes from drift.
    ExactData,
    /// Sizes with too few samples were left out.
    FewSamples,
    /// Errors are zero at some sizes. Where all are, the size was left out.
    ZeroError,
    /// An observable is, well within its errors, a linear combination of others.
    Redundant,
    /// Sizes lie far off the trend of the others.
    SuspectSizes,
    /// Odd and even sizes follow different curves.
    Parity,
    /// The covariance between sizes is nearly singular or rests on too few samples.
    IllConditioned,
    /// Only some of the sizes were fitted, as there are very many.
    Thinned,
    /// There are too few sizes to measure the bias from omitted terms.
    FewWindows,
    /// The interval covers noise alone.
    NoiseOnly,
    /// An exponent fails the χ² test.
    Misfit,
    /// An exponent is not separated from its neighbour.
    Merged,
    /// The data does not bound an exponent.
    Unbounded,
    /// An exponent moves with the window by more than its noise.
    Drift,
    /// A logarithmic prefactor fits better than a pure power.
    Logarithm,
    /// S(d) has fewer minima than there are observables.
    MissingExponents,
    /// The residuals show a correlation between sizes that the data does not state.
    CorrelatedSizes,
    /// A single observable was fitted, so S(d) cannot check the result.
    OneObservable,
    /// α1 is zero within its interval, so the observables may tend to constants.
    NearConstant,
    /// The observables plainly differ in their leading exponent.
    MixedExponents,
    /// The minima of S(d) disagree with the joint fit.
    Disagreement,
    /// S(d) passes in no window, so it cannot check the joint fit.
    Unchecked,
    /// The means scatter more, or far less, than their errors say.
    ErrorScale,
    /// An iteration or the sampler has not converged.
    NotConverged,
    /// A number that overflowed was left out.
    Overflow,
    /// A [`Caveat`](crate::Caveat) of the series that better data would lift.
    SmallSizes,
    /// A [`Caveat`](crate::Caveat) of the series that always holds.
    ModelCaveat,
    /// A scan shows no transition.
    NoTransition,
    /// A scan shows signs of a first-order transition.
    FirstOrder,
    /// The points of one size in a scan share their runs, and no covariance says so.
    SharedRuns,
    /// A scan has two sizes, which cannot show the corrections to scaling.
    TwoSizes,
    /// A term that grows with the size fits better than a sum of falling corrections.
    GrowingTerm,
    /// The data shows a correction slower than the options allow.
    SlowCorrection,
    /// Series that were fitted together do not agree on what they share, or one of them is not supported.
    SeriesDiffer,
}

impl WarningCode {
    /// The code as it appears in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NoCovariance => "no_covariance",
            Self::ExactData => "exact_data",
            Self::FewSamples => "few_samples",
            Self::ZeroError => "zero_error",
            Self::Redundant => "redundant",
            Self::SuspectSizes => "suspect_sizes",
            Self::Parity => "parity",
            Self::IllConditioned => "ill_conditioned",
            Self::Thinned => "thinned",
            Self::FewWindows => "few_windows",
            Self::NoiseOnly => "noise_only",
            Self::Misfit => "misfit",
            Self::Merged => "merged",
            Self::Unbounded => "unbounded",
            Self::Drift => "drift",
            Self::Logarithm => "logarithm",
            Self::MissingExponents => "missing_exponents",
            Self::CorrelatedSizes => "correlated_sizes",
            Self::OneObservable => "one_observable",
            Self::NearConstant => "near_constant",
            Self::MixedExponents => "mixed_exponents",
            Self::Disagreement => "disagreement",
            Self::Unchecked => "unchecked",
            Self::ErrorScale => "error_scale",
            Self::NotConverged => "not_converged",
            Self::Overflow => "overflow",
            Self::SmallSizes => "small_sizes",
            Self::ModelCaveat => "model_caveat",
            Self::GrowingTerm => "growing_term",
            Self::SlowCorrection => "slow_correction",
            Self::SeriesDiffer => "series_differ",
            Self::NoTransition => "no_transition",
            Self::FirstOrder => "first_order",
            Self::SharedRuns => "shared_runs",
            Self::TwoSizes => "two_sizes",
        }
    }
}

impl Serialize for WarningCode {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

/// "the size 4" or "the sizes 4, 6, 8", cut short if there are many.
pub(crate) fn list_sizes(sizes: &[f64]) -> String {
    let join = |sizes: &[f64]| sizes.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
    match sizes {
        [size] => format!("the size {size}"),
        [.., last] if sizes.len() > 10 => format!("the {} sizes {} … {last}", sizes.len(), join(&sizes[..8])),
        _ => format!("the sizes {}", join(sizes)),
    }
}
