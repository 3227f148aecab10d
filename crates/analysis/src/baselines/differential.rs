//! Local slopes of ln L against ln N.

use serde::Serialize;

use crate::{Dataset, Estimate, Uncertainty};

/// The slope ln(L_j / L_i) / ln(N_j / N_i) between two neighbouring sizes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DifferentialDimension {
    /// √(N_i N_j), where the slope is plotted.
    pub size: f64,
    /// The slope. Its error allows for the covariance of the two sizes.
    #[serde(flatten)]
    pub slope: Estimate,
}

impl Dataset {
    /// The differential dimensions of the observable with this index, between neighbours among `sizes`.
    ///
    /// Pass [`Analysis::fitted_sizes`](crate::Analysis::fitted_sizes) or [`Dataset::sizes`]. Pairs whose
    /// means are zero or differ in sign have no slope and are skipped.
    pub fn differential_dimensions(&self, observable: usize, sizes: &[f64]) -> Vec<DifferentialDimension> {
        let rows: Vec<usize> =
            (0..self.sizes().len()).filter(|&i| sizes.contains(&self.sizes()[i])).collect();
        rows.windows(2).filter_map(|pair| self.slope(observable, pair[0], pair[1])).collect()
    }

    fn slope(&self, k: usize, i: usize, j: usize) -> Option<DifferentialDimension> {
        let (means, sizes) = (self.means(), self.sizes());
        let span = (sizes[j] / sizes[i]).ln();
        let value = (means[j].get(k)? / means[i][k]).ln() / span;
        let relative = |a: usize, b: usize| self.covariance_in((a, k), (b, k), [means[a][k], means[b][k]]);
        let error = (relative(i, i) + relative(j, j) - 2.0 * relative(i, j)).max(0.0).sqrt() / span;
        (value.is_finite() && error.is_finite()).then(|| DifferentialDimension {
            size: sizes[i].sqrt() * sizes[j].sqrt(),
            slope: Estimate { value, error: (*self.uncertainty() != Uncertainty::Exact).then_some(error) },
        })
    }
}
