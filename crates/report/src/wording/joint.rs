//! What stands beside the exponents of a joint fit.

use scalefit_analysis::{Analysis, Check, JointFit, Measured, Status, Warning, WarningCode};

use super::measured;
use crate::rounding::{fixed, misfit, significant};

/// An estimate and, if it has one, its status: `0.509 ± 0.018, supported`.
pub fn with_status(estimate: Measured) -> String {
    match estimate.status {
        Some(status) => format!("{}, {}", measured(estimate), status.describe()),
        None => measured(estimate),
    }
}

/// What α1 would be under the usual assumption on the corrections, to stand beneath it.
pub fn if_fast_corrections(analysis: &Analysis) -> Option<String> {
    let leading = analysis.exponents.first().filter(|leading| leading.status != Status::Unbounded)?;
    let fast = leading.if_fast_corrections?;
    let condition = match fast.status.filter(|status| !status.is_trusted()) {
        None => "is fast (--corrections '>0.7')".into(),
        Some(_) if leading.status.is_trusted() => "were fast, which the data speaks against".into(),
        Some(status) => format!("is fast; {}", status.describe()),
    };
    Some(format!("{} if the first correction {condition}", measured(fast)))
}

/// How well the joint fit describes the data, and what S(d) says of it.
pub fn joint_fit(analysis: &Analysis) -> Option<String> {
    let fit = analysis.joint_fit.as_ref()?;
    let test = fit.p_value.map(|_| format!("χ²/dof = {}", misfit(fit.chi_square, fit.dof)));
    let is_warned_of = analysis.warnings.iter().any(|warning| warning.code == WarningCode::ErrorScale);
    let scale = (fit.error_scale >= 1.05 && !is_warned_of)
        .then(|| format!("the errors are taken {} times as large", significant(fit.error_scale, 2)));
    let gap = match fit.first_gap_is_bounded {
        true => format!("α1 − α2 = {}", with_status(fit.first_gap)),
        false => "the data does not bound α1 − α2".into(),
    };
    let parts: Vec<String> = test.into_iter().chain(scale).chain([gap, verdict(analysis, fit)]).collect();
    Some(format!("Joint fit: {}.", parts.join("; ")))
}

fn verdict(analysis: &Analysis, fit: &JointFit) -> String {
    let is_rough = analysis.warnings.iter().any(|warning| is_in_verdict(analysis, warning));
    let roughly = if is_rough { ", as far as it can tell without covariances" } else { "" };
    match fit.check {
        Check::Agrees => format!("S(d) agrees on α1{roughly}"),
        Check::Disagrees => format!("S(d) disagrees on α1{roughly}"),
        _ if analysis.fitted_observables.len() == 1 => "S(d) cannot check one observable".into(),
        _ => "S(d) does not check α1".into(),
    }
}

/// Whether S(d)'s verdict stands in for this warning. The joint fit pays for missing covariances, so only its check
/// suffers.
pub fn is_in_verdict(analysis: &Analysis, warning: &Warning) -> bool {
    warning.code == WarningCode::NoCovariance && analysis.joint_fit.is_some()
}

/// What the result rests on, in one line.
pub fn assumptions(analysis: &Analysis) -> Option<String> {
    (!analysis.assumptions.is_empty()).then(|| format!("Assumed: {}", analysis.assumptions.join(" ")))
}

/// The constants and the power of the logarithm, each with its name.
pub fn extra_estimates(analysis: &Analysis) -> Vec<(String, Measured)> {
    let constants =
        analysis.constants.iter().map(|own| (format!("constant of {}", own.observable), own.constant));
    let log_power = analysis.log_power.map(|power| ("power of the logarithm".to_owned(), power));
    constants.chain(log_power).collect()
}

/// The [`extra_estimates`] in words.
pub fn extras(analysis: &Analysis) -> Vec<(String, String)> {
    extra_estimates(analysis).into_iter().map(|(name, estimate)| (name, with_status(estimate))).collect()
}

/// What is worth knowing but calls for no action: the fit's notes, and how its rivals fared.
pub fn remarks(analysis: &Analysis) -> Vec<String> {
    let folded = analysis.warnings.iter().filter(|warning| is_in_verdict(analysis, warning));
    let mut remarks: Vec<String> = folded.chain(&analysis.notes).map(|note| note.message.clone()).collect();
    let rival = |term: &str, symbol: &str, [odds, exponent, power]: [f64; 3]| {
        let (odds, exponent, power) = (significant(odds, 2), fixed(exponent, 3), fixed(power, 2));
        format!("the odds for {term} are {odds} to 1; it would give α1 = {exponent} and {symbol} = {power}")
    };
    if let Some(fit) = &analysis.joint_fit {
        let logarithm = fit.logarithm.as_ref().map(|own| [own.odds, own.exponent, own.power]);
        remarks.extend(logarithm.map(|test| rival("a prefactor (ln N/N0)^q", "q", test)));
        let growth = fit.growth.as_ref().map(|own| [own.odds, own.exponent, own.power]);
        remarks.extend(growth.map(|test| rival("a term that grows as N^y", "y", test)));
    }
    if !analysis.constants.is_empty() || analysis.log_power.is_some() {
        remarks.push("the windows and the usual methods see the powers alone, as fitted".into());
    }
    remarks
}
