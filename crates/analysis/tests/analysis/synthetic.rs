//! Synthetic data with known exponents, for the tests and the calibration benchmark.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{Dataset, Uncertainty};

/// The amplitudes of the shared terms, `[term][observable]`, before each is multiplied by U(0.7, 1.3).
const AMPLITUDES: [[f64; 4]; 4] =
    [[1.0, 0.95, 0.75, 0.6], [0.3, -0.4, -1.6, 1.0], [-1.0, 2.0, 0.5, 1.5], [2.0, 1.0, -3.0, -2.0]];

/// A distribution of datasets.
#[derive(Clone, Debug)]
pub struct Family {
    pub observables: usize,
    pub sizes: Vec<f64>,
    /// The range of each gap between neighbouring exponents: one for each correction term.
    pub gaps: Vec<[f64; 2]>,
    /// The standard deviation of the amplitudes of the terms beyond the shared ones.
    pub omitted: f64,
    pub relative_error: f64,
    /// If given, sizes N < M are correlated by (N / M) to this power.
    pub size_correlation: Option<f64>,
    /// Every observable is multiplied by ln N to this power.
    pub log_power: f64,
}

/// One dataset, with the truth behind it.
pub struct Trial {
    pub data: Dataset,
    pub exponents: Vec<f64>,
    /// `[term][observable]`.
    pub amplitudes: Vec<Vec<f64>>,
}

/// `count` sizes from `from` to `to`, evenly spaced in ln N.
pub fn ladder(from: f64, to: f64, count: u32) -> Vec<f64> {
    (0..count).map(|i| (from * (to / from).powf(f64::from(i) / f64::from(count - 1))).round()).collect()
}

pub fn normal(random: &mut Xoshiro256PlusPlus) -> f64 {
    let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
    radius * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

impl Family {
    /// Three observables at 15 sizes, with a fourth term whose amplitudes have the scale `omitted`.
    pub fn standard(omitted: f64) -> Self {
        Self {
            observables: 3,
            sizes: ladder(16.0, 2048.0, 15),
            gaps: vec![[0.45, 0.6], [0.6, 0.8], [0.6, 0.9]],
            omitted,
            relative_error: 5e-5,
            size_correlation: None,
            log_power: 0.0,
        }
    }

    pub fn draw(&self, seed: u64) -> Trial {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let m = self.observables;
        let mut exponents = vec![random.random_range(1.3..1.8)];
        for [low, high] in &self.gaps {
            exponents.push(exponents[exponents.len() - 1] - random.random_range(*low..=*high));
        }
        let mut amplitude = |term: usize, k: usize| match term < m {
            true if m <= AMPLITUDES.len() => AMPLITUDES[term][k] * random.random_range(0.7..1.3),
            true if term == 0 => random.random_range(0.7..1.3),
            true => normal(&mut random),
            false => self.omitted * normal(&mut random),
        };
        let amplitudes: Vec<Vec<f64>> =
            (0..exponents.len()).map(|term| (0..m).map(|k| amplitude(term, k)).collect()).collect();
        self.measure(exponents, amplitudes, random.random())
    }

    /// The means of the given terms, with fresh noise.
    pub fn measure(&self, exponents: Vec<f64>, amplitudes: Vec<Vec<f64>>, seed: u64) -> Trial {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let m = self.observables;
        let truth = |size: f64, k: usize| {
            let terms =
                exponents.iter().zip(&amplitudes).map(|(&exponent, row)| row[k] * size.powf(exponent));
            terms.sum::<f64>() * size.ln().powf(self.log_power)
        };
        let mut means: Vec<Vec<f64>> =
            self.sizes.iter().map(|&size| (0..m).map(|k| truth(size, k)).collect()).collect();
        let errors: Vec<Vec<f64>> = means
            .iter()
            .map(|row| row.iter().map(|mean| mean.abs() * self.relative_error).collect())
            .collect();

        let mut noise = vec![0.0; m];
        for (i, row) in means.iter_mut().enumerate() {
            let memory = if i == 0 { 0.0 } else { self.between_sizes(i - 1, i) };
            for (k, fresh) in correlated_normals(m, &mut random).into_iter().enumerate() {
                noise[k] = memory * noise[k] + (1.0 - memory * memory).sqrt() * fresh;
                row[k] += errors[i][k] * noise[k];
            }
        }
        let names = (1..=m).map(|k| format!("L{k}")).collect();
        let data = Dataset::new("synthetic", names, self.sizes.clone(), means, self.uncertainty(&errors));
        Trial { data: data.expect("the family is valid"), exponents, amplitudes }
    }

    fn between_sizes(&self, i: usize, j: usize) -> f64 {
        let ratio = self.sizes[i.min(j)] / self.sizes[i.max(j)];
        self.size_correlation.map_or(f64::from(i == j), |power| ratio.powf(power))
    }

    fn uncertainty(&self, errors: &[Vec<f64>]) -> Uncertainty {
        let (n, m) = (self.sizes.len(), self.observables);
        let covariance = |a: usize, b: usize| {
            let within = match (a % m, b % m) {
                (k, l) if k == l => 1.0,
                (0, 1) | (1, 0) => 0.995,
                _ => 0.8,
            };
            within * self.between_sizes(a / m, b / m) * errors[a / m][a % m] * errors[b / m][b % m]
        };
        let square = |rows: std::ops::Range<usize>| -> Vec<Vec<f64>> {
            rows.clone().map(|a| rows.clone().map(|b| covariance(a, b)).collect()).collect()
        };
        match self.size_correlation {
            _ if self.relative_error == 0.0 => Uncertainty::Exact,
            Some(_) => Uncertainty::Full(square(0..n * m)),
            None => Uncertainty::Blocks((0..n).map(|i| square(m * i..m * (i + 1))).collect()),
        }
    }
}

/// Unit normals with a correlation of 0.995 between the first two, and of 0.8 otherwise.
fn correlated_normals(count: usize, random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let (all, pair) = (0.8f64.sqrt() * normal(random), 0.195f64.sqrt() * normal(random));
    let own = |k: usize| {
        if k < 2 { pair + 0.005f64.sqrt() * normal(random) } else { 0.2f64.sqrt() * normal(random) }
    };
    (0..count).map(own).map(|own| all + own).collect()
}
