//! The selected means and covariances, laid out for fitting.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use nalgebra::DMatrix;

use super::rows::Noise;
use crate::Dataset;
use crate::numerics::statistics::median;
use crate::numerics::{Whitener, dot};

/// The data that is fitted. Each observable is divided by its unit, so that nothing overflows.
#[derive(Debug)]
pub(crate) struct Table {
    pub names: Vec<String>,
    pub sizes: Vec<f64>,
    pub units: Vec<f64>,
    /// `[observable][size]`.
    pub columns: Vec<Vec<f64>>,
    pub noise: Noise,
    /// The range of d that is searched.
    pub range: [f64; 2],
    /// The steepest typical slope of an observable: a rough leading exponent.
    pub slope: f64,
    /// The factor on every covariance that makes up for its being estimated from few samples.
    pub inflation: f64,
    /// How many samples or batches stand behind the covariance between sizes.
    pub joint_samples: usize,
    /// The mean squared canonical correlation of each pair of sizes, where the paper's method ignores it.
    pub ignored_correlation: Option<DMatrix<f64>>,
    /// Whether a caveat of the data says that some of these errors cannot be trusted.
    pub has_unreliable_errors: bool,
    /// The bits of the largest share by which a fit has had to raise the variances. They order as the shares do.
    raised_diagonal: AtomicU64,
    /// One m × m block for each size, or, if they are correlated, for each pair of sizes.
    blocks: Vec<f64>,
}

impl Table {
    pub fn new(data: &Dataset, rows: &[usize], observables: &[usize], noise: Noise) -> Self {
        let sizes: Vec<f64> = rows.iter().map(|&i| data.sizes()[i]).collect();
        let column = |k: usize| rows.iter().map(move |&i| data.means()[i][k]);
        let unit = |k| column(k).fold(f64::MIN_POSITIVE, |largest, mean| mean.abs().max(largest));
        let units: Vec<f64> = observables.iter().map(|&k| unit(k)).collect();
        let scaled = || observables.iter().copied().zip(units.iter().copied());
        let columns: Vec<Vec<f64>> =
            scaled().map(|(k, unit)| column(k).map(|x| x / unit).collect()).collect();

        let mut blocks = Vec::new();
        for &i in rows {
            for &j in if noise == Noise::Full { rows } else { std::slice::from_ref(&i) } {
                for (k, first) in scaled() {
                    blocks.extend(
                        scaled().map(|(l, second)| data.covariance_in((i, k), (j, l), [first, second])),
                    );
                }
            }
        }
        let (slope, range) = search_range(&sizes, &columns);
        let names: Vec<String> = observables.iter().map(|&k| data.observables()[k].clone()).collect();
        let (inflation, ignored_correlation) = (1.0, None);
        let (joint_samples, raised_diagonal) = (usize::MAX, AtomicU64::new(0));
        Self {
            has_unreliable_errors: data.caveats().iter().any(|caveat| caveat.spoils(&names, &sizes)),
            names,
            sizes,
            units,
            columns,
            noise,
            range,
            slope,
            inflation,
            joint_samples,
            ignored_correlation,
            raised_diagonal,
            blocks,
        }
    }

    /// Whether any covariance between two observables is given.
    pub fn has_covariances(&self) -> bool {
        let m = self.columns.len();
        let is_given = |(index, &entry): (usize, &f64)| index % (m + 1) != 0 && entry != 0.0;
        (0..self.sizes.len()).any(|i| self.block(i, i).iter().enumerate().any(is_given))
    }

    pub fn estimated_from(self, joint_samples: usize) -> Self {
        Self { joint_samples, ..self }
    }

    pub fn raised_diagonal(&self) -> Option<f64> {
        Some(f64::from_bits(self.raised_diagonal.load(Relaxed))).filter(|&share| share > 0.0)
    }

    /// More than 24 windows tell nothing new. A huge table gets fewer, as each takes seconds.
    pub fn most_windows(&self) -> usize {
        (2_000_000 / (self.sizes.len() * self.columns.len().pow(2))).clamp(3, 24)
    }

    pub fn is_exact(&self) -> bool {
        self.noise == Noise::Exact
    }

    /// The m × m covariance of sizes `i` and `j`, which must be equal unless the sizes are correlated.
    pub fn block(&self, i: usize, j: usize) -> &[f64] {
        let area = self.columns.len().pow(2);
        let index = if self.noise == Noise::Full { i * self.sizes.len() + j } else { i };
        &self.blocks[index * area..][..area]
    }

    /// The standard error of Σ C_k L_k at one size. It is never below the rounding error of that sum.
    pub fn error(&self, coefficients: &[f64], i: usize) -> f64 {
        let rows = self.block(i, i).chunks_exact(coefficients.len());
        let (mut variance, mut rounding) = (0.0, 0.0);
        for (k, (row, c)) in rows.zip(coefficients).enumerate() {
            variance += c * dot(row, coefficients);
            rounding += c * c * (1e-15 * row[k] + 1e-30 * self.columns[k][i].powi(2));
        }
        (self.inflation * variance.max(rounding)).sqrt()
    }

    /// The noise of Σ C_k L_k at the sizes from `start` up.
    pub fn whitener(&self, coefficients: &[f64], start: usize) -> Whitener {
        let rows = start..self.sizes.len();
        if self.noise != Noise::Full {
            return Whitener::from_errors(rows.map(|i| self.error(coefficients, i)));
        }
        let products = coefficients.iter().flat_map(|a| coefficients.iter().map(move |b| a * b));
        let products: Vec<f64> = products.map(|product| product * self.inflation).collect();
        let entry = |i: usize, j: usize| {
            if i == j { self.error(coefficients, i).powi(2) } else { dot(self.block(i, j), &products) }
        };
        let (whitener, share) = Whitener::from_covariance(rows.len(), |i, j| entry(start + i, start + j));
        share.inspect(|&share| _ = self.raised_diagonal.fetch_max(share.to_bits(), Relaxed));
        whitener
    }

    /// The noise of one observable at the sizes from `start` up; relative for exact data.
    pub fn observable_whitener(&self, k: usize, start: usize) -> Whitener {
        if self.is_exact() {
            return Whitener::from_errors(self.columns[k][start..].iter().copied());
        }
        self.whitener(&self.only(k), start)
    }

    /// The coefficients that pick out one observable.
    pub fn only(&self, k: usize) -> Vec<f64> {
        (0..self.columns.len()).map(|l| f64::from(l == k)).collect()
    }

    /// The first rows of at most about `limit` windows that leave a fit of `parameters` a degree of freedom.
    pub fn window_starts(&self, parameters: usize, limit: usize) -> Vec<usize> {
        let candidates = self.sizes.len().saturating_sub(parameters);
        spread_out(&self.sizes[..candidates], limit)
    }
}

/// The indices of at most `limit` (2 or more) of the ascending `sizes`, with both ends, even in ln N.
pub(crate) fn spread_out(sizes: &[f64], limit: usize) -> Vec<usize> {
    if sizes.len() <= limit {
        return (0..sizes.len()).collect();
    }
    let last = sizes.len() - 1;
    let mut chosen = vec![0];
    for left in (1..limit).rev() {
        let previous = chosen[chosen.len() - 1];
        let wanted = sizes[previous] * (sizes[last] / sizes[previous]).powf(1.0 / left as f64);
        let distance = |i: &usize| (sizes[*i] / wanted).ln().abs();
        chosen.extend((previous + 1..=last + 1 - left).min_by(|a, b| distance(a).total_cmp(&distance(b))));
    }
    chosen
}

/// A rough leading exponent, and a range of d wide enough for it and for the corrections.
fn search_range(sizes: &[f64], columns: &[Vec<f64>]) -> (f64, [f64; 2]) {
    let (n, lag) = (sizes.len(), sizes.len().div_ceil(4));
    let typical_slope = |column: &Vec<f64>| {
        let slope = |i: usize| (column[i] / column[i - lag]).abs().ln() / (sizes[i] / sizes[i - lag]).ln();
        median((lag.max(n / 2)..n).map(slope).filter(|slope| slope.is_finite()).collect())
    };
    let slopes: Vec<f64> = columns.iter().filter_map(typical_slope).collect();
    // Beyond this, the squares of N^d overflow.
    let limit = (200.0 / (sizes[n - 1].ln() - sizes[0].ln())).min(50.0);
    let top = slopes.iter().copied().reduce(f64::max).unwrap_or(0.0).clamp(-0.8 * limit, 0.8 * limit);
    let bottom = slopes.iter().copied().fold(top, f64::min);
    let depth = columns.len().max(3) as f64 + 0.5;
    (top, [(bottom - depth).floor().max(-limit), (top + 1.0).ceil().min(limit)])
}
