//! All that is kept of the samples of one system, in memory that does not grow with their number.

use nalgebra::{DMatrix, DVector};

use crate::binning::{Batches, Binning, BinningState, rescale};
use crate::equilibration::Profile;
use crate::estimate::{ChainOrigin, Estimate, estimate};
use crate::record::Record;

/// The moments of the samples of all chains. Each sample is a list of terms.
pub struct Pool {
    /// The first sample. It is taken off all of them, so that a large mean costs the sums no digits.
    offset: Vec<f64>,
    shifted: Vec<f64>,
    /// Bins that never mix two labels.
    pub(crate) binning: Binning,
    /// The samples binned as they come, where chains take turns. Such chains may be correlated with each other.
    in_order: Option<(Binning, BinningState)>,
    profile: Profile,
    between: BetweenChains,
    pub(crate) origin: ChainOrigin,
    /// The samples themselves, if they are to be reweighted.
    pub(crate) record: Option<Record>,
}

/// The samples of one chain that have gone into the pool.
#[derive(Default)]
pub(crate) struct Tally {
    count: u64,
    /// Its number in the record.
    chain: Option<u32>,
    pub sums: Vec<f64>,
}

/// Welford's running moments of the chains' means, each weighted by its length squared.
struct BetweenChains {
    /// Those that have ended with samples in them.
    chains: u64,
    samples: f64,
    weight: f64,
    mean: DVector<f64>,
    products: DMatrix<f64>,
}

impl Pool {
    pub(crate) fn new(first: &[f64]) -> Self {
        let terms = first.len();
        let (mean, products) = (DVector::zeros(terms), DMatrix::zeros(terms, terms));
        Self {
            offset: first.to_vec(),
            shifted: vec![0.0; terms],
            binning: Binning::new(terms),
            in_order: None,
            profile: Profile::default(),
            between: BetweenChains { chains: 0, samples: 0.0, weight: 0.0, mean, products },
            origin: ChainOrigin::default(),
            record: None,
        }
    }

    #[inline]
    fn shift(&mut self, sample: &[f64]) -> &[f64] {
        for ((shifted, value), offset) in self.shifted.iter_mut().zip(sample).zip(&self.offset) {
            *shifted = value - offset;
        }
        &self.shifted
    }

    #[inline]
    pub(crate) fn push_in_order(&mut self, sample: &[f64]) {
        self.shift(sample);
        let (binning, state) =
            self.in_order.get_or_insert_with(|| (Binning::new(sample.len()), BinningState::default()));
        binning.push(state, &self.shifted);
    }

    #[inline]
    pub(crate) fn push(&mut self, sample: &[f64], state: &mut BinningState, tally: &mut Tally) {
        tally.sums.resize(sample.len(), 0.0);
        for (sum, value) in tally.sums.iter_mut().zip(self.shift(sample)) {
            *sum += value;
        }
        self.binning.push(state, &self.shifted);
        self.profile.add(tally.count, &self.shifted);
        tally.count += 1;
        if let Some(record) = &mut self.record {
            record.push(sample, &mut tally.chain);
        }
    }

    pub(crate) fn end_chain(&mut self, tally: Tally) {
        if tally.count == 0 {
            return;
        }
        let (between, length) = (&mut self.between, tally.count as f64);
        let deviation = DVector::from_vec(tally.sums) / length - &between.mean;
        let share = length * length / (between.weight + length * length);
        between.products.ger(between.weight * share, &deviation, &deviation, 1.0);
        between.mean += deviation * share;
        between.weight += length * length;
        between.samples += length;
        between.chains += 1;
    }

    pub(crate) fn rescale(&mut self, factors: &[f64]) {
        for samples in [&mut self.offset[..], &mut self.profile.sums, self.between.mean.as_mut_slice()] {
            rescale(samples, factors);
        }
        self.between.products =
            self.between.products.map_with_location(|k, l, entry| entry * factors[k] * factors[l]);
        self.binning.rescale(factors);
        if let Some((binning, state)) = &mut self.in_order {
            binning.rescale(factors);
            state.rescale(factors);
        }
    }

    pub(crate) fn may_take_turns(&self) -> bool {
        self.in_order.is_some()
    }

    /// Holds on to each sample from now on, if `is_wanted`.
    pub(crate) fn keeping(mut self, is_wanted: bool) -> Self {
        self.record = is_wanted.then(Record::default);
        self
    }

    /// The number of samples.
    pub fn samples(&self) -> u64 {
        self.binning.count()
    }

    /// The number of chains that have any.
    pub fn chains(&self) -> u64 {
        self.between.chains
    }

    /// The mean of each term.
    pub fn means(&self) -> Vec<f64> {
        self.offset.iter().zip(self.binning.means()).map(|(offset, mean)| offset + mean).collect()
    }

    /// The root mean square deviation of each term.
    pub fn spreads(&self) -> Vec<f64> {
        self.binning.spreads()
    }

    /// The covariance of the terms in the longest bins of at most `length` samples, times their length.
    pub fn batch_covariance(&self, length: u64) -> DMatrix<f64> {
        let batches = self.binning.covariances().into_iter().rfind(|batches| batches.length <= length as f64);
        batches.map_or_else(|| DMatrix::zeros(self.offset.len(), self.offset.len()), |batches| batches.matrix)
    }

    /// For the observables whose covariance `propagate` makes of that of the terms. `None` if there is one sample
    /// only, or if their squares overflow.
    pub fn estimate(&self, propagate: impl Fn(&DMatrix<f64>) -> DMatrix<f64>) -> Option<Estimate> {
        let one = |batches: Batches| Batches { matrix: propagate(&batches.matrix), ..batches };
        let all = |binning: &Binning| Vec::from_iter(binning.covariances().into_iter().map(one));
        let in_order = self.in_order.as_ref().map(|(binning, _)| all(binning)).unwrap_or_default();
        estimate(&all(&self.binning), &in_order, self.whole_chains().map(one), self.origin)
    }

    /// How many samples of each chain come before equilibrium, if that is plain in one of the observables. Each is
    /// the combination of the terms in a row of `jacobian`.
    pub fn transient(&self, jacobian: &DMatrix<f64>) -> Option<u64> {
        self.profile.transient(jacobian)
    }

    /// The scatter of whole chains about the mean of all, which needs no model of their memory. `None` unless there
    /// are two chains, of two samples on average.
    fn whole_chains(&self) -> Option<Batches> {
        let BetweenChains { chains, samples, weight, mean, products } = &self.between;
        // Of unequal chains, the long ones count for most.
        let bins = samples * samples / weight;
        (*chains > 1 && *samples >= 2.0 * *chains as f64).then(|| {
            let offset = mean - DVector::from_column_slice(self.binning.means());
            let matrix =
                (products + &offset * offset.transpose() * *weight) * (bins / (bins - 1.0) / samples);
            Batches { length: samples / bins, bins, matrix }
        })
    }
}
