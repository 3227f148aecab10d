//! The moves of a chain. Each changes a point in place, and returns the logarithm of its Hastings factor.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::cube::{Random, normal};

/// What the moves know of the distribution: a sample of it, and a normal distribution fitted to that.
#[derive(Default)]
pub(super) struct Proposal {
    /// One point a column.
    sample: DMatrix<f64>,
    mean: DVector<f64>,
    /// The lower Cholesky factor of the covariance.
    factor: DMatrix<f64>,
    /// Room for a point, in units in which that distribution is standard.
    standard: Vec<f64>,
}

impl Proposal {
    pub fn new<'a>(points: impl Iterator<Item = &'a [f64]>) -> Self {
        let points: Vec<&[f64]> = points.collect();
        let dimensions = points[0].len();
        let sample = DMatrix::from_vec(dimensions, points.len(), points.concat());
        let mean = sample.column_mean();
        let mut offsets = sample.clone();
        offsets.column_iter_mut().for_each(|mut offset| offset -= &mean);
        let offsets = offsets.transpose();
        let mut covariance = DMatrix::zeros(dimensions, dimensions);
        for (i, j) in (0..dimensions).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            covariance[(i, j)] = offsets.column(i).dot(&offsets.column(j)) / points.len() as f64;
        }
        // The particles of a stage are few and related, so their covariance is too thin in some directions.
        covariance.set_diagonal(&covariance.diagonal().map(|variance| 1.1 * (variance + 1e-8)));
        let factor = covariance.cholesky().map_or(DMatrix::identity(dimensions, dimensions), |c| c.unpack());
        Self { sample, mean, factor, standard: vec![0.0; dimensions] }
    }

    /// A move that leaves the fitted normal distribution as it is.
    pub fn autoregressive(&mut self, point: &mut [f64], step: f64, random: &mut Random) -> f64 {
        let (memory, mut log_hastings) = ((1.0 - step * step).sqrt(), 0.0);
        for ((standard, x), mean) in self.standard.iter_mut().zip(point.iter_mut()).zip(self.mean.as_slice())
        {
            (*standard, *x) = (*x - mean, *mean);
        }
        for (j, column) in self.factor.as_slice().chunks_exact(point.len()).enumerate() {
            let before = self.standard[j] / column[j];
            let after = memory * before + step * normal(random);
            log_hastings += (after * after - before * before) / 2.0;
            for ((standard, x), entry) in self.standard[j..].iter_mut().zip(&mut point[j..]).zip(&column[j..])
            {
                (*standard, *x) = (*standard - before * entry, *x + after * entry);
            }
        }
        log_hastings
    }

    /// A move along the difference of two points of the sample in a few coordinates, which can cross between modes.
    pub fn differential(&mut self, point: &mut [f64], step: f64, random: &mut Random) -> f64 {
        let [a, b] = [(); 2].map(|()| self.sample.column(random.random_range(0..self.sample.ncols())));
        let surely = random.random_range(0..point.len());
        let (share, step) = if random.random() { (0.15, step.sqrt()) } else { (0.6, step) };
        for (j, x) in point.iter_mut().enumerate() {
            *x += f64::from(j == surely || random.random::<f64>() < share) * step * (a[j] - b[j]);
        }
        0.0
    }
}
