//! The means that the joint fit sees, in units in which each observable's leading term is about (N / N_max)^α1.

use super::formula::Formula;
use super::start::rough_fit;
use crate::data::{Noise, Row, Table};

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
    pub noise: Noise,
    /// With errors alone, the power c of a correlation (N / M)^c between sizes N < M.
    pub decay: Option<f64>,
    /// An m × m block for each point, or for each pair of points if the noise is full.
    covariances: Vec<f64>,
    /// For each observable.
    pub rough_exponents: Vec<f64>,
    /// (N / N_max) to that power, at each mean.
    pub rough_power: Vec<f64>,
}

impl Points {
    /// The `observables` of the table at the given `rows`.
    pub fn new(
        table: &Table,
        rows: &[usize],
        observables: &[usize],
        noise: Noise,
        formula: &Formula,
    ) -> Self {
        let sizes: Vec<f64> = rows.iter().map(|&i| table.sizes[i]).collect();
        let logs: Vec<f64> = sizes.iter().map(|size| (size / sizes[sizes.len() - 1]).ln()).collect();
        let (mut rough_exponents, mut scales) = (Vec::new(), Vec::new());
        for alike in observables.chunks(if formula.has_own_exponents { 1 } else { observables.len() }) {
            let (exponent, own) = rough_fit(table, rows, alike, &logs, formula);
            rough_exponents.extend(alike.iter().map(|_| exponent));
            scales.extend(own);
        }
        let power = |exponent: &f64| logs.iter().map(|log| (exponent * log).exp()).collect::<Vec<_>>();
        let scaled = || observables.iter().copied().zip(scales.iter().copied());
        let means = scaled().flat_map(|(k, scale)| rows.iter().map(move |&i| table.columns[k][i] / scale));
        let mut covariances = Vec::new();
        for &i in rows {
            for &j in if noise == Noise::Full { rows } else { std::slice::from_ref(&i) } {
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
            rough_power: rough_exponents.iter().flat_map(power).collect(),
            sizes,
            logs,
            noise,
            decay: None,
            covariances,
            rough_exponents,
        }
    }

    pub fn rows(&self) -> Vec<Row> {
        let of_observable = |observable| {
            self.sizes.iter().map(move |&size| Row { series: 0, size, control: 0.0, observable })
        };
        (0..self.observables).flat_map(of_observable).collect()
    }

    pub fn has_correlated_sizes(&self) -> bool {
        self.noise == Noise::Full || self.decay.is_some()
    }

    /// Whether the correlations between the observables are unknowns.
    pub fn lacks_correlations(&self) -> bool {
        self.noise == Noise::Errors && self.observables > 1
    }

    /// The covariance of two means, each given as (point, observable), for given `loadings`.
    #[inline]
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize), loadings: &[f64]) -> f64 {
        let m = self.observables;
        let entry = |block: usize, k: usize, l: usize| self.covariances[(block * m + k) * m + l];
        match self.noise {
            Noise::Full => entry(i * self.logs.len() + j, k, l),
            Noise::Blocks if i == j => entry(i, k, l),
            Noise::Errors if (i, k) == (j, l) => entry(i, k, k),
            Noise::Errors if i == j || self.decay.is_some() => {
                let apart = (self.logs[i] - self.logs[j]).abs();
                let between_sizes = self.decay.map_or(1.0, |decay| (-decay * apart).exp());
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

    /// Multiplies the variances alone at some points by a factor.
    pub fn raise_diagonal(&mut self, points: std::ops::Range<usize>, factor: f64) {
        let (n, m) = (self.logs.len(), self.observables);
        let stride = if self.noise == Noise::Full { n + 1 } else { 1 };
        for (i, k) in points.flat_map(|i| (0..m).map(move |k| (i, k))) {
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
            self.rough_power[k * n + i].powi(2) / (self.covariance((i, k), (i, k), &[]) + 1e-100)
        };
        let mut weights = vec![0.0; n * m];
        let mut means = Vec::new();
        for (k, (group, &centre)) in
            (0..m).flat_map(|k| centres.iter().enumerate().map(move |group| (k, group)))
        {
            let total: f64 = members(group).map(|i| precision(i, k)).sum();
            let mut mean = curve[k * n + centre];
            for i in members(group) {
                weights[k * n + i] =
                    precision(i, k) / total * self.rough_power[k * n + centre] / self.rough_power[k * n + i];
                mean += weights[k * n + i] * (self.means[k * n + i] - curve[k * n + i]);
            }
            means.push(mean);
        }
        let mut covariances = Vec::new();
        for first in 0..centres.len() {
            let is_full = self.noise == Noise::Full;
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
        let kept = |values: &[f64]| centres.iter().map(|&i| values[i]).collect::<Vec<_>>();
        Self {
            sizes: kept(&self.sizes),
            logs: kept(&self.logs),
            rough_power: self.rough_power.chunks(n).flat_map(kept).collect(),
            rough_exponents: self.rough_exponents.clone(),
            units: self.units.clone(),
            means,
            covariances,
            ..*self
        }
    }
}
