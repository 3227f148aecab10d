//! The exponents of an analysis, each with the status that its diagnostics earn.

use crate::baselines::amplitudes;
use crate::data::{Suspects, Table};
use crate::joint::{Found, Term};
use crate::residual::Minima;
use crate::status::{self, Diagnostics, OfCorrection, OfFit, sample_need, verdict};
use crate::{Analysis, Check, Exponent, LogPrefactor, Measured, Options, OtherMinimum, Status};

/// Relative residuals below this are the rounding of the data.
const ROUNDING: f64 = 1e-13;

/// Those of S(d) alone.
pub(super) fn of_minima(table: &Table, minima: Minima, options: &Options, analysis: &mut Analysis) {
    for (rank, (exponent, verdict)) in minima.exponents.iter().zip(&minima.verdicts).enumerate() {
        analysis.warnings.extend(verdict.warning(rank, exponent.value, options));
    }
    analysis.warnings.extend(status::missing_exponents(table.columns.len(), minima.exponents.len()));
    analysis.warnings.extend((!table.is_exact()).then(status::noise_only));
    analysis.amplitudes = amplitudes(table, &minima.exponents);
    let need =
        |leading| sample_need(leading, table.is_exact(), options.precision, |factor| factor.powf(-0.5));
    analysis.sample_need = minima.exponents.first().map(need);
    (analysis.exponents, analysis.other_minima) = (minima.exponents, minima.others);
}

/// Those of the joint fit, each with its minimum of S(d).
pub(super) fn of_joint_fit(
    table: &Table,
    found: &Found,
    minima: Minima,
    suspects: &Suspects,
    options: &Options,
    analysis: &mut Analysis,
) {
    let m = table.columns.len();
    let minima = from_leading(found.terms[0].exponent.value, minima, analysis);
    let wants_correction = options.leading.is_some() || (m == 1 && found.fit.first_gap_is_bounded);
    let terms = &found.terms[..minima.len().clamp(1 + usize::from(wants_correction), found.terms.len())];
    // With a constant or a logarithm, S(d) is scanned after the fit has removed them.
    let has_check = m > 1 && !options.constant && options.log == LogPrefactor::None;
    let check = |rank: usize| match has_check {
        true => status::check(minima.get(rank), terms[rank].exponent, table.is_exact()),
        false => Check::None,
    };
    let of_fit =
        OfFit { check: check(0), has_check, alternates: suspects.alternates, ..found.diagnostics.clone() };
    for (rank, term) in terms.iter().enumerate() {
        let verdict = verdict(&match term.step {
            None => Diagnostics::Leading(&of_fit),
            Some(step) => Diagnostics::Correction(OfCorrection {
                step,
                check: check(rank),
                has_check,
                follows_trusted: analysis.exponents.iter().all(|above| above.status.is_trusted()),
            }),
        });
        analysis.warnings.extend(verdict.warning(rank, term.exponent.value, options));
        analysis.exponents.push(exponent(term, verdict.status, minima.get(rank), found, table));
    }
    analysis.joint_fit.iter_mut().for_each(|fit| fit.check = of_fit.check);
    analysis.warnings.extend(status::missing_exponents(m, minima.len()).filter(|_| m > 1));
    analysis.warnings.extend(status::notes(&of_fit, &analysis.exponents[0], options));
    if terms.len() >= m && analysis.exponents.iter().all(|exponent| exponent.status.is_trusted()) {
        analysis.amplitudes = terms.iter().map(|term| term.amplitudes.clone()).collect();
    }
    let narrowing = |factor| found.forecast.narrowing(factor);
    analysis.sample_need = (options.leading.is_none())
        .then(|| sample_need(&analysis.exponents[0], table.is_exact(), options.precision, narrowing));
}

/// The minima from the one nearest to α1 down. Any above it are no exponents.
fn from_leading(leading: f64, minima: Minima, analysis: &mut Analysis) -> Vec<Exponent> {
    let mut above = minima.exponents;
    let distance = |index: &usize| (above[*index].value - leading).abs();
    let nearest = (0..above.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let rest = above.split_off(nearest);
    let other = |e: Exponent| OtherMinimum { value: e.value, s: e.s, dof: e.dof, min_size: e.min_size };
    analysis.other_minima = above.into_iter().map(other).chain(minima.others).collect();
    rest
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
