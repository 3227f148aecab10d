//! The joint fit's exponents beside the minima of S(d): whether each is supported, and if not, why.

use crate::joint::{Check, Found, Measured, Term};
use crate::need::{sample_need, two_digits};
use crate::statistics::{CLEAR_MISFIT, PASS};
use crate::table::Table;
use crate::verdict::{EXACT_MISFIT, USELESS, missing_exponents};
use crate::{Analysis, Exponent, LogPrefactor, Options, OtherMinimum, Status, Warning, WarningCode};

/// A window agrees if its minimum is within this many of its standard errors of the interval. Omitted terms move
/// a minimum about that far before χ² notices them.
const AGREEMENT: f64 = 3.0;
/// The odds at which the data is said to prefer a logarithm.
const PREFERRED: f64 = 10.0;
/// A sampler's error of more than this share of the half-width shows in the digits that are quoted.
const LOOSE_SAMPLING: f64 = 0.1;
/// Relative residuals below this are the rounding of the data.
const ROUNDING: f64 = 1e-13;

/// A reason to withhold support.
struct Objection(Status, WarningCode, String);

/// Replaces the exponents of S(d) alone in `analysis` by those of the joint fit, each with its minimum.
pub(crate) fn judge(table: &Table, found: &Found, options: &Options, analysis: &mut Analysis) {
    let m = table.columns.len();
    let minima = minima_from_leading(found.terms[0].exponent.value, analysis);
    let wants_correction = options.leading.is_some() || (m == 1 && found.terms[1].is_bounded);
    let count = minima.len().clamp(1 + usize::from(wants_correction), found.terms.len());
    // With a constant or a logarithm, S(d) is scanned after the fit has removed them.
    let is_independent = m > 1 && !options.constant && options.log == LogPrefactor::None;
    let mut is_sound = true;
    for (rank, term) in found.terms[..count].iter().enumerate() {
        let minimum = minima.get(rank);
        let check =
            if is_independent { check(minimum, term.exponent, table.is_exact()) } else { Check::None };
        let is_assumed =
            if rank == 0 { options.leading.is_some() } else { rank <= options.corrections.len() };
        let objection = match rank {
            0 => to_leading(found, check, options, analysis),
            _ if is_assumed => None,
            _ => to_correction(term, is_sound, check, is_independent),
        };
        is_sound &= objection.is_none();
        let mut status = if is_assumed { Status::Assumed } else { Status::Good };
        if let Some(Objection(withheld, code, reason)) = objection {
            status = withheld;
            let message = format!("α{} ≈ {:.3} {reason}", rank + 1, term.exponent.value);
            analysis.warnings.push(Warning::new(code, message));
        }
        if rank == 0 {
            analysis.joint_fit.iter_mut().for_each(|fit| fit.check = check);
        }
        analysis.exponents.push(exponent(term, status, minimum, found, table));
    }
    if m > 1 {
        analysis.warnings.extend(missing_exponents(table, minima.len()));
    }
    advise(table, found, is_independent, analysis);
    if count >= m && analysis.exponents.iter().all(|exponent| exponent.status.is_trusted()) {
        analysis.amplitudes = found.terms[..count].iter().map(|term| term.amplitudes.clone()).collect();
    }
    let narrowing = |factor| found.narrowing(factor);
    analysis.sample_need = (options.leading.is_none())
        .then(|| sample_need(&analysis.exponents[0], table.is_exact(), options.precision, narrowing));
}

/// Takes the minima out of `analysis`, from the one nearest to α1 down. Any above it are no exponents.
fn minima_from_leading(leading: f64, analysis: &mut Analysis) -> Vec<Exponent> {
    let mut above = std::mem::take(&mut analysis.exponents);
    let distance = |index: &usize| (above[*index].value - leading).abs();
    let nearest = (0..above.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let minima = above.split_off(nearest);
    let other = |e: Exponent| OtherMinimum { value: e.value, s: e.s, dof: e.dof, min_size: e.min_size };
    analysis.other_minima.splice(0..0, above.into_iter().map(other));
    minima
}

/// Whether at least half of the windows that pass the χ² test agree. Exact data has only the interval of its drift.
fn check(
    minimum: Option<&Exponent>,
    Measured { interval: [low, high], .. }: Measured,
    is_exact: bool,
) -> Check {
    let Some(minimum) = minimum else { return Check::Disagrees };
    let reaches = |[from, to]: [f64; 2]| from <= high && low <= to;
    let votes: Vec<bool> = if is_exact {
        Vec::from_iter((minimum.status == Status::Good).then(|| reaches(minimum.interval)))
    } else {
        let passing = minimum.windows.iter().filter(|window| window.p_value.is_some_and(|p| p >= PASS));
        let vote = |value: f64, sigma: f64| reaches([value - AGREEMENT * sigma, value + AGREEMENT * sigma]);
        passing.filter_map(|window| Some(vote(window.value, window.sigma?))).collect()
    };
    match votes.iter().filter(|&&agrees| agrees).count() {
        _ if votes.is_empty() => Check::None,
        agreeing if 2 * agreeing >= votes.len() => Check::Agrees,
        _ => Check::Disagrees,
    }
}

fn to_leading(found: &Found, check: Check, options: &Options, analysis: &Analysis) -> Option<Objection> {
    let is_assumed = options.leading.is_some();
    let free_logarithm = ("--log free", options.log != LogPrefactor::Free);
    let (fit, leading) = (&found.fit, found.terms[0].exponent);
    let [low, high] = leading.interval;
    let warns = |code| analysis.warnings.iter().any(|warning| warning.code == code);
    let moved_by_logarithm =
        fit.logarithm.filter(|log| log.odds > PREFERRED && !(low..=high).contains(&log.exponent));
    let (status, code, reason) = if !found.separate.is_empty() {
        let each = found.separate.iter().map(|own| {
            format!(
                "{} {:.3} ± {}",
                own.observable,
                own.exponent.value,
                two_digits(own.exponent.half_width())
            )
        });
        let reason = format!(
            "is not shared: the observables plainly differ in their leading exponent ({}). Fit each by itself with \
             --each, or choose those that scale alike with --observables",
            each.collect::<Vec<_>>().join("; ")
        );
        (Status::Misfit, WarningCode::MixedExponents, reason)
    } else if fit.p_value.is_some_and(|p| p < CLEAR_MISFIT)
        || (analysis.exact && (found.scatter > EXACT_MISFIT || warns(WarningCode::Parity)))
    {
        let reason = format!(
            "comes from a fit that fails, so its interval means little. The errors may be too small, a size faulty, \
             or the data no sum of powers: check the errors and the warnings above{}",
            or_try(&[("--constant", !options.constant), free_logarithm])
        );
        (Status::Misfit, WarningCode::Misfit, reason)
    } else if leading.half_width() > USELESS {
        let reason = "is not bounded by the data: use more samples or a wider range of sizes, or assume what is known \
                      with --corrections";
        (Status::Unbounded, WarningCode::Unbounded, reason.into())
    } else if let Some(log) = moved_by_logarithm {
        let reason = format!(
            "moves to {:.3} with a prefactor (ln N/N0)^{:.2}, which the data prefers. There is a logarithm or a very \
             slow correction: fit it with --log free, or with its power if that is known",
            log.exponent, log.power
        );
        (Status::Drifting, WarningCode::Logarithm, reason)
    } else if found.is_crowded && !is_assumed {
        let reason = format!(
            "is not separated from the next exponent, which is also how a logarithmic prefactor looks: use a wider \
             range of sizes{}",
            or_try(&[free_logarithm])
        );
        (Status::Merged, WarningCode::Merged, reason)
    } else if warns(WarningCode::CorrelatedSizes) && !is_assumed {
        let reason =
            "rests on a guess of how the sizes are correlated, so the truth may lie outside its interval";
        (Status::Drifting, WarningCode::Drift, reason.into())
    } else if check == Check::Disagrees {
        (Status::Drifting, WarningCode::Disagreement, DISAGREES.into())
    } else if found.unconverged_share > PASS || fit.sampling_error >= 1.0 {
        let reason = "comes from an iteration or a sampler that has not converged: leave out faulty sizes, or assume what is known";
        (Status::Drifting, WarningCode::NotConverged, reason.into())
    } else {
        return None;
    };
    Some(Objection(status, code, reason))
}

/// The end of a piece of advice: those flags that the user has not given yet.
fn or_try(flags: &[(&str, bool)]) -> String {
    let untried: Vec<&str> =
        flags.iter().filter(|(_, is_untried)| *is_untried).map(|(flag, _)| *flag).collect();
    if untried.is_empty() { String::new() } else { format!(", or try {}", untried.join(" or ")) }
}

const DISAGREES: &str = "is not where S(d) has its minimum in most of the windows that pass, so the truth may lie \
                         outside its interval: use larger sizes, or more observables";

fn to_correction(term: &Term, is_sound: bool, check: Check, is_independent: bool) -> Option<Objection> {
    let (status, code, reason) = if !term.is_bounded {
        let reason = "is bounded by the prior, not by the data: to resolve it, use more samples, smaller sizes too, or \
                      other observables";
        (Status::Unbounded, WarningCode::Unbounded, reason)
    } else if check == Check::Disagrees {
        (Status::Drifting, WarningCode::Disagreement, DISAGREES)
    } else if is_independent && check == Check::None {
        let reason = "is not confirmed, as its minimum of S(d) passes in no window: use larger sizes, or more observables";
        (Status::Drifting, WarningCode::Unchecked, reason)
    } else if !is_sound {
        (Status::Drifting, WarningCode::Drift, "rests on an exponent above it that is not supported")
    } else {
        return None;
    };
    Some(Objection(status, code, reason.into()))
}

fn exponent(
    term: &Term,
    status: Status,
    minimum: Option<&Exponent>,
    found: &Found,
    table: &Table,
) -> Exponent {
    // Exact data that S(d) fits to its last digits at every size has no further terms to allow for.
    let is_complete = |minimum: &&Exponent| {
        let (widest, [low, high]) = (&minimum.windows[0], term.exponent.interval);
        let fits = widest.min_size == table.sizes[0] && widest.dof > 2 && widest.s < ROUNDING.powi(2);
        table.is_exact() && fits && low <= minimum.interval[0] && minimum.interval[1] <= high
    };
    let measured = minimum.filter(is_complete).map_or(term.exponent, Exponent::measured);
    let (Measured { value, interval }, half_width) = (measured, measured.half_width());
    let noise = term.noise.or(minimum.map(|minimum| minimum.statistical)).unwrap_or(half_width);
    let statistical = if table.is_exact() { 0.0 } else { noise.min(half_width) };
    let systematic = (half_width.powi(2) - statistical.powi(2)).sqrt();
    let unscanned = || Exponent {
        value,
        interval,
        status,
        s: found.fit.chi_square,
        dof: found.fit.dof,
        statistical,
        systematic,
        min_size: table.sizes[0],
        delta_s_interval: None,
        paper_interval: None,
        coefficients: Vec::new(),
        residuals: Vec::new(),
        windows: Vec::new(),
    };
    Exponent {
        value,
        interval,
        status,
        statistical,
        systematic,
        ..minimum.map_or_else(unscanned, Clone::clone)
    }
}

/// What a user should know even of a supported result.
fn advise(table: &Table, found: &Found, is_independent: bool, analysis: &mut Analysis) {
    let (n, m, fit) = (table.sizes.len(), table.columns.len(), &found.fit);
    let mut warn = |code, message: String| analysis.warnings.push(Warning::new(code, message));
    if m == 1 {
        let message = "with one observable, S(d) cannot check the fit. Two corrections that cancel can hold its local \
                       slope still, away from α1, and only a second observable with other corrections exposes that";
        warn(WarningCode::OneObservable, message.into());
    } else if is_independent
        && !table.is_exact()
        && analysis.exponents[0].status == Status::Good
        && analysis.joint_fit.as_ref().is_some_and(|fit| fit.check == Check::None)
    {
        let message = format!(
            "S(d) passes in no window, as the data shows more than {m} terms, so it cannot check α1; use larger sizes \
             or more observables"
        );
        warn(WarningCode::Unchecked, message);
    }
    let Exponent { interval: [low, high], status, .. } = analysis.exponents[0];
    if status == Status::Good && analysis.constants.is_empty() && low < 0.0 && 0.0 < high {
        let message = "α1 is zero within its interval. If the data tends to a limit, --constant gives that limit and \
                       the power with which it is approached";
        warn(WarningCode::NearConstant, message.into());
    }
    let ratio = two_digits((fit.chi_square / fit.dof.max(1) as f64).sqrt());
    match fit.p_value {
        Some(p) if p < 0.01 => {
            let message = format!(
                "the means scatter {ratio} times as much as their errors say, and the intervals are widened for it. \
                 Errors that ignore autocorrelation do this"
            );
            warn(WarningCode::ErrorScale, message);
        }
        Some(p) if p > 1.0 - CLEAR_MISFIT => {
            let message = format!(
                "the means scatter only {ratio} times as much as their errors say, so passing χ² proves little. The \
                 errors may be those of single samples, or the means may share their noise: give the covariances"
            );
            warn(WarningCode::ErrorScale, message);
        }
        _ => {}
    }
    if fit.sampling_error > LOOSE_SAMPLING {
        let message = format!(
            "the sampler of the joint fit has not converged: the ends of the interval are uncertain by {:.0}% of its \
             half-width. Leave out the smallest sizes with --min-size, or assume what is known with --corrections",
            100.0 * fit.sampling_error
        );
        warn(WarningCode::NotConverged, message);
    }
    if n < m + 4 {
        let message = format!(
            "{n} sizes leave little to test the fit, so the prior sets much of the interval; use at least {}",
            m + 4
        );
        warn(WarningCode::FewWindows, message);
    }
}
