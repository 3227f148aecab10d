//! Numbers rounded to the digits that their errors leave, alike in the terminal and on the page.

/// The power of ten of a number's first digit, once it is rounded to `digits`.
fn magnitude(value: f64, digits: usize) -> i32 {
    let scientific = format!("{:.*e}", digits - 1, value);
    scientific.split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// The decimals that show two digits of `error`.
pub fn decimals(error: f64) -> usize {
    if error > 0.0 { (1 - magnitude(error, 2)).clamp(0, 12) as usize } else { 6 }
}

/// `value` to `digits` significant digits, with an exponent only if it is very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    match magnitude(value, digits) {
        _ if value == 0.0 => "0".into(),
        power @ -4..=5 => format!("{value:.*}", (digits as i32 - 1 - power).max(0) as usize),
        _ => format!("{value:.*e}", digits - 1),
    }
}

/// `value` to so many decimals, without a sign if they are all zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.parse() == Ok(0.0) { text.trim_start_matches('-').into() } else { text }
}

/// `1.4203 ± 0.0054`
pub fn plus_minus(value: f64, half_width: f64) -> String {
    let decimals = decimals(half_width);
    format!("{} ± {half_width:.decimals$}", fixed(value, decimals))
}

/// `1.4203(14)`, `12.3(1.2)` or `1.234(56)e9`; without an error, seven digits.
pub fn bracketed(value: f64, error: Option<f64>) -> String {
    let Some(error) = error.filter(|&error| error > 0.0) else { return significant(value, 7) };
    let power = magnitude(value.abs().max(error), 15);
    if !(-4..=6).contains(&power) && power.abs() < 300 {
        let scale = 10_f64.powi(power);
        return format!("{}e{power}", bracketed(value / scale, Some(error / scale)));
    }
    let decimals = decimals(error);
    let error = format!("{error:.decimals$}");
    let digits = error.trim_start_matches(['0', '.']);
    format!("{}({})", fixed(value, decimals), if digits.is_empty() { "0" } else { digits })
}

/// A size: whole, or else to six digits.
pub fn size(size: f64) -> String {
    let exact = size.to_string();
    if exact.len() <= 7 || (size.fract() == 0.0 && size < 1e15) { exact } else { significant(size, 6) }
}

/// `8.3/5`
pub fn misfit(s: f64, dof: usize) -> String {
    format!("{}/{dof}", if (0.1..100.0).contains(&s) { format!("{s:.1}") } else { significant(s, 2) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_rounded_to_two_digits_of_its_error() {
        assert_eq!(plus_minus(1.420_31, 0.005_44), "1.4203 ± 0.0054");
        assert_eq!(plus_minus(1.420_31, 0.009_97), "1.420 ± 0.010");
        assert_eq!(plus_minus(-0.01, 2.2), "0.0 ± 2.2");
        assert_eq!(bracketed(1.420_31, Some(0.001_41)), "1.4203(14)");
        assert_eq!(bracketed(-12.34, Some(1.23)), "-12.3(1.2)");
        assert_eq!(bracketed(340_003.8, Some(394.0)), "340004(394)");
        assert_eq!(bracketed(1.234_4e9, Some(5.6e7)), "1.234(56)e9");
        assert_eq!(bracketed(1.234_4e-9, Some(5.6e-11)), "1.234(56)e-9");
        assert_eq!(bracketed(2.0 / 3.0, None), "0.6666667");
    }

    #[test]
    fn extreme_numbers_get_an_exponent() {
        assert_eq!(significant(1239.4, 2), "1239");
        assert_eq!(significant(2.54e7, 2), "2.5e7");
        assert_eq!(misfit(3.21e-12, 5), "3.2e-12/5");
    }
}
