//! How the error of α1 would fall with more samples in each group, and the cheapest way to a wanted one.
//!
//! The fit is too slow and too noisy to be tried on thousands of campaigns. So a linear one stands in for it:
//! each mean is A N^α (1 + Σ a_μ N^−μω), with a known ω and a normal prior on each a_μ. Only the ratios of its
//! errors are used, and those are averaged over several ω.

use nalgebra::{DMatrix, DVector};
use scalefit_analysis::Analysis;
use scalefit_engine::{Estimates, Group};

/// The values of ω.
const OMEGAS: [f64; 3] = [0.3, 0.5, 0.8];
const CORRECTIONS: usize = 7;
/// The corrections are of order 1 at this fraction of the smallest size fitted.
const ONSET: f64 = 0.5;
/// Each step of the search adds this share to the CPU time.
const STEP: f64 = 0.01;
/// A step's time is shared out by this power of what a second gains in each group. Giving all to the best would
/// starve most sizes, which the stand-in can do without and the real fit cannot.
const FAVOUR: i32 = 4;
/// No campaign can be multiplied by more than this.
const MAX_FACTOR: f64 = 1e6;
/// Added to the correlations' diagonal, so that observables that follow from each other count once.
const ROUNDING: f64 = 1e-9;

/// The count for each group that narrows the interval of α1 by the factor `narrowing` in the least CPU time,
/// and is no less than it holds; or nothing, if no counts do. Every group must hold a sample.
pub(super) fn cheapest_counts(
    groups: &[Group],
    estimates: &Estimates,
    analysis: &Analysis,
    narrowing: f64,
) -> Option<Vec<f64>> {
    let fits = OMEGAS.map(|omega| LinearFit::new(groups, estimates, analysis, omega));
    let costs: Vec<f64> = groups.iter().map(seconds_each).collect();
    let mut counts: Vec<f64> = groups.iter().map(|group| group.samples as f64).collect();
    let time = |counts: &[f64]| counts.iter().zip(&costs).map(|(count, cost)| count * cost).sum::<f64>();
    let forecast = |counts: &[f64]| {
        let (mut log_error, mut gains) = (0.0, DVector::zeros(counts.len()));
        for fit in &fits {
            let (variance, own_gains) = fit.variance(counts)?;
            log_error += variance.ln() / 2.0 / OMEGAS.len() as f64;
            gains += own_gains / variance;
        }
        Some((log_error, gains))
    };
    let (wanted, longest) = (forecast(&counts)?.0 - narrowing.ln(), MAX_FACTOR * time(&counts));
    while time(&counts) < longest {
        let (log_error, gains) = forecast(&counts)?;
        if log_error <= wanted {
            return Some(counts);
        }
        let per_second = gains.component_div(&DVector::from_column_slice(&costs));
        let shares = (&per_second / per_second.max()).map(|gain| gain.powi(FAVOUR));
        let seconds = STEP * time(&counts) / shares.sum();
        for ((count, share), cost) in counts.iter_mut().zip(&shares).zip(&costs) {
            *count += seconds * share / cost;
        }
    }
    None
}

/// A run keeps whole microseconds, which a few cheap samples may not fill.
pub(super) fn seconds_each(group: &Group) -> f64 {
    group.cpu_time.as_secs_f64().max(1e-6) / group.samples as f64
}

/// The unknowns are α, then each observable's amplitude and corrections, all in units of their priors.
struct LinearFit {
    /// For each group, the Fisher information of one sample.
    information: Vec<DMatrix<f64>>,
}

impl LinearFit {
    fn new(groups: &[Group], estimates: &Estimates, analysis: &Analysis, omega: f64) -> Self {
        let (m, sizes, exponent) =
            (estimates.observables.len(), &analysis.fitted_sizes, analysis.exponents[0].value);
        let (smallest, largest) = (sizes[0], sizes[sizes.len() - 1]);
        let at_largest = &estimates.means[estimates.sizes.partition_point(|&size| (size as f64) < largest)];
        let is_fitted = |k: &usize| analysis.fitted_observables.contains(&estimates.observables[*k]);
        let mut observables: Vec<usize> = (0..m).filter(is_fitted).collect();
        if observables.is_empty() {
            // Those fitted are derived from the others.
            observables.extend(0..m);
        }
        let derivative = |size: f64, fitted: usize, unknown: usize| {
            let leading = at_largest[observables[fitted]] * (size / largest).powf(exponent);
            match unknown.checked_sub(1).map(|place| (place / (CORRECTIONS + 1), place % (CORRECTIONS + 1))) {
                None => leading * (size / largest).ln(),
                Some((owner, term)) if owner == fitted => {
                    leading * (ONSET * smallest / size).powf(omega * term as f64)
                }
                Some(_) => 0.0,
            }
        };
        let unknowns = 1 + observables.len() * (CORRECTIONS + 1);
        let information = |group: &Group| {
            let covariance = &group.covariance;
            let values = (0..group.sizes.len())
                .flat_map(|i| observables.iter().enumerate().map(move |(fitted, k)| (i, fitted, m * i + k)));
            let values: Vec<_> = values
                .map(|(i, fitted, row)| (group.sizes[i] as f64, fitted, row))
                .filter(|&(size, _, row)| {
                    sizes.contains(&size) && covariance.get(row).is_some_and(|own| own[row] > 0.0)
                })
                .map(|(size, fitted, row)| (size, fitted, row, covariance[row][row].sqrt()))
                .collect();
            let correlation = DMatrix::from_fn(values.len(), values.len(), |a, b| {
                let ((.., row, error), (.., column, other_error)) = (values[a], values[b]);
                covariance[row][column] / error / other_error + if a == b { ROUNDING } else { 0.0 }
            });
            let design = DMatrix::from_fn(values.len(), unknowns, |a, unknown| {
                let (size, fitted, _, error) = values[a];
                derivative(size, fitted, unknown) / error
            });
            let whitened = correlation.cholesky().and_then(|root| root.l().solve_lower_triangular(&design));
            whitened.map_or(DMatrix::zeros(unknowns, unknowns), |whitened| whitened.tr_mul(&whitened))
        };
        Self { information: groups.iter().map(information).collect() }
    }

    /// The variance of α, and how much one more sample in each group takes off it.
    fn variance(&self, counts: &[f64]) -> Option<(f64, DVector<f64>)> {
        let unknowns = self.information.first()?.nrows();
        let prior = DMatrix::identity(unknowns, unknowns);
        let total = self.information.iter().zip(counts).fold(prior, |sum, (each, &count)| sum + each * count);
        let column = total.cholesky()?.solve(&DVector::from_fn(unknowns, |row, _| f64::from(row == 0)));
        let gains = self.information.iter().map(|each| column.dot(&(each * &column)));
        Some((column[0], DVector::from_iterator(counts.len(), gains)))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use scalefit_engine::Campaign;
    use scalefit_models::Coastline;

    use super::*;

    const SIZES: [u64; 6] = [8, 16, 32, 64, 128, 256];

    /// A coupled pilot whose samples cost as many microseconds as their size.
    fn pilot() -> (Vec<Group>, Estimates, Analysis) {
        let model = Coastline::new(0.5).unwrap().coupled();
        let run = Campaign::new(1).series(model, &SIZES, 4000).unwrap().simulate().unwrap();
        let analysis = scalefit_analysis::analyze(&crate::datasets(&run).unwrap()[0], &Default::default());
        let mut groups = run.series()[0].groups();
        groups
            .iter_mut()
            .zip(SIZES)
            .for_each(|(group, size)| group.cpu_time = Duration::from_micros(4000 * size));
        (groups, run.series()[0].estimates(), analysis.unwrap())
    }

    #[test]
    fn the_combined_means_tell_as_much_as_their_groups() {
        let (groups, estimates, analysis) = pilot();
        let places = || (0..SIZES.len()).flat_map(|i| (0..3).map(move |k| (i, k)));
        let mut combined = groups[0].clone();
        combined.sizes = SIZES.into();
        combined.covariance =
            places().map(|a| places().map(|b| estimates.covariance(a, b)).collect()).collect();
        let variance = |groups: &[Group], count| {
            LinearFit::new(groups, &estimates, &analysis, 0.5).variance(&vec![count; groups.len()]).unwrap().0
        };
        let ratio = variance(&[combined], 1.0) / variance(&groups, 4000.0);
        assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
    }

    #[test]
    fn the_counts_beat_more_of_the_same_and_shun_a_dear_size() {
        let (mut groups, estimates, analysis) = pilot();
        let counts = cheapest_counts(&groups, &estimates, &analysis, 3.0).unwrap();
        let time: f64 = counts.iter().zip(SIZES).map(|(count, size)| count * size as f64).sum();
        let alike = [time / SIZES.iter().sum::<u64>() as f64; 6];
        let fits = OMEGAS.map(|omega| LinearFit::new(&groups, &estimates, &analysis, omega));
        let error = |counts: &[f64]| {
            fits.iter().map(|fit| fit.variance(counts).unwrap().0).product::<f64>().powf(1.0 / 6.0)
        };
        assert!((3.0..3.1).contains(&(error(&[4000.0; 6]) / error(&counts))));
        assert!(error(&counts) < error(&alike));

        groups[3].cpu_time *= 100;
        let shunning = cheapest_counts(&groups, &estimates, &analysis, 3.0).unwrap();
        assert!(shunning[3] < counts[3], "{shunning:?} against {counts:?}");
    }
}
