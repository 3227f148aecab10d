//! The steps of an analysis, in order.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::exponent::estimate;
use crate::scan::Scan;
use crate::table::Table;
use crate::window::Window;
use crate::{
    Analysis, AnalysisError, Caveat, Dataset, Exponent, Method, Options, OtherMinimum, Status, Warning,
    WarningCode, WindowRule,
};
use crate::{amplitudes, compare, joint, judgement, need, selection, suspects, tracks, verdict};

/// The paper drops one size at a time.
const MAX_PAPER_WINDOWS: usize = 100;

/// Finds the exponents that the observables of `data` share.
pub fn analyze(data: &Dataset, options: &Options) -> Result<Analysis, AnalysisError> {
    options.check()?;
    let mut warnings = Vec::new();
    let table = selection::select(data, options, &mut warnings)?;
    suspects::inspect(&table, &mut warnings);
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
        assumptions: options.assumptions().into_iter().map(|(_, sentence)| sentence).collect(),
        separate_exponents: Vec::new(),
        warnings,
    };
    if options.fits_jointly() {
        let found = joint::fit(&table, options, &mut analysis.warnings);
        found.describe(&mut analysis);
        match analysis.power_part(data) {
            Cow::Borrowed(data) => scan(data, &table, options, &mut analysis),
            // A table that has lost a term may be refused, and then there is no scan to show.
            Cow::Owned(powers) => {
                if let Ok(table) = selection::select(&powers, options, &mut Vec::new()) {
                    scan(&powers, &table, options, &mut analysis);
                }
            }
        }
        judgement::judge(&table, &found, options, &mut analysis);
    } else {
        scan(data, &table, options, &mut analysis);
        verdict::advise(&table, &analysis.exponents, &mut analysis.warnings);
        analysis.amplitudes = amplitudes::amplitudes(&table, &analysis.exponents);
        let need = |leading| {
            need::sample_need(leading, table.is_exact(), options.precision, |factor| factor.powf(-0.5))
        };
        analysis.sample_need = analysis.exponents.first().map(need);
    }
    drop_overflows(&mut analysis);
    let caveats = data.caveats().iter().filter(|caveat| caveat.applies_to(&analysis));
    let code = |caveat: &Caveat| {
        if caveat.has_conditions() { WarningCode::SmallSizes } else { WarningCode::ModelCaveat }
    };
    let caveats: Vec<Warning> = caveats.map(|caveat| Warning::new(code(caveat), &caveat.message)).collect();
    analysis.warnings.splice(0..0, caveats);
    Ok(analysis)
}

/// Fills in what S(d) and the usual methods give.
fn scan(data: &Dataset, table: &Table, options: &Options, analysis: &mut Analysis) {
    let fixed = options.window == WindowRule::Fixed;
    let limit = if options.method == Method::Paper { MAX_PAPER_WINDOWS } else { table.most_windows() };
    let mut starts = table.window_starts(table.columns.len() + 1, limit);
    // Exact data needs the narrower windows even then, for its interval.
    if fixed && !table.is_exact() {
        starts.truncate(1);
    }
    let scan = |start| {
        let mut scan = Scan::new(Window::new(table, start));
        if options.method == Method::Default {
            scan.remove_attenuation();
        }
        scan
    };
    let scans: Vec<Scan> = starts.into_par_iter().map(scan).collect();
    let tracks = tracks::follow(&scans, fixed);
    let mut exponents: Vec<Exponent> = tracks.iter().map(|track| estimate(track, options)).collect();
    exponents.sort_by(|a, b| b.value.total_cmp(&a.value));
    // A misfit that is gone by the time the leading exponent fits is an artefact of the small sizes.
    if let Some(from) = exponents.first().map(|leading| leading.min_size) {
        exponents
            .retain(|e| e.status != Status::Misfit || e.windows.iter().any(|window| window.min_size >= from));
    }
    if table.is_exact() && analysis.warnings.iter().any(|warning| warning.code == WarningCode::Parity) {
        exponents.iter_mut().for_each(|exponent| exponent.status = Status::Misfit);
    }
    verdict::mark_merged(&mut exponents);
    analysis.other_minima = other_minima(&scans, &exponents);
    analysis.comparisons = compare::comparisons(data, table, options.window);
    analysis.exponents = exponents;
    if let Some(rise) = table.raised_diagonal() {
        let how = if rise > 1.0 {
            "left out".into()
        } else {
            format!("raised on its diagonal by the share {rise:e}")
        };
        let message = format!(
            "the covariance between sizes is singular for some combinations of the observables, and S(d) has it \
             {how} there. Give it with all its digits, or choose fewer sizes"
        );
        analysis.warnings.push(Warning::new(WarningCode::IllConditioned, message));
    }
}

fn other_minima(scans: &[Scan], exponents: &[Exponent]) -> Vec<OtherMinimum> {
    let is_main =
        |scan: &&Scan| exponents.first().is_some_and(|first| first.min_size == scan.window.min_size());
    let scan = scans.iter().find(is_main).unwrap_or(&scans[0]);
    let (min_size, dof) = (scan.window.min_size(), scan.window.dof);
    let is_reported = |d: f64| exponents.iter().flat_map(|e| &e.windows).any(|window| window.value == d);
    let is_exponent =
        |d: f64| scan.candidates.iter().any(|minimum| minimum.dip == d && is_reported(minimum.value));
    let others = scan.minima.iter().filter(|[d, _]| !is_exponent(*d));
    others.map(|&[value, s]| OtherMinimum { value, s, dof, min_size }).collect()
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
