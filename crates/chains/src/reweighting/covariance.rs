//! The covariance of reweighted observables, from samples that may be autocorrelated.
//!
//! To first order, an observable's error is a sum over the samples of their *influence*: through their own weight, and
//! through the free energies. Runs are independent, so each adds the covariance of its own sum.
//!
//! Neighbouring means are so alike that a few *pivots* among them explain nearly all that a run does to the rest. The
//! pivots' influence is binned like any samples, with every test of memory and of the chains. The other observables
//! follow by regression, in bins of one length.

use nalgebra::{DMatrix, DVector};

use super::{Reweighted, add_multiple, dot};

/// More would need more bins than a short run has.
const MOST_PIVOTS: usize = 8;
/// The pivots may leave this share of the variance unexplained.
const UNEXPLAINED: f64 = 0.01;
/// A run that has less than this share of an observable's variance is left out of it.
const NEGLIGIBLE: f64 = 1e-10;

/// A sample's influence on one observable is `moments` · its weighted moments + `chances` · its chances.
struct Influence {
    target: usize,
    moments: DVector<f64>,
    chances: DVector<f64>,
}

impl Reweighted<'_> {
    /// The covariance of some observables, in the order of the `jacobians` and their rows. There is one for each value
    /// of the control parameter, with a row for each observable and a column for each term.
    pub fn covariance(&self, jacobians: &[DMatrix<f64>]) -> DMatrix<f64> {
        let of_target = |(target, jacobian): (usize, &DMatrix<f64>)| {
            Vec::from_iter(jacobian.row_iter().map(|row| self.influence(target, row.transpose())))
        };
        let influences: Vec<Influence> = jacobians.iter().enumerate().flat_map(of_target).collect();
        let binned = |run: usize| Vec::from_iter(influences.iter().map(|own| self.binned(run, own)));
        let (runs, order) = (0..self.bins.len(), influences.len());
        let mut variances = vec![0.0; order];
        for run in runs.clone() {
            variances.iter_mut().zip(binned(run)).for_each(|(sum, own)| *sum += dot(&own, &own));
        }
        let mut covariance = DMatrix::zeros(order, order);
        runs.for_each(|run| self.add_run(run, &influences, binned(run), &variances, &mut covariance));
        covariance.fill_upper_triangle_with_lower_triangle();
        covariance
    }

    fn influence(&self, target: usize, gradient: DVector<f64>) -> Influence {
        let own = &self.targets[target];
        let mean = dot(gradient.as_slice(), &own.sums[1..]) / own.sums[0];
        let moments = gradient.insert_row(0, -mean) / own.sums[0];
        Influence { target, chances: &self.mixture.response * (&own.by_run * &moments), moments }
    }

    /// The influence of each bin of a run, so centred and scaled that dot products estimate covariances.
    fn binned(&self, run: usize, influence: &Influence) -> Vec<f64> {
        let bins = &self.bins[run];
        let sums = &bins.moments[influence.target] * &influence.moments + &bins.chances * &influence.chances;
        let (mean, count) = (sums.sum() / self.mixture.runs[run].samples(), sums.len() as f64);
        let scale = (count / (count - 1.0)).sqrt();
        sums.iter().zip(&bins.samples).map(|(sum, samples)| scale * (sum - samples * mean)).collect()
    }

    /// Adds to the lower triangle. `variances` are those from all runs.
    fn add_run(
        &self,
        run: usize,
        influences: &[Influence],
        mut residuals: Vec<Vec<f64>>,
        variances: &[f64],
        covariance: &mut DMatrix<f64>,
    ) {
        let share = |residuals: &[Vec<f64>], i: usize| dot(&residuals[i], &residuals[i]) / variances[i];
        let affected: Vec<usize> =
            (0..residuals.len()).filter(|&i| share(&residuals, i) > NEGLIGIBLE).collect();
        let shares: Vec<f64> = (0..residuals.len()).map(|i| share(&residuals, i)).collect();
        let enough = UNEXPLAINED * affected.iter().map(|&i| shares[i]).fold(0.0, f64::max);

        // Gram-Schmidt, each time on the observable that is least explained.
        let (mut pivots, mut loadings) = (Vec::new(), DMatrix::zeros(residuals.len(), MOST_PIVOTS));
        while pivots.len() < MOST_PIVOTS {
            let worst =
                affected.iter().map(|&i| (i, share(&residuals, i))).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((pivot, _)) = worst.filter(|&(_, share)| share > enough) else { break };
            let norm = dot(&residuals[pivot], &residuals[pivot]).sqrt();
            let direction: Vec<f64> = residuals[pivot].iter().map(|value| value / norm).collect();
            for &i in &affected {
                let loading = dot(&residuals[i], &direction);
                add_multiple(&mut residuals[i], -loading, &direction);
                loadings[(i, pivots.len())] = loading;
            }
            pivots.push(pivot);
        }
        if pivots.is_empty() {
            return;
        }
        let loadings = loadings.columns(0, pivots.len());
        let of_pivots = loadings.select_rows(&pivots);
        let growth =
            self.of_pivots(run, Vec::from_iter(pivots.iter().map(|&i| &influences[i]))).and_then(|own| {
                of_pivots.solve_lower_triangular(&of_pivots.solve_lower_triangular(&own)?.transpose())
            });
        let growth = growth.unwrap_or_else(|| DMatrix::identity(pivots.len(), pivots.len()));
        // What is left is taken to be as slow as the slowest of the pivots' directions.
        let slowest = growth.diagonal().max().max(1.0);
        let plain = loadings.transpose();
        let grown: Vec<DVector<f64>> = plain.column_iter().map(|column| &growth * column).collect();
        for (position, &j) in affected.iter().enumerate() {
            for &i in &affected[position..] {
                covariance[(i, j)] +=
                    grown[j].dot(&plain.column(i)) + slowest * dot(&residuals[i], &residuals[j]);
            }
        }
    }

    /// The covariance of the sums of some influences over a run.
    fn of_pivots(&self, run: usize, pivots: Vec<&Influence>) -> Option<DMatrix<f64>> {
        let own = &self.mixture.runs[run];
        let in_block = |number: usize| {
            let block = &own.blocks()[number];
            let (moments, chances) = (self.moments(block), self.mixture.chances(block).unwrap_or_default().1);
            let values = |influence: &&Influence| {
                let (target, mut values) = (&self.targets[influence.target], vec![0.0; block.len()]);
                moments
                    .iter()
                    .zip(&influence.moments)
                    .for_each(|(own, &factor)| add_multiple(&mut values, factor, own));
                let weights = self.mixture.weights(run, number, target.control, target.peak);
                values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
                chances.iter().for_each(|(k, own)| add_multiple(&mut values, influence.chances[*k], own));
                values
            };
            pivots.iter().map(values).collect()
        };
        Some(own.estimate(in_block)?.covariance * own.samples().powi(2))
    }
}
