//! All that is kept of the samples of one size, in memory that does not grow with their number.

use nalgebra::{DMatrix, DVector};

use super::binning::{Binning, Scatter, Strand};
use super::start::Profile;

pub(super) struct Pool {
    /// The first sample. It is taken off all of them, so that a large mean costs the sums no digits.
    origin: Vec<f64>,
    shifted: Vec<f64>,
    /// Bins that never mix two labels.
    pub binning: Binning,
    pub profile: Profile,
    /// The number of chains that have ended with samples in them.
    pub chains: u64,
    wholes: Wholes,
}

/// The samples of one chain that have gone into the pool.
#[derive(Default)]
pub(super) struct Tally {
    count: u64,
    sums: Vec<f64>,
}

/// Welford's running moments of the chains' means, each weighted by its length squared.
struct Wholes {
    samples: f64,
    weight: f64,
    mean: DVector<f64>,
    products: DMatrix<f64>,
}

impl Pool {
    pub fn new(origin: &[f64]) -> Self {
        let terms = origin.len();
        Self {
            origin: origin.to_vec(),
            shifted: vec![0.0; terms],
            binning: Binning::new(terms),
            profile: Profile::default(),
            chains: 0,
            wholes: Wholes {
                samples: 0.0,
                weight: 0.0,
                mean: DVector::zeros(terms),
                products: DMatrix::zeros(terms, terms),
            },
        }
    }

    #[inline]
    pub fn shifted(&mut self, sample: &[f64]) -> &[f64] {
        for ((shifted, value), origin) in self.shifted.iter_mut().zip(sample).zip(&self.origin) {
            *shifted = value - origin;
        }
        &self.shifted
    }

    #[inline]
    pub fn push(&mut self, sample: &[f64], strand: &mut Strand, tally: &mut Tally) {
        tally.sums.resize(sample.len(), 0.0);
        for (sum, value) in tally.sums.iter_mut().zip(self.shifted(sample)) {
            *sum += value;
        }
        self.binning.push(strand, &self.shifted);
        self.profile.add(tally.count, &self.shifted);
        tally.count += 1;
    }

    pub fn end_chain(&mut self, tally: Tally) {
        if tally.count == 0 {
            return;
        }
        let (wholes, length) = (&mut self.wholes, tally.count as f64);
        let deviation = DVector::from_vec(tally.sums) / length - &wholes.mean;
        let share = length * length / (wholes.weight + length * length);
        wholes.products.ger(wholes.weight * share, &deviation, &deviation, 1.0);
        wholes.mean += deviation * share;
        wholes.weight += length * length;
        wholes.samples += length;
        self.chains += 1;
    }

    pub fn means(&self) -> Vec<f64> {
        self.origin.iter().zip(self.binning.means()).map(|(origin, mean)| origin + mean).collect()
    }

    /// The scatter of whole chains about the mean of all, which needs no model of their memory. `None` unless there
    /// are two chains, of two samples on average.
    pub fn whole_chains(&self) -> Option<Scatter> {
        let Wholes { samples, weight, mean, products } = &self.wholes;
        // Of unequal chains, the long ones count for most.
        let bins = samples * samples / weight;
        (self.chains > 1 && *samples >= 2.0 * self.chains as f64).then(|| {
            let offset = mean - DVector::from_column_slice(self.binning.means());
            let matrix =
                (products + &offset * offset.transpose() * *weight) * (bins / (bins - 1.0) / samples);
            Scatter { length: samples / bins, bins, matrix }
        })
    }
}
