//! The means that the joint fit sees, in units in which each observable's leading term is about (N / N_max)^α1.

use crate::Options;
use crate::linear::{Qr, Whitener};
use crate::search::grid;
use crate::table::{Noise, Table};

/// What is known of the noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spread {
    Exact,
    /// Only the errors. If `decay` is given, sizes N < M are correlated by (N / M)^decay.
    Errors {
        decay: Option<f64>,
    },
    /// The covariance at each size.
    Blocks,
    Full,
}

/// Index `k * n + i` is observable k at point i.
#[derive(Clone, Debug)]
pub(super) struct Points {
    pub sizes: Vec<f64>,
    /// ln(N / N_max).
    pub logs: Vec<f64>,
    pub observables: usize,
    pub means: Vec<f64>,
    /// The factor from each observable here to the data.
    pub units: Vec<f64>,
    pub spread: Spread,
    /// An m × m block for each point, or for each pair of points if the spread is full.
    covariances: Vec<f64>,
    pub rough_exponent: f64,
    /// (N / N_max) to that power.
    pub rough_power: Vec<f64>,
}

impl Points {
    /// The `observables` of the table at the given `rows`.
    pub fn new(
        table: &Table,
        rows: &[usize],
        observables: &[usize],
        spread: Spread,
        options: &Options,
    ) -> Self {
        let sizes: Vec<f64> = rows.iter().map(|&i| table.sizes[i]).collect();
        let logs: Vec<f64> = sizes.iter().map(|size| (size / sizes[sizes.len() - 1]).ln()).collect();
        let (rough_exponent, scales) = rough_fit(table, rows, observables, &logs, options);
        let scaled = || observables.iter().copied().zip(scales.iter().copied());
        let means = scaled().flat_map(|(k, scale)| rows.iter().map(move |&i| table.columns[k][i] / scale));
        let mut covariances = Vec::new();
        for &i in rows {
            for &j in if spread == Spread::Full { rows } else { std::slice::from_ref(&i) } {
                for (k, first) in scaled() {
                    let row = &table.block(i, j)[k * table.columns.len()..];
                    covariances.extend(scaled().map(|(l, second)| row[l] / first / second));
                }
            }
        }
        Self {
            observables: observables.len(),
            means: means.collect(),
            units: scaled().map(|(k, scale)| scale * table.units[k]).collect(),
            rough_power: logs.iter().map(|log| (rough_exponent * log).exp()).collect(),
            sizes,
            logs,
            spread,
            covariances,
            rough_exponent,
        }
    }

    pub fn has_correlated_sizes(&self) -> bool {
        matches!(self.spread, Spread::Full | Spread::Errors { decay: Some(_) })
    }

    /// Whether the correlations between the observables are unknowns.
    pub fn lacks_correlations(&self) -> bool {
        matches!(self.spread, Spread::Errors { .. }) && self.observables > 1
    }

    /// The covariance of two means, each given as (point, observable), for a guess of the `loadings`.
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize), loadings: &[f64]) -> f64 {
        let m = self.observables;
        let entry = |block: usize, k: usize, l: usize| self.covariances[(block * m + k) * m + l];
        match self.spread {
            Spread::Full => entry(i * self.logs.len() + j, k, l),
            Spread::Blocks if i == j => entry(i, k, l),
            Spread::Errors { .. } if (i, k) == (j, l) => entry(i, k, k),
            Spread::Errors { decay } if i == j || decay.is_some() => {
                let apart = (self.logs[i] - self.logs[j]).abs();
                let between_sizes = decay.map_or(1.0, |decay| (-decay * apart).exp());
                let between_observables =
                    if k == l { 1.0 } else { loadings.get(k).map_or(0.0, |a| a * loadings[l]) };
                between_sizes * between_observables * (entry(i, k, k) * entry(j, l, l)).sqrt()
            }
            _ => 0.0,
        }
    }

    /// Multiplies every covariance by a factor.
    pub fn inflate(&mut self, factor: f64) {
        self.covariances.iter_mut().for_each(|entry| *entry *= factor);
    }

    /// Multiplies the variances alone by a factor.
    pub fn raise_diagonal(&mut self, factor: f64) {
        let (n, m) = (self.logs.len(), self.observables);
        let stride = if self.spread == Spread::Full { n + 1 } else { 1 };
        for (i, k) in (0..n).flat_map(|i| (0..m).map(move |k| (i, k))) {
            self.covariances[(i * stride * m + k) * m + k] *= factor;
        }
    }

    /// One point for each of the ascending `centres`, which takes in the residuals from `curve` of the points
    /// nearest to it. `curve` must follow the means within their noise; its shape then adds no bias.
    pub fn pooled(&self, centres: &[usize], curve: &[f64]) -> Self {
        let (n, m) = (self.logs.len(), self.observables);
        let border = |pair: &[usize]| {
            let middle = self.logs[pair[0]].midpoint(self.logs[pair[1]]);
            self.logs.partition_point(|&log| log < middle).clamp(pair[0] + 1, pair[1])
        };
        let borders: Vec<usize> = [0].into_iter().chain(centres.windows(2).map(border)).chain([n]).collect();
        let members = |group: usize| borders[group]..borders[group + 1];
        let precision = |i: usize, k: usize| {
            self.rough_power[i].powi(2) / (self.covariance((i, k), (i, k), &[]) + 1e-100)
        };
        let mut weights = vec![0.0; n * m];
        let mut means = Vec::new();
        for (k, (group, &centre)) in
            (0..m).flat_map(|k| centres.iter().enumerate().map(move |group| (k, group)))
        {
            let total: f64 = members(group).map(|i| precision(i, k)).sum();
            let mut mean = curve[k * n + centre];
            for i in members(group) {
                weights[k * n + i] = precision(i, k) / total * self.rough_power[centre] / self.rough_power[i];
                mean += weights[k * n + i] * (self.means[k * n + i] - curve[k * n + i]);
            }
            means.push(mean);
        }
        let mut covariances = Vec::new();
        for first in 0..centres.len() {
            let is_full = self.spread == Spread::Full;
            for second in if is_full { 0..centres.len() } else { first..first + 1 } {
                for (k, l) in (0..m).flat_map(|k| (0..m).map(move |l| (k, l))) {
                    let partners = |i: usize| if is_full { members(second) } else { i..i + 1 };
                    let pairs = members(first).flat_map(|i| partners(i).map(move |j| (i, j)));
                    let share = |(i, j)| {
                        weights[k * n + i] * weights[l * n + j] * self.covariance((i, k), (j, l), &[])
                    };
                    covariances.push(pairs.map(share).sum());
                }
            }
        }
        let kept = |values: &[f64]| centres.iter().map(|&i| values[i]).collect();
        Self {
            sizes: kept(&self.sizes),
            logs: kept(&self.logs),
            rough_power: kept(&self.rough_power),
            units: self.units.clone(),
            means,
            covariances,
            ..*self
        }
    }
}

/// The one power that best fits the larger sizes, beside any constants, and its value at the largest size in each
/// observable. It only sets the units and the start.
fn rough_fit(
    table: &Table,
    rows: &[usize],
    observables: &[usize],
    logs: &[f64],
    options: &Options,
) -> (f64, Vec<f64>) {
    let least = if options.constant { 5 } else { 3 };
    // A decaying term beside a constant may be lost in the noise at the largest sizes.
    let share = if options.constant { 0.75 } else { 0.5 };
    let first = logs.partition_point(|&log| log < share * logs[0]).min(logs.len().saturating_sub(least));
    let (rows, logs) = (&rows[first..], &logs[first..]);
    let series = |&k: &usize| {
        let means: Vec<f64> = rows.iter().map(|&i| table.columns[k][i]).collect();
        let typical = means.iter().map(|mean| mean.abs()).sum::<f64>() / means.len() as f64;
        // The misfit of a single power, not the noise, limits precise data.
        let misfit = |mean: f64| 0.02 * if options.constant { mean - means[means.len() - 1] } else { mean };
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
            let mut basis = Qr::new(logs.len());
            if options.constant {
                basis.push(&vec![1.0; logs.len()], whitener);
            }
            basis.push(&power, whitener);
            let mut residual = means.clone();
            let amplitude = basis.solve(&mut residual).pop().unwrap_or(0.0);
            let error = basis.standard_error(usize::from(options.constant));
            (crate::linear::dot(&residual, &residual), amplitude.hypot(error).copysign(amplitude))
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
    let exponent = options.leading.map_or_else(
        || {
            let coarse = best([-limit, limit], 0.25);
            best([coarse - 0.25, coarse + 0.25], 0.01)
        },
        |known| known.clamp(-limit, limit),
    );
    let scale = |(_, amplitude): (f64, f64)| if amplitude.is_normal() { amplitude } else { 1.0 };
    (exponent, fit(exponent).into_iter().map(scale).collect())
}
