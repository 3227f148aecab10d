//! The rule: which diagnostics cost an estimate its support.

use super::diagnostics::{Diagnostics, OfCorrection, OfFit, OfMinimum, OfShared};
use super::thresholds::{EXACT_MISFIT, GROWING, PREFERRED, UNCONVERGED, USELESS};
use crate::numerics::statistics::{CLEAR_MISFIT, PASS};
use crate::{Check, GrowthTest, LogarithmTest, SeparateExponent, Status};

/// Why support is withheld.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    UnreliableErrors,
    FitsNoWindow,
    LostInNoise,
    MergedMinima,
    Unsettled,
    MixedExponents(Vec<SeparateExponent>),
    FailedFit,
    Vague,
    Logarithm(LogarithmTest),
    Growth(GrowthTest),
    SlowCorrection,
    Crowded,
    GuessedCorrelation,
    Disagreement,
    NotConverged,
    Unresolved,
    Unconfirmed,
    RestsOnUnsupported,
    /// With the p-value of their agreement.
    SeriesDisagree(f64),
    UnsupportedSeries(String),
}

impl Reason {
    fn status(&self) -> Status {
        match self {
            Self::FitsNoWindow | Self::MixedExponents(_) | Self::FailedFit | Self::SeriesDisagree(_) => {
                Status::Misfit
            }
            Self::LostInNoise | Self::Vague | Self::Unresolved => Status::Unbounded,
            Self::MergedMinima | Self::Crowded => Status::Merged,
            _ => Status::Drifting,
        }
    }
}

pub(crate) struct Verdict {
    pub status: Status,
    /// The gravest first, which gives the status. It may well be the cause of the others.
    pub reasons: Vec<Reason>,
}

pub(crate) fn verdict(diagnostics: &Diagnostics) -> Verdict {
    let (reasons, is_assumed) = match diagnostics {
        Diagnostics::Minimum(minimum) => (against_minimum(minimum), false),
        Diagnostics::Leading(fit) => (against_fit(fit, fit.is_assumed), fit.is_assumed),
        Diagnostics::Derived(fit) => (against_fit(fit, false), false),
        Diagnostics::Correction(OfCorrection { step, .. }) if step.prior.is_none() => (Vec::new(), true),
        Diagnostics::Correction(correction) => (against_correction(correction), false),
        Diagnostics::Shared(shared) => (against_shared(shared), shared.is_assumed),
    };
    let unopposed = if is_assumed { Status::Assumed } else { Status::Good };
    Verdict { status: reasons.first().map_or(unopposed, Reason::status), reasons }
}

fn against_minimum(minimum: &OfMinimum) -> Vec<Reason> {
    let is_exact = minimum.best_p_value.is_none();
    let reasons = [
        minimum.has_unreliable_errors.then_some(Reason::UnreliableErrors),
        (!minimum.fits() || (is_exact && minimum.alternates)).then_some(Reason::FitsNoWindow),
        (minimum.is_open || minimum.half_width > USELESS).then_some(Reason::LostInNoise),
        (minimum.is_double || minimum.reaches_neighbour).then_some(Reason::MergedMinima),
        (!minimum.settles).then_some(Reason::Unsettled),
    ];
    reasons.into_iter().flatten().collect()
}

/// `is_assumed` tells whether the estimate is the user's own, so that only a misfit can speak against it.
fn against_fit(fit: &OfFit, is_assumed: bool) -> Vec<Reason> {
    let [low, high] = fit.leading.interval;
    let logarithm = fit.logarithm.filter(|log| log.odds > PREFERRED && !(low..=high).contains(&log.exponent));
    let growth = fit.growth.filter(|growth| growth.odds > GROWING);
    let fails = fit.p_value.map_or(fit.scatter > EXACT_MISFIT || fit.alternates, |p| p < CLEAR_MISFIT);
    let reasons = [
        (fit.has_unreliable_errors && !is_assumed).then_some(Reason::UnreliableErrors),
        (!fit.separate.is_empty()).then(|| Reason::MixedExponents(fit.separate.clone())),
        fails.then_some(Reason::FailedFit),
        (fit.leading.half_width() > USELESS).then_some(Reason::Vague),
        // Either rival can pass for the other, so the likelier is named.
        logarithm.filter(|log| growth.is_none_or(|growth| growth.odds < log.odds)).map(Reason::Logarithm),
        growth.map(Reason::Growth),
        fit.slower_odds.is_some_and(|odds| odds > PREFERRED).then_some(Reason::SlowCorrection),
        (fit.first_step.is_crowded() && !fit.is_assumed).then_some(Reason::Crowded),
        (fit.has_guessed_correlation && !is_assumed).then_some(Reason::GuessedCorrelation),
        (fit.check == Check::Disagrees).then_some(Reason::Disagreement),
        (fit.unconverged_share > UNCONVERGED || fit.sampling_error >= 1.0).then_some(Reason::NotConverged),
    ];
    reasons.into_iter().flatten().collect()
}

fn against_correction(correction: &OfCorrection) -> Vec<Reason> {
    let reasons = [
        correction.has_unreliable_errors.then_some(Reason::UnreliableErrors),
        (!correction.step.is_bounded()).then_some(Reason::Unresolved),
        (correction.check == Check::Disagrees).then_some(Reason::Disagreement),
        (correction.has_check && correction.check == Check::None).then_some(Reason::Unconfirmed),
        (!correction.follows_trusted).then_some(Reason::RestsOnUnsupported),
    ];
    reasons.into_iter().flatten().collect()
}

/// A series that alone is merely vague does no harm: that is what the others are for.
fn against_shared(shared: &OfShared) -> Vec<Reason> {
    let is_doubtful = |(_, status): &&(String, Status)| !status.is_trusted() && *status != Status::Unbounded;
    let reasons = [
        (shared.p_value < PASS).then_some(Reason::SeriesDisagree(shared.p_value)),
        shared.alone.iter().find(is_doubtful).map(|(name, _)| Reason::UnsupportedSeries(name.clone())),
        (shared.half_width > USELESS).then_some(Reason::Vague),
    ];
    reasons.into_iter().flatten().collect()
}
