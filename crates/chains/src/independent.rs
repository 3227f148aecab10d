//! Rows that are no Markov chain: those with weights, and those of runs that each serve several systems.

use nalgebra::{DMatrix, DVector};

/// The weighted moments of independent samples, by West's update.
pub struct Moments {
    weight: f64,
    means: DVector<f64>,
    products: DMatrix<f64>,
    deviation: DVector<f64>,
}

impl Moments {
    /// For samples of `terms` numbers.
    pub fn new(terms: usize) -> Self {
        let (zeros, products) = (DVector::zeros(terms), DMatrix::zeros(terms, terms));
        Self { weight: 0.0, means: zeros.clone(), products, deviation: zeros }
    }

    /// Takes `count` samples that are alike, and more than none.
    pub fn push(&mut self, sample: &[f64], count: f64) {
        self.deviation.copy_from_slice(sample);
        self.deviation -= &self.means;
        let share = count / (self.weight + count);
        self.products.ger(self.weight * share, &self.deviation, &self.deviation, 1.0);
        self.means.axpy(share, &self.deviation, 1.0);
        self.weight += count;
    }

    /// The number of samples.
    pub fn samples(&self) -> u64 {
        self.weight as u64
    }

    /// The mean of each term.
    pub fn means(&self) -> Vec<f64> {
        self.means.as_slice().into()
    }

    /// The covariance of the samples.
    pub fn covariance(&self) -> DMatrix<f64> {
        &self.products / (self.weight - 1.0).max(1.0)
    }

    /// Multiplies each term of all the samples so far by one of `factors`.
    pub fn rescale(&mut self, factors: &[f64]) {
        self.means.iter_mut().zip(factors).for_each(|(mean, factor)| *mean *= factor);
        self.products = self.products.map_with_location(|k, l, entry| entry * factors[k] * factors[l]);
    }
}

/// The samples of one system, summed run by run.
#[derive(Default)]
pub struct Runs {
    /// A run stands once for each stretch of its rows.
    labels: Vec<u64>,
    /// For each of those, the number of samples and then the sum of each term.
    sums: Vec<f64>,
}

impl Runs {
    /// Takes `count` samples that are alike. Returns the bytes that this adds.
    pub fn push(&mut self, label: u64, sample: &[f64], count: f64) -> usize {
        let (width, is_new) = (sample.len() + 1, self.labels.last() != Some(&label));
        if is_new {
            self.labels.push(label);
            self.sums.resize(self.labels.len() * width, 0.0);
        }
        let sums = &mut self.sums[(self.labels.len() - 1) * width..];
        sums.iter_mut().zip([&1.0].into_iter().chain(sample)).for_each(|(sum, value)| *sum += count * value);
        usize::from(is_new) * (width + 1) * size_of::<f64>()
    }

    /// The number of runs.
    pub fn count(&self) -> u64 {
        distinct(self.labels.clone()).len() as u64
    }

    /// Multiplies each term of all the samples so far by one of `factors`.
    pub fn rescale(&mut self, factors: &[f64]) {
        self.sums
            .chunks_mut(factors.len() + 1)
            .for_each(|sums| crate::binning::rescale(&mut sums[1..], factors));
    }
}

fn distinct(mut labels: Vec<u64>) -> Vec<u64> {
    labels.sort_unstable();
    labels.dedup();
    labels
}

/// The covariance of the observables of all the `systems`, one system after the other. Each has two runs or more, the
/// means of its terms, and the Jacobian of its observables.
///
/// It is the sum over the runs of the products of what each adds to the means. A run that misses a system adds nothing
/// there, so the matrix is positive semi-definite whichever runs are missing.
pub fn covariance_between(systems: &[(&Runs, &[f64], &DMatrix<f64>)]) -> DMatrix<f64> {
    const BLOCK: usize = 512;
    let order: usize = systems.iter().map(|(.., jacobian)| jacobian.nrows()).sum();
    let labels =
        systems.iter().fold(Vec::new(), |all, (runs, ..)| distinct([&all[..], &runs.labels].concat()));
    let mut queues: Vec<_> = systems
        .iter()
        .map(|(runs, means, _)| {
            let mut entries: Vec<_> = runs.labels.iter().zip(runs.sums.chunks(means.len() + 1)).collect();
            entries.sort_by_key(|(label, _)| **label);
            let (count, samples) =
                (runs.count() as f64, entries.iter().map(|(_, sums)| sums[0]).sum::<f64>());
            ((count / (count - 1.0)).sqrt() / samples, entries.into_iter().peekable())
        })
        .collect();
    let mut covariance = DMatrix::zeros(order, order);
    for block in labels.chunks(BLOCK) {
        let (mut shares, mut start) = (DMatrix::zeros(order, block.len()), 0);
        for ((_, means, jacobian), (factor, queue)) in systems.iter().zip(&mut queues) {
            let mut residuals = DMatrix::zeros(means.len(), block.len());
            while let Some((label, sums)) = queue.next_if(|(label, _)| Some(*label) <= block.last()) {
                let run = block.partition_point(|other| other < label);
                (0..means.len())
                    .for_each(|k| residuals[(k, run)] += (sums[k + 1] - sums[0] * means[k]) * *factor);
            }
            shares.rows_mut(start, jacobian.nrows()).copy_from(&(*jacobian * residuals));
            start += jacobian.nrows();
        }
        covariance.gemm(1.0, &shares, &shares.transpose(), 1.0);
    }
    covariance
}
