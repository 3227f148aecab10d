//! The steps of the analysis of one series, in order.

use std::borrow::Cow;

use super::exponents;
use crate::data::{Suspects, Table, select};
use crate::residual::Minima;
use crate::{
    Analysis, AnalysisError, Caveat, Dataset, Measured, Options, Warning, WarningCode, baselines, joint,
};

/// Finds the exponents that the observables of `data` share.
pub fn analyze(data: &Dataset, options: &Options) -> Result<Analysis, AnalysisError> {
    options.check()?;
    let mut warnings = Vec::new();
    let table = select(data, options, &mut warnings)?;
    let suspects = Suspects::find(&table);
    suspects.warn(&table, &mut warnings);
    let mut analysis = Analysis {
        method: options.method,
        window: options.window,
        fitted_observables: table.names.clone(),
        fitted_sizes: table.sizes.clone(),
        exact: table.is_exact(),
        exponents: Vec::new(),
        other_minima: Vec::new(),
        amplitudes: None,
        comparisons: Vec::new(),
        sample_need: None,
        joint_fit: None,
        constants: Vec::new(),
        log_power: None,
        assumptions: options.assumptions(),
        separate_exponents: Vec::new(),
        warnings,
        notes: Vec::new(),
        leading_is_limit: !options.constant,
    };
    if options.fits_jointly() {
        let found = joint::fit(&table, options, &mut analysis.warnings);
        found.describe(&mut analysis);
        let minima = match analysis.power_part(data) {
            Cow::Borrowed(data) => scan(data, &table, options, &suspects, &mut analysis),
            // A table that has lost a term may be refused, and then there is no scan to show.
            Cow::Owned(powers) => select(&powers, options, &mut Vec::new())
                .map(|table| scan(&powers, &table, options, &suspects, &mut analysis))
                .unwrap_or_default(),
        };
        exponents::of_joint_fit(&table, found, minima, &suspects, options, &mut analysis);
    } else {
        let minima = scan(data, &table, options, &suspects, &mut analysis);
        exponents::of_minima(&table, minima, options, &mut analysis);
    }
    match_draws(&mut analysis);
    drop_overflows(&mut analysis);
    let caveats =
        data.caveats().iter().filter(|caveat| caveat.unreliable.is_empty() && caveat.applies_to(&analysis));
    let code = |caveat: &Caveat| {
        if caveat.has_conditions() { WarningCode::SmallSizes } else { WarningCode::ModelCaveat }
    };
    let caveats: Vec<Warning> = caveats.map(|caveat| Warning::new(code(caveat), &caveat.message)).collect();
    analysis.warnings.splice(0..0, caveats);
    Ok(analysis)
}

/// Scans S(d), and fills in what the usual methods give.
fn scan(
    data: &Dataset,
    table: &Table,
    options: &Options,
    suspects: &Suspects,
    analysis: &mut Analysis,
) -> Minima {
    let minima = Minima::find(table, options, suspects.alternates);
    analysis.comparisons = baselines::comparisons(data, table, options.window);
    if let Some(share) = table.raised_diagonal() {
        let how = if share > 1.0 {
            "left out".into()
        } else {
            format!("raised on its diagonal by the share {share:e}")
        };
        let message = format!(
            "the covariance between sizes is singular for some combinations of the observables, and S(d) has it \
             {how} there. Give it with all its digits, or choose fewer sizes"
        );
        analysis.warnings.push(Warning::new(WarningCode::IllConditioned, message));
    }
    minima
}

/// Leaves the draws of what is listed, each widened as its interval is.
pub(super) fn match_draws(analysis: &mut Analysis) {
    let Some(fit) = &mut analysis.joint_fit else { return };
    let exponents: Vec<_> = analysis.exponents.iter().map(|own| own.measured().quantiles()).collect();
    let constants: Vec<_> = analysis.constants.iter().map(|own| own.constant.quantiles()).collect();
    fit.joint_draws.finish(
        &exponents,
        fit.first_gap.quantiles(),
        &constants,
        analysis.log_power.map(Measured::quantiles),
    );
}

/// Data in extreme units can overflow a derived number, and JSON has no infinity.
fn drop_overflows(analysis: &mut Analysis) {
    let constants = analysis.constants.len();
    analysis.constants.retain(|own| (own.constant.value + own.constant.half_width()).is_finite());
    let mut has_overflowed = analysis.constants.len() < constants;
    for exponent in &mut analysis.exponents {
        let residuals = exponent.residuals.iter().map(|residual| &residual.value);
        if !exponent.coefficients.iter().chain(residuals).all(|number| number.is_finite()) {
            (exponent.coefficients, exponent.residuals, has_overflowed) = (Vec::new(), Vec::new(), true);
        }
    }
    if has_overflowed {
        let message = "constants, coefficients or residuals overflow, and are left out; give the sizes and \
                       observables in units that bring them nearer to 1";
        analysis.warnings.push(Warning::new(WarningCode::Overflow, message));
    }
}
