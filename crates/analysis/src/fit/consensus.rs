//! The posterior of independent series that have some parameters in common.
//!
//! Under a flat prior it is the product of their own posteriors. So each series is sampled once, by itself, and only the
//! few common parameters are sampled anew: the time grows in proportion to the number of series.

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};

use crate::numerics::{dot, exp_in_place};
use crate::smc::{Likelihood, Random, Sampler, normal};

/// The correlation of two series' systematic errors. Like systems have like corrections, as like observables do.
const SYSTEMATIC_CORRELATION: f64 = 0.3;
const CHAINS: usize = 48;

/// One component of a series' posterior. The common parameters come first, and have a variance.
#[derive(Clone)]
pub(crate) struct Gaussian {
    mean: DVector<f64>,
    /// The lower Cholesky factor, with a column of zeros for a parameter that those before it fix.
    factor: DMatrix<f64>,
}

impl Gaussian {
    pub fn new(mean: DVector<f64>, mut covariance: DMatrix<f64>) -> Self {
        let mut factor = covariance.scale(0.0);
        for (j, whole) in covariance.diagonal().iter().enumerate() {
            if covariance[(j, j)] > 1e-12 * whole {
                let column = covariance.column(j) / covariance[(j, j)].sqrt();
                covariance -= &column * column.transpose();
                factor.set_column(j, &column);
            }
        }
        Self { mean, factor: factor.lower_triangle() }
    }

    /// Fills the start of `standard` with the normal numbers that give these common parameters.
    #[inline]
    fn standardise(&self, common: &[f64], standard: &mut [f64]) {
        for (i, value) in common.iter().enumerate() {
            let known: f64 = (0..i).map(|j| self.factor[(i, j)] * standard[j]).sum();
            standard[i] = (value - self.mean[i] - known) / self.factor[(i, i)];
        }
    }
}

/// A series' components, of equal weight.
struct Series<'a> {
    components: Vec<&'a Gaussian>,
    log_norms: Vec<f64>,
}

impl Series<'_> {
    /// Each component's density at `common` over the largest, and the logarithm of that.
    fn densities(&self, common: &[f64]) -> (Vec<f64>, f64) {
        let mut standard = common.to_vec();
        let log_density = |(component, log_norm): (&&Gaussian, &f64)| {
            component.standardise(common, &mut standard);
            log_norm - dot(&standard, &standard) / 2.0
        };
        let mut densities: Vec<f64> = self.components.iter().zip(&self.log_norms).map(log_density).collect();
        let largest = densities.iter().copied().fold(f64::MIN, f64::max);
        densities.iter_mut().for_each(|density| *density -= largest);
        exp_in_place(&mut densities);
        (densities, largest)
    }

    fn draw(&self, common: &[f64], random: &mut Random) -> DVector<f64> {
        let densities = self.densities(common).0;
        let mut rest = random.random::<f64>() * densities.iter().sum::<f64>();
        let component =
            self.components[densities.iter().position(|own| (rest -= own, rest <= 0.0).1).unwrap_or(0)];
        let mut standard = component.mean.map(|_| normal(random));
        component.standardise(common, standard.as_mut_slice());
        &component.mean + &component.factor * standard
    }
}

struct Product<'a> {
    series: &'a [Series<'a>],
    /// The range of each common parameter, beyond which no series has any weight.
    ranges: Vec<[f64; 2]>,
    power: f64,
}

impl Likelihood for Product<'_> {
    type State = Vec<f64>;

    fn dimensions(&self) -> usize {
        self.ranges.len()
    }

    fn above(&mut self, threshold: f64, point: &[f64], _: Option<&Vec<f64>>) -> Option<(f64, Vec<f64>)> {
        let common: Vec<f64> =
            self.ranges.iter().zip(point).map(|([low, high], x)| low + (high - low) * x).collect();
        let of_series = |series: &Series| {
            let (densities, largest) = series.densities(&common);
            largest + densities.iter().sum::<f64>().ln()
        };
        let log_likelihood = (self.power * self.series.iter().map(of_series).sum::<f64>()).max(-1e30);
        (log_likelihood > threshold).then_some((log_likelihood, common))
    }
}

/// `count` draws of all parameters, `[draw][series]`, of which the first `common` are alike in all series.
/// `systematic` is the share of their variance that is not noise. `None` if a series has no sound component.
pub(crate) fn combine(
    series: &[Vec<Gaussian>],
    (common, systematic): (usize, f64),
    count: usize,
    seed: u64,
) -> Option<Vec<Vec<DVector<f64>>>> {
    let log_norm = |component: &Gaussian| -(0..common).map(|i| component.factor[(i, i)].ln()).sum::<f64>();
    let is_sound = |own: &&Gaussian| (log_norm(own) + own.mean.sum() + own.factor.sum()).is_finite();
    let series = series.iter().map(|all| {
        let components: Vec<&Gaussian> = all.iter().filter(is_sound).collect();
        let log_norms = components.iter().map(|own| log_norm(own)).collect();
        (!components.is_empty()).then_some(Series { components, log_norms })
    });
    let series: Vec<Series> = series.collect::<Option<_>>()?;
    let range = |i: usize| {
        let reach =
            |own: &&Gaussian| [-6.0, 6.0].map(|sigmas| own.mean[i] + sigmas * own.factor.row(i).norm());
        let reaches = series.iter().flat_map(|own| &own.components).map(reach);
        reaches.fold([f64::MAX, f64::MIN], |all, own| [all[0].min(own[0]), all[1].max(own[1])])
    };
    let mut points = vec![Vec::new()];
    if common > 0 {
        // The mean of n numbers that are correlated by ρ has the variance of n / (1 + (n - 1) ρ) independent ones.
        let power = (1.0 + (series.len() - 1) as f64 * SYSTEMATIC_CORRELATION * systematic).recip();
        let product = Product { series: &series, ranges: (0..common).map(range).collect(), power };
        let mut sampler = Sampler::run(product, seed, CHAINS, 8);
        sampler.extend(2 * count / CHAINS);
        points = sampler.chains.iter().flatten().map(|particle| particle.state.clone()).collect();
    }
    let mut random = Random::seed_from_u64(!seed);
    let draw = |i: usize| {
        series.iter().map(|own| own.draw(&points[i * points.len() / count], &mut random)).collect()
    };
    Some((0..count).map(draw).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_normal_posteriors_give_their_weighted_mean() {
        let first = Gaussian::new(vec![0.0, 5.0].into(), DMatrix::from_vec(2, 2, vec![1.0, 0.8, 0.8, 1.0]));
        let second = Gaussian::new(vec![3.0].into(), DMatrix::from_element(1, 1, 4.0));
        let draws = combine(&[vec![first], vec![second]], (1, 0.0), 4000, 1).unwrap();
        assert!(draws.iter().all(|draw| (draw[0][0] - draw[1][0]).abs() < 1e-12));
        // The common parameter is 0.6 with a variance of 0.8, and pulls the other along by 0.8 of that.
        for (index, mean, variance) in [(0, 0.6, 0.8), (1, 5.48, 0.36 + 0.64 * 0.8)] {
            let scaled = || draws.iter().map(|draw| (draw[0][index] - mean) / f64::sqrt(variance));
            // Within 4σ of 1000 independent draws.
            assert!((scaled().sum::<f64>() / 4000.0).abs() < 4.0 / 1000f64.sqrt());
            assert!((scaled().map(|z| z * z).sum::<f64>() / 4000.0 - 1.0).abs() < 4.0 / 500f64.sqrt());
        }
    }
}
