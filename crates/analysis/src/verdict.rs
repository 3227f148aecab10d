//! Whether the data supports each exponent, and what to do if not.

use crate::logarithm::Logarithm;
use crate::statistics::{CLEAR_MISFIT, PASS};
use crate::table::Table;
use crate::tracks::Member;
use crate::{Exponent, Method, Options, Status, Warning, WarningCode, WindowFit, WindowRule};

/// An interval wider than this on either side says nothing about an exponent.
const USELESS: f64 = 0.5;
/// Exact data whose relative residuals are larger than this is not fitted by a power.
const EXACT_MISFIT: f64 = 1e-2;
/// The ratio of largest to smallest size that a main window must keep, if most of the range is dropped.
const MIN_SPAN: f64 = 5.0;
/// The ratio that a leading exponent must fit over, if small sizes fail and a correction is not resolved.
const MIN_SPAN_ALONE: f64 = 30.0;
/// A gap between exponents that is wider than this may hold one more.
const ROOM_FOR_ANOTHER: f64 = 0.9;

/// The status of an exponent by itself. `settles` tells whether its drift, if measured, dies out.
pub(crate) fn status(exponent: &Exponent, main: &Member, settles: bool, options: &Options) -> Status {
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
    } else if !settles || (weighs_windows(table, options) && fits_too_late(main)) {
        Status::Drifting
    } else {
        Status::Good
    }
}

/// Whether the exponents are averages over windows that χ² has weighed.
pub(crate) fn weighs_windows(table: &Table, options: &Options) -> bool {
    options.method == Method::Default && options.window == WindowRule::Average && !table.is_exact()
}

/// Whether the main window still fails, or is only a short remnant of the sizes. Any smooth curve looks like
/// a power over a short enough stretch.
fn fits_too_late(main: &Member) -> bool {
    let sizes = &main.scan.window.table.sizes;
    let kept = sizes[sizes.len() - 1] / main.scan.window.min_size();
    let dropped = main.scan.window.min_size() / sizes[0];
    main.minimum.p_value() < CLEAR_MISFIT || kept < MIN_SPAN.min(dropped)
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

/// Withdraws the support of a leading exponent that may be a blend of two. An exponent that is not resolved
/// may hide in the leading one, and where small sizes fail, only a long stretch that fits speaks against it.
pub(crate) fn mark_blend(exponents: &mut [Exponent], table: &Table, warnings: &mut Vec<Warning>) {
    let Some((leading, corrections)) = exponents.split_first_mut() else { return };
    let passes = |window: &&WindowFit| window.p_value.is_some_and(|p| p >= PASS);
    let fits_from = leading.windows.iter().find(passes).map_or(leading.min_size, |window| window.min_size);
    let is_short =
        fits_from > table.sizes[0] && table.sizes[table.sizes.len() - 1] / fits_from < MIN_SPAN_ALONE;
    let is_resolved = |correction: &&Exponent| matches!(correction.status, Status::Good | Status::Drifting);
    let resolved: Vec<&Exponent> = corrections.iter().filter(is_resolved).collect();
    let has_room = resolved.first().is_none_or(|next| leading.value - next.value > ROOM_FOR_ANOTHER);
    if leading.status == Status::Good && is_short && has_room && 1 + resolved.len() < table.columns.len() {
        leading.status = Status::Drifting;
        let message = "α1 fits only a short stretch of sizes, and a correction is not resolved, so α1 may be a \
                       blend of two close exponents: use larger sizes";
        warnings.push(Warning::new(WarningCode::Drift, message));
    }
}

/// Withdraws the support of every exponent, as a logarithm explains the data better than they do.
pub(crate) fn mark_logarithm(exponents: &mut [Exponent], found: Logarithm, warnings: &mut Vec<Warning>) {
    for exponent in exponents.iter_mut().filter(|exponent| exponent.status == Status::Good) {
        exponent.status = Status::Drifting;
    }
    let message = format!(
        "N^{:.3} times a logarithm to the power {:.2} fits sizes at which a pure power fails. There is a \
         logarithmic prefactor or a very slow correction: divide out a known logarithm, or use larger sizes or \
         more observables",
        found.exponent, found.power
    );
    warnings.push(Warning::new(WarningCode::Logarithm, message));
}

/// The warnings about the exponents and about what their intervals cover.
pub(crate) fn advise(table: &Table, exponents: &[Exponent], options: &Options, warnings: &mut Vec<Warning>) {
    for (rank, exponent) in exponents.iter().enumerate() {
        let (code, advice) = match exponent.status {
            Status::Good => continue,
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
    let m = table.columns.len();
    if exponents.len() < m {
        let message = match exponents.len() {
            0 => "S(d) has no minimum that could be an exponent; check that the observables grow or fall as \
                  powers of the size, and use more samples or a wider range of sizes"
                .to_owned(),
            found => format!(
                "S(d) shows {found} of the {m} exponents that {m} observables can give. The rest are too faint \
                 or too close to another, and a correction that is shown may be a blend: to resolve them, use \
                 more samples, smaller sizes too, or other observables"
            ),
        };
        warnings.push(Warning::new(WarningCode::MissingExponents, message));
    }
    if table.is_exact() {
        return;
    }
    if options.window == WindowRule::Fixed || options.method == Method::Paper {
        let message = "these intervals come from one window and allow for noise alone, though omitted terms bias \
                       an exponent well before χ² notices; the default method and window allow for both";
        warnings.push(Warning::new(WarningCode::NoiseOnly, message));
    } else if table.sizes.len() < m + 4 {
        let message = format!(
            "{} sizes leave little to test the fit or to measure the bias from omitted terms; use at least {}",
            table.sizes.len(),
            m + 4
        );
        warnings.push(Warning::new(WarningCode::FewWindows, message));
    }
}
