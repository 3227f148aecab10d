//! Means and their covariances, formed exactly from the sums and rounded once.

use crate::coupled::Combination;
use crate::exact::{Dyadic, Exact};
use crate::sums::{Sums, triangle};
use crate::tally::Tally;
use crate::{Sampling, Series};

/// With fewer, a jackknife error would itself be uncertain by a fifth or more.
const FEWEST_BATCHES: usize = 16;

/// The means of one series, with their covariances.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimates {
    /// The name of the series.
    pub name: String,
    /// The names of the observables.
    pub observables: Vec<String>,
    /// Unless it is independent, the means at different sizes are correlated.
    pub sampling: Sampling,
    /// The sizes that have samples enough for a covariance, ascending.
    pub sizes: Vec<u64>,
    /// How many samples reached each size.
    pub samples: Vec<u64>,
    /// How many samples were started, if the sampling is nested.
    pub started: Option<u64>,
    /// For each size, the mean of each observable.
    pub means: Vec<Vec<f64>>,
    /// Lower triangles: one for each size, or a single one if sizes share their samples.
    covariances: Vec<Vec<f64>>,
}

impl Estimates {
    /// The covariance of two means, each given by the indices of its size and its observable.
    ///
    /// # Panics
    /// If an index is out of range.
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize)) -> f64 {
        let m = self.observables.len();
        assert!(i.max(j) < self.sizes.len() && k.max(l) < m, "no such size or observable");
        let (block, a, b) = match self.sampling {
            Sampling::Nested | Sampling::Coupled => (0, i * m + k, j * m + l),
            Sampling::Independent if i == j => (i, k, l),
            Sampling::Independent => return 0.0,
        };
        self.covariances[block][triangle(a.max(b)) + a.min(b)]
    }

    /// The standard error of a mean, given by the indices of its size and its observable.
    pub fn error(&self, size: usize, observable: usize) -> f64 {
        self.covariance((size, observable), (size, observable)).sqrt()
    }
}

impl Series {
    /// The means and covariances at the sizes that at least two samples have reached.
    ///
    /// The means of coupled sizes are the best linear combination of all the samples in their chain.
    pub fn estimates(&self) -> Estimates {
        if self.coupled {
            return self.combine(|_| true, |_, _| None);
        }
        self.estimate(
            |tally, size| tally.sums.reached[size] >= 2,
            |tally, sizes| direct_covariance(&tally.sums, sizes, self.nested),
        )
    }

    /// The same means, with covariances from a jackknife over up to 64 batches of whole work items.
    ///
    /// It is a cross-check: noisier than [`Series::estimates`], but it holds also where the samples within
    /// an item are correlated. Sizes that fewer than 16 batches have reached are left out.
    pub fn jackknife(&self) -> Estimates {
        let has_batches_enough = |tally: &Tally, size: usize| {
            tally.batches.iter().filter(|batch| batch.reached.get(size).is_some_and(|&n| n > 0)).count()
                >= FEWEST_BATCHES
        };
        if self.coupled {
            let checked = |tally: &Tally| has_batches_enough(tally, 0);
            return self
                .combine(checked, |tally, sizes| checked(tally).then(|| jackknife_covariance(tally, sizes)));
        }
        self.estimate(has_batches_enough, jackknife_covariance)
    }

    /// `instead` may replace the direct covariance of a tally's own means.
    fn combine(
        &self,
        usable: impl Fn(&Tally) -> bool,
        instead: impl Fn(&Tally, usize) -> Option<Vec<f64>>,
    ) -> Estimates {
        let combination = Combination::new(self);
        let is_shown = |&at: &usize| combination.reached(at) >= 2 && usable(&self.tallies[at]);
        let shown: Vec<usize> = (0..self.tallies.len()).filter(is_shown).collect();
        Estimates {
            sizes: shown.iter().map(|&at| self.tallies[at].top()).collect(),
            samples: shown.iter().map(|&at| combination.reached(at)).collect(),
            means: combination.means(&shown),
            covariances: vec![combination.covariance(&shown, |at, sizes| instead(&self.tallies[at], sizes))],
            ..self.no_estimates()
        }
    }

    fn no_estimates(&self) -> Estimates {
        Estimates {
            name: self.name.clone(),
            observables: self.observables.clone(),
            sampling: self.sampling(),
            sizes: Vec::new(),
            samples: Vec::new(),
            started: self.nested.then(|| self.tallies[0].sums.drawn),
            means: Vec::new(),
            covariances: Vec::new(),
        }
    }

    fn estimate(
        &self,
        usable: impl Fn(&Tally, usize) -> bool,
        covariance: impl Fn(&Tally, usize) -> Vec<f64>,
    ) -> Estimates {
        let mut estimates = self.no_estimates();
        for tally in &self.tallies {
            let sizes = (0..tally.sizes.len()).take_while(|&size| usable(tally, size)).count();
            for (size, &n) in tally.sums.reached[..sizes].iter().enumerate() {
                estimates.sizes.push(tally.sizes[size]);
                estimates.samples.push(n);
                estimates
                    .means
                    .push(tally.sums.at_size(size).iter().map(|sum| sum.value().over(&[n])).collect());
            }
            if sizes > 0 {
                estimates.covariances.push(covariance(tally, sizes));
            }
        }
        estimates
    }
}

/// For sizes i ≤ j: Σ (X_i - mean_i)(Y_j - mean_j) / (n_i n_j), over the samples that reached j.
///
/// A size on its own has n (n - 1) below the line instead, which is unbiased.
fn direct_covariance(sums: &Sums, sizes: usize, nested: bool) -> Vec<f64> {
    let m = sums.values[0].len();
    let mut covariance = Vec::new();
    for j in 0..sizes {
        let n_j = sums.reached[j];
        let values: Vec<Dyadic> = sums.values[j].iter().map(Exact::value).collect();
        for row in j * m..(j + 1) * m {
            for (column, product) in sums.products[triangle(row)..][..=row].iter().enumerate() {
                let n_i = sums.reached[column / m] - u64::from(!nested);
                let centred = product.value().times(n_j) - &values[row] * &values[column];
                covariance.push(centred.over(&[n_j, n_i, n_j]));
            }
        }
    }
    covariance
}

/// Each batch adds the square of the shift in the means when it is left out, weighted by the share of the
/// samples that then remain. For equal batches that is the usual (B - 1) / B.
fn jackknife_covariance(tally: &Tally, sizes: usize) -> Vec<f64> {
    let m = tally.sums.values[0].len();
    let mut covariance = vec![0.0; triangle(sizes * m)];
    for batch in tally.batches.iter().filter(|batch| !batch.reached.is_empty()) {
        let weighted_shift = |index: usize| {
            let (n, in_batch) = (tally.sums.reached[index / m], batch.reached[index / m]);
            let total = tally.sums.at_size(index / m)[index % m].value();
            let shift =
                (total.times(in_batch) - batch.values[index].value().times(n)).over(&[n, n - in_batch]);
            shift * ((n - in_batch) as f64 / n as f64).sqrt()
        };
        let shifts: Vec<f64> = (0..sizes * m).map(weighted_shift).collect();
        let products = (0..shifts.len()).flat_map(|row| shifts[..=row].iter().map(move |y| (row, y)));
        covariance.iter_mut().zip(products).for_each(|(sum, (row, y))| *sum += shifts[row] * y);
    }
    covariance
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Samples;
    use crate::sums::Shape;

    #[test]
    fn ten_billion_samples_far_from_zero_keep_their_variance() {
        let mut samples = Samples::default();
        [u64::MAX, u64::MAX - 2].into_iter().for_each(|value| samples.push(&[value]));
        let shape = Shape { sizes: 1, observables: 1, sampling: Sampling::Independent };
        let mut sums = Sums::of(&samples, shape).unwrap();
        (0..33).for_each(|_| sums.add(&sums.clone()));
        assert_eq!(sums.drawn, 1 << 34);
        assert_eq!(direct_covariance(&sums, 1, false), [1.0 / (sums.drawn - 1) as f64]);
    }
}
