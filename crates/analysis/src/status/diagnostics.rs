//! What is measured of an estimate in order to judge it.

use super::thresholds::{BOUNDED, EXACT_MISFIT, NEAR_THE_END, PLAIN_DIFFERENCE};
use crate::numerics::statistics::PASS;
use crate::{Check, GrowthTest, LogarithmTest, Measured, SeparateExponent, Status};

pub(crate) enum Diagnostics<'a> {
    /// Of an exponent from S(d) alone.
    Minimum(OfMinimum),
    /// Of α1 from the joint fit.
    Leading(&'a OfFit),
    /// Of a number that the joint fit gives beside α1, and that stands or falls with it.
    Derived(&'a OfFit),
    /// Of a later exponent from the joint fit.
    Correction(OfCorrection),
    /// Of an estimate from several series.
    Shared(OfShared<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct OfShared<'a> {
    /// Of the test that the series agree.
    pub p_value: f64,
    /// The name of each series, and its status alone.
    pub alone: &'a [(String, Status)],
    /// That of the exponent on which the estimate rests.
    pub half_width: f64,
    pub is_assumed: bool,
}

pub(crate) struct OfMinimum {
    pub has_unreliable_errors: bool,
    /// The largest among its windows. Exact data has none.
    pub best_p_value: Option<f64>,
    /// √(S / dof) in the main window: for exact data, the relative residual.
    pub scatter: f64,
    /// Whether odd and even sizes follow different curves.
    pub alternates: bool,
    /// Whether its interval reaches an end of the range that was searched.
    pub is_open: bool,
    pub half_width: f64,
    /// Whether N^d ln N fits nearly as well.
    pub is_double: bool,
    pub reaches_neighbour: bool,
    /// Whether its drift from window to window, if measured, dies out.
    pub settles: bool,
}

impl OfMinimum {
    pub fn fits(&self) -> bool {
        self.best_p_value.map_or(self.scatter < EXACT_MISFIT, |p| p >= PASS)
    }
}

#[derive(Clone)]
pub(crate) struct OfFit {
    pub has_unreliable_errors: bool,
    pub sizes: usize,
    pub observables: usize,
    pub leading: Measured,
    pub is_assumed: bool,
    /// Each observable's own α1. Empty unless they [`plainly_differ`].
    pub separate: Vec<SeparateExponent>,
    /// Exact data has none.
    pub p_value: Option<f64>,
    /// Of the means about the fit: over their errors or, for exact data, over the leading term.
    pub scatter: f64,
    /// Whether odd and even sizes follow different curves.
    pub alternates: bool,
    pub logarithm: Option<LogarithmTest>,
    pub growth: Option<GrowthTest>,
    /// How many times likelier the data is with a first correction slower than was assumed.
    pub slower_odds: Option<f64>,
    pub first_step: Step,
    /// Whether the correlation between sizes is a guess.
    pub has_guessed_correlation: bool,
    /// Whether S(d) is independent of the fit, and what it says.
    pub has_check: bool,
    pub check: Check,
    pub unconverged_share: f64,
    pub sampling_error: f64,
}

pub(crate) struct OfCorrection {
    pub has_unreliable_errors: bool,
    pub step: Step,
    /// Whether S(d) is independent of the fit, and what it says.
    pub has_check: bool,
    pub check: Check,
    /// Whether every exponent above it is supported or assumed.
    pub follows_trusted: bool,
}

/// How far an exponent lies below the one above it.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub measured: Measured,
    /// The range that its prior allows. `None` if the exponent is assumed.
    pub prior: Option<[f64; 2]>,
}

impl Step {
    /// Whether something other than the prior bounds it.
    pub fn is_bounded(&self) -> bool {
        self.prior.is_none_or(|[least, most]| {
            let [low, high] = self.measured.interval.map(|end| (end - least) / (most - least));
            high - low < BOUNDED && NEAR_THE_END < low && high < 1.0 - NEAR_THE_END
        })
    }

    /// Whether the data presses it against the least that the prior allows.
    pub(super) fn is_crowded(&self) -> bool {
        self.prior
            .is_some_and(|[least, most]| (self.measured.value - least) / (most - least) < NEAR_THE_END / 2.0)
    }
}

/// Whether some two of these exponents lie apart by more than twice their intervals.
pub(crate) fn plainly_differ(exponents: &[Measured]) -> bool {
    let lies_above = |a: &Measured, b: &Measured| {
        let reach = 2.0 * (a.value - a.interval[0] + b.interval[1] - b.value);
        a.value - b.value > reach.max(PLAIN_DIFFERENCE)
    };
    exponents.iter().any(|a| exponents.iter().any(|b| lies_above(a, b)))
}
