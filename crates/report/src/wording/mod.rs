//! What the terminal and the page both say, as plain text. Neither rounds or explains a result by itself.

pub mod critical;
mod joint;

use scalefit_analysis::{
    Analysis, Estimate, Exponent, Measured, Method, Status, SurvivalExponent, WindowFit, WindowRule,
};

pub use self::joint::{
    assumptions, extra_estimates, extras, if_fast_corrections, is_in_verdict, joint_fit, remarks, with_status,
};
use crate::rounding::{decimals, fixed, plus_minus, significant, size};

/// Standard errors in the half-width of a 95% interval.
pub const SIGMAS: f64 = 1.96;

/// Arms that differ by less than this share of the half-width are shown as one.
const LOPSIDED: f64 = 0.2;

/// `1.4203 ± 0.0054`, or `1.894 (+0.038, -0.030)` if the interval is lopsided.
pub fn with_interval(value: f64, [low, high]: [f64; 2]) -> String {
    let (below, above, half_width) = (value - low, high - value, (high - low) / 2.0);
    let text = |number| fixed(number, decimals(half_width));
    if (above - below).abs() > LOPSIDED * half_width && text(above) != text(below) {
        format!("{} (+{}, -{})", text(value), text(above), text(below))
    } else {
        plus_minus(value, half_width)
    }
}

/// A constant or a power: bare if it was assumed, and with a power of ten if its units are extreme.
pub fn measured(Measured { value, interval, .. }: Measured) -> String {
    in_any_units(value, interval)
}

/// The same from its numbers.
pub fn in_any_units(value: f64, interval: [f64; 2]) -> String {
    if interval[0] == interval[1] {
        // Twelve digits hide the rounding of a difference.
        format!("{value:.11e}").parse().unwrap_or(value).to_string()
    } else if let Some(power) = extreme_power(interval) {
        let scale = 10f64.powf(power);
        format!("({})e{power}", with_interval(value / scale, interval.map(|end| end / scale)))
    } else {
        with_interval(value, interval)
    }
}

/// The ends of an interval, unless it says nothing.
pub fn ends(interval: [f64; 2], status: Status) -> Option<[String; 2]> {
    let is_telling = status != Status::Unbounded && interval[0] < interval[1];
    is_telling.then(|| interval.map(|end| rounded(end, interval)))
}

/// `value` to two digits of the interval's half-width.
fn rounded(value: f64, interval: [f64; 2]) -> String {
    let half_width = (interval[1] - interval[0]) / 2.0;
    match extreme_power(interval) {
        Some(power) => {
            let scale = 10f64.powf(power);
            format!("{}e{power}", fixed(value / scale, decimals(half_width / scale)))
        }
        None => fixed(value, decimals(half_width)),
    }
}

/// The power of ten of numbers that are too large or too small to be written out.
pub fn extreme_power([low, high]: [f64; 2]) -> Option<f64> {
    let reach = low.abs().max(high.abs());
    (!(1e-4..1e7).contains(&reach)).then(|| reach.log10().floor())
}

/// An unbounded exponent's interval ends where the search or the prior did, so it gets none.
pub fn estimate(exponent: &Exponent) -> String {
    match exponent.status {
        Status::Unbounded => fixed(exponent.value, 2),
        _ if exponent.half_width() == 0.0 => measured(exponent.measured()),
        _ => with_interval(exponent.value, exponent.interval),
    }
}

/// Whether the interval says anything: that of an unbounded or an assumed value does not.
pub fn has_interval(exponent: &Exponent) -> bool {
    exponent.status != Status::Unbounded && exponent.half_width() > 0.0
}

/// `1.408 to 1.430`
pub fn interval(exponent: &Exponent) -> String {
    exponent.interval.map(|end| fixed(end, decimals(exponent.half_width()))).join(" to ")
}

/// The names of the parts of a half-width.
pub const PARTS: [&str; 2] = ["statistical", "systematic"];

/// Whether the half-widths have [`PARTS`].
pub fn has_parts(analysis: &Analysis) -> bool {
    !analysis.exact && analysis.joint_fit.is_some()
}

/// The sizes of the [`PARTS`].
pub fn parts(exponent: &Exponent) -> [String; 2] {
    [exponent.statistical, exponent.systematic].map(|part| fixed(part, decimals(exponent.half_width())))
}

/// `L1, L2 at 11 sizes, 16 to 512`
pub fn fitted(analysis: &Analysis) -> String {
    observables_and_sizes(&analysis.fitted_observables, &analysis.fitted_sizes)
}

/// The same from its parts.
pub fn observables_and_sizes(observables: &[String], sizes: &[f64]) -> String {
    let ends = [sizes.first(), sizes.last()].map(|end| end.map_or(String::new(), |&end| size(end)));
    format!("{} at {} sizes, {}", observables.join(", "), sizes.len(), ends.join(" to "))
}

/// What the exponents' intervals cover.
pub fn meaning(analysis: &Analysis) -> &'static str {
    match (analysis.method, analysis.window) {
        _ if analysis.exact && analysis.joint_fit.is_some() => {
            "The data is exact: there is no χ² test, and ± covers omitted terms and the drift with the largest size."
        }
        _ if analysis.exact => {
            "The data is exact: there is no χ² test, and ± comes from the drift between windows."
        }
        (Method::Paper, WindowRule::Fixed) => {
            "By the paper's method in one fixed window: the interval is where S stays under the critical χ² at 95%."
        }
        (Method::Paper, _) => {
            "By the paper's method: the interval is where S stays under the critical χ² at 95%."
        }
        (_, WindowRule::Fixed) => {
            "± is 95% in one fixed window. It covers noise, but no bias from omitted terms."
        }
        _ => "± is 95%: noise (statistical) and omitted terms (systematic), added in quadrature.",
    }
}

/// `0.21924 ± 0.00006, supported`
pub fn gamma(gamma: &SurvivalExponent) -> String {
    format!("{}, {}", with_interval(gamma.value, gamma.interval), gamma.status.describe())
}

/// An exponent by one of the usual methods, at 95% like ours.
pub fn usual_estimate(estimate: &Estimate) -> String {
    match estimate.error {
        Some(error) => plus_minus(estimate.value, SIGMAS * error),
        None => significant(estimate.value, 6),
    }
}

/// What the error of a [`usual_estimate`] is.
pub const USUAL_ERRORS: &str = "± is 95%, from noise alone";

/// What the error of an amplitude is.
pub const AMPLITUDE_ERRORS: &str = "1σ in brackets, from noise and the exponents' whole uncertainty";

/// What the error of a mean is.
pub const MEAN_ERRORS: &str = "standard errors in brackets";

/// What the numbers of a fit window are.
pub fn window_errors(analysis: &Analysis) -> &'static str {
    if analysis.exact { "S sums squared relative residuals" } else { "1σ in brackets" }
}

/// Whether a window fails the χ² test.
pub fn fails(window: &WindowFit) -> bool {
    window.p_value.is_some_and(|chance| chance < 0.05)
}

/// What marks the window that speaks for a minimum.
pub fn main_window(window: &WindowFit) -> &'static str {
    if window.weight > 0.5 { "main" } else { "" }
}

/// The place of a minimum that is no exponent.
pub fn other_minimum(value: f64) -> String {
    fixed(value, 3)
}

/// The share of nested samples that reach a size.
pub fn share(share: f64) -> String {
    significant(share, 3)
}

#[cfg(test)]
mod tests {
    use super::with_interval;

    #[test]
    fn a_lopsided_interval_shows_both_its_arms() {
        assert_eq!(with_interval(1.894, [1.864, 1.932]), "1.894 (+0.038, -0.030)");
        assert_eq!(with_interval(1.894, [1.862, 1.930]), "1.894 ± 0.034");
    }
}
