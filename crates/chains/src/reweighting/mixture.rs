//! Runs that overlap, taken as one sample from the mixture of their distributions.

use nalgebra::{DMatrix, DVector};

use super::run::finite;
use super::{Fault, Potential, Run, add_multiple, dot, pair, relative_weight};
use crate::record::Block;

/// The free energies are settled once they would move by less than this.
const TOLERANCE: f64 = 1e-9;
const MOST_STEPS: usize = 50;
/// A run with less than this chance of having drawn any sample in a block is left out of that block's sums.
const NEGLIGIBLE: f64 = 1e-18;

/// Neighbouring runs with their free energies.
pub struct Mixture<'a> {
    pub(super) runs: &'a [Run],
    pub(super) potential: Potential<'a>,
    /// The values of the control parameter that are nearer to these runs than to any other.
    pub(super) territory: [f64; 2],
    /// f + ln n of each run.
    offsets: Vec<f64>,
    /// The logarithm of the mixture's density, by run, block and sample.
    densities: Vec<Vec<Vec<f64>>>,
    /// Minus the change in each free energy for a change in the sum of each run's chances. The first is held fixed.
    pub(super) response: DMatrix<f64>,
}

/// For some runs, the chance that each sample of a block came from that run.
pub(super) type Chances = Vec<(usize, Vec<f64>)>;

impl<'a> Mixture<'a> {
    /// Joins runs, in ascending order of the control parameter, as far as neighbours overlap.
    pub fn join(runs: &'a [Run], potential: Potential<'a>) -> Result<Vec<Self>, Fault> {
        let (mut mixtures, mut offsets, mut start) = (Vec::new(), vec![0.0], f64::NEG_INFINITY);
        for (k, run) in runs.iter().enumerate() {
            let next = runs.get(k + 1);
            if let Some(step) = next.map(|next| pair::step(run, next, potential)).transpose()?.flatten() {
                offsets.push(offsets[offsets.len() - 1] + step);
                continue;
            }
            let end = next.map_or(f64::INFINITY, |next| run.control.midpoint(next.control));
            let mut mixture = Self {
                runs: &runs[k + 1 - offsets.len()..=k],
                potential,
                territory: [std::mem::replace(&mut start, end), end],
                response: DMatrix::zeros(offsets.len(), offsets.len()),
                offsets: std::mem::replace(&mut offsets, vec![0.0]),
                densities: Vec::new(),
            };
            mixture.solve()?;
            mixtures.push(mixture);
        }
        Ok(mixtures)
    }

    /// The covariances of single samples of the terms, summed over the runs.
    pub fn scatter(&self) -> DMatrix<f64> {
        self.runs.iter().map(|run| run.pool.batch_covariance(1)).sum()
    }

    /// Newton's method on Σ_samples chance_k = n_k, which is the gradient of a convex function.
    fn solve(&mut self) -> Result<(), Fault> {
        let free = self.runs.len() - 1;
        // Large potentials have no digits left for a smaller step.
        let tolerance = self.offsets.iter().fold(TOLERANCE, |least, offset| least.max(1e-14 * offset.abs()));
        for _ in 0..MOST_STEPS {
            let (excess, hessian) = self.weigh()?;
            if free == 0 {
                return Ok(());
            }
            let inverse = hessian.view((1, 1), (free, free)).cholesky().ok_or(Fault::Unsolved)?.inverse();
            self.response.view_mut((1, 1), (free, free)).copy_from(&inverse);
            let step = &self.response * excess;
            if step.amax() < tolerance {
                return Ok(());
            }
            // The quadratic model holds only while no two runs move apart by more than about 1.
            let widest =
                step.as_slice().array_windows().fold(1.0, |widest, [a, b]| (a - b).abs().max(widest));
            add_multiple(&mut self.offsets, -1.0 / widest, step.as_slice());
        }
        Err(Fault::Unsolved)
    }

    /// Sets the densities. Gives the gradient, and the lower triangle of the Hessian.
    fn weigh(&mut self) -> Result<(DVector<f64>, DMatrix<f64>), Fault> {
        let count = self.runs.len();
        let (mut excess, mut hessian) = (DVector::zeros(count), DMatrix::zeros(count, count));
        self.densities = vec![Vec::new(); count];
        for (own, run) in self.runs.iter().enumerate() {
            for block in run.blocks() {
                let (densities, chances) = self.chances(block)?;
                excess[own] -= block.len() as f64;
                for (position, (k, first)) in chances.iter().enumerate() {
                    excess[*k] += first.iter().sum::<f64>();
                    for (l, second) in &chances[..position] {
                        let shared = dot(first, second);
                        hessian[(*k, *l)] -= shared;
                        hessian[(*k, *k)] += shared;
                        hessian[(*l, *l)] += shared;
                    }
                }
                self.densities[own].push(densities);
            }
        }
        Ok((excess, hessian))
    }

    /// The logarithm of the mixture's density at each sample, and each run's share of it.
    pub(super) fn chances(&self, block: &Block) -> Result<(Vec<f64>, Chances), Fault> {
        let (mut largest, mut chances) = (vec![f64::MIN; block.len()], Vec::new());
        for (k, (run, offset)) in self.runs.iter().zip(&self.offsets).enumerate() {
            let mut values = finite(self.potential, run.control, block)?;
            for (value, largest) in values.iter_mut().zip(&mut largest) {
                *value = offset - *value;
                *largest = largest.max(*value);
            }
            chances.push((k, values));
        }
        let least = NEGLIGIBLE.ln();
        chances.retain(|(_, values)| {
            values.iter().zip(&largest).any(|(value, largest)| value - largest > least)
        });
        let mut sums = vec![0.0; block.len()];
        for (_, values) in &mut chances {
            for ((value, largest), sum) in values.iter_mut().zip(&largest).zip(&mut sums) {
                *value = relative_weight(*value - largest);
                *sum += *value;
            }
        }
        for (_, values) in &mut chances {
            values.iter_mut().zip(&sums).for_each(|(value, sum)| *value /= sum);
        }
        Ok((largest.iter().zip(sums).map(|(largest, sum)| largest + sum.ln()).collect(), chances))
    }

    /// The logarithm of the largest weight at each of the `controls`.
    pub(super) fn peaks(&self, controls: &[f64]) -> Vec<Result<f64, Fault>> {
        let mut peaks = vec![Ok(f64::MIN); controls.len()];
        for (run, densities) in self.runs.iter().zip(&self.densities) {
            for (block, densities) in run.blocks().iter().zip(densities) {
                for (peak, &control) in peaks.iter_mut().zip(controls) {
                    *peak = peak.and_then(|peak| {
                        let potentials = finite(self.potential, control, block)?;
                        let logarithms =
                            potentials.iter().zip(densities).map(|(own, density)| -own - density);
                        Ok(logarithms.fold(peak, |peak, own| if own > peak { own } else { peak }))
                    });
                }
            }
        }
        peaks
    }

    /// The weights in one block of one run, in units of the largest, whose logarithm is `peak`.
    pub(super) fn weights(&self, run: usize, block: usize, control: f64, peak: f64) -> Vec<f64> {
        let mut weights = (self.potential)(control, &self.runs[run].blocks()[block].terms);
        for (weight, density) in weights.iter_mut().zip(&self.densities[run][block]) {
            *weight = relative_weight(-*weight - density - peak);
        }
        weights
    }
}
