//! The usual estimates of the leading exponent, one observable at a time.

use rayon::prelude::*;

use crate::data::Table;
use crate::numerics::statistics::{PASS, p_value};
use crate::numerics::{GramSchmidt, Whitener, dot};
use crate::residual::Window;
use crate::{Comparison, ComparisonKind, Dataset, Estimate, WindowRule};

/// The gaps below the leading exponent from which the correction terms start.
const STARTS: [&[f64]; 3] = [&[0.6], &[1.5], &[0.6, 1.5]];
/// Terms closer than this cancel each other with huge amplitudes, and mean nothing.
const MIN_GAP: f64 = 0.05;

pub(crate) fn comparisons(data: &Dataset, table: &Table, rule: WindowRule) -> Vec<Comparison> {
    let of_observable = |(k, name): (usize, &String)| {
        let mut all = Vec::new();
        let index = data.observables().iter().position(|known| known == name).unwrap_or(k);
        let last_two = &table.sizes[table.sizes.len() - 2..];
        all.extend(first_to_pass(table, k, rule, &[&[]]));
        all.extend(data.differential_dimensions(index, last_two).pop().map(|last| Comparison {
            kind: ComparisonKind::LastDifferential,
            observable: name.clone(),
            exponent: last.slope,
            min_size: last_two[0],
            chi_square: None,
            dof: 0,
            corrections: Vec::new(),
        }));
        all.extend(first_to_pass(table, k, rule, &STARTS));
        all
    };
    table.names.par_iter().enumerate().flat_map_iter(of_observable).collect()
}

/// Drops small sizes until one of the fits passes the χ² test; failing that, gives the one that comes
/// closest. Exact data has no test, so the larger half of its sizes is fitted.
fn first_to_pass(table: &Table, k: usize, rule: WindowRule, gaps: &[&[f64]]) -> Option<Comparison> {
    let parameters = 2 + 2 * gaps[0].len();
    let mut starts = table.window_starts(parameters, table.most_windows());
    if rule == WindowRule::Fixed {
        starts.truncate(1);
    } else if table.is_exact() {
        starts = starts.last().map(|&last| last.min(table.sizes.len() / 2)).into_iter().collect();
    }
    let mut closest: Option<(f64, Comparison)> = None;
    for start in starts {
        let noise = table.observable_whitener(k, start);
        let problem = PowerSum { window: Window::new(table, start), k, noise };
        for (chi_square, fit) in gaps.iter().filter_map(|gaps| problem.fit(gaps)) {
            if !table.is_exact() && p_value(chi_square, fit.dof) >= PASS {
                return Some(fit);
            }
            let reduced = chi_square / fit.dof as f64;
            if closest.as_ref().is_none_or(|(best, _)| reduced < *best) {
                closest = Some((reduced, fit));
            }
        }
    }
    closest.map(|(_, fit)| fit)
}

/// One observable in one window, to be fitted by a sum of powers.
pub(crate) struct PowerSum<'a> {
    pub window: Window<'a>,
    pub k: usize,
    pub noise: Whitener,
}

/// The best amplitudes for given exponents.
pub(crate) struct Amplitudes {
    /// They multiply [`Window::power`].
    pub values: Vec<f64>,
    pub basis: GramSchmidt,
    residual: Vec<f64>,
    chi_square: f64,
}

impl PowerSum<'_> {
    pub fn amplitudes(&self, exponents: &[f64]) -> Amplitudes {
        let mut residual =
            self.noise.whitened(self.window.table.columns[self.k][self.window.start..].to_vec());
        let mut basis = GramSchmidt::new(residual.len());
        for &exponent in exponents {
            basis.push(&self.window.power(exponent), &self.noise);
        }
        let values = basis.solve(&mut residual);
        Amplitudes { values, basis, chi_square: dot(&residual, &residual), residual }
    }

    /// The Jacobian of the fit: the amplitudes' columns, then the exponents'.
    fn jacobian(&self, exponents: &[f64], fit: &Amplitudes) -> GramSchmidt {
        let mut jacobian = fit.basis.clone();
        for (&exponent, amplitude) in exponents.iter().zip(&fit.values) {
            let term: Vec<f64> = self.window.power(exponent).iter().map(|x| x * amplitude).collect();
            jacobian.push(&self.window.derivative(&term), &self.noise);
        }
        jacobian
    }

    /// Damped Gauss-Newton steps in the exponents, with the amplitudes solved for at each.
    fn fit(&self, gaps: &[f64]) -> Option<(f64, Comparison)> {
        let table = self.window.table;
        let terms = gaps.len() + 1;
        let dof = self.window.logs().len().checked_sub(2 * terms).filter(|&dof| dof > 0)?;
        let column = &table.columns[self.k];
        let (middle, last) = ((self.window.start + column.len() - 1) / 2, column.len() - 1);
        let slope =
            (column[last] / column[middle]).abs().ln() / (table.sizes[last] / table.sizes[middle]).ln();
        let mut exponents: Vec<f64> = [0.0].iter().chain(gaps).map(|gap| slope - gap).collect();
        let mut fit = self.amplitudes(&exponents);
        let is_sensible = |trial: &[f64]| {
            (trial[0] - slope).abs() < 0.5
                && trial[terms - 1] > slope - 8.0
                && trial.windows(2).all(|pair| pair[0] - pair[1] > MIN_GAP)
        };
        for _ in 0..40 {
            let step = self.jacobian(&exponents, &fit).solve(&mut fit.residual.clone()).split_off(terms);
            let better = (0..10)
                .map(|halvings| {
                    exponents.iter().zip(&step).map(|(x, dx)| x + dx * 0.5f64.powi(halvings)).collect()
                })
                .filter(|trial: &Vec<f64>| is_sensible(trial))
                .map(|trial| (self.amplitudes(&trial), trial))
                .find(|(trial, _)| trial.chi_square < fit.chi_square);
            let Some((next, moved)) = better else { break };
            let settled = next.chi_square > fit.chi_square * (1.0 - 1e-5);
            (fit, exponents) = (next, moved);
            if settled {
                break;
            }
        }
        let error = self.jacobian(&exponents, &fit).standard_error(terms);
        let comparison = Comparison {
            kind: if gaps.is_empty() { ComparisonKind::PowerLaw } else { ComparisonKind::Nonlinear },
            observable: table.names[self.k].clone(),
            exponent: Estimate { value: exponents[0], error: (!table.is_exact()).then_some(error) },
            min_size: self.window.min_size(),
            chi_square: (!table.is_exact()).then_some(fit.chi_square),
            dof,
            corrections: exponents[1..].to_vec(),
        };
        (error.is_finite() && fit.chi_square.is_finite() && slope.is_finite())
            .then_some((fit.chi_square, comparison))
    }
}
