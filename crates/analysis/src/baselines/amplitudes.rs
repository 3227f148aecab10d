//! The amplitudes A_μk of L_k = Σ_μ A_μk N^α_μ.

use super::compare::PowerSum;
use crate::data::Table;
use crate::numerics::statistics::Z95;
use crate::residual::Window;
use crate::{Estimate, Exponent, Status};

/// `[exponent][observable]`, fitted in the narrowest of the exponents' main windows.
///
/// The errors of the exponents dominate, and are strongly correlated. Their effects are therefore added
/// up, which is an upper bound, before they join the noise in quadrature.
pub(crate) fn amplitudes(table: &Table, exponents: &[Exponent]) -> Option<Vec<Vec<Estimate>>> {
    let m = table.columns.len();
    if exponents.len() < m || exponents.iter().any(|exponent| exponent.status != Status::Good) {
        return None;
    }
    let min_size = exponents.iter().map(|exponent| exponent.min_size).fold(0.0, f64::max);
    let start = table.sizes.partition_point(|&size| size < min_size);
    let values: Vec<f64> = exponents.iter().map(|exponent| exponent.value).collect();
    let mut rows = vec![Vec::new(); m];
    for k in 0..m {
        let problem =
            PowerSum { window: Window::new(table, start), k, noise: table.observable_whitener(k, start) };
        let unit = |exponent: f64| table.units[k] * problem.window.power_at(exponent, 1.0);
        let amplitude = |values: &[f64], mu: usize| problem.amplitudes(values).values[mu] * unit(values[mu]);
        for (mu, row) in rows.iter_mut().enumerate() {
            let value = amplitude(&values, mu);
            let effect = |nu: usize| {
                let mut moved = values.clone();
                moved[nu] += exponents[nu].half_width() / Z95;
                (amplitude(&moved, mu) - value).abs()
            };
            let noise = problem.amplitudes(&values).basis.standard_error(mu) * unit(values[mu]);
            let error = (0..m).map(effect).sum::<f64>().hypot(if table.is_exact() { 0.0 } else { noise });
            if !(value.is_finite() && error.is_finite()) {
                return None;
            }
            row.push(Estimate { value, error: (!table.is_exact()).then_some(error) });
        }
    }
    Some(rows)
}
