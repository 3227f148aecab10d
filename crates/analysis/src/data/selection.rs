//! From a dataset and options to the table that is fitted.

use super::conditioning::condition;
use super::independence;
use super::rows::Noise;
use super::table::Table;
use crate::results::list_sizes;
use crate::{AnalysisError, Dataset, Options, SizeFilter, Uncertainty, Warning, WarningCode};

const MAX_FITTED_OBSERVABLES: usize = 12;
/// With fewer samples than this, an error is too uncertain to weigh a size by.
const MIN_SAMPLES: u64 = 10;
/// The same for nested samples, whose few survivors are the long-tailed ones.
const MIN_NESTED_SAMPLES: u64 = 50;

/// Applies the options, and leaves out what cannot be fitted, with a warning.
pub(crate) fn select(
    data: &Dataset,
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Table, AnalysisError> {
    let observables = observables(data, options)?;
    let mut rows = rows(data, options)?;
    let selected = rows.len();
    let has_error = |i: usize| observables.iter().any(|&k| data.error(i, k) > 0.0);
    let exact = !rows.iter().any(|&i| has_error(i));
    let mut leave_out = |unfit: &dyn Fn(usize) -> bool, code, reason: &str| {
        let sizes: Vec<f64> = rows.extract_if(.., |i| unfit(*i)).map(|i| data.sizes()[i]).collect();
        if !sizes.is_empty() {
            warnings
                .push(Warning::new(code, format!("left out of the fit: {}, {reason}", list_sizes(&sizes))));
        }
    };
    if let Some(samples) = data.samples().filter(|_| *data.uncertainty() != Uncertainty::Exact) {
        let least = if data.started().is_some() { MIN_NESTED_SAMPLES } else { MIN_SAMPLES };
        let reason = format!("with fewer than {least} samples; draw more samples to use them");
        leave_out(&|i| samples[i] < least, WarningCode::FewSamples, &reason);
    }
    if !exact {
        let reason =
            "where every error is zero; give errors there, or exclude them with --min-size or --sizes";
        leave_out(&|i| !has_error(i), WarningCode::ZeroError, reason);
    }
    for &k in observables.iter().filter(|_| !exact) {
        let lacking = rows.iter().filter(|&&i| data.error(i, k) == 0.0);
        let sizes: Vec<f64> = lacking.map(|&i| data.sizes()[i]).collect();
        if !sizes.is_empty() {
            let message = format!(
                "{} has an error of zero at {}, and is taken as exact there, which narrows the intervals. If the \
                 error was rounded to zero, give it with more digits",
                data.observables()[k],
                list_sizes(&sizes)
            );
            warnings.push(Warning::new(WarningCode::ZeroError, message));
        }
    }
    let (found, needed) = (rows.len(), observables.len() + 2 + usize::from(options.constant));
    if found < needed {
        let (observables, left_out) = (observables.len(), selected - found);
        return Err(AnalysisError::TooFewSizes { found, needed, observables, left_out });
    }

    let table = if exact {
        let message = if options.fits_jointly() {
            "the data has no errors, so there is no χ² test, and each interval has a margin for how far it drifts as \
             the largest sizes are left out. If these are Monte-Carlo means, give their errors"
        } else {
            "the data has no errors, so it is fitted on relative residuals: there is no χ² test, and the intervals \
             come from the drift between windows. If these are Monte-Carlo means, give their errors"
        };
        warnings.push(Warning::new(WarningCode::ExactData, message));
        Table::new(data, &rows, &observables, Noise::Exact)
    } else {
        condition(data, rows, &observables, options.method, warnings)
    };
    if !exact && observables.len() > 1 && matches!(data.uncertainty(), Uncertainty::Errors(_)) {
        let message = if options.fits_jointly() {
            "no covariances are given, so the observables are taken as independent in S(d), whose tests are then rough. \
             The joint fit takes their correlations as unknowns. Give the covariances of the means, or the raw samples"
        } else {
            "no covariances are given, so the observables are taken as independent. If they come from the same \
             samples, S is off (usually too small, so that misfits pass) and the intervals may be too wide or too \
             narrow. Give the covariances of the means, or the raw samples"
        };
        warnings.push(Warning::new(WarningCode::NoCovariance, message));
    }
    independence::check(&table, &observables, warnings)?;
    Ok(table)
}

pub(crate) fn observables(data: &Dataset, options: &Options) -> Result<Vec<usize>, AnalysisError> {
    let available = data.observables();
    let mut chosen = Vec::new();
    for name in options.observables.as_deref().unwrap_or(available) {
        let index = crate::names::position(available, name).ok_or_else(|| {
            AnalysisError::UnknownObservable { name: name.clone(), available: available.to_vec() }
        })?;
        if chosen.contains(&index) {
            return Err(AnalysisError::RepeatedObservable { name: name.clone() });
        }
        chosen.push(index);
    }
    match chosen.len() {
        found @ 0 => Err(AnalysisError::TooFewObservables { found }),
        1..=MAX_FITTED_OBSERVABLES => Ok(chosen),
        found => Err(AnalysisError::TooManyObservables { found, limit: MAX_FITTED_OBSERVABLES }),
    }
}

fn rows(data: &Dataset, options: &Options) -> Result<Vec<usize>, AnalysisError> {
    if let SizeFilter::List(list) = &options.sizes
        && let Some(&size) = list.iter().find(|size| !data.sizes().contains(size))
    {
        return Err(AnalysisError::UnknownSize { size });
    }
    Ok((0..data.sizes().len()).filter(|&i| options.selects(data.sizes()[i])).collect())
}
