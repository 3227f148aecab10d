//! Numbers as a journal prints them. The results are markup.

use crate::rounding;

/// What stands for a number that is missing.
pub const MISSING: &str = "–";

/// Gives a number of [`rounding`] or [`wording`](crate::wording) a true minus sign and power of ten.
pub fn typeset(number: &str) -> String {
    let number =
        number.replace(", ", ",\u{a0}").replace('-', "−").replace("inf", "∞").replace("NaN", MISSING);
    match number.split_once('e') {
        Some(("1", power)) => format!("10^{{{power}}}"),
        Some((mantissa, power)) => format!("{mantissa}×10^{{{power}}}"),
        None => number,
    }
}

pub fn fixed(value: f64, decimals: usize) -> String {
    typeset(&rounding::fixed(value, decimals))
}

/// A round number as `2×10^{6}`.
pub fn scientific(value: f64) -> String {
    typeset(&format!("{value:.0e}"))
}

pub fn misfit(s: f64, dof: usize) -> String {
    let text = rounding::misfit(s, dof);
    text.split('/').map(typeset).collect::<Vec<_>>().join("/")
}

/// `169.701(71)`
pub fn with_error(value: f64, error: Option<f64>) -> String {
    typeset(&rounding::bracketed(value, error))
}

pub fn size(size: f64) -> String {
    typeset(&rounding::size(size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_and_powers_are_typeset() {
        assert_eq!(with_error(-2.5e9, Some(1.2e6)), "−2.5000(12)×10^{9}");
        assert_eq!(misfit(2.5e-7, 3), "2.5×10^{−7}/3");
        assert_eq!(scientific(1e6), "10^{6}");
    }

    #[test]
    fn zero_has_no_sign_and_nan_is_a_dash() {
        assert_eq!(fixed(-1e-9, 2), "0.00");
        assert_eq!(fixed(f64::NAN, 2), MISSING);
    }
}
