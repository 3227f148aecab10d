//! Reasons and diagnostics in words, each with its cure.

use super::diagnostics::OfFit;
use super::need::two_digits;
use super::thresholds::{LOOSE_SAMPLING, SPARE_SIZES, WIDE_SCATTER};
use super::verdict::{Reason, Verdict};
use crate::numerics::statistics::CLEAR_MISFIT;
use crate::{Check, Exponent, LogPrefactor, Options, SeparateExponent, Status, Warning, WarningCode};

impl Verdict {
    /// Why the exponent of this rank is not supported.
    pub fn warnings(&self, rank: usize, value: f64, options: &Options) -> Vec<Warning> {
        self.warnings_on(&format!("α{} ≈ {value:.3}", rank + 1), options)
    }

    /// The gravest reason, and a growing term, which may be its cause.
    pub fn warnings_on(&self, estimate: &str, options: &Options) -> Vec<Warning> {
        let is_named = |(place, reason): &(usize, &Reason)| match reason {
            Reason::Growth(_) => !matches!(self.reasons[0], Reason::MixedExponents(_)),
            _ => *place == 0,
        };
        let warning = |(_, reason)| {
            let (code, advice) = advice(reason, options);
            Warning::new(code, format!("{estimate} {advice}"))
        };
        self.reasons.iter().enumerate().filter(is_named).map(warning).collect()
    }
}

fn advice(reason: &Reason, options: &Options) -> (WarningCode, String) {
    let free_logarithm = ("--log free", options.log != LogPrefactor::Free);
    let (code, advice): (_, &str) = match reason {
        Reason::UnreliableErrors => (
            WarningCode::ErrorScale,
            "rests on errors that cannot be trusted, as where a few samples carry a mean or the rows are running \
             averages: mend the data, or leave those sizes out with --max-size or --sizes",
        ),
        Reason::FitsNoWindow => (
            WarningCode::Misfit,
            "fits in no window, so its interval means little. There may be more terms than observables, a \
             logarithm, or errors that are too small: use larger sizes, or more or other observables",
        ),
        Reason::LostInNoise => (
            WarningCode::Unbounded,
            "is not bounded by the data, as its term is lost in the noise: use more samples, or fewer or other \
             observables",
        ),
        Reason::MergedMinima => (
            WarningCode::Merged,
            "is not separated from a neighbouring exponent, which is also how a logarithmic prefactor looks: use \
             more samples, a wider range of sizes, or other observables",
        ),
        Reason::Unsettled => (
            WarningCode::Drift,
            "has not settled as small sizes are dropped, so the truth may lie outside its interval. There may be \
             more terms than observables, or a logarithm: use larger sizes, or more observables",
        ),
        Reason::MixedExponents(separate) => {
            let own = |SeparateExponent { observable, exponent }: &SeparateExponent| {
                format!("{observable} {:.3} ± {}", exponent.value, two_digits(exponent.half_width()))
            };
            let advice = format!(
                "is not shared: the observables plainly differ in their leading exponent ({}). Fit each by itself \
                 with --each, or choose those that scale alike with --observables",
                separate.iter().map(own).collect::<Vec<_>>().join("; ")
            );
            return (WarningCode::MixedExponents, advice);
        }
        Reason::FailedFit => (
            WarningCode::Misfit,
            &format!(
                "comes from a fit that fails, so its interval means little. The errors may be too small, a size \
                 faulty, or the data no sum of powers: check the errors and the other warnings{}",
                or_try(&[("--constant", !options.constant), free_logarithm])
            ),
        ),
        Reason::Vague => (
            WarningCode::Unbounded,
            "is not bounded by the data: use more samples or a wider range of sizes, or assume what is known with \
             --corrections",
        ),
        Reason::Logarithm(log) => (
            WarningCode::Logarithm,
            &format!(
                "moves to {:.3} with a prefactor (ln N/N0)^{:.2}, which the data prefers. There is a logarithm or a \
                 very slow correction: fit it with --log free, or with its power if that is known",
                log.exponent, log.power
            ),
        ),
        Reason::Growth(growth) => (
            WarningCode::GrowingTerm,
            &format!(
                "moves to {:.3} with a term that grows over the leading one as N^{:.1}, which the data prefers. The data \
                 may lie off the critical point, or reach a cut-off or a crossover: {}",
                growth.exponent,
                growth.power,
                match options.off_critical {
                    None =>
                        "allow for an offset with --off-critical 1/ν, or leave out the largest sizes with --max-size",
                    Some(_) =>
                        "move closer to the critical point, or leave out the largest sizes with --max-size",
                }
            ),
        ),
        Reason::SlowCorrection => (
            WarningCode::SlowCorrection,
            "rests on the bound of --corrections, but the data prefers a slower correction: lower the bound, or leave \
             it out",
        ),
        Reason::Crowded => (
            WarningCode::Merged,
            &format!(
                "is not separated from the next exponent, which is also how a logarithmic prefactor looks: use a \
                 wider range of sizes{}",
                or_try(&[free_logarithm])
            ),
        ),
        Reason::GuessedCorrelation => (
            WarningCode::Drift,
            "rests on a guess of how the sizes are correlated, so the truth may lie outside its interval",
        ),
        Reason::Disagreement => (
            WarningCode::Disagreement,
            "is not where S(d) has its minimum in most of the windows that pass, so the truth may lie outside its \
             interval: use larger sizes, or more observables",
        ),
        Reason::NotConverged => (
            WarningCode::NotConverged,
            "comes from an iteration or a sampler that has not converged: leave out faulty sizes, or assume what \
             is known",
        ),
        Reason::Unresolved => (
            WarningCode::Unbounded,
            "is bounded by the prior, not by the data: to resolve it, use more samples, smaller sizes too, or other \
             observables",
        ),
        Reason::SeriesDisagree(p_value) => (
            WarningCode::SeriesDiffer,
            &format!(
                "comes from series that do not agree (p = {p_value:.1e}): compare their results alone, and leave out \
                 of --share what they do not have in common"
            ),
        ),
        Reason::UnsupportedSeries(name) => (
            WarningCode::SeriesDiffer,
            &format!(
                "rests on the series {name:?}, which alone is not supported: mend that, or leave it out"
            ),
        ),
        Reason::Unconfirmed => (
            WarningCode::Unchecked,
            "is not confirmed, as its minimum of S(d) passes in no window: use larger sizes, or more observables",
        ),
        Reason::RestsOnUnsupported => {
            (WarningCode::Drift, "rests on an exponent above it that is not supported")
        }
    };
    (code, advice.into())
}

/// The end of a piece of advice: those flags that the user has not given yet.
fn or_try(flags: &[(&str, bool)]) -> String {
    let untried: Vec<&str> =
        flags.iter().filter(|(_, is_untried)| *is_untried).map(|(flag, _)| *flag).collect();
    if untried.is_empty() { String::new() } else { format!(", or try {}", untried.join(" or ")) }
}

/// Why S(d) does not check the fit.
pub(crate) fn notes(fit: &OfFit) -> Option<Warning> {
    let m = fit.observables;
    if m == 1 {
        let message = "with one observable, S(d) cannot check the fit. A second that scales alike but has other \
                       corrections would, and would narrow the interval";
        return Some(Warning::new(WarningCode::OneObservable, message));
    }
    let message = format!(
        "S(d) passes in no window, as the data shows more than {m} terms, so it cannot check α1; use larger sizes or \
         more observables"
    );
    (fit.has_check && fit.p_value.is_some() && fit.check == Check::None)
        .then(|| Warning::new(WarningCode::Unchecked, message))
}

/// `distance` is in units of the size's errors.
pub(crate) fn outlier(size: f64, distance: f64) -> Warning {
    let message = format!(
        "the size {size} lies {}σ off the fit of the other sizes; check the data there, or exclude it with --sizes",
        two_digits(distance)
    );
    Warning::new(WarningCode::SuspectSizes, message)
}

/// What a user should know even of a supported result.
pub(crate) fn warnings(fit: &OfFit, leading: &Exponent, options: &Options) -> Vec<Warning> {
    let (n, m, mut warnings) = (fit.sizes, fit.observables, Vec::new());
    let mut warn = |code, message: &str| warnings.push(Warning::new(code, message));
    if leading.status == Status::Good
        && !options.constant
        && leading.interval[0] < 0.0
        && 0.0 < leading.interval[1]
    {
        warn(
            WarningCode::NearConstant,
            "α1 is zero within its interval. If the data tends to a limit, --constant gives that limit and the power \
             with which it is approached",
        );
    }
    let ratio = two_digits(fit.scatter);
    if fit.p_value.is_some_and(|p| p < WIDE_SCATTER) {
        let message = format!(
            "the means scatter {ratio} times as much as their errors say, and the intervals are widened for it. \
             Errors that ignore autocorrelation do this, and so does a faulty size"
        );
        warn(WarningCode::ErrorScale, &message);
    } else if fit.p_value.is_some_and(|p| p > 1.0 - CLEAR_MISFIT) {
        let message = format!(
            "the means scatter only {ratio} times as much as their errors say, so passing χ² proves little. The \
             errors may be those of single samples, or the means may share their noise: give the covariances"
        );
        warn(WarningCode::ErrorScale, &message);
    }
    if fit.sampling_error > LOOSE_SAMPLING {
        let message = format!(
            "the sampler of the joint fit has not converged: the ends of the interval are uncertain by {:.0}% of its \
             half-width. Leave out the smallest sizes with --min-size, or assume what is known with --corrections",
            100.0 * fit.sampling_error
        );
        warn(WarningCode::NotConverged, &message);
    }
    if n < m + SPARE_SIZES {
        let message = format!(
            "{n} sizes leave little to test the fit, so the prior sets much of the interval; use at least {}",
            m + SPARE_SIZES
        );
        warn(WarningCode::FewWindows, &message);
    }
    warnings
}

pub(crate) fn noise_only() -> Warning {
    let message = "these intervals come from one window and allow for noise alone, though omitted terms bias an \
                   exponent well before χ² notices; the default method and window allow for both";
    Warning::new(WarningCode::NoiseOnly, message)
}

pub(crate) fn missing_exponents(m: usize, found: usize) -> Option<Warning> {
    let message = match found {
        0 => "S(d) has no minimum that could be an exponent; check that the observables grow or fall as powers of \
              the size, and use more samples or a wider range of sizes"
            .to_owned(),
        _ => format!(
            "S(d) shows {found} of the {m} exponents that {m} observables can give. The rest are too faint or too \
             close to another, and a correction that is shown may be a blend: to resolve them, use more samples, \
             smaller sizes too, or other observables"
        ),
    };
    (found < m).then(|| Warning::new(WarningCode::MissingExponents, message))
}
