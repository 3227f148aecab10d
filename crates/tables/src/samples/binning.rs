//! Means and covariances of a stream of samples, and of its bins of 2, 4, 8, … samples.

use nalgebra::DMatrix;

/// Holds a few numbers for each doubling of the number of samples.
pub(crate) struct Binning {
    levels: Vec<Level>,
    /// The first sample. It is taken off all of them, so that a large mean costs the bins no digits.
    origin: Vec<f64>,
    bin: Vec<f64>,
    deviation: Vec<f64>,
}

/// Welford's running moments of the bins of one length.
struct Level {
    count: u64,
    mean: Vec<f64>,
    /// The sums of products of deviations: the lower triangle, row by row.
    products: Vec<f64>,
    /// The last bin, while it waits for a partner.
    unpaired: Vec<f64>,
}

/// What the bins of one length say about the samples.
pub(super) struct Scatter {
    pub length: f64,
    pub bins: f64,
    /// The covariance of the bins times their length. As they outgrow the chain's memory, it
    /// tends to the covariance of the mean times the number of samples.
    pub matrix: DMatrix<f64>,
}

impl Binning {
    pub fn new(first_sample: &[f64]) -> Self {
        let zeros = vec![0.0; first_sample.len()];
        let mut binning =
            Self { levels: Vec::new(), origin: first_sample.to_vec(), bin: zeros.clone(), deviation: zeros };
        binning.push(first_sample);
        binning
    }

    pub fn push(&mut self, sample: &[f64]) {
        for ((bin, value), origin) in self.bin.iter_mut().zip(sample).zip(&self.origin) {
            *bin = value - origin;
        }
        for depth in 0.. {
            if depth == self.levels.len() {
                self.levels.push(Level::new(sample.len()));
            }
            let level = &mut self.levels[depth];
            level.add(&self.bin, &mut self.deviation);
            if level.count % 2 == 1 {
                level.unpaired.copy_from_slice(&self.bin);
                return;
            }
            for (bin, partner) in self.bin.iter_mut().zip(&level.unpaired) {
                *bin = 0.5 * (*bin + partner);
            }
        }
    }

    pub fn count(&self) -> u64 {
        self.levels[0].count
    }

    pub fn mean(&self, observable: usize) -> f64 {
        self.origin[observable] + self.levels[0].mean[observable]
    }

    /// The observable's value, if every sample had the same.
    pub fn constant(&self, observable: usize) -> Option<f64> {
        (self.levels[0].product(observable, observable) == 0.0).then(|| self.origin[observable])
    }

    /// The scatter of these observables at each length that has two bins or more, shortest first.
    pub(super) fn scatters(&self, observables: &[usize]) -> Vec<Scatter> {
        let levels = self.levels.iter().take_while(|level| level.count >= 2);
        let scatter = |(depth, level): (i32, &Level)| {
            let (length, bins) = (2_f64.powi(depth), level.count as f64);
            let entry =
                |k: usize, l: usize| level.product(observables[k], observables[l]) * length / (bins - 1.0);
            Scatter { length, bins, matrix: DMatrix::from_fn(observables.len(), observables.len(), entry) }
        };
        (0..).zip(levels).map(scatter).collect()
    }
}

impl Level {
    fn new(observables: usize) -> Self {
        let (zeros, triangle) = (vec![0.0; observables], observables * (observables + 1) / 2);
        Self { count: 0, mean: zeros.clone(), products: vec![0.0; triangle], unpaired: zeros }
    }

    fn add(&mut self, bin: &[f64], deviation: &mut [f64]) {
        self.count += 1;
        let weight = 1.0 / self.count as f64;
        for ((deviation, mean), value) in deviation.iter_mut().zip(&mut self.mean).zip(bin) {
            *deviation = value - *mean;
            *mean += *deviation * weight;
        }
        let mut products = self.products.iter_mut();
        for (k, first) in deviation.iter().enumerate() {
            let first = first * (1.0 - weight);
            for (second, product) in deviation[..=k].iter().zip(&mut products) {
                *product += first * second;
            }
        }
    }

    fn product(&self, k: usize, l: usize) -> f64 {
        let (row, column) = (k.max(l), k.min(l));
        self.products[row * (row + 1) / 2 + column]
    }
}
