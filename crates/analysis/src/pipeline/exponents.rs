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
        analysis.warnings.extend(verdict.warnings(rank, exponent.value, options));
    }
    analysis.warnings.extend(status::missing_exponents(table.columns.len(), minima.exponents.len()));
    analysis.warnings.extend((!table.is_exact()).then(status::noise_only));
    analysis.amplitudes = amplitudes(table, &minima.exponents);
    let need =
        |leading| sample_need(leading, table.is_exact(), options.precision, |factor| factor.powf(-0.5));
    analysis.sample_need = minima.exponents.iter().zip(&minima.verdicts).next().map(need);
    (analysis.exponents, analysis.other_minima) = (minima.exponents, minima.others);
}

/// Those of the joint fit, each with its minimum of S(d).
pub(super) fn of_joint_fit(
    table: &Table,
    mut found: Found,
    minima: Minima,
    suspects: &Suspects,
    options: &Options,
    analysis: &mut Analysis,
) {
    let m = table.columns.len();
    let minima = from_leading(found.terms[0].exponent.value, minima, analysis);
    if table.is_exact() && options.leading.is_none() {
        adopt_complete_minima(&mut found, &minima, table);
    }
    let found = &found;
    let wants_correction = options.leading.is_some() || (m == 1 && found.diagnostics.first_step.is_bounded());
    let terms = &found.terms[..minima.len().clamp(1 + usize::from(wants_correction), found.terms.len())];
    // With a constant or a logarithm, S(d) is scanned after the fit has removed them.
    let has_check = m > 1 && !options.constant && options.log == LogPrefactor::None;
    let check = |rank: usize| match has_check {
        true => status::check(minima.get(rank), terms[rank].exponent, table.is_exact()),
        false => Check::None,
    };
    let of_fit =
        OfFit { check: check(0), has_check, alternates: suspects.alternates, ..found.diagnostics.clone() };
    let outlier = found.outlier.filter(|&(size, _)| !suspects.names(size));
    analysis.warnings.extend(outlier.map(|(size, distance)| status::outlier(size, distance)));
    let of_correction = |rank: usize, step, above: &[Exponent]| {
        let check = if rank < terms.len() { check(rank) } else { Check::None };
        let follows_trusted = above.iter().take(rank).all(|above| above.status.is_trusted());
        let has_unreliable_errors = table.has_unreliable_errors;
        verdict(&Diagnostics::Correction(OfCorrection {
            has_unreliable_errors,
            step,
            check,
            has_check,
            follows_trusted,
        }))
    };
    for (rank, term) in terms.iter().enumerate() {
        let verdict = match term.step {
            None => verdict(&Diagnostics::Leading(&of_fit)),
            Some(step) => of_correction(rank, step, &analysis.exponents),
        };
        // Only the first exponent that is not assumed is what the user came for.
        let is_wanted = analysis.exponents.iter().all(|above| above.status == Status::Assumed)
            && (rank == 0 || (!options.constant && options.log != LogPrefactor::Free));
        let list = if is_wanted { &mut analysis.warnings } else { &mut analysis.notes };
        list.extend(verdict.warnings(rank, term.exponent.value, options));
        let exponent = exponent(term, verdict.status, minima.get(rank), found, table);
        if rank == 0 && options.leading.is_none() {
            let narrowing = |factor| found.forecast.narrowing(factor);
            analysis.sample_need =
                Some(sample_need((&exponent, &verdict), table.is_exact(), options.precision, narrowing));
        }
        analysis.exponents.push(exponent);
    }
    analysis.warnings.extend(status::warnings(&of_fit, &analysis.exponents[0], options));
    analysis.notes.extend(status::notes(&of_fit));
    analysis.notes.extend(status::missing_exponents(m, minima.len()).filter(|_| m > 1));
    if terms.len() >= m && analysis.exponents.iter().all(|exponent| exponent.status.is_trusted()) {
        analysis.amplitudes = terms.iter().map(|term| term.amplitudes.clone()).collect();
    }
    let first_omega = of_correction(1, of_fit.first_step, &analysis.exponents).status;
    if let Some(fit) = &mut analysis.joint_fit {
        (fit.check, fit.first_gap_is_bounded) = (of_fit.check, of_fit.first_step.is_bounded());
        fit.first_gap = Measured { status: Some(first_omega), ..of_fit.first_step.measured };
    }
    judge_the_rest(found, of_fit, options, analysis);
}

/// Exact data that S(d) fits to its last digits at every size has no further terms to allow for, so the minima stand.
fn adopt_complete_minima(found: &mut Found, minima: &[Exponent], table: &Table) {
    let is_complete = |minimum: &&Exponent| {
        let widest = &minimum.windows[0];
        widest.min_size == table.sizes[0] && widest.dof > 2 && widest.s < ROUNDING.powi(2)
    };
    let [low, high] = found.terms[0].exponent.interval;
    if !minima.first().is_some_and(|leading| low <= leading.interval[0] && leading.interval[1] <= high) {
        return;
    }
    for (rank, (term, own)) in found.terms.iter_mut().zip(minima.iter().take_while(is_complete)).enumerate() {
        term.exponent = own.measured();
        match &mut term.step {
            None => found.if_fast.iter_mut().for_each(|(leading, _)| *leading = own.measured()),
            Some(step) => {
                let (above, [low, high]) = (&minima[rank - 1], own.interval);
                step.measured = Measured::new(
                    above.value - own.value,
                    [above.interval[0] - high, above.interval[1] - low],
                );
            }
        }
    }
    found.diagnostics.first_step = found.terms[1].step.unwrap_or(found.diagnostics.first_step);
}

/// Gives their statuses to the estimates that stand or fall with α1.
fn judge_the_rest(found: &Found, of_fit: OfFit, options: &Options, analysis: &mut Analysis) {
    let status = Some(verdict(&Diagnostics::Derived(&of_fit)).status);
    analysis.constants.iter_mut().for_each(|own| own.constant.status = status);
    analysis.separate_exponents.iter_mut().for_each(|own| own.exponent.status = status);
    if let Some(power) = &mut analysis.log_power {
        power.status = if options.log == LogPrefactor::Free { status } else { Some(Status::Assumed) };
    }
    analysis.exponents[0].if_fast_corrections = found.if_fast.map(|(leading, slower_odds)| {
        let of_fit = OfFit { leading, slower_odds: Some(slower_odds), ..of_fit };
        Measured { status: Some(verdict(&Diagnostics::Leading(&of_fit)).status), ..leading }
    });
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
    let (Measured { value, interval, .. }, half_width) = (term.exponent, term.exponent.half_width());
    let noise = term.noise.or(minimum.map(|minimum| minimum.statistical)).unwrap_or(half_width);
    let statistical = if table.is_exact() { 0.0 } else { noise.min(half_width) };
    let systematic = (half_width.powi(2) - statistical.powi(2)).sqrt();
    let unscanned = || Exponent {
        value,
        interval,
        status,
        if_fast_corrections: None,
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
