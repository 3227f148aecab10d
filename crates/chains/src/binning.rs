//! Means and covariances of a stream of samples, and of its bins of 2, 4, 8, … samples.

use nalgebra::DMatrix;

/// Holds a few numbers for each doubling of the number of samples.
pub(crate) struct Binning {
    levels: Vec<Level>,
    bin: Vec<f64>,
    deviation: Vec<f64>,
}

/// Where a sequence of samples stands, whose bins mix with no other's. Several can feed one [`Binning`].
#[derive(Default)]
pub(crate) struct BinningState {
    /// Bit d is set while a bin of 2^d samples waits for a partner.
    waiting: u64,
    /// Those bins, shortest first.
    unpaired: Vec<f64>,
}

/// Welford's running moments of the bins of one length.
struct Level {
    count: u64,
    mean: Vec<f64>,
    /// The sums of products of deviations: the lower triangle, row by row.
    products: Vec<f64>,
}

/// The batch-means estimate of the covariance, from the bins of one length.
#[derive(Clone)]
pub(crate) struct Batches {
    pub length: f64,
    pub bins: f64,
    /// The covariance of the bins times their length. As they outgrow the chain's memory, it
    /// tends to the covariance of the mean times the number of samples.
    pub matrix: DMatrix<f64>,
}

/// Multiplies each term of some samples, which stand one after the other, by one of `factors`.
pub(crate) fn rescale(samples: &mut [f64], factors: &[f64]) {
    samples.iter_mut().zip(factors.iter().cycle()).for_each(|(value, factor)| *value *= factor);
}

impl BinningState {
    pub fn rescale(&mut self, factors: &[f64]) {
        rescale(&mut self.unpaired, factors);
    }
}

impl Binning {
    /// For samples of `width` numbers.
    pub fn new(width: usize) -> Self {
        Self { levels: vec![Level::new(width)], bin: vec![0.0; width], deviation: vec![0.0; width] }
    }

    pub fn push(&mut self, state: &mut BinningState, sample: &[f64]) {
        self.bin.copy_from_slice(sample);
        self.levels[0].add(&self.bin, &mut self.deviation);
        self.pair(state, 0);
    }

    /// Hands the bins that wait in `ended` over to `state`.
    pub fn join(&mut self, state: &mut BinningState, ended: &BinningState) {
        for (depth, bin) in ended.unpaired.chunks(self.bin.len()).enumerate() {
            if ended.waiting >> depth & 1 == 1 {
                self.bin.copy_from_slice(bin);
                self.pair(state, depth);
            }
        }
    }

    /// Pairs the current bin, which is counted at `depth`, with those that wait: a carry in binary addition.
    fn pair(&mut self, state: &mut BinningState, mut depth: usize) {
        let (width, waiting) = (self.bin.len(), state.waiting);
        state.waiting += 1 << depth;
        while waiting >> depth & 1 == 1 {
            for (bin, partner) in self.bin.iter_mut().zip(&state.unpaired[depth * width..]) {
                *bin = 0.5 * (*bin + partner);
            }
            depth += 1;
            if depth == self.levels.len() {
                self.levels.push(Level::new(width));
            }
            self.levels[depth].add(&self.bin, &mut self.deviation);
        }
        if state.unpaired.len() < (depth + 1) * width {
            state.unpaired.resize((depth + 1) * width, 0.0);
        }
        state.unpaired[depth * width..][..width].copy_from_slice(&self.bin);
    }

    pub fn rescale(&mut self, factors: &[f64]) {
        let pairs = (0..factors.len()).flat_map(|k| (0..=k).map(move |l| factors[k] * factors[l]));
        let pairs: Vec<f64> = pairs.collect();
        for level in &mut self.levels {
            rescale(&mut level.mean, factors);
            rescale(&mut level.products, &pairs);
        }
    }

    pub fn count(&self) -> u64 {
        self.levels[0].count
    }

    pub fn means(&self) -> &[f64] {
        &self.levels[0].mean
    }

    pub fn spreads(&self) -> Vec<f64> {
        (0..self.bin.len()).map(|k| (self.levels[0].product(k, k) / self.count() as f64).sqrt()).collect()
    }

    /// The estimate at each length that has two bins or more, shortest first.
    pub fn covariances(&self) -> Vec<Batches> {
        let levels = self.levels.iter().take_while(|level| level.count >= 2);
        let batch = |(depth, level): (i32, &Level)| {
            let (length, bins) = (2_f64.powi(depth), level.count as f64);
            let entry = |k: usize, l: usize| level.product(k, l) * length / (bins - 1.0);
            Batches { length, bins, matrix: DMatrix::from_fn(self.bin.len(), self.bin.len(), entry) }
        };
        (0..).zip(levels).map(batch).collect()
    }
}

impl Level {
    fn new(observables: usize) -> Self {
        let (zeros, triangle) = (vec![0.0; observables], observables * (observables + 1) / 2);
        Self { count: 0, mean: zeros, products: vec![0.0; triangle] }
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
