//! Numbers as a journal prints them. The results are markup.

/// What stands for a number that is missing.
pub const MISSING: &str = "–";

pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return if value.is_nan() {
            MISSING.to_owned()
        } else {
            value.to_string().replace("inf", "∞").replace('-', "−")
        };
    }
    let digits = format!("{:.decimals$}", value.abs());
    let negative = value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    if negative { format!("−{digits}") } else { digits }
}

/// `2.5×10^{6}`, with at most `digits` significant digits.
pub fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits - 1).replace('-', "−");
    match text.split_once('e').map(|(mantissa, power)| (trimmed(mantissa), power)) {
        Some(("1", power)) => format!("10^{{{power}}}"),
        Some((mantissa, power)) => format!("{mantissa}×10^{{{power}}}"),
        None => fixed(value, 0),
    }
}

/// At most `digits` significant digits, but never fewer than stand before the point.
pub fn significant(value: f64, digits: usize) -> String {
    let limit = 10f64.powi(digits.max(5) as i32);
    if value == 0.0 || (1e-4..limit).contains(&value.abs()) {
        trimmed(&fixed(value, decimals_for(value, digits))).to_owned()
    } else {
        scientific(value, digits)
    }
}

pub fn brief(value: f64) -> String {
    significant(value, 3)
}

/// The decimals that show `digits` digits of `scale`.
pub fn decimals_for(scale: f64, digits: usize) -> usize {
    if scale == 0.0 || !scale.is_finite() {
        return digits;
    }
    (digits as f64 - 1.0 - scale.abs().log10().floor()).clamp(0.0, 15.0) as usize
}

/// `169.70(7)` style, with two digits of the error.
pub fn with_error(value: f64, error: f64) -> String {
    if !(error.is_finite() && error > 1e-14 * value.abs()) {
        return significant(value, 10);
    }
    let magnitude = value.abs().max(error);
    if !(1e-4..1e7).contains(&magnitude) {
        let power = magnitude.log10().floor();
        let unit = 10f64.powf(power);
        if unit.is_normal() {
            return format!("{}×10^{{{}}}", with_error(value / unit, error / unit), fixed(power, 0));
        }
    }
    let decimals = decimals_for(error, 2);
    let error =
        if error >= 1.0 { fixed(error, decimals) } else { fixed(error * 10f64.powi(decimals as i32), 0) };
    format!("{}({error})", fixed(value, decimals))
}

/// A size or a count, in full where it is a whole number.
pub fn whole(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 { fixed(value, 0) } else { significant(value, 6) }
}

fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_stand_in_brackets_on_the_last_digits() {
        assert_eq!(with_error(169.7012, 0.0712), "169.701(71)");
        assert_eq!(with_error(-3420.4, 3.963), "−3420.4(4.0)");
        assert_eq!(with_error(267015.0, 5509.0), "267015(5509)");
        assert_eq!(with_error(2.5e9, 1.2e6), "2.5000(12)×10^{9}");
        assert_eq!(with_error(7.04, 0.0), "7.04");
    }

    #[test]
    fn zero_has_no_sign_and_nan_is_a_dash() {
        assert_eq!(fixed(-1e-9, 2), "0.00");
        assert_eq!(brief(f64::NAN), MISSING);
        assert_eq!(brief(-2.5e-7), "−2.5×10^{−7}");
    }
}
