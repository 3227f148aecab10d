//! The reweighted mean of each term, and the sums from which its error follows.

use nalgebra::DMatrix;

use super::{Fault, Mixture, add_multiple, dot};
use crate::record::{BLOCK, Block};

/// The most bins of a run that are held. They show how the means move together, to a few per cent.
const MOST_BINS: usize = 512;

/// The means of all terms at some values of the control parameter.
pub struct Reweighted<'a> {
    pub(super) mixture: &'a Mixture<'a>,
    /// Taken off each term, so that a large mean costs the sums no digits.
    origin: Vec<f64>,
    pub(super) targets: Vec<Target>,
    /// By run.
    pub(super) bins: Vec<Bins>,
}

/// Its *moments* are 1 and the terms, less their origin.
pub(super) struct Target {
    pub control: f64,
    pub peak: f64,
    /// The weighted sum of each moment.
    pub sums: Vec<f64>,
    /// The same with one more factor, the chance of the run in that row.
    pub by_run: DMatrix<f64>,
}

/// Sums over successive samples of one run, with a row for each bin.
pub(super) struct Bins {
    pub samples: Vec<f64>,
    /// Of each run's chances.
    pub chances: DMatrix<f64>,
    /// Of each target's weighted moments.
    pub moments: Vec<DMatrix<f64>>,
}

impl Mixture<'_> {
    /// The means at each of the `controls`, however few samples carry them.
    pub fn at(&self, controls: &[f64]) -> Result<Reweighted<'_>, Fault> {
        let origin: Vec<f64> = self.runs[0].blocks()[0].terms.iter().map(|values| values[0]).collect();
        let (runs, moments) = (self.runs.len(), origin.len() + 1);
        let target = |(&control, peak): (&f64, Result<f64, Fault>)| {
            Ok(Target {
                control,
                peak: peak?,
                sums: vec![0.0; moments],
                by_run: DMatrix::zeros(runs, moments),
            })
        };
        let targets = controls.iter().zip(self.peaks(controls)).map(target).collect::<Result<_, _>>()?;
        let mut all = Reweighted { mixture: self, origin, targets, bins: Vec::new() };
        (0..runs).try_for_each(|run| all.add(run)).map(|()| all)
    }
}

impl Reweighted<'_> {
    fn add(&mut self, run: usize) -> Result<(), Fault> {
        let mixture = self.mixture;
        let samples = mixture.runs[run].samples() as usize;
        let length = samples.div_ceil(MOST_BINS).next_power_of_two();
        let (count, piece) = (samples.div_ceil(length), length.min(BLOCK));
        let mut bins = Bins {
            samples: (0..count).map(|bin| length.min(samples - bin * length) as f64).collect(),
            chances: DMatrix::zeros(count, mixture.runs.len()),
            moments: vec![DMatrix::zeros(count, self.origin.len() + 1); self.targets.len()],
        };
        let ones = [1.0; BLOCK];
        for (number, block) in mixture.runs[run].blocks().iter().enumerate() {
            let bin = |sums: &mut DMatrix<f64>, column: usize, values: &[f64]| {
                for (i, values) in values.chunks(piece).enumerate() {
                    sums[((number * BLOCK + i * piece) / length, column)] +=
                        dot(values, &ones[..values.len()]);
                }
            };
            let (moments, chances) = (self.moments(block), mixture.chances(block)?.1);
            chances.iter().for_each(|(k, values)| bin(&mut bins.chances, *k, values));
            let mut weighted = vec![0.0; block.len()];
            for (target, sums) in self.targets.iter_mut().zip(&mut bins.moments) {
                let weights = mixture.weights(run, number, target.control, target.peak);
                for (j, moment) in moments.iter().enumerate() {
                    weighted
                        .iter_mut()
                        .zip(&weights)
                        .zip(moment)
                        .for_each(|((out, weight), own)| *out = weight * own);
                    bin(sums, j, &weighted);
                    // The first run's free energy is fixed.
                    for (k, chances) in chances.iter().filter(|(k, _)| *k > 0) {
                        target.by_run[(*k, j)] += dot(&weighted, chances);
                    }
                }
            }
        }
        for (target, sums) in self.targets.iter_mut().zip(&bins.moments) {
            add_multiple(&mut target.sums, 1.0, sums.row_sum().as_slice());
        }
        self.bins.push(bins);
        Ok(())
    }

    /// The values of each moment.
    pub(super) fn moments(&self, block: &Block) -> Vec<Vec<f64>> {
        let shifted =
            |(values, origin): (&Vec<f64>, &f64)| values.iter().map(|value| value - origin).collect();
        [vec![1.0; block.len()]]
            .into_iter()
            .chain(block.terms.iter().zip(&self.origin).map(shifted))
            .collect()
    }

    /// By value of the control parameter, and then by term.
    pub fn means(&self) -> Vec<Vec<f64>> {
        let of = |Target { sums, .. }: &Target| {
            sums[1..].iter().zip(&self.origin).map(|(sum, origin)| origin + sum / sums[0]).collect()
        };
        self.targets.iter().map(of).collect()
    }
}
