//! Whether S(d) alone supports each exponent, and what to do where one is not supported.

use crate::statistics::PASS;
use crate::table::Table;
use crate::tracks::Member;
use crate::{Exponent, Status, Warning, WarningCode};

/// An interval wider than this on either side says nothing about an exponent.
pub(crate) const USELESS: f64 = 0.5;
/// Exact data whose relative residuals are larger than this is not fitted by powers.
pub(crate) const EXACT_MISFIT: f64 = 1e-2;

/// The status of an exponent by itself. `settles` tells whether its drift, if measured, dies out.
pub(crate) fn status(exponent: &Exponent, main: &Member, settles: bool) -> Status {
    let table = main.scan.window.table;
    let minimum = main.minimum;
    let fits = if table.is_exact() {
        (minimum.s / minimum.dof as f64).sqrt() < EXACT_MISFIT
    } else {
        exponent.windows.iter().any(|window| window.p_value.is_some_and(|p| p >= PASS))
    };
    let is_open = |[low, high]: [f64; 2]| low <= table.range[0] || high >= table.range[1];
    if !fits {
        Status::Misfit
    } else if is_open(exponent.interval) || is_open(minimum.interval) || exponent.half_width() > USELESS {
        Status::Unbounded
    } else if minimum.is_double() {
        Status::Merged
    } else if !settles {
        Status::Drifting
    } else {
        Status::Good
    }
}

/// Marks an exponent whose interval holds its neighbour, and neighbours that both reach past their middle.
pub(crate) fn mark_merged(exponents: &mut [Exponent]) {
    for lower in 1..exponents.len() {
        let pair = &mut exponents[lower - 1..=lower];
        let gap = pair[0].value - pair[1].value;
        let reaches = [pair[0].value - pair[0].interval[0], pair[1].interval[1] - pair[1].value];
        let both_halfway = reaches.iter().all(|&reach| reach > gap / 2.0);
        for (exponent, reach) in pair.iter_mut().zip(reaches) {
            if (both_halfway || reach > gap) && matches!(exponent.status, Status::Good | Status::Drifting) {
                exponent.status = Status::Merged;
            }
        }
    }
}

/// The warnings about exponents from S(d) alone, and about what their intervals cover.
pub(crate) fn advise(table: &Table, exponents: &[Exponent], warnings: &mut Vec<Warning>) {
    for (rank, exponent) in exponents.iter().enumerate() {
        let (code, advice) = match exponent.status {
            Status::Good | Status::Assumed => continue,
            Status::Misfit => (
                WarningCode::Misfit,
                "fits in no window, so its interval means little. There may be more terms than observables, a \
                 logarithm, or errors that are too small: use larger sizes, or more or other observables",
            ),
            Status::Merged => (
                WarningCode::Merged,
                "is not separated from a neighbouring exponent, which is also how a logarithmic prefactor \
                 looks: use more samples, a wider range of sizes, or other observables",
            ),
            Status::Unbounded => (
                WarningCode::Unbounded,
                "is not bounded by the data, as its term is lost in the noise: use more samples, or fewer or \
                 other observables",
            ),
            Status::Drifting => (
                WarningCode::Drift,
                "has not settled as small sizes are dropped, so the truth may lie outside its interval. There \
                 may be more terms than observables, or a logarithm: use larger sizes, or more observables",
            ),
        };
        warnings.push(Warning::new(code, format!("α{} ≈ {:.3} {advice}", rank + 1, exponent.value)));
    }
    warnings.extend(missing_exponents(table, exponents.len()));
    if !table.is_exact() {
        let message = "these intervals come from one window and allow for noise alone, though omitted terms bias \
                       an exponent well before χ² notices; the default method and window allow for both";
        warnings.push(Warning::new(WarningCode::NoiseOnly, message));
    }
}

pub(crate) fn missing_exponents(table: &Table, found: usize) -> Option<Warning> {
    let m = table.columns.len();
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
