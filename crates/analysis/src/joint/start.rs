//! Where the fit starts.

use super::formula::Formula;
use crate::data::{Noise, Table};
use crate::numerics::search::grid;
use crate::numerics::{GramSchmidt, Whitener};

/// The one power that best fits the larger sizes, beside any constants, and its value at the largest size in each
/// observable. It only sets the units and the start.
pub(super) fn rough_fit(
    table: &Table,
    rows: &[usize],
    observables: &[usize],
    logs: &[f64],
    formula: &Formula,
) -> (f64, Vec<f64>) {
    let least = if formula.constant { 5 } else { 3 };
    // A decaying term beside a constant may be lost in the noise at the largest sizes.
    let share = if formula.constant { 0.75 } else { 0.5 };
    let first = logs.partition_point(|&log| log < share * logs[0]).min(logs.len().saturating_sub(least));
    let (rows, logs) = (&rows[first..], &logs[first..]);
    let series = |&k: &usize| {
        let means: Vec<f64> = rows.iter().map(|&i| table.columns[k][i]).collect();
        let typical = means.iter().map(|mean| mean.abs()).sum::<f64>() / means.len() as f64;
        // The misfit of a single power, not the noise, limits precise data.
        let misfit = |mean: f64| 0.02 * if formula.constant { mean - means[means.len() - 1] } else { mean };
        let change = misfit(means[means.len() - 2]).abs().min(typical);
        let noise = |i: usize| if table.noise == Noise::Exact { 0.0 } else { table.error(&table.only(k), i) };
        let error = |(&i, &mean): (&usize, &f64)| {
            noise(i).hypot(misfit(mean)).hypot(0.1 * change).max(1e-14 * typical)
        };
        let whitener = Whitener::from_errors(rows.iter().zip(&means).map(error));
        (whitener.whitened(means), whitener, typical)
    };
    let series: Vec<_> = observables.iter().map(series).collect();
    let fit = |exponent: f64| {
        let power: Vec<f64> = logs.iter().map(|log| (exponent * log).exp()).collect();
        let one = |(means, whitener, _): &(Vec<f64>, Whitener, f64)| {
            let mut basis = GramSchmidt::new(logs.len());
            if formula.constant {
                basis.push(&vec![1.0; logs.len()], whitener);
            }
            basis.push(&power, whitener);
            let mut residual = means.clone();
            let amplitude = basis.solve(&mut residual).pop().unwrap_or(0.0);
            let error = basis.standard_error(usize::from(formula.constant));
            (crate::numerics::dot(&residual, &residual), amplitude.hypot(error).copysign(amplitude))
        };
        series.iter().map(one).collect::<Vec<_>>()
    };
    // Beyond this, the squares of the power overflow.
    let limit = (200.0 / (table.sizes[table.sizes.len() - 1] / table.sizes[0]).ln()).min(50.0);
    let misfit = |exponent: f64| (fit(exponent).iter().map(|fit| fit.0).sum::<f64>(), exponent);
    let best = |range, step| {
        // Off the grid of round numbers, as the power 0 is the constant.
        grid(range, step)
            .map(|d| misfit(d + step / 2.0))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |best| best.1)
    };
    let exponent = formula.leading.map_or_else(
        || {
            let coarse = best([-limit, limit], 0.25);
            best([coarse - 0.25, coarse + 0.25], 0.01)
        },
        |known| known.clamp(-limit, limit),
    );
    let scale = |(_, amplitude): (f64, f64)| if amplitude.is_normal() { amplitude } else { 1.0 };
    (exponent, fit(exponent).into_iter().map(scale).collect())
}
