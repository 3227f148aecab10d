//! Observables that only repeat the others.

use super::table::Table;
use crate::numerics::statistics::p_value;
use crate::numerics::{GramSchmidt, Whitener, dot};
use crate::{AnalysisError, Warning, WarningCode};

/// Noise gives a χ² this far into the lower tail too rarely to be the cause.
const TOO_GOOD: f64 = 1e-3;

/// Refuses an observable that the earlier ones reproduce to the last digits, or far within its error. One that
/// they reproduce well within its error, as after rounding, gets a warning.
pub(crate) fn check(
    table: &Table,
    observables: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<(), AnalysisError> {
    let n = table.sizes.len();
    let row_scale = |i: usize| table.columns.iter().fold(0.0, |largest, column| column[i].abs().max(largest));
    let relative =
        Whitener::from_errors((0..n).map(|i| Some(row_scale(i)).filter(|&x| x > 0.0).unwrap_or(1.0)));
    let mut earlier = GramSchmidt::new(n);
    for (k, column) in table.columns.iter().enumerate() {
        let mut rest = relative.whitened(column.clone());
        let length = dot(&rest, &rest).sqrt();
        let mut relation = earlier.solve(&mut rest);
        let shares = relation.iter().zip(&table.names).filter(|(share, _)| share.abs() > 1e-4);
        let others: Vec<String> = shares.map(|(_, name)| name.clone()).collect();
        relation.push(-1.0);
        relation.resize(table.columns.len(), 0.0);
        let miss = |i: usize| (rest[i] * row_scale(i)).abs();
        // Sound data scatters about a relation by that relation's own error, and never by far less.
        let hidden = |i: usize| {
            let error = table.error(&table.only(k), i);
            miss(i) < 2e-3 * error || (miss(i) < 0.05 * error && table.error(&relation, i) < 1e-3 * error)
        };
        if dot(&rest, &rest).sqrt() <= 1e-12 * length || (!table.is_exact() && (0..n).all(hidden)) {
            let name = table.names[k].clone();
            return Err(AnalysisError::DependentObservables { observable: observables[k], name, others });
        }
        let scatter = || (0..n).map(|i| (miss(i) / table.error(&relation, i)).powi(2)).sum::<f64>();
        if k > 0 && !table.is_exact() && 1.0 - p_value(scatter(), n - k) < TOO_GOOD {
            let message = format!(
                "{} follows a linear combination of {} far more closely than its errors allow, so it adds nothing \
                 to the fit. Leave it out with --observables, or give the covariances if it is a measurement of its own",
                table.names[k],
                others.join(" and ")
            );
            warnings.push(Warning::new(WarningCode::Redundant, message));
        }
        earlier.push(column, &relative);
    }
    Ok(())
}
