//! The steps of a fit of several series, in order.

use rayon::prelude::*;

use super::series::{analyze, match_draws};
use crate::data::{observables, select};
use crate::joint::{Members, shared_draws};
use crate::status::{Diagnostics, OfCorrection, OfShared, Step, Tension, verdict};
use crate::{
    Analysis, AnalysisError, Check, Dataset, Draws, Exponent, LogPrefactor, Measured, Options, Share, Status,
    Together, Uncertainty,
};

/// Fits several series, each with its own sizes, observables and amplitudes, and with what `share` names in common.
///
/// Datasets are taken to be independent of each other.
pub fn analyze_together(
    datasets: &[Dataset],
    options: &Options,
    share: Share,
) -> Result<Together, AnalysisError> {
    let mut options = options.clone();
    options.constant |= share.constant && options.leading != Some(0.0);
    options.check()?;
    let refuse = |problem: &str| AnalysisError::BadAssumption { option: "share", problem: problem.into() };
    if !options.fits_jointly() {
        return Err(refuse(
            "needs the joint fit, which --method paper and --window fixed do without; leave out one or the other",
        ));
    }
    if !(share.leading || share.corrections || share.constant) {
        return Err(refuse("names nothing; give any of leading, corrections and constant"));
    }
    let groups = groups(datasets, &options, share)?;
    let series: Vec<&Dataset> = groups.iter().flat_map(|group| &group.series).collect();
    if series.len() < 2 {
        return Err(refuse(
            "needs two series or more; give several files, or make series with --series-by or --each",
        ));
    }
    // The observables have been chosen by now.
    let whole =
        Options { observables: options.observables.clone().filter(|_| !share.each), ..options.clone() };
    let alone: Vec<Analysis> =
        series.par_iter().map(|data| analyze(data, &whole)).collect::<Result<_, _>>()?;

    let mut rest = &alone[..];
    let mut members = Vec::new();
    for group in &groups {
        let own = if share.each && group.series.len() == 1 { &whole } else { &options };
        let table = select(&group.data, own, &mut Vec::new())?;
        if share.constant && !options.constant && table.columns.len() > 1 {
            return Err(refuse(
                "constant with --leading 0 takes one observable of each series; choose it with --observables",
            ));
        }
        members.push(Members { table, alone: rest.split_off(..group.series.len()).unwrap_or_default() });
    }
    let (draws, widening) = shared_draws(&members, &options, share).ok_or_else(|| {
        refuse("has a series that no sum of powers comes near; analyse them without it, to see which")
    })?;

    let agreement = tension(&alone, &draws, &options, share).agreement();
    let statuses: Vec<(String, Status)> =
        series.iter().zip(&alone).map(|(data, own)| (data.name().into(), status(own))).collect();
    let judged =
        OfShared { p_value: agreement.p_value, alone: &statuses, half_width: 0.0, is_assumed: false };
    let precision: f64 = alone.iter().map(|own| own.exponents[0].statistical.powi(-2)).sum();
    let join = |(own, drawn): (&Analysis, _)| {
        let mut joint = with_draws(own, drawn, widening, judged, &options);
        if share.leading {
            split_error(&mut joint.exponents[0], precision.sqrt().recip());
        }
        joint.assumptions.insert(0, assumption(share));
        joint
    };
    Ok(Together { joint: alone.iter().zip(draws).map(join).collect(), alone, agreement })
}

/// Series from the same samples.
struct Group {
    data: Dataset,
    series: Vec<Dataset>,
}

fn groups(datasets: &[Dataset], options: &Options, share: Share) -> Result<Vec<Group>, AnalysisError> {
    let single = |data: Dataset| Group { series: vec![data.clone()], data };
    let mut groups = Vec::new();
    for data in datasets {
        if !share.each {
            groups.push(single(data.clone()));
            continue;
        }
        let series: Vec<Dataset> =
            observables(data, options)?.into_iter().filter_map(|k| data.only(k)).collect();
        // Exact data has no noise to share.
        if series.len() == 1 || *data.uncertainty() == Uncertainty::Exact {
            groups.extend(series.into_iter().map(single));
        } else {
            groups.push(Group { data: data.clone(), series });
        }
    }
    Ok(groups)
}

/// The status of what a series is fitted for.
fn status(alone: &Analysis) -> Status {
    alone.constants.first().and_then(|own| own.constant.status).unwrap_or(alone.exponents[0].status)
}

/// What is common must agree. A first correction cannot be compared, as it may vanish in one series, but what each
/// series gives alone must hold what it gives with the common corrections.
fn tension(alone: &[Analysis], draws: &[(Draws, Step)], options: &Options, share: Share) -> Tension {
    let mut tension = Tension::default();
    let is_leading_free = options.leading.is_none();
    if share.leading && is_leading_free {
        tension.among(&alone.iter().map(|own| own.exponents[0].measured()).collect::<Vec<_>>());
    }
    if share.constant {
        tension
            .among(&alone.iter().flat_map(|own| &own.constants).map(|own| own.constant).collect::<Vec<_>>());
    }
    if share.constant || (share.leading && is_leading_free) {
        return tension;
    }
    for (own, (draws, step)) in alone.iter().zip(draws) {
        match (own.constants.first().zip(draws.constants.first()), &own.joint_fit) {
            _ if is_leading_free => {
                tension.between(&own.exponents[0].measured(), Measured::of_draws(&draws.exponents[0]).value)
            }
            (Some((limit, draws)), _) => tension.between(&limit.constant, Measured::of_draws(draws).value),
            (None, Some(fit)) => tension.between(&fit.first_gap, step.measured.value),
            (None, None) => {}
        }
    }
    tension
}

/// The analysis of a series alone, with the estimates of the common fit in place of its own.
fn with_draws(
    alone: &Analysis,
    (draws, mut step): (Draws, Step),
    widening: f64,
    judged: OfShared,
    options: &Options,
) -> Analysis {
    let measure = |draws: &[f64]| Measured::of_draws(draws).widened(widening, 0.0);
    let mut joint = Analysis { amplitudes: None, sample_need: None, ..alone.clone() };
    let leading = measure(&draws.exponents[0]);
    let judged = OfShared { half_width: leading.half_width(), ..judged };
    let of_leading =
        verdict(&Diagnostics::Shared(OfShared { is_assumed: options.leading.is_some(), ..judged }));
    let derived = Some(verdict(&Diagnostics::Shared(judged)).status);
    step.measured = measure(&draws.first_omega);
    let correction = OfCorrection {
        // Such a series has no support alone, and the common fit answers for that.
        has_unreliable_errors: false,
        step,
        has_check: false,
        check: Check::None,
        follows_trusted: of_leading.status.is_trusted(),
    };
    let of_correction = verdict(&Diagnostics::Correction(correction)).status;

    joint.warnings.extend(of_leading.warnings(0, leading.value, options));
    joint.exponents.truncate(2);
    if joint.exponents.len() == 1 && step.is_bounded() {
        let leading = joint.exponents[0].clone();
        joint.exponents.push(Exponent {
            coefficients: Vec::new(),
            residuals: Vec::new(),
            windows: Vec::new(),
            delta_s_interval: None,
            paper_interval: None,
            ..leading
        });
    }
    for ((exponent, draws), status) in
        joint.exponents.iter_mut().zip(&draws.exponents).zip([of_leading.status, of_correction])
    {
        let Measured { value, interval, .. } = measure(draws);
        (exponent.value, exponent.interval, exponent.status, exponent.if_fast_corrections) =
            (value, interval, status, None);
        split_error(exponent, exponent.statistical);
    }
    for (own, draws) in joint.constants.iter_mut().zip(&draws.constants) {
        own.constant = Measured { status: derived, ..measure(draws) };
    }
    if options.log == LogPrefactor::Free {
        joint.log_power = Some(Measured { status: derived, ..measure(&draws.log_power) });
    }
    if let Some(fit) = &mut joint.joint_fit {
        (fit.first_gap, fit.first_gap_is_bounded) =
            (Measured { status: Some(of_correction), ..step.measured }, step.is_bounded());
        fit.joint_draws = draws;
    }
    match_draws(&mut joint);
    if let Some(fit) = &mut joint.joint_fit {
        let pairs = fit.joint_draws.exponents[0].iter().zip(&fit.joint_draws.first_omega);
        fit.draws = pairs.map(|(&leading, &omega)| [leading, omega]).take(fit.draws.len()).collect();
    }
    joint
}

fn split_error(exponent: &mut Exponent, statistical: f64) {
    exponent.statistical = statistical.min(exponent.half_width());
    exponent.systematic = (exponent.half_width().powi(2) - exponent.statistical.powi(2)).sqrt();
}

fn assumption(share: Share) -> String {
    let parts =
        [(share.leading, "α1"), (share.corrections, "their corrections"), (share.constant, "the constant")];
    let parts: Vec<&str> = parts.into_iter().filter(|part| part.0).map(|part| part.1).collect();
    format!("The series share {}.", parts.join(" and "))
}
