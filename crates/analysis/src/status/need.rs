//! How many more samples a wanted precision takes.

use super::verdict::{Reason, Verdict};
use crate::{Exponent, SampleNeed};

/// No campaign can be multiplied by more than this.
const MAX_FACTOR: f64 = 1e6;

/// `narrowing` gives the share of the half-width that remains with so many times the samples.
pub(crate) fn sample_need(
    (leading, verdict): (&Exponent, &Verdict),
    is_exact: bool,
    wanted: Option<f64>,
    mut narrowing: impl FnMut(f64) -> f64,
) -> SampleNeed {
    let present = leading.half_width();
    let half_width = wanted.unwrap_or(present / 2.0);
    let target = format!("±{}", two_digits(half_width));
    let mut suffices = |factor: f64| present * narrowing(factor) <= half_width * (1.0 + 1e-9);
    let cure = verdict.reasons.first().and_then(other_cure);
    let (factor, message) = if is_exact {
        let cure = cure.unwrap_or("the sizes are the limit: only larger ones narrow the interval");
        (None, format!("the data is exact, so {cure}"))
    } else if let Some(cure) = cure {
        (None, format!("more samples will not give {target}: {cure}"))
    } else if half_width >= present {
        (Some(1.0), format!("the present samples already give {target}"))
    } else if suffices(MAX_FACTOR) {
        // Noise alone would need this much.
        let (mut low, mut high) = ((present / half_width).powi(2).min(MAX_FACTOR), MAX_FACTOR);
        if suffices(low) {
            high = low;
        }
        while high > 1.03 * low {
            let middle = (low * high).sqrt();
            *(if suffices(middle) { &mut high } else { &mut low }) = middle;
        }
        (Some(high), format!("{target} takes about {} times the samples", two_digits(high)))
    } else {
        (
            None,
            format!("more samples alone will not give {target}: the sizes are the limit, so add larger ones"),
        )
    };
    SampleNeed { half_width, factor, message }
}

/// What it takes to lift a reason, unless that is more samples.
fn other_cure(reason: &Reason) -> Option<&'static str> {
    Some(match reason {
        Reason::MixedExponents(_) => "first fit the observables apart, with --each",
        Reason::FailedFit => "first find why the fit fails",
        Reason::Logarithm(_) => "first allow for the logarithm, with --log",
        Reason::Growth(_) => "first find the cause of the growing term",
        Reason::SlowCorrection => "first lower the bound of --corrections",
        Reason::GuessedCorrelation => "first give the covariance between sizes, or draw each size apart",
        Reason::NotConverged => "first leave out faulty sizes, or assume what is known",
        Reason::FitsNoWindow | Reason::Unsettled | Reason::Disagreement => {
            "the sizes are the limit, so add larger ones"
        }
        _ => return None,
    })
}

pub(crate) fn two_digits(x: f64) -> f64 {
    format!("{x:.1e}").parse().unwrap_or(x)
}
